"""Sites whose numbers or horizons are awkward for branch and cut, and what it hands to other solvers."""

import random
import sys

import highspy
import numpy as np
import pytest

from bpmstp_tools import InfeasibleError, Instance, InternalError, Schedule
from bpmstp_tools.dispatch.incumbents import NONE
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.search.flow_program import FlowProgram
from bpmstp_tools.exact.flow.site.closing import SiteClosing
from bpmstp_tools.exact.flow.site.paths import schedule_of
from bpmstp_tools.exact.milp import highs
from bpmstp_tools.exact.model_file import model_file
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.mid_sites import check_small_site, check_tiny_site, some_horizons
from tests.exact.samples import front_of, new_run
from tests.exact.site_flows import arcs_up_to, enumerated_optimum
from tests.sites import brute_force_front, judge, site, site_of_large_numbers
from tests.support import shell

WARM_UP = {"idle_rate": 3, "off": [{"rate": 0, "down_slots": 1, "down_rate": 1, "up_slots": 1, "up_rate": 2}]}


@pytest.mark.parametrize("horizons", [5, 6, (5, 7)])
def test_steps_and_standby_with_a_horizon_before_the_last_slot(horizons):
    record = {"durations": [2, 1], "rates": [4], "prices": [2] * 10, "standby": [WARM_UP]}
    assert check_tiny_site(record | {"follows": [None, [{"job": 0, "min_wait": 1}]]}, horizons=horizons)


@pytest.mark.parametrize("without", [[], [Method.ENUMERATION]])
def test_single_horizons_and_shards_equal_a_brute_force(without):
    records = {seed: site(seed) for seed in range(500, 520)}
    found = [
        check_tiny_site(one, without, horizons=some_horizons(seed, 3, len(one["prices"])))
        for seed, one in records.items()
    ]
    assert set(found) == {True, False}


@pytest.mark.parametrize("seed", range(12))
def test_single_horizons_and_shards_do_as_well_as_a_planted_plan(seed):
    check_small_site(seed)


@pytest.mark.parametrize("peak_price", [10**power for power in range(3, 11)])
def test_the_cap_on_the_cost_keeps_the_optimum_beside_a_huge_peak_price(peak_price):
    """The sales make the cost negative, and each is tiny beside the peak price."""
    record = {"durations": [1], "rates": [3], "prices": [29, 5, 1, 24], "solar": 500, "sell_prices": 27}
    record["peak_charges"] = [{"price": peak_price, "paid": 40}]
    instance = Instance(**record)
    network, best = Network(instance, 4, Deadline()), int(brute_force_front(record)[-1][1])
    listed = arcs_up_to(network, 4, best)
    flows, found = FlowProgram.of_list(network, listed, 4), []
    flows.cap_cost(best - instance.scaled.fixed_cost)
    highs.minimise(flows.builder.program(), Deadline(), found.append)
    assert found
    assert check_tiny_site(record)


def near_tie(seed):
    """Rates, prices and loads that differ in their last digits, under a peak charge that dwarfs the differences."""
    draw = random.Random(seed)
    return {
        "durations": [2, 3, 1],
        "rates": [round(2000 + draw.randint(0, 3) / 1000, 3) for _ in range(2)],
        "prices": [round(70 + draw.randint(0, 3) / 100, 2) for _ in range(6)],
        "base_load": [round(4000 + draw.randint(0, 3) / 1000, 3) for _ in range(6)],
        "peak_charges": [{"price": 500_000, "paid": 5500}],
    }


@pytest.mark.parametrize("seed", range(3))
def test_near_ties_are_proven_by_enumeration_and_not_by_highs(seed):
    assert check_tiny_site(near_tie(seed))
    assert not front_of(Instance(**near_tie(seed)), 6, without=[Method.ENUMERATION]).proven


@pytest.mark.parametrize(("shortest", "has_schedule"), [(1, True), (2, False)])
def test_highs_settles_whether_a_schedule_exists_whatever_the_costs(shortest, has_schedule, monkeypatch):
    """Both instances pass the counting bounds, but no machine has two slots to spare."""
    monkeypatch.setattr("bpmstp_tools.exact.flow.method.open_front", lambda *arguments: [])
    instance = Instance([shortest, 9, 9, 10], [1, 2, 3], range(1, 11), peak_charges=[{"price": 10**11}])
    run = new_run(instance, 10, params=FlowParams(without=frozenset(Method) - {Method.BRANCH_AND_CUT}))
    list(run.search())
    assert (run.known.primal[10] != NONE, run.known.dual[10] != NONE) == (has_schedule, has_schedule)


def test_tiny_sites_of_large_numbers_are_all_proven():
    records = [record for record in map(site_of_large_numbers, range(24)) if not Instance(**record).scaled.change]
    assert sum(map(check_tiny_site, records)) >= 8


def test_the_enumeration_alone_equals_a_brute_force():
    checked = []
    for record in [*map(site, range(600, 625)), *map(site_of_large_numbers, range(600, 612))]:
        instance = Instance(**record)
        network = Network(instance, instance.slot_count, Deadline())
        if network.is_tied and not instance.scaled.change:
            front = brute_force_front(record)
            for horizon in range(2, instance.slot_count + 1):
                is_complete, best = enumerated_optimum(network, horizon, work=10**10)
                expected = min((cost for makespan, cost in front if makespan <= horizon), default=None)
                assert is_complete
                assert (best and instance.money(best)) == expected, record
                checked.append(expected is None)
    assert min(checked.count(True), checked.count(False)) > 30


