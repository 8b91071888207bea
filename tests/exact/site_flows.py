"""The arcs of one horizon of a site, and the enumeration of their flows on its own."""

from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.flow.search.flow_arcs import arcs_of_list
from bpmstp_tools.exact.flow.site._flows import FlowEnumeration
from bpmstp_tools.exact.flow.site.fillings import filled_arcs
from bpmstp_tools.exact.flow.site.paths import schedule_of
from bpmstp_tools.runtime._deadline import Deadline


def arcs_up_to(network, horizon, cost):
    """Those that a schedule up to that scaled cost can use, by the first multipliers. None if they rule it out."""
    reduction = Reduction(network, horizon, network.first_multipliers(horizon, Deadline()), Deadline())
    reduction.certify()
    return reduction.arcs(cost, 10**6)


def enumerated_optimum(network, horizon, work):
    """Whether the search ended, and the scaled cost of its best schedule or None."""
    most_cost, costs = network.instance.scaled.most_cost, []
    if not (listed := arcs_up_to(network, horizon, most_cost)):
        return True, None
    filled = filled_arcs(network, listed, 10**6)
    listed = filled.listed
    search = FlowEnumeration(network, listed, arcs_of_list(listed), filled.members, most_cost, Deadline())

    def take(flow, cost):
        if not (schedule := schedule_of(network, listed, flow, filled.contents(flow))):
            return search.cutoff
        assert schedule.scaled_cost == cost <= search.cutoff
        costs.append(schedule.scaled_cost)
        return schedule.scaled_cost - 1

    return search.run(work, take), min(costs, default=None)
