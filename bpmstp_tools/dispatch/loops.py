"""The two loops that drive a dispatcher: a free-running one and a deterministic one, as CP-SAT has."""

from functools import partial

from ..model.schedule import Schedule
from ..runtime._deadline import Deadline
from ..runtime.threads import ordered_map
from .bounds import FrontBounds
from .dispatcher import Dispatcher, Turn
from .statistics import Method

# It may not depend on the number of threads, or the results would.
_BATCH_SIZE = 32


def run_free(dispatcher: Dispatcher) -> None:
    """For each thread to call. Every attempt sees the others' results at once, and no thread waits for a slower one."""
    dispatcher.run_opening()
    with dispatcher.statistics.running(Method.DISPATCH):
        while turn := dispatcher.next_turn(may_wait=True):
            dispatcher.end_turn(turn, dispatcher.run(turn, dispatcher.bounds))


def run_deterministic(dispatcher: Dispatcher, threads: int) -> None:
    """For one thread to call. Unless the deadline passes, the result is the same on any number of `threads`.

    Attempts run in batches. Each works on its own copy of the bounds as they were before the batch, and their schedules
    are taken in the order in which the attempts were chosen.
    """
    dispatcher.run_opening()
    while batch := _next_batch(dispatcher):
        if len(batch) == 1:
            dispatcher.end_turn(batch[0], dispatcher.run(batch[0], dispatcher.bounds))
            continue
        results = ordered_map(partial(_run_apart, dispatcher, dispatcher.bounds.snapshot()), batch, threads)
        for turn, (schedules, work) in zip(batch, results, strict=True):
            for schedule in schedules:
                dispatcher.bounds.offer(schedule)
            dispatcher.end_turn(turn, work)


def _next_batch(dispatcher: Dispatcher) -> list[Turn]:
    batch: list[Turn] = []
    while len(batch) < _BATCH_SIZE and (turn := dispatcher.next_turn(may_wait=False)):
        batch.append(turn)
    return batch


def _run_apart(dispatcher: Dispatcher, before: FrontBounds, turn: Turn, _: Deadline) -> tuple[list[Schedule], int]:
    """The schedules that are better than `before`, and the work."""
    own = before.snapshot()
    work = dispatcher.run(turn, own)
    return [one for one in own.schedules() if one.scaled_cost < before.primal[one.makespan]], work
