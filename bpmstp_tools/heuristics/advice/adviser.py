"""When a run looks for advice, for how long, and how that gets into its reason."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from threading import Event
from typing import TYPE_CHECKING

from ...model.errors import InputError, InternalError, LimitError, NoScheduleError, no_schedule
from ...model.feasibility.horizons import Horizons, horizon_ends
from ...model.fields.scalars import seed_value
from ...model.instance import Instance
from ...model.reason import INTERRUPTED, Reason
from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ...runtime.workers import Workers
from ..time_limit import deadline_after

if TYPE_CHECKING:
    from .search import RemedySearch

# It takes at most this share of a time limit. It begins when so much is left, if the solver has found nothing by then.
_SHARE = 0.5
# With no time limit it takes at most so long. With one, it may go on for so long after it.
_MOST_SECONDS, _LATE_SECONDS = 3, 0.2


class Adviser:
    """For one run of a solver. It searches once, and only if it is asked to."""

    def __init__(
        self, instance: Instance, horizon: Horizons, time_limit: float | None, seed: int, stop: Event | None = None
    ) -> None:
        self._instance, self._horizon, self._seed, self._stop = instance, horizon, seed, stop
        self._time_limit, self._end = time_limit, deadline_after(time_limit)
        self._search: RemedySearch | None = None

    @property
    def is_due(self) -> bool:
        """Whether a search that has found nothing so far should wait no longer."""
        limit = self._time_limit
        return limit is not None and not self._search and self._end.remaining < _SHARE * limit

    @property
    def plan(self) -> Schedule | None:
        """One that needs no change, if the search has met one."""
        return self._search.plan if self._search else None

    def polls(self, is_needless: Callable[[], object] = lambda: False) -> Generator[None, None, None]:
        """Search on a thread of its own, unless that has been done. Yield now and then."""
        from .search import RemedySearch

        instance = self._instance
        if self._search or not instance.job_count:
            return
        _, horizon = horizon_ends(instance, self._horizon)
        search = self._search = RemedySearch(instance, horizon, seed_value(self._seed))
        seconds = _MOST_SECONDS if self._time_limit is None else min(self._end.remaining, _SHARE * self._time_limit)
        deadline = Deadline(max(seconds, _LATE_SECONDS))
        try:
            with closing(Workers([lambda: search.run(deadline)], deadline).polls()) as polls:
                for _ in polls:
                    if is_needless() or (self._stop and self._stop.is_set()):
                        return
                    yield
        except LimitError:
            # An instance at the limits of size may be over them with a change. Then there is no more advice.
            return
        except InputError as error:
            raise InternalError(str(error)) from error

    @contextmanager
    def advising(self) -> Iterator[None]:
        """A NoScheduleError gets the advice in its reason."""
        try:
            yield
        except NoScheduleError as error:
            if error.reason is None or error.reason == INTERRUPTED or (self._stop and self._stop.is_set()):
                raise
            for _ in self.polls():
                pass
            if self.plan and error.reason.is_proof:
                raise InternalError(f"a checked plan refutes that {error.reason.message}") from error
            raise no_schedule(self._added_to(error.reason)) from None

    def _added_to(self, reason: Reason) -> Reason:
        advice, message = self._search.remedies if self._search else (), reason.message
        left_out = next((remedy.jobs for remedy in advice if remedy.change == "leave_out"), ())
        if advice:
            message += f". A checked plan exists {'; or '.join(remedy.message for remedy in advice)}"
        if left_out or reason.jobs or not reason.is_proof:
            message += ". With drop costs (bpm-import --drop-cost), the solver chooses what to leave out"
        return replace(reason, message=message, jobs=reason.jobs if reason.is_proof else left_out, advice=advice)
