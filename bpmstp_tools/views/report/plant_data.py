"""One instance and its plans, for the page. Neighbouring plans share most of their rows, so each is given once."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ...analysis.choice import knee_point
from ...model.constraints.batches import takes_batches
from ...model.costs.load import Level
from ...model.fields.series import Series, pieces
from ...records.runs import Group, Run
from ..batches import batches_phrase
from ..bill import bill_lines, unavoidable_note, whole_cost
from ..changes import CHANGE_TITLES, LIFTED_TITLE, changes, lifted_limits
from ..left_out import left_out_cells, left_out_phrase, left_out_titles
from ..orders import ALONE_COLOUR
from ..plan import Plan
from ..plant import Plant
from ..roster import roster_cells, roster_titles
from ..savings import Rivals, TradeOff, proof_phrase, telling, trade_offs
from ..summary import cost_phrase, estimate_note, peak_phrase, progress, totals
from ..text import distinct, printable
from ..times import Tick
from ..wording import is_made_up, price_text, round_numbers, rounded, run_name, with_currency
from .batch_data import batch_data
from .row_data import RowData

Data = dict[str, Any]

# A run keeps so many jobs in all its plans, and at least so many plans. That is a few megabytes.
_MOST_ROWS, _LEAST_PLANS = 90_000, 5
# So many slots take about as long to work out as one job.
_SLOTS_A_ROW = 20
# The page draws the finest that fits.
_TICK_COUNTS = 4, 8, 16, 32
_MACHINE_LETTERS, _LINE_LETTERS = 48, 16
# Of a curve. Fewer pixels than that show.
_CURVE_DIGITS = 5


def instant(plant: Plant, slot: float) -> float:
    """Plants of different periods or slot lengths share one axis of real time, in minutes."""
    clock = plant.times.clock
    return clock.at(0).timestamp() / 60 + slot * clock.slot_minutes if clock else slot


def tick_levels(plant: Plant, first: float, end: float) -> list[list[Tick]]:
    return [plant.times.ticks(first, end, most) for most in _TICK_COUNTS]


class PlantData:
    """`data` is whole once every `run` has been described."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._rows = RowData(plant)
        self._shared: dict[Hashable, int] = {}
        self._spans: set[int] = set()
        self._resources: list[Data] = []

    def data(self) -> Data:
        plant, instance = self.plant, self.plant.instance
        first, end = min(self._spans), max(self._spans)
        names = distinct(list(map(printable, plant.machine_titles)), _MACHINE_LETTERS)
        return self._rows.data() | {
            "name": "" if is_made_up(instance.name) else printable(instance.name),
            "machines": [
                {
                    "name": printable(name),
                    "lines": _lines(short),
                    "idleSpans": plant.idle_spans(machine),
                    "takesBatches": takes_batches(instance, machine),
                }
                for machine, (name, short) in enumerate(zip(plant.machine_titles, names, strict=True))
            ],
            "orders": [
                {"mark": order.mark, "title": printable(order.title), "colour": order.colour, "jobs": order.jobs}
                for order in plant.orders
            ],
            "aloneColour": ALONE_COLOUR if plant.orders else None,
            "prices": self._prices(),
            "loadTitle": plant.load_title,
            "legendWords": {
                "estimated": "estimated price",
                "base-load": f"base {plant.load_word}",
                "net-load": f"net {plant.load_word}",
                "batch": "load, filled with its jobs",
            },
            "recipeHeader": plant.recipe_header and printable(plant.recipe_header),
            "costTitle": with_currency("cost", instance),
            "baseLoad": self._series(instance.base_load),
            "solar": self._series(instance.solar),
            "cap": None if plant.cap is None else self._series(instance.cap),  # type: ignore[arg-type]
            "resources": self._resources,
            "now": plant.now if plant.past else None,
            "estimatedFrom": plant.estimated_from,
            "estimateNote": estimate_note(plant),
            "unavoidableNote": unavoidable_note(plant),
            "lifted": _table((LIFTED_TITLE,), zip(lifted_limits(plant))),
            "days": plant.times.days(first, end),
            "shared": list(self._shared),
        }

    def run(self, group: Group, run: Run, is_named: bool) -> Data:
        """With `is_named`, its files have its name too."""
        plant, instance, front = self.plant, self.plant.instance, group.front(run)
        size = max(instance.job_count, instance.slot_count // _SLOTS_A_ROW, 1)
        kept = telling(front.points, max(_MOST_ROWS // size, _LEAST_PLANS))
        points = [front.points[index] for index in kept]
        rivals = Rivals(plant, group, front)
        offers = trade_offs(front, rivals.plan)
        label = run_name(run.algorithm, run.seed) if is_named else ""
        soonest, latest = points[0][0], points[-1][0]
        is_cut = len(kept) < len(front.points)
        return {
            "note": f"The page holds {len(kept):,} of the {len(front.points):,} plans." if is_cut else "",
            "bounds": [
                (instant(plant, slot), bound) for slot, bound in front.bounds or () if soonest <= slot <= latest
            ],
            "knee": points.index(knee_point(points) or points[0]),
            "plans": [self._plan(Plan(front.schedules[index], plant), offers[index], rivals, label) for index in kept],
        }

    def _plan(self, plan: Plan, offer: TradeOff, rivals: Rivals, label: str) -> Data:
        plant, finish = self.plant, self.plant.times.moment(plan.finish, is_end=True)
        first, end = _charted_span(plan)
        self._spans.update((first, end))
        self._resources = self._resources or list(self._resource_lanes(plan))
        reading = plant.times.reading(plan.finish, True)
        deadline = f"{reading.day} {reading.time}" if reading else plan.finish
        more_facts = batches_phrase(plant, plan.schedule), left_out_phrase(plan), proof_phrase(plan, offer.bound)
        batches = [batch_data(plant, batch, self._rows.index(plan, batch)) for batch in plan.batches]
        return {
            "makespan": offer.makespan,
            "at": instant(plant, offer.makespan),
            "cost": offer.cost,
            "wholeCost": plant.money(whole_cost(plant, offer.cost)),
            "deadline": deadline,
            "outcome": f"Done by {finish}, for {cost_phrase(plan)}",
            "edition": f"done by {plant.times.deadline(plan.finish)}",
            "file": _file_name(plant, label, f"by {deadline}".replace(":", "")),
            "progress": progress(plan),
            "facts": [*totals(plan), *filter(None, more_facts)],
            "savings": rivals.sentences(offer, plan),
            "bill": [(line.label, plant.money(line.amount), line.is_sum) for line in bill_lines(plan)],
            "changes": [self._share(row) for row in _table(CHANGE_TITLES, changes(plan))],
            "roster": self._share(_table(roster_titles(plan), roster_cells(plan))),
            "leftOut": self._share(_table(left_out_titles(plan), left_out_cells(plan))),
            "leftOutCsv": self._share(self._rows.left_out_lines(plan)),
            "span": (first, end),
            "finish": plan.finish,
            "ticks": [self._share(tuple(ticks)) for ticks in tick_levels(plant, first, end)],
            "rows": [self._rows.index(plan, row) for row in plan.rows],
            "batches": [self._share(tuple(batch)) for batch in batches],
            "load": _curve(plan.machine_load),
            "loadAxis": _load_axis(plan, first, end),
            "peak": plan.peak and (plan.peak.slot, plan.peak.load, peak_phrase(plan), plant.power(plan.peak.load)),
            "resources": [self._share((use.summary, _curve(use.levels))) for use in plan.resources],
        }

    def _share(self, value: Hashable) -> int:
        return self._shared.setdefault(value, len(self._shared))

    def _prices(self) -> Data:
        prices, unit = self.plant.instance.prices, self.plant.price_unit
        low, high = min(prices, default=0), max(prices, default=0)
        return {
            "title": f"price ({unit})" if unit else "price",
            "curve": self._series(prices),
            "axis": _axis(min(low, 0), max(high, 0), [min(low, 0), max(high, 0)], price_text),
        }

    def _resource_lanes(self, plan: Plan) -> Iterator[Data]:
        names = distinct([printable(use.name) for use in plan.resources], _LINE_LETTERS)
        for use, short in zip(plan.resources, names, strict=True):
            yield {
                "name": printable(use.name),
                "short": short,
                "capacity": self._series(use.capacity),
                "ceiling": use.ceiling,
            }

    def _series(self, series: Series | None) -> tuple[Any, ...] | None:
        slots = self.plant.instance.slot_count
        if series is None or not slots:
            return None
        ends, values = zip(*pieces(series, slots), strict=True)
        return _curve(list(map(Level, (0, *ends), ends, values)))


def _table(titles: tuple[str, ...], rows: Iterable[Sequence[str]]) -> tuple[tuple[str, ...], ...]:
    """Its headings, and then its rows."""
    return titles, *(tuple(map(printable, row)) for row in rows)


def _curve(levels: Sequence[Level]) -> tuple[Any, ...]:
    """Each level's number of slots and its value, in turn, from slot 0 on."""
    return tuple(part for level in levels for part in (level.end - level.first, _shortened(level.amount)))


def _shortened(value: float | None) -> float | None:
    return float(f"{value:.{_CURVE_DIGITS}g}") if isinstance(value, float) else value


def _charted_span(plan: Plan) -> tuple[int, int]:
    """From the first thing to do to the last, with now, and a little room on both sides."""
    slots = [slot for row in plan.rows if row.kind not in ("idle", "off") for slot in (row.start, row.end)]
    if plan.plant.past:
        slots.append(plan.plant.now)
    first, end = min(slots, default=0), max(slots, default=plan.instance.slot_count)
    room = (end - first) // 60
    first = min(max(first - room, 0), plan.instance.slot_count)
    return first, max(min(end + room, plan.instance.slot_count), first + 1)


def _load_axis(plan: Plan, first: int, end: int) -> Data:
    """It holds the stack of base load and machines, the solar below zero, and a cap that is near."""
    plant = plan.plant
    net, solar = np.nan_to_num(plan.net_load[first:end]), plant.solar[first:end]
    low = float(np.minimum(net, -solar).min(initial=0))
    high = float(np.maximum(net, net + solar).max(initial=0))
    if plant.cap is not None:
        high = float(plant.cap[plant.cap <= 2 * high].max(initial=high))
    return _axis(low, high, round_numbers(low, high, 4), rounded)


def _axis(low: float, high: float, ticks: Sequence[float], words: Callable[[float], str]) -> Data:
    return {"low": low, "high": high, "ticks": [(tick, words(tick)) for tick in ticks]}


def _lines(name: str) -> list[str]:
    """Each keeps the space at which the name was broken, so that the page can join them again."""
    return re.findall(f"(?s).{{1,{_LINE_LETTERS}}}(?: +|$)|.{{1,{_LINE_LETTERS}}}", name) or [""]


def _file_name(plant: Plant, run: str, finish: str) -> str:
    name = "" if is_made_up(plant.instance.name) else plant.instance.name
    words = re.findall(r"[^\W_]+", f"plan {name[:40]} {run[:30]} {finish}")
    return "-".join(words) + ".csv"
