"""A solver's own bad schedule is an internal error, which blames no input and loses no schedule."""

import json
import shlex
import sys

import pytest

from bpmstp_tools import Instance, InternalError, Schedule, exact_front, lns
from bpmstp_tools.heuristics.lns.improver import Improver
from tests.support import lines, shell

FIELDS = {"durations": [3, 2, 1], "rates": [1], "prices": [9, 9, 9, 9, 9, 1, 1, 1, 1, 1], "release": [0, 1, 0]}
PLANT = {"type": "instance", "name": "plant", "format": 2} | FIELDS
# Every annealing ends with all three jobs in one place. The first quick schedule has all the time that it needs.
FAULTY_TOOL = """
from bpmstp_tools.cli.tools.{tool} import main
from bpmstp_tools.heuristics.found import own_schedule
from bpmstp_tools.heuristics.lns import opening
from bpmstp_tools.heuristics.lns.improver import Improver

opening._QUICK_SECONDS = 60
Improver.anneal = lambda improver, *_: own_schedule(improver.instance, [0, 0, 0], [1, 1, 1])
main()
"""
START = {"type": "schedule", "machine": [0, 0, 0], "start": [4, 7, 9]}


@pytest.mark.parametrize("tool", ["exact", "lns"])
@pytest.mark.parametrize("flags", ["", "-o plan.jsonl"])
def test_a_tool_exits_with_70_and_keeps_its_best_front(tmp_path, tool, flags):
    (tmp_path / "plan.jsonl").write_text("earlier")
    program = shlex.join([sys.executable, "-c", FAULTY_TOOL.format(tool=tool)])
    done = shell(f"{program} {flags}", lines(PLANT, START), cwd=tmp_path)
    assert done.returncode == 70
    assert "internal error" in done.stderr and "<stdin>" not in done.stderr
    assert (tmp_path / "plan.jsonl").read_text() == "earlier"
    written = (tmp_path / "plan.jsonl.partial").read_text() if flags else done.stdout
    _, *schedules, front = map(json.loads, written.splitlines())
    assert front["points"][0][0] == 6 and front["points"][-1] == [10, 14]
    assert not front.get("proven") and "bounds" not in front
    assert [(one["status"], one.get("bound")) for one in schedules] == [("feasible", None)] * len(front["points"])
    assert shell("bpm-check", written).returncode == 0


@pytest.mark.parametrize("solve", [exact_front, lns])
def test_a_function_raises_an_error_that_has_its_best_front(monkeypatch, solve):
    """Here the bad schedule is refused with an InputError, as a user's would be."""
    instance = Instance(**FIELDS)
    monkeypatch.setattr("bpmstp_tools.heuristics.lns.opening._QUICK_SECONDS", 60)
    monkeypatch.setattr(Improver, "anneal", lambda *_: Schedule(instance, [0, 0, 0], [1, 1, 1]))
    with pytest.raises(InternalError) as caught:
        solve(instance, starts=[Schedule(instance, START["machine"], START["start"])])
    front = caught.value.front
    assert (front.points[0][0], front.points[-1], front.proven, front.bounds) == (6, (10, 14), False, None)
    assert len(front.schedules) == len(front.points)
