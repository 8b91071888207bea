"""The streaming Pareto archive."""

from collections.abc import Iterable, Iterator

from sortedcontainers import SortedDict

from .fields.scalars import of_type
from .schedule import Schedule


class Archive:
    """Keeps the non-dominated schedules among those added, by rising makespan. Partial ones are never kept.

    Of two schedules with one point the first stays, unless only the second is marked optimal.
    """

    def __init__(self, schedules: Iterable[Schedule] = ()) -> None:
        self._kept = SortedDict()
        for schedule in schedules:
            self.add(schedule)

    def add(self, schedule: Schedule) -> None:
        if of_type(schedule, Schedule, "a schedule").status == "partial":
            return
        rival = self.cheapest(schedule.makespan)
        if rival is not None and rival.cost <= schedule.cost:
            if rival.point == schedule.point and schedule.status == "optimal" != rival.status:
                self._kept[schedule.makespan] = schedule
            return
        self._kept[schedule.makespan] = schedule
        after = self._kept.bisect_right(schedule.makespan)
        while after < len(self._kept) and self._kept.peekitem(after)[1].cost >= schedule.cost:
            self._kept.popitem(after)

    def cheapest(self, horizon: int) -> Schedule | None:
        """The cheapest schedule that ends by `horizon`."""
        index = self._kept.bisect_right(horizon)
        return self._kept.peekitem(index - 1)[1] if index else None

    def __iter__(self) -> Iterator[Schedule]:
        yield from self._kept.values()

    def __len__(self) -> int:
        return len(self._kept)