def test_an_enumeration_that_is_cut_short_says_so():
    network = Network(Instance(**near_tie(0)), 6, Deadline())
    assert not enumerated_optimum(network, 6, work=200)[0]


def two_rates_under_a_cap(excess):
    """Both jobs must run at once. Their rates pass the cap by `excess`, which no scaled integer can show."""
    rates, cap = [1.23456789012345, 2.34567890123456], round(3.58024679135801 - excess, 14)
    # The last machine draws a little more, so that the integers alone cannot judge the first two's sum.
    return {"durations": [2, 2], "rates": [*rates, 2.34567890123459], "prices": [0.123457, 0.765431], "cap": cap}


def test_a_cap_that_is_met_exactly_in_long_decimals_has_a_schedule():
    record = two_rates_under_a_cap(excess=0)
    instance = Instance(**record)
    assert (instance.rules.site_arrays.limits < instance.rules.site_arrays.loose_limits).all()
    (schedule,) = front_of(instance).schedules
    assert sorted(schedule.machine) == [0, 1]
    assert judge(record, schedule.machine.tolist(), schedule.start.tolist())


def test_a_flow_over_the_cap_proves_nothing_where_its_machines_twin_would_fit():
    record = two_rates_under_a_cap(excess=0)
    record["rates"].reverse()
    run = new_run(Instance(**record))
    list(run.search())
    assert run.known.dual[2] <= Schedule(run.known.instance, [1, 2], [0, 0]).scaled_cost


def test_a_cap_that_is_passed_in_the_last_decimal_has_none():
    with pytest.raises(InfeasibleError):
        front_of(Instance(**two_rates_under_a_cap(excess=1e-14)))


def test_a_flow_that_breaks_another_rule_than_a_limit_is_our_own_fault():
    """Both steps run in slot 1, which breaks their precedence and is over the cap as well."""
    record = {"durations": [1, 1], "rates": [2, 3], "prices": [1, 9, 9], "cap": 3}
    network = Network(Instance(**record, follows=[None, [{"job": 0}]]), 3, Deadline())
    listed = arcs_up_to(network, 3, 10**6)
    machine_class, start, _, end, _, job_class, _ = listed.arcs.T
    is_busy = (start == 1) & (end == 2)
    flow = np.where(is_busy, job_class == machine_class, (job_class == 2) & (start < end)).astype(int)
    with pytest.raises(InternalError, match="does not hold"):
        schedule_of(network, listed, flow, {})


def test_a_time_limit_that_is_not_reached_leaves_no_trace_in_branch_and_cut(monkeypatch):
    """Its work steers the dispatcher, so it must not depend on the clock, and nor may the time that HiGHS gets."""
    solve, minimise, works, seconds = SiteClosing._solve, highs.minimise, [], []

    def counted(*arguments):
        works[-1].append(solve(*arguments))
        return works[-1][-1]

    def watched(program, deadline, *arguments, **options):
        seconds.append(deadline.remaining)
        return minimise(program, deadline, *arguments, **options)

    monkeypatch.setattr(SiteClosing, "_solve", counted)
    monkeypatch.setattr(highs, "minimise", watched)
    instance, plans = Instance([2, 2, 3, 1], [2, 3], [1, 1, 4, 4, 2, 2, 5, 3], peak_charges=[{"price": 3}]), []
    for time_limit in 10_000, 20_000:
        works.append([])
        front = front_of(instance, without=[Method.ENUMERATION], time_limit=time_limit)
        plans.append([(one.machine.tolist(), one.start.tolist(), one.bound) for one in front.schedules])
    assert works[0] == works[1] != []
    assert plans[0] == plans[1]
    assert min(seconds) > 9000


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("keys", [{"base_load": 2.5}, {"solar": 4, "sell_prices": 1, "cap": 1}])
def test_a_written_models_constant_is_a_variable_that_is_fixed_at_one(tmp_path, keys, suffix):
    record, path = {"durations": [2, 1], "rates": [2, 3], "prices": [4, 1, 5, 2]} | keys, tmp_path / f"model{suffix}"
    path.write_bytes(model_file(Instance(**record), 4, "flow", suffix))
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.readModel(str(path))
    model = solver.getLp()
    constant = model.col_names_.index("constant_0")
    assert (model.offset_, model.col_lower_[constant], model.col_upper_[constant]) == (0, 1, 1)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(brute_force_front(record)[-1][1])


@pytest.mark.parametrize(
    ("arguments", "is_proven"),
    [
        ("crash-horizon.json --horizon 12", True),
        ("bound-above-small.json", True),
        ("near-tie.jsonl", True),
        ("nothing-4-jobs.json", False),
    ],
)
def test_the_known_faulty_inputs(shared, arguments, is_proven):
    done = shell(f"bpm-exact --threads 1 {arguments}", cwd=shared / "faults")
    (front,) = done.records("front")
    assert (done.returncode, bool(front["points"]), front["proven"]) == (0, True, is_proven)
    assert shell(f"{sys.executable} {shared}/verify.py", done.stdout).returncode == 0


def test_the_known_faulty_shop_has_no_schedule_by_slot_72(shared):
    """Its least makespan is 73, by a disjunctive model in GLPK."""
    done = shell("bpm-exact --threads 1 crash-horizon-tidy.json --horizon 72", cwd=shared / "faults")
    (front,) = done.records("front")
    assert (done.returncode, front["points"], front["proven"]) == (1, [], True)
