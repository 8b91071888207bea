"""The Pareto filter. Fronts, archives, indicators and the check of claims all use this one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import Any, Generic, TypeVar

# Two coordinates, which are both better when lower, and then anything that belongs to the point.
Step = TypeVar("Step", bound=tuple[Any, ...])


class Staircase(Generic[Step]):
    """The steps that no other dominates, by rising first and falling second coordinate. Of equals, the first stays."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._firsts: list[float] = []
        self._steps: list[Step] = []
        for step in sorted(steps, key=itemgetter(0)):
            self.add(step)

    def add(self, step: Step) -> None:
        """Keep it unless another is as good, and drop those that it dominates."""
        end = bisect_right(self._firsts, step[0])
        if end and self._steps[end - 1][1] <= step[1]:
            return
        begin = bisect_left(self._firsts, step[0])
        while end < len(self._steps) and self._steps[end][1] >= step[1]:
            end += 1
        self._firsts[begin:end] = [step[0]]
        self._steps[begin:end] = [step]

    def remove(self, step: Step) -> None:
        """Forget one of its steps. Those that it dominated do not come back."""
        index = bisect_left(self._firsts, step[0])
        del self._firsts[index], self._steps[index]

    def lowest(self, limit: float) -> Step | None:
        """The lowest step whose first coordinate is at most `limit`."""
        index = bisect_right(self._firsts, limit)
        return self._steps[index - 1] if index else None

    def __iter__(self) -> Iterator[Step]:
        return iter(self._steps)

    def __len__(self) -> int:
        return len(self._steps)
