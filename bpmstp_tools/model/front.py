"""The trade-off between makespan and cost."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, Self

from .archive import Archive
from .errors import InputError
from .fields.frozen import store, store_labels
from .fields.lists import listed
from .fields.scalars import Amount, number, of_type, text, whole
from .pareto import Staircase
from .reason import Reason, stated_reason
from .recording.keys import arguments, as_plain, of_kind, with_extra
from .recording.notices import Notify, log_notice, notify_of_unused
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

    With no points, a solver gives the `reason`. `ignored` are the instance's keys that look like constraints, and that
    the run did not keep to.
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
    reason: Reason | None = field(default=None, repr=False)
    ignored: tuple[str, ...] = field(default=(), repr=False, compare=False)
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
                raise InputError.at("seconds", f"is {self.seconds}; it cannot be negative")
        if self.proven is not None and not isinstance(self.proven, bool):
            raise InputError.at("proven", f"is {shown(self.proven)}, not true or false")
        if self.bounds is not None:
            store(self, bounds=tuple(sorted(_pairs(self.bounds, "bounds"))))
        if self.reason is not None and (of_type(self.reason, Reason, "reason") and self.points):
            raise InputError.at("reason", "says why there is no schedule, but the front has points")
        store(self, ignored=tuple(text(key, "ignored") for key in listed(self.ignored, "ignored")))
        if self.horizon is not None:
            first, last = _pair(self.horizon, "horizon")
            store(self, horizon=(first, whole(last, "horizon[1]", least=first)))

    @classmethod
    def of(cls, schedules: Iterable[Schedule], **fields: Any) -> "Front":
        """The front of `schedules`, holding those that are not dominated. `fields` are those of a Front."""
        kept = tuple(Archive(schedules))
        if kept:
            fields = {"instance": kept[0].instance.name, "ignored": kept[0].instance.ignored} | fields
        return cls(tuple(schedule.point for schedule in kept), schedules=kept, **fields)

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible", "unknown"]:
        """With points, whether they are proven. With none, whether it is proven that no schedule exists."""
        if self.points:
            return "optimal" if self.proven else "feasible"
        return "infeasible" if self.proven or (self.reason and self.reason.is_proof) else "unknown"

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """The front of a `record` as json.loads gives it."""
        return cls.decode(of_kind("front", record), record.get("instance"), log_notice)

    def to_dict(self) -> dict[str, Any]:
        """Its record, for json.dumps. That has its points, and not its schedules."""
        return as_plain(self.as_object())

    @classmethod
    def decode(cls, fields: Mapping[str, Any], instance: str | None, notify: Notify) -> Self:
        """A `status`, `reason` or `ignored` that a solver would not have written is the user's own."""
        given = arguments("front", fields)
        extra = given["extra"]
        if not len(listed(given["points"], "points")) and stated_reason(extra.get("reason")):
            given["reason"] = stated_reason(extra.pop("reason"))
        if isinstance(keys := extra.get("ignored"), list) and keys and all(isinstance(key, str) for key in keys):
            given["ignored"] = extra.pop("ignored")
        front = cls(instance=instance, **given)
        if extra.get("status") == front.status:
            store(front, extra={key: value for key, value in extra.items() if key != "status"})
        notify_of_unused("front", front.extra, fields, notify)
        return front

    def as_object(self) -> dict[str, Any]:
        """Its record's keys in their written order."""
        fields: dict[str, Any] = {"type": "front", "instance": self.instance, "algorithm": self.algorithm or "unknown"}
        fields |= {key: getattr(self, key) for key in ("seed", "horizon", "points", "proven", "bounds", "seconds")}
        reason = self.reason and self.reason.as_object()
        notes = {"status": self.status, "reason": reason, "ignored": self.ignored or None}
        return with_extra(fields | {key: note for key, note in notes.items() if key not in self.extra}, self.extra)


def joined_notes(parts: Sequence[Front], has_points: bool) -> dict[str, Any]:
    """The `reason`, `ignored` and `extra` of one front that is made from several `parts`, such as shards.

    Only the reason for the longest horizon holds for them all.
    """

    def reach(part: Front) -> tuple[float, bool]:
        return part.horizon[1] if part.horizon else math.inf, part.status == "infeasible"

    return {
        "reason": None if has_points or not parts else max(parts, key=reach).reason,
        "ignored": tuple(dict.fromkeys(key for part in parts for key in part.ignored)),
        "extra": {key: value for part in parts for key, value in part.extra.items()},
    }


def _pair(value: Any, key: str) -> Point:
    if len(pair := listed(value, key)) != 2:
        raise InputError.at(key, f"is {shown(value)}, not a pair of numbers")
    return whole(pair[0], f"{key}[0]"), number(pair[1], f"{key}[1]", LARGEST_COST)


def _pairs(values: Any, key: str) -> list[Point]:
    pairs = listed(values, key)
    # A front can have 200,000 bounds, and naming each one's place would take most of the time.
    if all(type(pair) is tuple and len(pair) == 2 for pair in pairs):
        with suppress(InputError):
            return [(whole(horizon, key), number(cost, key, LARGEST_COST)) for horizon, cost in pairs]
    return [_pair(value, f"{key}[{index}]") for index, value in enumerate(pairs)]
