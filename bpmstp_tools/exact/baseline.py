"""The plan of a good planner who ignores the tariff, against which a saving is counted.

That planner pays the mean price in every slot, and knows of no peak charge and no solar power. All the constraints and
all the other costs stay. A weak plan here would overstate every saving, so it gets a whole search of its own.
"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from functools import partial
from threading import Event
from typing import Any

from ..heuristics.found import own_schedule
from ..heuristics.lns.front import lns
from ..heuristics.time_limit import deadline_after
from ..model.archive import Archive
from ..model.constraints.meter import is_capped
from ..model.costs.decimals import as_number
from ..model.errors import NothingFoundError
from ..model.feasibility.horizons import Horizons, horizon_ends
from ..model.fields.scalars import Amount, of_type
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..records.runs import BASELINE
from .solver import exact_front

# More digits would make the scaled costs too large for the searches.
_FLAT_DIGITS = 6
# The search for the cheapest plan gets this share of a time limit. That for an earlier one gets the rest.
_CHEAPEST_SHARE = 2 / 3
# With no time limit, the search for an earlier plan makes so many rounds for each job, up to so many in all.
_ROUNDS_A_JOB, _MOST_ROUNDS = 300, 50_000
# With up to so many jobs, the exact method gets so long to prove the whole front at the flat price.
_FEW_JOBS, _PROOF_SECONDS = 12, 1
# A search whose time is already up still gives its first plan.
_LEAST_SECONDS = 0.001


def mean_price(instance: Instance) -> Fraction:
    return sum(map(Fraction, map(repr, instance.prices)), Fraction(0)) / max(instance.slot_count, 1)


def flat_price(instance: Instance) -> Amount:
    """The mean price, rounded."""
    mean = mean_price(instance)
    return as_number(Context(prec=_FLAT_DIGITS).divide(mean.numerator, mean.denominator))


def with_flat_price(instance: Instance) -> Instance:
    """It has the same schedules, and each kWh that a machine draws costs the same."""
    price = flat_price(instance)
    flat = partial(replace, instance, prices=(price,) * instance.slot_count, peak_charges=None)
    if is_capped(instance):
        # The cap counts the base load and the solar, so they stay. Sold at the same price, solar sways no plan.
        return flat(sell_prices=price)
    # A base load of 0 keeps the format in which a schedule states its switches.
    return flat(base_load=0 if instance.standby and instance.format >= 3 else None, solar=None, sell_prices=None)


class BaselineSearch:
    """`plan` gives the best so far at any moment, so a search that is interrupted loses nothing."""

    def __init__(self, instance: Instance, horizon: Horizons, seed: int) -> None:
        self._instance, self._seed = of_type(instance, Instance, "instance"), seed
        self._flat = with_flat_price(instance)
        _, self._horizon = horizon_ends(instance, horizon)
        self._found = Archive()
        # Of a search that is still running. They are not tidied, and which they are depends on the clock.
        self._provisional: Sequence[Schedule] = ()

    def run(self, time_limit: float | None, threads: int | None, stop: Event | None = None) -> None:
        """Raises NoScheduleError if it ends with no plan."""
        deadline = deadline_after(time_limit)
        proven = self._proven_front(deadline.remaining / 2, stop) if self._flat.job_count <= _FEW_JOBS else None
        shared: dict[str, Any] = {"seed": self._seed, "threads": threads, "on_progress": self._note, "stop": stop}
        # The exact method finds the cheaper plans in a given time. Only the LNS ends by itself, with the same plan.
        search = exact_front if time_limit else lns

        def limit(share: float) -> float | None:
            return time_limit and max(share * deadline.remaining, _LEAST_SECONDS)

        try:
            first = search(self._flat, self._horizon, time_limit=limit(_CHEAPEST_SHARE), **shared)
            self._take(first)
            if not first.proven:
                earlier, starts = (0, first.schedules[-1].makespan), first.schedules[-1:]
                rounds = None if time_limit else min(_ROUNDS_A_JOB * self._flat.job_count, _MOST_ROUNDS)
                self._take(lns(self._flat, earlier, starts=starts, iterations=rounds, time_limit=limit(1), **shared))
        except NothingFoundError:
            if not proven:
                raise
        # It comes last, so that it makes no difference to a plan as good whether the proof was ready in time.
        if proven:
            self._take(proven)

    def plan(self) -> Schedule | None:
        """At the true prices."""
        if (chosen := self._chosen()) is None:
            return None
        labels = {"algorithm": BASELINE, "seed": self._seed, "horizon": self._horizon}
        return own_schedule(self._instance, chosen.machine, chosen.start, switches=chosen.switches, **labels)

    def _take(self, front: Front) -> None:
        """Of two equal plans the first stays, whatever either claims."""
        self._provisional = ()
        for schedule in front.schedules:
            self._found.add(schedule.relabel(status="feasible", bound=None))

    def _note(self, front: Front) -> None:
        self._provisional = front.schedules

    def _chosen(self) -> Schedule | None:
        """The earliest of the cheapest, at the mean price with no rounding, which would split ties."""
        rounded = Fraction(repr(flat_price(self._instance)))
        correction = mean_price(self._instance) / rounded - 1 if rounded else 0

        def cost(schedule: Schedule) -> Fraction:
            bill = schedule.bill()
            return Fraction(repr(bill.total)) + correction * (Fraction(repr(bill.bought)) + Fraction(repr(bill.sold)))

        return min(Archive([*self._found, *self._provisional]), key=cost, default=None)

    def _proven_front(self, seconds: float, stop: Event | None) -> Front | None:
        """Raises InfeasibleError if there is none. A search that is cut short would differ from run to run."""
        limit = min(max(seconds, _LEAST_SECONDS), _PROOF_SECONDS)
        try:
            front = exact_front(self._flat, (0, self._horizon), time_limit=limit, seed=self._seed, threads=1, stop=stop)
        except NothingFoundError:
            return None
        return front if front.proven else None


def baseline_plan(
    instance: Instance,
    horizon: Horizons = None,
    *,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    stop: Event | None = None,
) -> Schedule:
    """The plan that a good planner who ignores the tariff would make for `instance`, at its true cost.

    It is the cheapest found under the mean price, with no peak charge and no solar power. Of those, it is the earliest.

    horizon: the makespan limit. By default, the last slot.
    time_limit: in seconds. With none, it ends by itself within seconds.
    seed: of the random choices. With no time limit, it gives the same plan on any number of threads.
    threads: by default, the cores that the process may use.
    stop: once this event is set, the search returns its best.

    Raises InfeasibleError if no schedule exists, and NothingFoundError if it finds none.
    """
    search = BaselineSearch(instance, horizon, seed)
    search.run(time_limit, threads, stop)
    plan = search.plan()
    assert plan, "a search that finds nothing raises"
    return plan
