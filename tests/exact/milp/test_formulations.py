import random

import highspy
import pytest

from bpmstp_tools import InputError, Instance, InternalError, exact_front, sgh
from bpmstp_tools.exact.milp import epsilon_constraint
from bpmstp_tools.exact.milp.formulations import TimeIndexedModel
from bpmstp_tools.exact.milp.highs import Checks, Result, minimise
from bpmstp_tools.exact.model_file import model_file
from bpmstp_tools.runtime._deadline import Deadline

DRAW = random.Random(2)
INSTANCE = Instance([DRAW.randint(1, 6) for _ in range(14)], [1, 2, 4], [DRAW.randint(1, 90) / 10 for _ in range(26)])


@pytest.mark.parametrize(("formulation", "classes"), [("f1", list), ("f2", set)])
def test_the_models_have_the_sizes_in_the_thesis(formulation, classes):
    durations = classes(INSTANCE.durations.tolist())
    program = TimeIndexedModel(INSTANCE, 20, formulation).program()
    assert len(program.cost) == 3 * sum(20 - duration + 1 for duration in durations)
    assert len(program.row_least) == len(durations) + 3 * 20


@pytest.mark.parametrize("formulation", ["f1", "f2"])
def test_highs_takes_the_start(formulation):
    """Stopped at once, HiGHS has no solution of its own. With a start, it has just that one."""
    start, model = sgh(INSTANCE), TimeIndexedModel(INSTANCE, 26, formulation)
    cold, warm = [], []
    minimise(model.program(), Deadline(), cold.append, checks=Checks(0), heuristics=False)
    minimise(model.program(), Deadline(), warm.append, checks=Checks(0), heuristics=False, start=model.solution(start))
    assert not cold
    assert {model.generate_schedule(solution).point for solution in warm} == {start.point}


@pytest.mark.parametrize("formulation", ["f1", "f2"])
def test_the_sweep_hands_each_horizon_its_best_start(formulation, monkeypatch):
    handed = []

    def spy(program, *arguments, start, **options):
        handed.append(None if start is None else program.cost @ start)
        return minimise(program, *arguments, start=start, **options)

    monkeypatch.setattr(epsilon_constraint, "minimise", spy)
    start = sgh(INSTANCE)
    exact_front(INSTANCE, 26, starts=[start], formulation=formulation, gap=0.5)
    assert handed[0] == start.scaled_cost


@pytest.mark.parametrize("formulation", ["f1", "f2"])
def test_a_model_too_large_is_refused_before_it_is_built(formulation):
    instance = Instance(list(range(1, 2001)), [1] * 500, [1] * 20_000)
    with pytest.raises(InputError, match="use --formulation flow"):
        exact_front(instance, formulation=formulation)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("formulation", ["flow", "f1", "f2"])
def test_a_model_file_has_the_optimum_in_money(tmp_path, formulation, suffix):
    instance = Instance([3, 2, 2, 4], [1, 2.5, 1], [3.5, -1, 2, 0.25, 7, 1, 1], cost_factor=0.5)
    path = tmp_path / f"model{suffix}"
    path.write_bytes(model_file(instance, 6, formulation, suffix))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(exact_front(instance, 6).points[0][1])


@pytest.mark.parametrize("formulation", ["f1", "f2"])
def test_a_gap_among_huge_costs_is_not_taken_for_a_proof(formulation):
    high, low = "22112212111222122121212112", "80989975554859024478454533"
    prices = [int(first) * 10**11 + int(last) for first, last in zip(high, low, strict=True)]
    instance = Instance([4, 1, 4, 4, 6, 5, 4, 2, 1, 3, 5, 6], [1, 1, 1], prices)
    ((_, best),) = exact_front(instance, 26).points
    (schedule,) = exact_front(instance, 26, formulation=formulation, gap=0.001).schedules
    assert schedule.bound <= best
    assert schedule.status == "feasible" or schedule.cost == best


@pytest.mark.parametrize("formulation", ["f1", "f2"])
def test_beyond_the_range_of_highs_a_formulation_gives_schedules_and_no_proof(formulation):
    instance = Instance([2, 1], [1], [3 * 10**13 + 1, 10**13, 2 * 10**13, 10**13])
    front = exact_front(instance, formulation=formulation)
    assert (front.points, front.proven) == (exact_front(instance).points, False)


def test_a_bound_that_a_schedule_refutes_proves_nothing(monkeypatch):
    monkeypatch.setattr(epsilon_constraint, "minimise", lambda *_, **__: Result(float("inf")))
    with pytest.raises(InternalError, match="above the cost of a known schedule") as caught:
        exact_front(INSTANCE, 26, starts=[sgh(INSTANCE)], formulation="f2")
    front = caught.value.front
    assert (front.proven, front.schedules[0].status) == (False, "feasible")
