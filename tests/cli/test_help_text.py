import shlex

import pytest

from scripts.tools import all_tools


@pytest.mark.parametrize("columns", [70, 80])
def test_help_fits_the_terminal_and_loses_no_word(columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    for tool in all_tools():
        text = tool.parser().format_help()
        _, _, after_usage = text.partition("\n\n")
        assert max(map(len, after_usage.splitlines())) < columns, tool.name
        assert " ".join(tool.doc.split()) in " ".join(text.split())
        printed = shlex.split(text.partition("\nexamples:\n")[2].replace("\\\n", ""), comments=True)
        assert printed == [word for _, command in tool.examples for word in shlex.split(command)]
