import json
import shlex
import sys

import pytest

from benchmarks import against
from benchmarks.data import Data, load
from benchmarks.processes import timed
from benchmarks.quality import certified, invalid_bounds, mean, summarise
from benchmarks.runs import Bench, Run
from benchmarks.sets import Trial, sample
from benchmarks.tables import capped, figure, table
from bpmstp_tools import Front, Instance
from tests.support import DEMO, ROOT, lines, shell

PYTHON = shlex.quote(sys.executable)
INSTANCE = Instance(DEMO["durations"], DEMO["rates"], DEMO["prices"], "demo")
OPTIMAL = (6, 24), (7, 23)


@pytest.fixture
def bench(tmp_path):
    return Bench(Data({}, reference={"demo": OPTIMAL}), tmp_path, tmp_path, quick=True)


def printing(tmp_path, cost=24, points=((6, 24),)):
    schedule = {"type": "schedule", "machine": [0, 0, 0], "start": [0, 3, 5], "makespan": 6, "cost": cost}
    (tmp_path / "answer").write_text(lines(DEMO, schedule, {"type": "front", "points": points}))
    return f"cat '{tmp_path}/answer'"


def test_each_process_has_its_own_peak_memory_and_not_that_of_the_benchmark():
    ballast = b"x" * 100_000_000
    hungry, modest = timed(f"{PYTHON} -S -c 'b\"x\" * 60_000_000' | cat").processes
    assert modest.megabytes < 30 < 60 < hungry.megabytes < len(ballast) / 1e6


def test_a_run_that_hangs_is_stopped_and_named():
    assert timed("sleep 200 | cat", patience=0.05).failure.startswith("exit code -15")


def test_a_run_is_made_once_and_scored(bench, tmp_path):
    runs = [run for _ in range(2) for run in bench.solve(printing(tmp_path), [INSTANCE])]
    assert summarise(bench, runs).gap == pytest.approx(100 * (0 + 1 / 23) / 2)
    assert (len(bench.log), bench.faults) == (1, [])


@pytest.mark.parametrize(
    ("answer", "cause"),
    [({"cost": 20, "points": [[6, 20]]}, "fails bpm-check"), ({"points": OPTIMAL}, "not that of its schedules")],
)
def test_a_wrong_answer_is_a_fault(bench, tmp_path, answer, cause):
    bench.solve(printing(tmp_path, **answer), [INSTANCE])
    assert cause in bench.faults[0]


def test_bounds_are_judged_by_the_reference_and_certify_only_a_whole_front():
    def run(*bounds):
        return Run("", INSTANCE, None, Front(OPTIMAL, bounds=bounds))

    assert invalid_bounds(run((5, 99), (6, 24), (7, 24), (10, 23)), OPTIMAL) == 1
    assert certified(run((6, 24), (10, 20))) == pytest.approx((7.5, 15))
    assert certified(run((6, 24), (9, 20))) == (None, None)


def test_a_figure_that_is_too_high_or_unknown_misses_its_target():
    rows = [capped("gap", value, 1) + figure("unused", None) for value in (1, 1.001, mean([0, None]))]
    assert table(rows).splitlines() == [
        "| gap  | target         |",
        "|------|----------------|",
        "| 1.00 | ≤ 1            |",
        "| 1.00 | ≤ 1 **missed** |",
        "| -    | ≤ 1 **missed** |",
    ]


def test_a_folder_above_the_public_one_brings_its_reference(shared):
    data = load(shared, None)
    assert (len(data.instances), len(data.reference)) == (90, 90)
    assert len(data.published("SGS-ES", data.instances[31])) == 3


def test_without_a_reference_the_proven_front_is_kept_for_later_runs(tmp_path):
    first, second = (Bench(Data({}), tmp_path, tmp_path, quick=True) for _ in range(2))
    assert first.reference(INSTANCE) == second.reference(INSTANCE) == OPTIMAL
    assert (len(first.log), len(second.log)) == (1, 0)


def test_a_quick_section_prints_its_table_and_keeps_its_runs(tmp_path):
    done = shell(f"{PYTHON} -m benchmarks --quick --only large --output '{tmp_path}'", cwd=ROOT)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "are for other instances" in done.stdout
    section = (tmp_path / "generated-quick/large.md").read_text()
    assert section in done.stdout
    runs = map(json.loads, (tmp_path / "generated-quick/large.jsonl").read_text().splitlines())
    for run, row in zip(runs, section.splitlines()[-2:], strict=True):
        assert f"| {len(run['points'])} " in row


def test_a_sample_is_evenly_spaced():
    whole = [Trial(INSTANCE, horizon=number) for number in range(1, 10)]
    assert [trial.horizon for trial in sample(whole, 3)] == [2, 5, 8]
    assert sample(whole, 20) == whole


@pytest.mark.further
def test_an_instance_that_the_other_commit_refuses_is_left_out(bench, tmp_path, monkeypatch):
    """That commit's tool takes only the horizon 6."""
    tool = tmp_path / "bin" / "bpm-exact"
    tool.parent.mkdir()
    tool.write_text(f'#!/bin/sh\n[ "$2" = 6 ] || exit 2\nexec {printing(tmp_path)}\n')
    tool.chmod(0o755)
    other = Instance([1], [1], [1], "other")
    monkeypatch.setattr(against, "trials", lambda *_: [Trial(INSTANCE, horizon=6), Trial(other, horizon=1)])
    left_out, _, rows = against.measure(bench, tmp_path, "small")
    assert "refuses them: other." in left_out
    assert [cell.strip() for cell in rows.splitlines()[2].split("|")[5:7]] == ["0 of 1", "1 of 1"]
    assert (len(rows.splitlines()), bench.faults) == (5, [])


def test_a_method_is_left_out_of_the_tool():
    command = f"bpm-gen --jobs 40 --slots 40 | {PYTHON} -P benchmarks/without.py {{}} -v --threads 1"
    said = [shell(command.format(method), cwd=ROOT).stderr for method in ("nothing", "annealing")]
    assert [("column generation" in text, "simulated annealing" in text) for text in said] == [
        (True, True),
        (True, False),
    ]
