"""The curves and the axes of the page's charts."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ...model.costs.load import Level
from ...model.fields.series import Series, pieces
from ...model.fields.spans import Span
from ..plan import Plan
from ..plant import Plant
from ..wording import price_text, round_numbers, rounded

Data = dict[str, Any]
Curve = tuple[Any, ...]

# A chart that is zoomed in has room for at most so many ticks. The page draws the finest list that fits.
_FEWEST_TICKS, _MOST_TICKS = 2, 256
# Of a curve. Fewer pixels than that show.
_CURVE_DIGITS = 5
# A limit on the load is drawn if it is at most so many times the highest load.
_NEAR = 2


def instant(plant: Plant, slot: float) -> float:
    """Plants of different periods or slot lengths share one axis of real time, in minutes."""
    clock = plant.times.clock
    return clock.at(0).timestamp() / 60 + slot * clock.slot_minutes if clock else slot


def curve(levels: Sequence[Level]) -> Curve:
    """Each level's number of slots and its value, in turn, from slot 0 on."""
    return tuple(part for level in levels for part in (level.end - level.first, _shortened(level.amount)))


def series_curve(plant: Plant, series: Series | None) -> Curve | None:
    slots = plant.instance.slot_count
    if series is None or not slots:
        return None
    ends, values = zip(*pieces(series, slots), strict=True)
    return curve(list(map(Level, (0, *ends), ends, values)))


def charted_span(plan: Plan) -> Span:
    """From the first thing to do to the last, with now, and a little room on both sides."""
    slots = [slot for row in plan.rows if row.kind not in ("idle", "off") for slot in (row.start, row.end)]
    if plan.plant.past:
        slots.append(plan.plant.now)
    first, end = min(slots, default=0), max(slots, default=plan.instance.slot_count)
    room = (end - first) // 60
    first = min(max(first - room, 0), plan.instance.slot_count)
    return first, max(min(end + room, plan.instance.slot_count), first + 1)


def tick_levels(plant: Plant, spans: Collection[Span]) -> Iterator[Data]:
    """Lists of ticks for charts of those spans, from coarse to fine. Each covers the spans that have a use for it."""
    longest = max(end - first for first, end in spans)
    gap = float(longest)
    while gap > 0.5:
        if served := [(first, end) for first, end in spans if end - first <= _MOST_TICKS * gap]:
            first, end = min(first for first, _ in served), max(end for _, end in served)
            count = max(round((end - first) / gap), _FEWEST_TICKS)
            yield {"span": (first, end), "ticks": plant.times.ticks(first, end, count)}
        gap /= 2


def price_panel(plant: Plant) -> Data:
    prices, unit = plant.instance.prices, plant.price_unit
    low, high = min([0, *prices]), max([0, *prices])
    return {
        "title": f"price ({unit})" if unit else "price",
        "curve": series_curve(plant, prices),
        "axis": _axis(low, high, [low, high], price_text),
    }


def paid_peaks(plant: Plant) -> Iterator[Data]:
    """For each peak charge that begins above some load: that load, and the spans in which it counts."""
    for charge in plant.instance.peak_charges or ():
        if charge.paid:
            spans = [(0, plant.instance.slot_count)] if charge.spans is None else charge.spans
            yield {"load": charge.paid, "spans": spans}


def load_axis(plan: Plan, first: int, end: int) -> Data:
    """It holds the stack of base load and machines, the solar below zero, and a cap or a paid peak that is near."""
    plant = plan.plant
    net, solar = np.nan_to_num(plan.net_load[first:end]), plant.solar[first:end]
    low = float(np.minimum(net, -solar).min(initial=0))
    high = float(np.maximum(net, net + solar).max(initial=0))
    limits = np.array([peak["load"] for peak in paid_peaks(plant)], np.float64)
    if plant.cap is not None:
        limits = np.concatenate([limits, plant.cap])
    high = float(limits[limits <= _NEAR * high].max(initial=high))
    return _axis(low, high, round_numbers(low, high, 4), rounded)


def _axis(low: float, high: float, ticks: Sequence[float], words: Callable[[float], str]) -> Data:
    return {"low": low, "high": high, "ticks": [(tick, words(tick)) for tick in ticks]}


def _shortened(value: float | None) -> float | None:
    return float(f"{value:.{_CURVE_DIGITS}g}") if isinstance(value, float) else value
