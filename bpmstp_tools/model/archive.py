"""The non-dominated schedules of a stream."""

from collections.abc import Iterable, Iterator

from .fields.scalars import Amount, of_type
from .pareto import Staircase
from .schedule import Schedule


class Archive:
    """Keeps the non-dominated schedules among those added, by rising makespan. Partial ones are never kept.

    Of two schedules with one point the first stays, unless only the second is marked optimal.
    """

    def __init__(self, schedules: Iterable[Schedule] = ()) -> None:
        self._kept: Staircase[tuple[int, Amount, Schedule]] = Staircase()
        for schedule in schedules:
            self.add(schedule)

    def add(self, schedule: Schedule) -> None:
        if of_type(schedule, Schedule, "a schedule").status == "partial":
            return
        if schedule.status == "optimal":
            rival = self.cheapest(schedule.makespan)
            if rival is not None and rival.point == schedule.point and rival.status != "optimal":
                self._kept.remove((*rival.point, rival))
        self._kept.add((*schedule.point, schedule))

    def cheapest(self, horizon: int) -> Schedule | None:
        """The cheapest schedule that ends by `horizon`."""
        step = self._kept.lowest(horizon)
        return None if step is None else step[2]

    def __iter__(self) -> Iterator[Schedule]:
        return (schedule for _, _, schedule in self._kept)

    def __len__(self) -> int:
        return len(self._kept)
