import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bpmstp_tools import Front, InfeasibleError, Instance, NothingFoundError, ch_front, ch_sweep, generate, read_records
from bpmstp_tools.heuristics.baselines.ch import _Builder
from bpmstp_tools.model.feasibility.horizons import least_makespan
from tests.support import lines, shell

STRANDING = {"name": "six", "durations": [2] * 6, "rates": [1, 2], "prices": [10, 1, 1, 10, 1, 1, 10]}


@st.composite
def instances(draw):
    # The long jobs and horizons cross the words of the kernel's bit sets.
    durations = draw(st.lists(st.integers(1, draw(st.sampled_from([3, 6, 70]))), min_size=1, max_size=9))
    rates = draw(st.lists(st.sampled_from([0, 1, 1, 2, 2.5]), min_size=1, max_size=4))
    slots = max(*durations, -(-sum(durations) // len(rates))) + draw(st.integers(0, 12))
    prices = st.lists(st.sampled_from([-3, -0.1, 0, 0.2, 1, 2, 9]), min_size=slots, max_size=slots)
    return Instance(durations, rates, draw(prices))


def cost(instance, machine, start, length):
    scaled = instance.scaled
    return scaled.rates[machine] * (scaled.prefix[start + length] - scaled.prefix[start])


def plain_construction(instance, horizon):
    busy, placement = [set() for _ in instance.rates], [(-1, -1)] * instance.job_count
    for job, length in sorted(enumerate(instance.durations.tolist()), key=lambda pair: -pair[1]):
        free = [
            (cost(instance, machine, start, length), start, machine)
            for machine, taken in enumerate(busy)
            for start in range(horizon - length + 1)
            if taken.isdisjoint(range(start, start + length))
        ]
        if free:
            _, start, machine = min(free)
            busy[machine].update(range(start, start + length))
            placement[job] = machine, start
    return placement


def sequence(placed, machine):
    return sorted((job for job, on in enumerate(placed.machine) if on == machine), key=placed.start.__getitem__)


def blocks(schedule, machine):
    spans = []
    for job in sequence(schedule, machine):
        start, end = schedule.start[job], schedule.start[job] + schedule.instance.durations[job]
        spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
    return spans


@given(instances())
def test_each_job_takes_the_cheapest_and_then_the_earliest_free_slots(instance):
    builder = _Builder(instance)
    for horizon in least_makespan(instance), instance.slot_count:
        built, is_whole = builder.construct(horizon)
        expected = plain_construction(instance, horizon)
        assert list(zip(built.machine, built.start, strict=True)) == expected
        assert is_whole == ((-1, -1) not in expected)


def test_shifting_keeps_the_order_and_leaves_no_block_that_could_be_cheaper():
    improved = 0
    for instance in generate(count=25, jobs=14, machines=3, slots=45, durations=(1, 5), prices=(-3, 9)):
        for schedule in ch_sweep(instance, faulty=True):
            built, _ = _Builder(instance).construct(schedule.horizon)
            jobs = zip(built.machine, built.start, instance.durations, strict=True)
            before = sum(cost(instance, *job) for job in jobs if job[0] >= 0)
            assert schedule.makespan <= built.makespan
            assert schedule.scaled_cost <= before
            improved += schedule.scaled_cost < before
            for machine in range(instance.machine_count):
                assert sequence(schedule, machine) == sequence(built, machine)
                spans = [(0, 0), *blocks(schedule, machine), (built.makespan, None)]
                for (_, earliest), (start, end), (limit, _) in zip(spans, spans[1:], spans[2:], strict=False):
                    others = range(earliest, limit - (end - start) + 1)
                    cheapest = min(cost(instance, machine, other, end - start) for other in others)
                    assert cost(instance, machine, start, end - start) == cheapest
    assert improved


@settings(max_examples=40)
@given(instances())
def test_skipping_horizons_loses_no_schedule(instance):
    horizons = range(least_makespan(instance), instance.slot_count + 1)
    one_by_one = {each.point for horizon in horizons for each in ch_sweep(instance, horizon, faulty=True)}
    assert {each.point for each in ch_sweep(instance, faulty=True)} == one_by_one


def test_only_the_faulty_version_reports_the_thesis_s_two_stranded_jobs():
    corrected, faulty = (shell(command, lines(STRANDING)) for command in ("bpm-ch", "bpm-ch --faulty"))
    assert (corrected.returncode, corrected.records("schedule")) == (1, [])
    assert "found nothing" in corrected.stderr
    (schedule,) = faulty.records("schedule")
    assert (schedule["algorithm"], schedule["status"], schedule["machine"].count(None)) == ("ch-m", "partial", 2)
    assert faulty.records("front")[0]["points"] == []
    (metrics,) = shell("bpm-metrics", faulty.stdout).records("metrics")
    assert (metrics["fm1"], metrics["fm2"]) == (1, pytest.approx(2 / 6, abs=1e-6))


@pytest.mark.parametrize(
    ("durations", "rates", "prices", "points"),
    [
        ([2], [1], [5, -3, -1, 0, 4], ((2, 2), (3, -4))),
        ([1], [1], [9, 2, 2, 2], ((1, 9), (2, 2))),
        ([2], [1], [0.1, 0.2, 0.3, 0], ((2, 0.3),)),
        ([1, 1], [1, 5], [-2, 3], ((1, -12),)),
        ([2, 1, 1], [0, 0], [5, 4, 3, 2], ((2, 0),)),
        ([], [], [], ((0, 0),)),
    ],
)
def test_known_fronts(durations, rates, prices, points):
    assert ch_front(Instance(durations, rates, prices)).points == points


def test_finding_nothing_is_not_a_proof():
    with pytest.raises(NothingFoundError):
        ch_front(Instance([3, 3, 2, 2, 2], [1, 1], [1] * 6))
    with pytest.raises(InfeasibleError):
        ch_front(Instance([3, 3, 2, 2, 2], [1, 1], [1] * 6), horizon=5)


@pytest.mark.parametrize(("suite", "published"), [("small", 0.0084), ("mls", 0.0195)])
def test_the_mean_gap_is_near_the_published_one(shared, suite, published):
    records = read_records(shared / "benchmark" / "optimal.jsonl")
    optimal = {record.instance: record.points for record in records if isinstance(record, Front)}
    gaps = []
    for instance in read_records(shared / "benchmark" / f"{suite}.jsonl"):
        points = ch_front(instance).points
        reached = [point for point in optimal[instance.name] if point[0] >= points[0][0]]
        gaps.append(sum(min(c for m, c in points if m <= end) / best - 1 for end, best in reached) / len(reached))
    assert sum(gaps) / len(gaps) == pytest.approx(published, abs=0.004)
