"""An instance's values as the cells that give them: times by the clock, lengths in hours, costs in money."""

import calendar
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby

from ...model.bare import slot_length
from ...model.constraints.resources import Need
from ...model.fields.scalars import Amount
from ...model.fields.series import Series, entries_of
from ...model.instance import Instance
from ...model.words.clock import Clock
from ..cells.moments import DAY_NAMES
from ..cells.money import PriceUnit, find_unit, rounded_cost
from ..cells.weekly import WEEK, Clause, WeeklyHours
from ..cells.zones import HOUR
from ..shop.entries import BETWEEN_LISTED
from .headers import Cell, Units

# A float has no more.
_MOST_DIGITS = 17


class Cells:
    """Writes the cells of one `instance`, in its `units`."""

    def __init__(self, instance: Instance, price_unit: PriceUnit | None, size_unit: str) -> None:
        self.instance, self._clock = instance, Clock.of(instance)
        self.machines = list(instance.machines or map(str, range(instance.machine_count)))
        self.jobs = list(instance.jobs or map(str, range(instance.job_count)))
        minutes, money = int(instance.slot_minutes or 0), instance.currency or ""
        self._slot_hours = Fraction(slot_length(minutes), 60)
        self._cost_factor = price_unit.per_kwh * self._slot_hours if price_unit else Fraction(1)
        # Other slots than those of whole quarter-hours have no short decimal in hours.
        time, self._slot = ("min", Fraction(minutes)) if minutes % 15 else ("h", self._slot_hours)
        self.units = Units(
            time=time if minutes else "slots",
            money=money,
            hourly=f"{money}/h" if minutes else "",
            price=_with_currency(price_unit) if price_unit else "",
            peak=f"{money}/kW" if money else "per kW" if price_unit else "",
            size=size_unit,
        )

    def time(self, slot: int | Fraction | None) -> Cell:
        """Without dates, it is the slot's number."""
        if slot is None:
            return None
        return self._clock.stamp(float(slot)) if self._clock else number(slot)

    def length(self, slots: Amount | Fraction | None) -> Cell:
        return None if slots is None else number(Fraction(slots) * self._slot)

    def money(self, cost: Amount | None) -> Cell:
        return _amount(cost, self._cost_factor)

    def hourly(self, cost_of_a_slot: Amount | None) -> Cell:
        return _amount(cost_of_a_slot, self._cost_factor / self._slot_hours)

    def machine_list(self, machines: Iterable[int]) -> str:
        return listed(self.machines[machine] for machine in machines)

    def needs(self, needs: Iterable[Need] | None) -> str:
        return listed(map(self._need, needs or ()))

    def _need(self, need: Need) -> str:
        text = str(self.instance.entry("resources", need.resource).name)
        if need.amount is not None:
            text = f"{number(need.amount)} x {text}"
        if need.slots is not None:
            text += f" for {'last ' if need.at else ''}{self.length(need.slots)} {self.units.time}"
        return text

    def profile(self, rates: Series) -> str:
        *phases, (last, _) = ((number(rate), len(list(run))) for rate, run in groupby(entries_of(rates)))
        texts = [f"{rate} kW for {self.length(slots)} {self.units.time}" for rate, slots in phases]
        return ", then ".join([*texts, f"{last} kW"])


def listed(texts: Iterable[object]) -> str:
    return BETWEEN_LISTED.join(map(str, texts))


def number(value: Amount | Fraction | None) -> int | float | None:
    """A whole one has no decimals."""
    if value is None:
        return None
    return int(value) if value == int(value) else float(value)


def _amount(cost: Amount | None, factor: Fraction) -> Cell:
    """The `cost` times the `factor`, with the fewest digits that are read as that cost again."""
    if cost is None:
        return None
    texts = (f"{float(Fraction(cost) * factor):.{digits}g}" for digits in range(1, _MOST_DIGITS + 1))
    fitting = (text for text in texts if rounded_cost(Fraction(text) / factor) == rounded_cost(Fraction(cost)))
    return number(Fraction(next(fitting)))


def _with_currency(unit: PriceUnit) -> str:
    """A label such as c/kWh does not say whose cents they are."""
    is_plain = unit.currency is None or unit.currency in unit.label or find_unit([unit.label]) == unit
    return unit.label if is_plain else f"{unit.currency} {unit.label}"


def weekly(hours: WeeklyHours | None) -> str:
    if hours is None:
        return ""
    return listed(map(_clause, hours.clauses)) or "closed"


def _clause(clause: Clause) -> str:
    seasons = ("-".join(f"{day} {calendar.month_name[month]}" for month, day in it) for it in clause.seasons)
    times = (f"{_clock(start)}-{_clock(stop)}" for start, stop in clause.times)
    return " ".join(filter(None, map(", ".join, (seasons, _day_ranges(clause.days or WEEK), times))))


def _day_ranges(days: frozenset[int]) -> list[str]:
    runs = (list(run) for is_in, run in groupby(sorted(WEEK), days.__contains__) if is_in)
    return ["-".join(DAY_NAMES[day] for day in sorted({run[0], run[-1]})) for run in runs]


def _clock(seconds: int) -> str:
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")
