"""Format 2 against a brute force, a plain MILP, the worked cases and published optima."""

import json
import sys

import numpy as np
import pytest

from bpmstp_tools import InfeasibleError, Instance, exact_front, lns
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.exact.model_file import model_file
from tests.exact.samples import FOR_FEW_JOBS, front_of
from tests.plants import ALL_KEYS, brute_force_front, job_outcome, plant
from tests.support import further, shell

BASE = {"durations": [2, 1], "rates": [1], "prices": [1, 2, 9, 9, 3, 1]}
WARM_UP = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 2}]}


@pytest.mark.parametrize(
    ("keys", "points"),
    [
        ({}, [(3, 12), (5, 6), (6, 4)]),
        ({"release": [2, None]}, [(4, 19), (5, 13), (6, 5)]),
        ({"release": [3, None], "due": [None, 1]}, [(5, 13), (6, 5)]),
        ({"due": [2, 2], "late_costs": [None, 1]}, [(3, 13), (5, 9), (6, 8)]),
        ({"job_rates": [1, 10]}, [(3, 21), (6, 13)]),
        ({"closed": [[[1, 4]]]}, [(6, 5)]),
        ({"durations": [3], "closed": [[[2, 4]]], "pausable": [True]}, [(5, 6)]),
        ({"unattended": [[[1, 5]]]}, [(6, 4)]),
        ({"rates": [1, 1], "modes": [[{"machine": 1, "duration": 1, "rate": 3}], None]}, [(1, 4)]),
        ({"families": [0, 1], "changeovers": [[[0, 3], [1, 0]]]}, [(4, 19), (5, 13), (6, 4)]),
        ({"standby": [WARM_UP]}, [(4, 22), (6, 20)]),
    ],
)
def test_worked_cases(keys, points):
    front = exact_front(Instance(**BASE | keys))
    assert (list(front.points), front.proven) == (points, True)
    assert list(lns(Instance(**BASE | keys), iterations=2000).points) == points
    assert brute_force_front(BASE | keys) == points


@pytest.mark.parametrize("has_lns", [True, False])
@pytest.mark.parametrize("batch", [0, 1, *further(range(2, 6))])
def test_tiny_plants_equal_a_brute_force(batch, has_lns, monkeypatch):
    """Without the LNS, the flow method has to find the schedules as well as prove them.

    Every other batch goes without the enumeration, which would close all of these.
    """
    without = FOR_FEW_JOBS if batch % 2 else frozenset()
    if not has_lns:
        without |= {Method.LNS, Method.FEASIBILITY_LNS, Method.WARM_STARTS, Method.ROUNDING}
        monkeypatch.setattr("bpmstp_tools.exact.flow.method.open_front", lambda *arguments: [])
    outcomes = set()
    for seed in range(25 * batch + 1000 * has_lns, 25 * (batch + 1) + 1000 * has_lns):
        record = plant(seed)
        expected = brute_force_front(record)
        outcomes.add(bool(expected))
        if expected:
            front = front_of(Instance(**record), without=without, threads=1 + seed % 2)
            assert (list(front.points), front.proven) == (expected, True), seed
        else:
            with pytest.raises(InfeasibleError, match=r"no schedule exists: .*job"):
                front_of(Instance(**record), without=without)
    assert outcomes == {True, False}


def time_indexed_optimum(record, horizon):
    """A binary for each job, machine and start; each job once, and each machine's slot at most once."""
    optimize = pytest.importorskip("scipy.optimize")
    jobs, machines = len(record["durations"]), len(record["rates"])
    columns, costs = [], []
    for job, machine, start in np.ndindex(jobs, machines, horizon):
        if (outcome := job_outcome(record, job, machine, start)) and outcome[0] <= horizon:
            columns.append(np.zeros(jobs + machines * horizon))
            columns[-1][[job, *range(jobs + machine * horizon + start, jobs + machine * horizon + outcome[0])]] = 1
            costs.append(outcome[1] / 10**6)
    rows = optimize.LinearConstraint(np.transpose(columns), np.arange(jobs + machines * horizon) < jobs, 1)
    return optimize.milp(costs, constraints=rows, integrality=1, options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("seed", range(10))
def test_mid_sized_plants_equal_a_time_indexed_milp(seed):
    without = FOR_FEW_JOBS if seed % 2 else ()
    record = plant(seed, 22, 3, 36, ALL_KEYS[:-2])
    for horizon in 26, 36:
        if (expected := time_indexed_optimum(record, horizon)) is None:
            with pytest.raises(InfeasibleError):
                front_of(Instance(**record), horizon, without, threads=2)
        else:
            front = front_of(Instance(**record), horizon, without, threads=2)
            assert front.proven
            assert front.points[-1][1] == pytest.approx(expected, abs=1e-6)


def test_a_written_model_has_the_same_optimum(tmp_path):
    import highspy

    solved = 0
    for record in map(plant, range(40)):
        if front := brute_force_front(record):
            (tmp_path / "model.lp").write_bytes(model_file(Instance(**record), front[-1][0], "flow", ".lp"))
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            highs.setOptionValue("threads", 1)
            highs.readModel(str(tmp_path / "model.lp"))
            highs.run()
            assert highs.getInfo().objective_function_value == pytest.approx(front[-1][1], abs=1e-6)
            solved += 1
    assert solved > 20


def test_shards_and_starts():
    instance = Instance(**plant(3, 12, 3, 30))
    whole = exact_front(instance)
    shards = [exact_front(instance, shard, starts=whole.schedules[:1]) for shard in ((0, 20), (21, 30))]
    assert len(whole.points) > 3
    assert sorted({point for shard in shards for point in shard.points}) == list(whole.points)


def test_published_standby_optima(shared):
    """Every fourth of the instances of Benedikt and others."""
    for line in (shared / "plants" / "standby.jsonl").read_text().splitlines()[::4]:
        record = json.loads(line)
        done = shell(f"bpm-exact -q --horizon {len(record['prices'])}", line)
        assert done.records("front")[0]["proven"]
        assert done.records("schedule")[0]["cost"] == record["published_optimum"]
        assert shell(f"{sys.executable} {shared}/verify.py", done.stdout).returncode == 0
