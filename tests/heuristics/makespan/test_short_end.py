import pytest

from bpmstp_tools import Instance, exact_front, generate, lns
from bpmstp_tools.dispatch.incumbents import Incumbents
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.heuristics.makespan.parameters import MakespanParams
from bpmstp_tools.heuristics.makespan.short_end import ShortEnd
from bpmstp_tools.model.feasibility.horizons import horizon_range
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.samples import front_of
from tests.heuristics.makespan.test_search import job_shop


@pytest.mark.parametrize("solve", [exact_front, lambda shop: lns(shop, iterations=0)])
def test_both_solvers_find_a_schedule_when_the_prices_end_at_the_least_makespan(solve):
    assert [makespan for makespan, _ in solve(job_shop(slots=55)).points] == [55]


@pytest.mark.parametrize("is_left_out", [False, True])
def test_it_does_not_run_when_it_is_left_out(monkeypatch, is_left_out):
    runs, advance = [], ShortEnd.advance
    monkeypatch.setattr(ShortEnd, "advance", lambda *arguments: runs.append(1) or advance(*arguments))
    shop = Instance([2, 2], [2, 3], [1, 1, 4, 4, 2, 2], follows=[None, [{"job": 0}]])
    assert front_of(shop, without={Method.TABU_SEARCH} if is_left_out else set()).proven
    assert bool(runs) != is_left_out


def test_a_placement_that_ignores_longest_waits_a_cap_and_a_crew_is_repaired():
    *_, site = generate("sites", jobs=30, machines=6)
    incumbents = Incumbents(site, horizon_range(site))
    short_end = ShortEnd(Improver(site, LnsParams()), incumbents, 1, MakespanParams(first_work=50_000))
    for _ in range(6):
        short_end.advance(Deadline())
    assert incumbents.shortest_scheduled < (incumbents.first + incumbents.last) / 2
