"""Plain reasons why an instance has no schedule by a horizon, in a planner's terms. Each is a proof."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..fields.lists import Integers
from ..instance import Instance
from ..reason import Reason
from ..traits import Trait
from ..words.terms import Terms
from .capacity import earliest_ends, windows
from .changeover_crews import crew_shortage
from .misfits import misfit
from .overloads import machine_supplies
from .required import RequiredPart
from .routes import earliest_times, route_deadlines, route_misfit
from .site_misfits import idle_site_fault, site_misfit, site_misfits
from .site_supplies import site_supplies
from .supply import Supply, shortfalls
from .waits import contradiction


def obstacle(instance: Instance, horizon: int) -> Reason | None:
    """Why no schedule exists, if a quick test shows it: one job or one order does not fit, or a few jobs do not."""
    if Trait.OPTIONAL_JOBS in instance.traits:
        part = RequiredPart.of(instance)
        reason = obstacle(part.instance, horizon)
        return reason and part.in_the_whole(reason)
    return next(filter(None, _causes(instance, horizon)), None)


def _causes(instance: Instance, horizon: int) -> Iterator[Reason | None]:
    """Each test relies on those before it having found nothing."""
    if instance.rules.site_arrays:
        yield idle_site_fault(instance)
    if not instance.job_count:
        return
    yield _first_of(instance, np.flatnonzero(earliest_ends(instance) > horizon).tolist(), misfit, horizon)
    if not instance.rules.site_arrays:
        yield _least_shortfall(machine_supplies(instance), *windows(instance, horizon), horizon)
        return
    yield _first_of(instance, site_misfits(instance, horizon), site_misfit, horizon)
    yield contradiction(instance)
    earliest = earliest_times(instance)
    yield route_misfit(instance, earliest, horizon)
    supplies = *machine_supplies(instance), *site_supplies(instance)
    yield _least_shortfall(supplies, earliest.starts, route_deadlines(instance, horizon), horizon)
    yield crew_shortage(instance, horizon)


def _first_of(
    instance: Instance, misfits: Sequence[int], explain: Callable[[Instance, int, int], Reason], horizon: int
) -> Reason | None:
    if not misfits:
        return None
    first, *others = misfits
    reason = explain(instance, first, horizon)
    if not others:
        return reason
    nor = f"nor {'does' if len(others) == 1 else 'do'} {Terms(instance).jobs(*others)} fit"
    return replace(reason, message=f"{reason.message}; {nor}", jobs=(first, *others))


def _least_shortfall(supplies: Iterable[Supply], starts: Integers, deadlines: Integers, horizon: int) -> Reason | None:
    found = (shortfall for supply in supplies for shortfall in shortfalls(supply, starts, deadlines))
    least = min(found, key=lambda shortfall: len(shortfall.jobs), default=None)
    return None if least is None else least.supply.explain(least.jobs.tolist(), horizon)
