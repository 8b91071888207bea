"""What the manual, the README and docs/api.md tell a reader to type must work as it stands."""

import doctest
import re
import shutil

import pytest

import bpmstp_tools
from tests.manual.pages import PAGES, examples
from tests.support import ROOT, further, shell, with_longer_limits

# A command that several pages give is run once.
EXAMPLES = {command: f"{page.stem}-{index}" for page in PAGES for index, command in enumerate(examples(page), 1)}
USUAL_NAMES = "bpm-1", "bpm-exact-1", "bpm-import-1", "bpm-check-1", "bpm-show-1", "bpm-savings-1"
USUAL_EXAMPLES = [command for command, name in EXAMPLES.items() if name in USUAL_NAMES]
OTHER_EXAMPLES = [command for command in EXAMPLES if command not in USUAL_EXAMPLES]
SETS_UP = re.compile(r"\b(make|pipx?|venv|apt|apt-get|git clone)\b|^cd bpmstp")


def fences(path, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", (ROOT / path).read_text(encoding="utf-8"))


def sizes(folder):
    return {path: path.stat().st_size for path in folder.iterdir()}


@pytest.mark.parametrize("command", USUAL_EXAMPLES + further(OTHER_EXAMPLES), ids=EXAMPLES.get)
def test_man_page_example(command, desk):
    before = sizes(desk)
    done = shell(f"set -e\n{command}", cwd=desk)
    assert done.returncode == 0, done.stderr
    made = [size for path, size in sizes(desk).items() if path not in before]
    assert all(made)
    assert made or done.stdout


def test_the_records_page_gives_the_right_answer():
    (command,) = examples(ROOT / "man/man5/bpm-records.5")
    assert '"makespan":4,"cost":21,' in shell(command).stdout


def test_readme_commands(desk):
    commands = re.split(r"(?<![\\|])\n", "".join(fences("README.md", "sh")))
    commands = [command for command in commands if not SETS_UP.search(command.partition(" #")[0])]
    if not shutil.which("man"):
        commands = [command for command in commands if not command.startswith("man ")]
    assert any("bpm-" in command for command in commands)
    (quoted,) = fences("README.md", "text")
    # The costs of a run with a time limit depend on the machine.
    header, fastest = (line.split() for line in quoted.splitlines()[:2])
    script = "\n".join(["set -ev", *commands])
    # A slow machine may need more time than the README gives.
    for attempt in script, with_longer_limits(script):
        done = shell(attempt, cwd=desk, env={"MANPATH": "", "COLUMNS": "100"})
        printed = [line.split() for line in done.stdout.splitlines()]
        has_fastest = fastest[:4] in [line[:4] for line in printed]
        if done.returncode == 0 and has_fastest:
            break
    assert done.returncode == 0, done.stderr
    assert header in printed
    assert has_fastest, done.stdout


@pytest.mark.parametrize("last_day", ["2025-11-16", *further(["2025-12-31"])])
def test_tutorial_commands(tmp_path, last_day):
    """The short case has prices for two weeks, and less time for each search."""
    script, (front, year, _) = "".join(fences("docs/tutorial.md", "sh")), fences("docs/tutorial.md", "text")
    if is_short := last_day != "2025-12-31":
        script = script.replace("2025-01-01,2025-12-31", f"2025-11-03,{last_day}").replace("limit 5", "limit 0.5")
    done = shell(f"set -e\n{script}", cwd=tmp_path, env={"COLUMNS": "100"})
    assert done.returncode == 0, done.stderr
    printed = [line.split() for line in done.stdout.splitlines()]
    quoted = [front.splitlines()[0], *year.splitlines()[1:2]] if is_short else year.splitlines()
    assert [line for line in quoted if line.split() not in printed] == []


def test_api_examples(desk, monkeypatch):
    monkeypatch.chdir(desk)
    session = doctest.DocTestParser().get_doctest("\n".join(fences("docs/api.md", "pycon")), {}, "api.md", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    assert result.attempted
    assert not result.failed


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in bpmstp_tools.__all__ if not re.search(rf"`{name}[`(]", page)] == []
