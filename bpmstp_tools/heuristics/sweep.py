"""A heuristic at every horizon, the longest first: SGS, SGS-ES and EHS, as streams of schedules and as fronts."""

import time
from collections.abc import Callable, Iterator

from ..model.errors import no_schedule
from ..model.feasibility.horizons import Horizons, as_shard, horizon_range
from ..model.fields.scalars import of_type, thread_count
from ..model.front import Front
from ..model.instance import Instance
from ..model.reason import NOTHING_FOUND
from ..model.schedule import Schedule
from ..model.scope import THESIS
from ..runtime._deadline import Deadline
from ..runtime.threads import ordered_map
from .kernels.problem import batch_size
from .sgh import split_greedy

Step = Callable[[int, Deadline], Schedule | None]


def sgs_sweep(
    instance: Instance, horizon: Horizons = None, *, seed: int = 1, threads: int | None = None
) -> Iterator[Schedule]:
    """An SGH schedule for each horizon at which SGH succeeds, dominated or not."""

    def step(limit: int, deadline: Deadline) -> Schedule | None:
        return split_greedy(instance, limit, seed=seed, deadline=deadline, algorithm="sgs")

    return _sweep(instance, horizon, step, threads)


def sgs_es_sweep(
    instance: Instance, horizon: Horizons = None, *, seed: int = 1, threads: int | None = None
) -> Iterator[Schedule]:
    """Each schedule of `sgs_sweep`, after Exchange Search."""
    from .exchange import exchange_search

    def step(limit: int, deadline: Deadline) -> Schedule | None:
        schedule = split_greedy(instance, limit, seed=seed, deadline=deadline, algorithm="sgs")
        return schedule and exchange_search(schedule, deadline=deadline)

    return _sweep(instance, horizon, step, threads)


def ehs_sweep(
    instance: Instance, horizon: Horizons = None, *, seed: int = 1, threads: int | None = None
) -> Iterator[Schedule]:
    """An EHS schedule for each horizon at which EHS succeeds, dominated or not."""
    from .ehs import Chain

    return _sweep(instance, horizon, Chain(of_type(instance, Instance, "instance"), seed, threads).step, threads=1)


def sgs(instance: Instance, horizon: Horizons = None, *, seed: int = 1, threads: int | None = None) -> Front:
    """The front that the Split-Greedy Scheduler finds for `instance`, with its schedules.

    `horizon` is one makespan limit or a (first, last) shard of them. `seed` is that of the random choices.
    `threads` defaults to the cores that the process may use, and does not change the result.
    Raises InfeasibleError if the counting bounds rule out every limit, and NothingFoundError if the heuristic fails.
    """
    return _front(sgs_sweep(instance, horizon, seed=seed, threads=threads), horizon)


def sgs_es(instance: Instance, horizon: Horizons = None, *, seed: int = 1, threads: int | None = None) -> Front:
    """The front of `sgs` for `instance`, after Exchange Search on each schedule: that of `bpm-sgs | bpm-es`.

    `horizon` is one makespan limit or a (first, last) shard of them. `seed` is that of the random choices.
    `threads` defaults to the cores that the process may use, and does not change the result.
    """
    return _front(sgs_es_sweep(instance, horizon, seed=seed, threads=threads), horizon)


def ehs(instance: Instance, horizon: Horizons = None, *, seed: int = 1, threads: int | None = None) -> Front:
    """The front that EHS finds for `instance`, with its schedules. It raises what `sgs` does.

    `horizon` is one makespan limit or a (first, last) shard of them. `seed` is that of the random choices.
    `threads` defaults to the cores that the process may use, and does not change the result.
    """
    return _front(ehs_sweep(instance, horizon, seed=seed, threads=threads), horizon)


def _sweep(instance: Instance, horizon: Horizons, step: Step, threads: int | None) -> Iterator[Schedule]:
    THESIS.require(instance)
    limits, size = horizon_range(instance, horizon)[::-1], batch_size(instance)

    def work(first: int, deadline: Deadline) -> list[Schedule | None]:
        return [step(limit, deadline) for limit in limits[first : first + size]]

    for batch in ordered_map(work, range(0, len(limits), size), thread_count(threads)):
        yield from filter(None, batch)


def _front(schedules: Iterator[Schedule], horizon: Horizons) -> Front:
    began = time.perf_counter()
    found = Front.of(schedules).schedules
    if not found:
        raise no_schedule(NOTHING_FOUND)
    seconds = round(time.perf_counter() - began, 4)
    return Front.of(found, algorithm=found[0].algorithm, seed=found[0].seed, horizon=as_shard(horizon), seconds=seconds)
