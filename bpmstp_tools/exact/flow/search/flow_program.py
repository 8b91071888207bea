"""The flow formulation as a mixed-integer program, with one method for each family of rows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.constraints.drop_costs import requirements
from ....model.feasibility.capacity import site_arrays
from ....model.fields.lists import Integers
from ....model.rules.site_arrays import FIRST_RESOURCE, POWER, SiteArrays
from ....model.scaling.limits import NO_LIMIT
from ...milp.builder import Builder, ranges
from ...milp.program import Vector
from ..bound._listing import ArcList
from ..bound.network import Network, Reals
from .batch_rows import BatchRows
from .flow_arcs import FlowArcs, arcs_of_list

# The cap on the cost only speeds the search up, so it errs on the loose side. As shares of the largest number in its
# row, it is higher by the first, and leaves out the costs that are below the second.
_CAP_SLACK, _LEAST_SHARE = 1e-5, 1e-6


class _SharedRow(NamedTuple):
    """The power or one resource: the arcs' uses of it, its base load, limits and selling losses by slot, its charges.

    A selling loss is the price less the selling price. Its variables count in `unit`, and are named with `prefix`.
    """

    uses: Integers
    base: Integers
    limits: Integers
    selling_losses: Integers
    charge_prices: Integers
    charge_paid: Integers
    charge_masks: NDArray[np.bool_]
    unit: float
    prefix: str


def _shared_row(network: Network, listed: ArcList, index: int) -> _SharedRow:
    site = site_arrays(network.instance)
    is_own = site.charge_rows == index
    return _SharedRow(
        uses=listed.uses[listed.uses[:, 1] == index],
        base=site.base[index],
        limits=site.loose_limits[index],
        selling_losses=site.prices[index] - site.sell_prices[index],
        charge_prices=site.charge_prices[is_own],
        charge_paid=site.charge_paid[is_own],
        charge_masks=site.charge_masks[is_own],
        # HiGHS is not reliable with huge factors, so a usual amount is 1 to 2 units. A power of two changes no digit.
        unit=2.0 ** math.frexp(network.side.usual_amounts[index] / 2)[1],
        prefix="" if index == POWER else f"resource_{index - FIRST_RESOURCE}_",
    )


class _Takings(NamedTuple):
    """The `variables` that count jobs. Each counts those of one job class on one arc."""

    variables: Vector
    job_classes: Vector
    arcs: Vector


class FlowProgram:
    """Its first variables are the arcs: how many machines take each. With batches, they must be `listed` too."""

    def __init__(self, network: Network, arcs: FlowArcs, listed: ArcList | None = None) -> None:
        self._network, self._arcs, self.builder = network, arcs, Builder()
        jobs, machines = np.append(network.job_counts, network.machine_counts.max()), network.machine_counts
        most = np.minimum(machines[arcs.machine_class], jobs[np.minimum(arcs.job_class, len(jobs) - 1)])
        self._flows = self.builder.variables(len(arcs.cost), arcs.cost, most, is_whole=True)
        self.batch_rows = BatchRows(self.builder, network, listed) if listed and network.knapsacks.count else None
        self._takings = self._list_takings()
        self._jobs_add_up()
        self._flow_is_conserved()

    @classmethod
    def of_list(cls, network: Network, listed: ArcList, horizon: int) -> "FlowProgram":
        """With all the rows that tie the machines. The objective is the scaled cost less the instance's fixed cost."""
        program = cls(network, arcs_of_list(listed), listed)
        if program.batch_rows:
            listed = listed._replace(uses=np.vstack((listed.uses, program.batch_rows.uses)))
        if network.is_tied:
            program._tie_machines(site_arrays(network.instance), listed, horizon)
        return program

    def cap_cost(self, most: float) -> None:
        """Leave out the solutions whose objective is well above `most`."""
        costs = self.builder.costs()
        scale = max(float(np.abs(costs).max(initial=1)), abs(most))
        shares = costs / scale
        is_counted = np.abs(shares) > _LEAST_SHARE
        # Leaving out a negative cost would make the cap tighter.
        if np.all(is_counted | (costs >= 0)):
            row = self.builder.rows(1, most=most / scale + _CAP_SLACK)
            self.builder.add(row, np.flatnonzero(is_counted), shares[is_counted])

    def _list_takings(self) -> _Takings:
        arcs = np.flatnonzero(self._arcs.job_class < len(self._network.job_counts))
        takings = _Takings(self._flows[arcs], self._arcs.job_class[arcs], arcs)
        if not (rows := self.batch_rows):
            return takings
        return _Takings(*np.hstack((takings, (rows.takings, rows.job_classes, rows.arcs))))

    def _jobs_add_up(self) -> None:
        """The arcs of each job class carry as much flow as it has jobs, less those that are left out."""
        counts = self._network.job_counts
        rows = self.builder.rows(len(counts), counts, counts)
        self.builder.add(rows[self._takings.job_classes], self._takings.variables)
        if len(optional := np.flatnonzero(np.isfinite(costs := self._network.drop_costs))):
            left_out = self.builder.variables(
                len(optional), costs[optional], counts[optional], is_whole=True, name="left_out"
            )
            self.builder.add(rows[optional], left_out)
            self._requirements_hold(dict(zip(optional.tolist(), left_out.tolist(), strict=True)))

    def _requirements_hold(self, left_out: dict[int, int]) -> None:
        """A job is left out if one that it requires is. `left_out` has the variable of each optional job class."""
        classes = self._network.class_of_job.tolist()
        pairs = {(classes[one.job], classes[one.required]) for one in requirements(self._network.instance)}
        if variables := sorted((left_out[job], left_out[other]) for job, other in pairs if other in left_out):
            rows, (jobs, required) = self.builder.rows(len(variables), least=0), np.transpose(variables)
            self.builder.add(rows, jobs)
            self.builder.add(rows, required, -1)

    def _flow_is_conserved(self) -> None:
        """The machines of a class leave its source, reach its sink, and pass through every other node."""
        arcs, counts = self._arcs, self._network.machine_counts
        balance = np.zeros(arcs.node_count)
        balance[arcs.sources], balance[arcs.sinks] = -counts, counts
        rows = self.builder.rows(len(balance), balance, balance)
        self.builder.add(rows[arcs.head], self._flows)
        self.builder.add(rows[arcs.tail], self._flows, -1)

    def _tie_machines(self, site: SiteArrays, listed: ArcList, horizon: int) -> None:
        for index in range(len(site.limits)):
            shared = _shared_row(self._network, listed, index)
            loads = self._loads_add_up(shared)
            self._limits_hold(shared, loads)
            self._peaks_are_charged(shared, loads)
            self._sales_are_paid(shared, loads)
        self._precedences_hold(site, listed, horizon)

    def _loads_add_up(self, shared: _SharedRow) -> Integers:
        """Return a variable for each slot, which is what the arcs take in it."""
        slot_count = len(shared.base)
        loads = self.builder.variables(slot_count, 0, np.inf, is_whole=False, name=f"{shared.prefix}draw")
        rows = self.builder.rows(slot_count, 0, 0)
        self.builder.add(rows, loads, -1)
        user, _, first, end, amount = shared.uses.T
        use, slot = ranges(first, end)
        # A job may have several needs of one resource, which make one term.
        places, place = np.unique(user[use] * slot_count + slot, return_inverse=True)
        user, slot = np.divmod(places, slot_count)
        self.builder.add(rows[slot], user, np.bincount(place, amount[use] / shared.unit))
        return loads

    def _limits_hold(self, shared: _SharedRow, loads: Integers) -> None:
        """Each load is within its slot's cap or capacity."""
        slots = np.flatnonzero(shared.limits < NO_LIMIT)
        rooms = (shared.limits - shared.base)[slots] / shared.unit
        self.builder.add(self.builder.rows(len(slots), most=rooms), loads[slots])

    def _peaks_are_charged(self, shared: _SharedRow, loads: Integers) -> None:
        """Each charge has a variable, which is at least the excess over what is paid in each slot that counts."""
        prices = shared.charge_prices * shared.unit
        peaks = self.builder.variables(len(prices), prices, np.inf, is_whole=False, name=f"{shared.prefix}peak")
        for peak, paid, counts in zip(peaks, shared.charge_paid, shared.charge_masks, strict=True):
            rows = self.builder.rows(int(counts.sum()), most=(paid - shared.base[counts]) / shared.unit)
            self.builder.add(rows, loads[counts])
            self.builder.add(rows, peak, -1)

    def _sales_are_paid(self, shared: _SharedRow, loads: Integers) -> None:
        """The spare supply that the machines leave is sold, and earns the selling price in place of the price."""
        slots = np.flatnonzero(shared.selling_losses)
        spare, losses = -shared.base[slots] / shared.unit, shared.selling_losses[slots] * shared.unit
        sold = self.builder.variables(len(slots), losses, spare, is_whole=False, name=f"{shared.prefix}sold")
        self.builder.add(self.builder.rows(len(slots), least=spare), np.stack((sold, loads[slots])))
        gains = losses < 0
        self._slots_sell_or_buy(shared, sold[gains], loads[slots[gains]], spare[gains])

    def _slots_sell_or_buy(self, shared: _SharedRow, sold: Integers, loads: Integers, spare: Reals) -> None:
        """Where selling pays more than buying costs, a binary keeps a slot from doing both."""
        sells = self.builder.variables(len(sold), 0, 1, is_whole=True, name=f"{shared.prefix}sells")
        only_if_it_sells = self.builder.rows(len(sold), most=0)
        self.builder.add(only_if_it_sells, sold)
        self.builder.add(only_if_it_sells, sells, -spare)
        instance = self._network.instance
        most_load = max(instance.scaled.units.rates.values()) / shared.unit * instance.machine_count
        at_most_the_spare = self.builder.rows(len(sold), most=spare + most_load)
        self.builder.add(at_most_the_spare, np.stack((sold, loads)))
        self.builder.add(at_most_the_spare, sells, most_load)

    def _precedences_hold(self, site: SiteArrays, listed: ArcList, horizon: int) -> None:
        """A job that has started by a time had its predecessor end the shortest wait before that time.

        A job whose predecessor has ended by a time has started by the longest wait after that time.
        """
        times, starts, ends = horizon + 1, listed.arcs[:, 1], listed.arcs[:, 3]
        jobs = np.repeat(np.arange(len(site.heads)), np.diff(site.first_before)).tolist()
        predecessors = np.unique(site.links_before["job"]).tolist()
        started = {job: self._events_add_up(job, starts, times, "started") for job in sorted(set(jobs))}
        ended = {job: self._events_add_up(job, ends, times, "ended") for job in predecessors}
        for job, (before, least, most) in zip(jobs, site.links_before.tolist(), strict=True):
            rows = self.builder.rows(times, most=0)
            self.builder.add(rows, started[job])
            self.builder.add(rows[least:], ended[before][: max(times - least, 0)], -1)
            rows = self.builder.rows(max(times - most, 0), most=0)
            self.builder.add(rows, ended[before][: len(rows)])
            self.builder.add(rows, started[job][most:], -1)

    def _events_add_up(self, job: int, time_of_arc: Integers, times: int, name: str) -> Integers:
        """Return a variable for each time, which is 1 if the time of the job's arc is no later."""
        sums = self.builder.variables(times, 0, 1, is_whole=False, name=f"{name}_{job}")
        rows, is_own = self.builder.rows(times, 0, 0), self._takings.job_classes == self._network.class_of_job[job]
        self.builder.add(rows, sums, -1)
        self.builder.add(rows[1:], sums[:-1])
        self.builder.add(rows[time_of_arc[self._takings.arcs[is_own]]], self._takings.variables[is_own])
        return sums
