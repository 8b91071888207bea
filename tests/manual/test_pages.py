import json
import re
import shutil

import pytest

from bpmstp_tools.heuristics.baselines import evolve
from bpmstp_tools.importing.tables import grid, source, table
from bpmstp_tools.model.fields import limits
from scripts.manual import FOLDERS, generated
from scripts.tools import all_tools
from tests.manual.pages import PAGES, examples
from tests.support import ROOT, shell

TOOLS = all_tools()
OVERVIEW = (ROOT / "man/man7/bpm.7").read_text().replace(r"\-", "-")


@pytest.mark.parametrize("columns", ["30", "500"])
def test_generated_files_are_current(columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", columns)
    paths = [path for folder in FOLDERS for path in (ROOT / folder).iterdir()]
    found = {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths}
    stale = {path for path, _ in found.items() ^ generated(TOOLS).items()}
    assert not stale, "run make man"


def test_every_tool_has_a_link_examples_and_a_line_in_the_overview():
    names = {tool.name for tool in TOOLS}
    assert {link.name for link in (ROOT / "bin").glob("bpm-*")} == names
    assert set(re.findall(r"(?m)^\.TP.*\n\.BR (bpm-\w+) \(1\)$", OVERVIEW)) == names
    for tool in TOOLS:
        printed = [" ".join(text.replace("\\\n", "").split()) for text in examples(ROOT / f"man/man1/{tool.name}.1")]
        assert printed
        assert printed == [" ".join(command.split()) for _, command in tool.examples]


def test_the_overview_states_the_limits_in_force():
    for limit in (
        f"{limits.MAX_JOBS:,} jobs, {limits.MAX_MACHINES:,} machines, {limits.MAX_SLOTS:,} slots",
        f"{limits.MAX_MACHINE_SLOTS:,} machines times slots",
        f"{limits.MAX_RECORD_BYTES >> 20} MiB, {limits.MAX_VALUES:,} values",
        f"nested {limits.MAX_DEPTH} deep",
        f"{source.MAX_FILE_BYTES >> 20} MiB, {grid.MAX_ROWS:,} rows, {table.MAX_COLUMNS:,} columns",
        f"{grid.MAX_CELLS:,} cells",
        f"population of {evolve.MAX_POPULATION:,}, and {evolve.MAX_GENES:,} individuals",
    ):
        assert limit in OVERVIEW


def test_the_records_page_has_the_keys_of_the_schema():
    definitions = json.loads((ROOT / "bpmstp_tools/records.schema.json").read_text())["$defs"]
    page = (ROOT / "man/man5/bpm-records.5").read_text().partition(".SH READING")[0]
    sections = dict(section.split("\n", 1) for section in page.split(".SS ")[1:])
    assert set(sections) == {name for name, rule in definitions.items() if "properties" in rule and "type" not in rule}
    for kind, text in sections.items():
        keys = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\.TP.*\n\.BR? (.*)", text)))
        assert set(keys) - {"format"} == set(definitions[kind]["properties"]), kind


@pytest.mark.skipif(not shutil.which("man"), reason="needs man")
def test_man_finds_each_page_from_the_path_and_prints_commands_that_can_be_copied():
    settings = {"MANPATH": "", "MANWIDTH": "80", "LC_ALL": "C.UTF-8"}
    for page in PAGES:
        done = shell(f"man --warnings {page.suffix[1:]} {page.stem}", env=settings)
        assert (done.returncode, done.stderr) == (0, ""), page.name
        assert max(map(len, done.stdout.splitlines())) <= 80, page.name
        assert not re.search(r"\\\S|\u2010", done.stdout), page.name
        for line in "".join(examples(page)).splitlines():
            assert line in done.stdout
