"""The flow formulation over a list of a network's arcs, with every row that ties its machines together."""

import math

import numpy as np

from ....model.fields.lists import Integers
from ....model.rules.site_arrays import POWER, SiteArrays
from ....model.scaling.limits import NO_LIMIT
from ....model.traits import Trait
from ...milp.builder import Builder
from ..bound._listing import ArcList
from ..bound.network import Network


class SiteProgram:
    """Its first variables are the arcs: how many machines take each. The objective is the whole scaled cost."""

    def __init__(self, network: Network, listed: ArcList, horizon: int) -> None:
        self._network, self._uses, self._horizon = network, listed.uses, horizon
        self._machine_class, self._start, self._tail, self._end, self._head, self._job_class, costs = listed.arcs.T
        self.builder = Builder()
        self.builder.offset = float(network.instance.scaled.fixed_cost)
        jobs, machines = np.append(network.job_counts, network.machine_counts.max()), network.machine_counts
        most = np.minimum(machines[self._machine_class], jobs[self._job_class])
        self._arcs = self.builder.variables(len(costs), costs, most, is_whole=True)
        # Power is counted in this unit, as HiGHS is not reliable with huge factors. A power of two changes no digit.
        self._unit = 2.0 ** math.frexp(network.side.usual_amounts[POWER])[1]
        self._every_job_runs()
        self._flow_is_conserved(listed)
        if site := network.instance.rules.site_arrays:
            self._resources_suffice(site)
            self._steps_follow(site)
        if site and network.instance.traits & Trait.SHARED_METER:
            draws = self._draws(site)
            self._peaks_are_charged(site, draws)
            self._sales_are_paid(site, draws)

    def cap_cost(self, most: float) -> None:
        """It only speeds the search up, so it errs on the loose side."""
        costs = self.builder.costs()
        scale = max(float(np.abs(costs).max()), 1)
        row = self.builder.rows(1, most=(most - self.builder.offset) / scale + 1e-4)
        counted = np.flatnonzero((np.abs(costs) > 1e-7 * scale) | (costs < 0))
        if np.all(np.abs(costs[counted]) > 1e-7 * scale):
            self.builder.add(row, counted, costs[counted] / scale)

    def _every_job_runs(self) -> None:
        counts = self._network.job_counts
        rows, is_job = self.builder.rows(len(counts), counts, counts), self._job_class < len(counts)
        self.builder.add(rows[self._job_class[is_job]], self._arcs[is_job])

    def _flow_is_conserved(self, listed: ArcList) -> None:
        """At each node. The machines of a class leave its source and reach its sink."""
        arcs, counts = self._network.arcs, self._network.machine_counts
        shape, classes = (len(counts), arcs.last + 1, arcs.most_states), np.arange(len(counts))
        ends = (
            (self._machine_class, self._start, self._tail),
            (self._machine_class, self._end, self._head),
            (classes, *listed.sources.T),
            (classes, *listed.sinks.T),
        )
        tails, heads, sources, sinks = (np.ravel_multi_index(nodes, shape) for nodes in ends)
        nodes = np.unique(np.concatenate((tails, heads, sources, sinks)))
        balance = np.zeros(len(nodes))
        balance[np.searchsorted(nodes, sources)], balance[np.searchsorted(nodes, sinks)] = -counts, counts
        rows = self.builder.rows(len(nodes), balance, balance)
        self.builder.add(rows[np.searchsorted(nodes, tails)], self._arcs, -1)
        self.builder.add(rows[np.searchsorted(nodes, heads)], self._arcs)

    def _add_use(self, use: int, rows: Integers, unit: float = 1) -> None:
        """Add what the arcs take of it in each slot to that slot's row."""
        arcs, _, first, end, amount = self._uses[self._uses[:, 1] == use].T
        owner = np.repeat(np.arange(len(arcs)), end - first)
        into = np.arange(len(owner)) - (np.cumsum(end - first) - (end - first))[owner]
        self.builder.add(rows[first[owner] + into], self._arcs[arcs[owner]], amount[owner] / unit)

    def _resources_suffice(self, site: SiteArrays) -> None:
        for use in range(1, len(site.limits)):
            unit = 2.0 ** math.frexp(self._network.side.usual_amounts[use] / 2)[1]
            self._add_use(use, self.builder.rows(site.base.shape[1], most=site.loose_limits[use] / unit), unit)

    def _draws(self, site: SiteArrays) -> Integers:
        """A variable for what the machines draw in each slot. The cap is its limit."""
        cap = site.loose_limits[POWER]
        room = np.where(cap < NO_LIMIT, (cap - site.base[POWER]) / self._unit, np.inf)
        draws = self.builder.variables(len(room), 0, np.inf, is_whole=False, name="draw")
        self.builder.add(self.builder.rows(len(room), most=room), draws)
        rows = self.builder.rows(len(room), 0, 0)
        self.builder.add(rows, draws, -1)
        self._add_use(POWER, rows, self._unit)
        return draws

    def _peaks_are_charged(self, site: SiteArrays, draws: Integers) -> None:
        prices = site.charge_prices * self._unit
        peaks = self.builder.variables(len(prices), prices, np.inf, is_whole=False, name="peak")
        for peak, paid, counts in zip(peaks, site.charge_paid, site.charge_masks, strict=True):
            rows = self.builder.rows(int(counts.sum()), most=(paid - site.base[POWER, counts]) / self._unit)
            self.builder.add(rows, draws[counts])
            self.builder.add(rows, peak, -1)

    def _sales_are_paid(self, site: SiteArrays, draws: Integers) -> None:
        """What is sold earns the selling price in place of the price. Where that is more, a slot sells or buys."""
        slots = np.flatnonzero(site.sell_prices[POWER] != site.prices[POWER])
        spare, losses = (
            -site.base[POWER, slots] / self._unit,
            (site.prices - site.sell_prices)[POWER, slots] * self._unit,
        )
        sold = self.builder.variables(len(slots), losses, spare, is_whole=False, name="sold")
        at_least_the_spare = self.builder.rows(len(slots), least=spare)
        self.builder.add(at_least_the_spare, np.stack((sold, draws[slots])))
        gains = losses < 0
        sold, spare, draws = sold[gains], spare[gains], draws[slots[gains]]
        sells = self.builder.variables(len(sold), 0, 1, is_whole=True, name="sells")
        only_if_it_sells = self.builder.rows(len(sold), most=0)
        self.builder.add(only_if_it_sells, sold)
        self.builder.add(only_if_it_sells, sells, -spare)
        most_draw = self._uses[:, 4].max(initial=0) / self._unit * self._network.instance.machine_count
        at_most_the_spare = self.builder.rows(len(sold), most=spare + most_draw)
        self.builder.add(at_most_the_spare, np.stack((sold, draws)))
        self.builder.add(at_most_the_spare, sells, most_draw)

    def _steps_follow(self, site: SiteArrays) -> None:
        """By each time, a job has only started if the other had ended early enough, and has if that was long ago."""
        times = np.arange(self._horizon + 1)
        jobs = np.repeat(np.arange(len(site.heads)), np.diff(site.first_before)).tolist()
        started = {job: self._by_time(job, self._start, "started") for job in sorted(set(jobs))}
        ended = {job: self._by_time(job, self._end, "ended") for job in np.unique(site.links_before["job"]).tolist()}
        for job, (before, least, most) in zip(jobs, site.links_before.tolist(), strict=True):
            rows = self.builder.rows(len(times), most=0)
            self.builder.add(rows, started[job])
            self.builder.add(rows[least:], ended[before][: max(len(times) - least, 0)], -1)
            rows = self.builder.rows(max(len(times) - most, 0), most=0)
            self.builder.add(rows, ended[before][: len(rows)])
            self.builder.add(rows, started[job][most:], -1)

    def _by_time(self, job: int, times: Integers, name: str) -> Integers:
        """For each time, a variable that is 1 if that of the job's arc is no later."""
        sums = self.builder.variables(self._horizon + 1, 0, 1, is_whole=False, name=f"{name}_{job}")
        rows, is_own = self.builder.rows(len(sums), 0, 0), self._job_class == self._network.class_of_job[job]
        self.builder.add(rows, sums, -1)
        self.builder.add(rows[1:], sums[:-1])
        self.builder.add(rows[times[is_own]], self._arcs[is_own])
        return sums
