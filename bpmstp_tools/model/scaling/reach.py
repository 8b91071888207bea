"""The most that any schedule of an instance can draw and be late."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..fields.scalars import Amount


@dataclass(frozen=True)
class Reach:
    """A schedule draws power in `least_drawn` to `most_drawn` machine-slots.

    `late_slots` has each late cost that can be paid, and the most slots for which all jobs together can pay it.
    """

    least_drawn: int
    most_drawn: int
    late_slots: Mapping[Amount, int] = field(default_factory=dict)


def late_slots(terms: Iterable[tuple[int | None, Amount | None]], slots: int) -> dict[Amount, int]:
    """From each job's due time and late cost. One with no due time, or due when the slots end, is never late."""
    most: Counter[Amount] = Counter()
    for due, late_cost in terms:
        if late_cost and due is not None and due < slots:
            most[late_cost] += slots - due
    return dict(most)
