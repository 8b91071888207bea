"""What every tool promises, checked through real pipes. A new tool in pyproject.toml is tested as a solver."""

import json
import os
import pty
import signal
import tomllib
from dataclasses import dataclass

import pytest

from bpmstp_tools import __version__
from tests.cli.processes import next_line, outcome, send, started, wait_until_reading
from tests.support import DEMO, ENVIRONMENT, ROOT, assert_mentions, further, lines, one_of_each_kind, shell

NAME = "Gießerei 東京"
TOOLS = list(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"])
PLANNED = {"machine": [0, 0, 0], "start": [3, 1, 0], "algorithm": "plan"}


def solved(name):
    schedule = {"machine": [0, 0, 0], "start": [0, 3, 5], "algorithm": "mine"}
    return lines(DEMO | {"name": name}, schedule, {"points": [[6, 24]], "algorithm": "mine"})


@dataclass(frozen=True)
class Use:
    """An ordinary call. A tool that does not stream needs all its input first, as sort does."""

    arguments: tuple = ()
    stdin: str = solved(NAME)
    reads_records: bool = True
    streams: bool = True


USES = {
    "bpm-gen": Use(("--name", NAME), "", reads_records=False),
    "bpm-import": Use(
        ("-q", "--jobs", "jobs.csv", "--machines", "machines.csv", "--prices", "-"), "1\n5\n2\n", reads_records=False
    ),
    "bpm-evolve": Use(("--algorithm", "moead", "--population", "4", "--generations", "1")),
    "bpm-lns": Use(("--iterations", "100")),
    "bpm-exact": Use(("-q",)),
    "bpm-front": Use(streams=False),
    "bpm-metrics": Use(streams=False),
    "bpm-savings": Use(stdin=solved(NAME) + lines(PLANNED), streams=False),
    "bpm-compare": Use(("--no-test",), lines({"instance": NAME, "algorithm": "a", "hypervolume": 1}), streams=False),
    "bpm-show": Use(("--csv", "--table", "fronts"), streams=False),
    "bpm-plot": Use(("front", "--format", "svg", "-q"), streams=False),
    "bpm-report": Use(streams=False),
}
USES = {tool: USES.get(tool, Use()) for tool in TOOLS}
READERS = [tool for tool in TOOLS if USES[tool].reads_records]
STREAMERS = [tool for tool in READERS if USES[tool].streams]


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text(f"name,duration\n{NAME},2\n", encoding="utf-8")
    (tmp_path / "machines.csv").write_text("1\n")


def call(tool, text=None, **settings):
    with started(tool, *USES[tool].arguments, **settings) as process:
        if process.stdin:
            send(process, USES[tool].stdin if text is None else text)
        return outcome(process)


def assert_one_line(tool, stderr, *facts):
    assert stderr.startswith(f"{tool}: ") and stderr.count("\n") == 1, stderr
    if facts:
        assert_mentions(stderr, *facts)


@pytest.mark.parametrize("tool", one_of_each_kind(TOOLS))
def test_help_and_version(tool):
    done = shell(f"{tool} --version && {tool} --help", env={"LC_ALL": "C", "COLUMNS": "200"})
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(f"{tool} {__version__}\nusage: {tool} ")
    assert "examples:" in done.stdout
    assert max(map(len, done.stdout.splitlines())) < 80


@pytest.mark.parametrize("tool", one_of_each_kind([tool for tool in TOOLS if USES[tool].stdin]))
def test_empty_input(tool):
    status, out, err = call(tool, "")
    if tool in ("bpm-import", "bpm-plot", "bpm-report"):
        assert (status, out) == (2, "")
        assert_one_line(tool, err)
    else:
        assert (status, out, err) == (0, "", "")


@pytest.mark.parametrize("tool", one_of_each_kind(READERS))
def test_a_terminal_as_input_gets_a_hint(tool):
    ends = pty.openpty()
    status, out, err = call(tool, stdin=ends[1])
    for end in ends:
        os.close(end)
    assert (status, out) == (2, "")
    assert_one_line(tool, err, "--help")


@pytest.mark.parametrize("tool", STREAMERS)
def test_records_stream_out_until_the_reader_leaves(tool):
    with started(tool, *USES[tool].arguments) as process:
        send(process, solved("first") + solved("second"))
        assert json.loads(next_line(process))["name"] == "first"
        while json.loads(next_line(process))["type"] != "front":
            pass
        process.stdout.close()
        send(process, solved("third") + solved("fourth"))
        assert outcome(process, close_input=False) == (0, "", "")


@pytest.mark.parametrize("tool", one_of_each_kind([tool for tool in TOOLS if tool not in STREAMERS]))
def test_a_reader_that_has_left_ends_the_tool_silently(tool):
    reading, writing = os.pipe()
    os.close(reading)
    result = call(tool, stdout=writing)
    os.close(writing)
    assert result == (0, "", "")


def test_head_ends_an_endless_pipeline():
    done = shell("bpm-gen --jobs 5 --count 2000000000 | bpm-sgs | bpm-es | bpm-check | head -1")
    assert (done.returncode, done.stderr, len(done.records("instance"))) == (0, "", 1)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("tool", one_of_each_kind(TOOLS))
def test_a_full_disk(tool):
    with open("/dev/full", "wb") as full:
        status, _, err = call(tool, stdout=full)
    assert status == 2
    assert_one_line(tool, err, "standard output: No space left")


@pytest.mark.parametrize("number", [signal.SIGINT, *further([signal.SIGTERM])], ids=lambda number: number.name)
@pytest.mark.parametrize("tool", one_of_each_kind(TOOLS))
def test_a_signal_ends_the_tool_after_a_whole_line(tool, number):
    endless = ("--count", "2000000000") if tool == "bpm-gen" else ()
    with started(tool, *USES[tool].arguments, *endless) as process:
        if endless:
            next_line(process)
        else:
            send(process, USES[tool].stdin)
            wait_until_reading(process)
        process.send_signal(number)
        # Ctrl-C ends the tool before this one too. SIGTERM comes alone.
        status, out, err = outcome(process, close_input=number == signal.SIGINT or tool not in READERS)
    assert (status, err) == (128 + number, "")
    assert out[-1:] in ("", "\n")
    if tool in STREAMERS:
        assert "schedule" in [json.loads(line)["type"] for line in out.splitlines()]


@pytest.mark.parametrize("tool", one_of_each_kind(READERS))
def test_a_last_line_cut_off_is_named_and_the_rest_is_not_lost(tool):
    whole = USES[tool].stdin
    status, out, err = call(tool, whole + solved("next")[:40])
    assert status == 2
    assert_one_line(tool, err, f"<stdin>:{len(whole.splitlines()) + 1}", "cut off")
    # A picture or a ranking of a part would pass for one of the whole.
    assert out == "" if tool in ("bpm-plot", "bpm-report", "bpm-compare") else NAME in out


@pytest.mark.parametrize("tool", one_of_each_kind(TOOLS))
def test_names_survive_the_c_locale(tool):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    status, out, err = call(tool, env=ENVIRONMENT | ascii_only)
    assert (status, err) == (0, "")
    assert NAME in out


def test_an_instance_with_no_jobs_has_one_point_in_every_tool():
    empty = lines({"durations": [], "rates": [], "prices": []}, {"durations": [], "rates": [2], "prices": [-1, 3]})
    solvers = [tool for tool in STREAMERS if tool != "bpm-check"]
    solvers.sort(key=lambda tool: (tool != "bpm-sgs", tool != "bpm-es"))
    solved_by_all = shell(" | ".join(f"{tool} -q --keep" for tool in solvers) + " | bpm-check | bpm-front", empty)
    assert (solved_by_all.returncode, solved_by_all.stderr) == (0, "")
    assert [front["points"] for front in solved_by_all.records("front")] == [[[0, 0]]] * 2 * len(solvers)
    name = solved_by_all.records("instance")[0]["name"]
    readers = (
        "cat > all; bpm-front --knee all | bpm-show && bpm-metrics all | bpm-compare --no-test | bpm-show "
        f"&& bpm-plot front --instance {name} all -o front.svg"
    )
    done = shell(readers, solved_by_all.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert name in done.stdout and "nan" not in done.stdout.lower()


@pytest.mark.parametrize(
    "command",
    [
        *(tool for tool in STREAMERS if tool not in ("bpm-check", "bpm-exact", "bpm-lns", "bpm-baseline")),
        *(f"bpm-exact --formulation {name}" for name in ("f1", "f2")),
    ],
)
@pytest.mark.parametrize("schedules", [[], [{"machine": [0, 0, 0], "start": [0, 3, 5]}]], ids=["alone", "solved"])
def test_the_methods_of_the_thesis_refuse_a_constraint(command, schedules):
    done = shell(command, lines(DEMO | {"format": 2, "due": [9, None, None]}, *schedules))
    assert (done.returncode, done.records("schedule")) == (2, [])
    assert_one_line(command.split()[0], done.stderr, "due", "bpm-exact", "bpm-lns")
