"""The panels over and under a Gantt chart: the prices, the site's load, and each resource's use."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...model.fields.series import spread
from ..plan import Plan, ResourceUse, by_slot
from ..plant import Floats, Plant
from ..text import distinct, printable
from .canvas import COLOURS, Canvas, Entry

# Of a resource's lane, what its greatest capacity takes.
_LANE_SHARE = 0.8


def draw_prices(canvas: Canvas, axes: Axes, plant: Plant, slots: int) -> list[Entry]:
    prices = np.array(plant.instance.prices[:slots], dtype=np.float64)
    _area(axes, 0, prices, facecolor=COLOURS[4], alpha=0.3)
    _steps(axes, prices, color=COLOURS[1], linewidth=1.1)
    axes.set_ylabel(
        f"price\n({canvas.text(plant.price_unit, 16)})" if plant.price_unit and not canvas.is_small else "price"
    )
    return mark_estimates(axes, plant)


def mark_estimates(axes: Axes, plant: Plant) -> list[Entry]:
    first, last = axes.get_xlim()
    if plant.estimated_from is None or plant.estimated_from >= last:
        return []
    look: dict[str, Any] = {"facecolor": "none", "edgecolor": "0.6", "hatch": "\\\\\\", "linewidth": 0, "zorder": 0.9}
    return [(axes.axvspan(max(plant.estimated_from, first), last, **look), "estimated prices")]


def draw_load(canvas: Canvas, axes: Axes, plan: Plan, slots: int) -> list[Entry]:
    """The machines are stacked on the base load. Solar hangs below zero, and the line is what the meter sees."""
    plant, entries = plan.plant, list[Entry]()
    net = plan.net_load[:slots]
    base = np.where(np.isnan(net), np.nan, plant.base_load[:slots])
    solar = plant.solar[:slots]
    if plant.base_load.any():
        entries.append((_area(axes, 0, base, facecolor="0.72"), f"base {plant.load_word}"))
    entries.append((_area(axes, base, net + solar, facecolor=COLOURS[5], alpha=0.5), "machines"))
    if solar.any():
        entries.append((_area(axes, 0, -solar, facecolor=COLOURS[2], alpha=0.35), "solar"))
    entries.append((_steps(axes, net, color=COLOURS[0], linewidth=1.1), f"net {plant.load_word}"))
    if plant.cap is not None:
        low, high = axes.get_ylim()
        entries.append((_steps(axes, plant.cap[:slots], color="#B00020", linestyle="--", linewidth=1.2), "cap"))
        # A cap far above the peak would flatten the load.
        axes.set_ylim(low, 1.05 * plant.cap[plant.cap <= 2 * high].max(initial=high))
    if plan.peak:
        (point,) = axes.plot(plan.peak.slot + 0.5, plan.peak.load, "v", color="black", markersize=6, clip_on=False)
        entries.append((point, f"peak {plant.power(plan.peak.load)}"))
    axes.set_ylabel(f"{plant.load_word}\n(kW)" if plant.price_unit and not canvas.is_small else plant.load_word)
    return entries


def resource_inches(count: int) -> float:
    return min(0.32 * min(count, 3) + 0.11 * max(count - 3, 0), 6)


def draw_resources(canvas: Canvas, axes: Axes, uses: Sequence[ResourceUse], slots: int) -> list[Entry]:
    """A lane for each, in which its use is filled in under the line of its capacity."""
    entries: list[Entry] = []
    for lane, use in enumerate(uses):
        floor, scale = lane + _LANE_SHARE / 2, _LANE_SHARE / (use.ceiling or 1)
        capacity = np.array(spread(use.capacity, slots), np.float64)
        taken = _area(axes, floor, floor - scale * by_slot(use.levels)[:slots], facecolor="#8E6BB0")
        limit = _steps(axes, floor - scale * capacity, color="0.25", linewidth=0.7)
        entries = [(taken, "in use"), (limit, "capacity")]
    names = distinct([printable(use.name) for use in uses], 20)
    labels = [canvas.text(f"{name}: {use.summary}") for name, use in zip(names, uses, strict=True)]
    axes.set_yticks(range(len(uses)), labels, fontsize=9 if len(uses) <= 4 else 6.5)
    axes.set_ylim(len(uses) - 0.5, -0.5)
    axes.grid(False, axis="y")
    return entries


def _steps(axes: Axes, values: Floats, **look: Any) -> Line2D:
    return axes.plot(*_corners(values), **look)[0]


def _area(axes: Axes, low: float | Floats, high: Floats, **look: Any) -> Artist:
    floor = np.broadcast_to(low, high.shape)
    starts = np.union1d(_changes(floor), _changes(high))
    slots, tops = _corners(high, starts)
    return axes.fill_between(slots, _corners(floor, starts)[1], tops, linewidth=0, **look)


def _changes(values: Floats) -> np.ndarray:
    return np.flatnonzero(np.diff(values, prepend=np.nan) != 0)


def _corners(values: Floats, starts: np.ndarray | None = None) -> tuple[np.ndarray, Floats]:
    """Of the steps that begin at `starts`, by default wherever the value changes."""
    starts = _changes(values) if starts is None else starts
    return np.repeat(np.append(starts, len(values)), 2)[1:-1], np.repeat(values[starts], 2)
