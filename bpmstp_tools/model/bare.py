"""An instance without its constraints: its numbers, its names and its clock. Each constraint adds keys to it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from typing import Any, TypeVar

from .errors import InputError
from .fields.frozen import store, store_extra
from .fields.limits import check_size
from .fields.lists import Slots, listed, numbers, whole_array
from .fields.scalars import LARGEST_NUMBER, Amount, number, text
from .words.phrases import shown

_Minutes = TypeVar("_Minutes", bound=Amount)


@dataclass(frozen=True, eq=False)
class BareInstance:
    """Only Instance is ever made. Its docstring explains these fields."""

    durations: Slots
    rates: tuple[Amount, ...]
    prices: tuple[Amount, ...]
    name: str = ""
    _: KW_ONLY
    jobs: tuple[str, ...] | None = None
    machines: tuple[str, ...] | None = None
    start: str | None = None
    timezone: str | None = None
    slot_minutes: Amount | None = None
    cost_factor: Amount = 1
    currency: str | None = None
    extra: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        self._store_numbers()
        self._store_names()
        self._store_clock()
        store_extra(self)

    @property
    def job_count(self) -> int:
        return len(self.durations)

    @property
    def machine_count(self) -> int:
        return len(self.rates)

    @property
    def slot_count(self) -> int:
        return len(self.prices)

    def entry(self, key: str, index: int) -> Any:
        """The entry of `key` for the job or the machine `index`, or None."""
        entries = getattr(self, key)
        return None if entries is None else entries[index]

    def _store_numbers(self) -> None:
        durations, rates, prices = (listed(getattr(self, key), key) for key in ("durations", "rates", "prices"))
        check_size(len(durations), len(rates), len(prices))
        store(
            self,
            durations=whole_array(durations, "durations", least=1),
            rates=numbers(rates, "rates"),
            prices=numbers(prices, "prices"),
            cost_factor=_positive(self.cost_factor, "cost_factor"),
        )
        for index, rate in enumerate(self.rates):
            if rate < 0:
                raise InputError.at(f"rates[{index}]", f"is {rate}; a rate cannot be negative")
        if self.job_count and not (self.rates and self.prices):
            key, what = ("prices", "slot") if self.rates else ("rates", "machine")
            raise InputError.at(key, f"is empty; the jobs need at least one {what}")

    def _store_names(self) -> None:
        for key, count, counted in ("jobs", self.job_count, "durations"), ("machines", self.machine_count, "rates"):
            if getattr(self, key) is not None:
                names = listed(getattr(self, key), key)
                if len(names) != count:
                    raise InputError.at(key, f"has {len(names)} names for {count} {counted}")
                store(self, **{key: tuple(text(name, f"{key}[{index}]") for index, name in enumerate(names))})
        for key in "currency", "start", "timezone":
            if getattr(self, key) is not None:
                store(self, **{key: text(getattr(self, key), key)})

    def _store_clock(self) -> None:
        if self.slot_minutes is not None:
            store(self, slot_minutes=_positive(self.slot_minutes, "slot_minutes"))
        if self.start is not None:
            iso_time(self.start, "start")
        if self.timezone is not None:
            from zoneinfo import ZoneInfo

            try:
                ZoneInfo(self.timezone)
            except (KeyError, ValueError, OSError, TypeError, RecursionError):
                raise InputError.at(
                    "timezone", f"is {shown(self.timezone)}, not a name such as Europe/Berlin"
                ) from None


def slot_length(slot_minutes: _Minutes | None) -> _Minutes | int:
    """In minutes. A slot of unknown length counts as an hour."""
    return slot_minutes or 60


def slot_hours(instance: BareInstance) -> float:
    return slot_length(instance.slot_minutes) / 60


def iso_time(value: str, field: str) -> str:
    try:
        datetime.fromisoformat(value)
    except ValueError:
        raise InputError.at(field, f"is {shown(value)}, not an ISO time such as 2025-10-25T00:00") from None
    return value


def _positive(value: Any, key: str) -> Amount:
    checked = number(value, key, LARGEST_NUMBER)
    if checked <= 0:
        raise InputError.at(key, f"is {checked}; it must be above 0")
    return checked
