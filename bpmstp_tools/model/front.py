"""The trade-off between makespan and cost."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from .archive import Archive
from .errors import InputError
from .fields.frozen import store, store_labels
from .fields.lists import listed
from .fields.scalars import Amount, number, of_type, text, whole
from .pareto import Staircase
from .schedule import Schedule
from .words.phrases import shown

Point = tuple[int, Amount]
LARGEST_COST = 1e250


def non_dominated(points: Iterable[Point]) -> tuple[Point, ...]:
    """Those of the (makespan, cost) `points` that no other is at least as good as, by rising makespan."""
    return tuple(Staircase((makespan, cost) for makespan, cost in points))


@dataclass(frozen=True)
class Front:
    """The non-dominated `points` of one run on the instance named `instance`. Dominated ones are dropped.

    `proven` says that they are the whole optimal front, or that of the shard `horizon`. `bounds` are (horizon, lower
    bound on the cost) pairs. A solver's front also has one of `schedules` for each point; a record's has none.
    `algorithm` and `seed` name the run, which took `seconds`. `extra` holds a record's unknown keys.
    """

    points: tuple[Point, ...]
    _: KW_ONLY
    instance: str | None = None
    algorithm: str | None = None
    seed: int | None = None
    seconds: float | None = field(default=None, compare=False)
    proven: bool | None = None
    horizon: tuple[int, int] | None = None
    bounds: tuple[Point, ...] | None = None
    schedules: tuple[Schedule, ...] = field(default=(), repr=False, compare=False)
    extra: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        store(self, points=non_dominated(_pairs(self.points, "points")))
        store_labels(self)
        store(self, schedules=tuple(of_type(one, Schedule, "schedules") for one in listed(self.schedules, "schedules")))
        if self.instance is not None:
            store(self, instance=text(self.instance, "instance"))
        if self.seconds is not None:
            store(self, seconds=number(self.seconds, "seconds", LARGEST_COST))
            if self.seconds < 0:
                raise InputError(f"seconds is {self.seconds}; it cannot be negative")
        if self.proven is not None and not isinstance(self.proven, bool):
            raise InputError(f"proven is {shown(self.proven)}, not true or false")
        if self.bounds is not None:
            store(self, bounds=tuple(sorted(_pairs(self.bounds, "bounds"))))
        if self.horizon is not None:
            first, last = _pair(self.horizon, "horizon")
            store(self, horizon=(first, whole(last, "horizon[1]", least=first)))

    @classmethod
    def of(cls, schedules: Iterable[Schedule], **fields: Any) -> "Front":
        """The front of `schedules`, holding those that are not dominated. `fields` are those of a Front."""
        kept = tuple(Archive(schedules))
        if kept:
            fields.setdefault("instance", kept[0].instance.name)
        return cls(tuple(schedule.point for schedule in kept), schedules=kept, **fields)


def _pair(value: Any, key: str) -> Point:
    if len(pair := listed(value, key)) != 2:
        raise InputError(f"{key} is {shown(value)}, not a pair of numbers")
    return whole(pair[0], f"{key}[0]"), number(pair[1], f"{key}[1]", LARGEST_COST)


def _pairs(values: Any, key: str) -> list[Point]:
    pairs = listed(values, key)
    # A front can have 200,000 bounds, and naming each one's place would take most of the time.
    if all(type(pair) is tuple and len(pair) == 2 for pair in pairs):
        with suppress(InputError):
            return [(whole(horizon, key), number(cost, key, LARGEST_COST)) for horizon, cost in pairs]
    return [_pair(value, f"{key}[{index}]") for index, value in enumerate(pairs)]
