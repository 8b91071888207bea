"""The Pareto filter. Fronts, archives, indicators and the check of claims all use this one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from operator import itemgetter
from typing import Any, Generic, TypeVar

# Two coordinates, which are both better when lower, and then anything that belongs to the point.
Step = TypeVar("Step", bound=tuple[Any, ...])

# A solver writes its front from the last horizon to the first. In one list, each new step would move all the others.
_BLOCK_STEPS = 1000


class Staircase(Generic[Step]):
    """The steps that no other dominates, by rising first and falling second coordinate. Of equals, the first stays."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        # The steps in blocks, and their first coordinates likewise. Only the first block may be empty.
        self._steps: list[list[Step]] = [[]]
        self._firsts: list[list[float]] = [[]]
        # The first coordinate with which each later block begins.
        self._heads: list[float] = []
        for step in sorted(steps, key=itemgetter(0)):
            self.add(step)

    def add(self, step: Step) -> None:
        """Keep it unless another is as good, and drop those that it dominates."""
        block = bisect_right(self._heads, step[0])
        steps, firsts = self._steps[block], self._firsts[block]
        end = bisect_right(firsts, step[0])
        if end and steps[end - 1][1] <= step[1]:
            return
        while block < len(self._heads) and self._steps[block + 1][0][1] >= step[1]:
            self._drop(block + 1, 0)
        begin = bisect_left(firsts, step[0])
        while end < len(steps) and steps[end][1] >= step[1]:
            end += 1
        firsts[begin:end] = [step[0]]
        steps[begin:end] = [step]
        if len(steps) > _BLOCK_STEPS:
            self._split(block)

    def remove(self, step: Step) -> None:
        """Forget one of its steps. Those that it dominated do not come back."""
        block = bisect_right(self._heads, step[0])
        self._drop(block, bisect_left(self._firsts[block], step[0]))

    def lowest(self, limit: float) -> Step | None:
        """The lowest step whose first coordinate is at most `limit`."""
        block = bisect_right(self._heads, limit)
        index = bisect_right(self._firsts[block], limit)
        return self._steps[block][index - 1] if index else None

    def __iter__(self) -> Iterator[Step]:
        return chain.from_iterable(self._steps)

    def __len__(self) -> int:
        return sum(map(len, self._steps))

    def _drop(self, block: int, index: int) -> None:
        del self._steps[block][index], self._firsts[block][index]
        if block and self._steps[block]:
            self._heads[block - 1] = self._firsts[block][0]
        elif block:
            del self._steps[block], self._firsts[block], self._heads[block - 1]

    def _split(self, block: int) -> None:
        steps, firsts = self._steps[block], self._firsts[block]
        half = len(steps) // 2
        self._steps[block : block + 1] = steps[:half], steps[half:]
        self._firsts[block : block + 1] = firsts[:half], firsts[half:]
        self._heads.insert(block, firsts[half])
