"""Two panels for fronts: the costs, and below them the excess over a baseline, where small differences show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...analysis.staircase import Floats, cheapest_by
from ...records.runs import Group
from ..plant import Plant
from ..summary import estimate_note, past_note
from ..wording import with_currency
from .canvas import Canvas
from .curves import mark_estimates


@dataclass(frozen=True)
class Panel:
    """Draws staircases out to the makespan `end`: as they are, or as their excess over `baseline`."""

    axes: Axes
    end: float
    baseline: Floats | None = None

    @property
    def in_percent(self) -> bool:
        """Near a cost of zero, a share says nothing."""
        return self.baseline is not None and bool((self.baseline[:, 1] > 0).all())

    def heights(self, makespans: Floats, costs: Floats) -> Floats:
        if self.baseline is None:
            return costs
        base = cheapest_by(self.baseline, makespans)
        base[np.isinf(base)] = np.nan
        return 100 * (costs - base) / base if self.in_percent else costs - base

    def trace(self, *fronts: Floats) -> tuple[Floats, list[Floats]]:
        """Every makespan at which a height changes, and each front's heights there: infinite before its first point."""
        sources = [*fronts, *([] if self.baseline is None else [self.baseline])]
        makespans = np.unique(np.concatenate([[self.end], *(source[:, 0] for source in sources)]))
        makespans = makespans[makespans <= self.end]
        return makespans, [self.heights(makespans, cheapest_by(front, makespans)) for front in fronts]

    def steps(self, front: Floats, **style: Any) -> Line2D:
        makespans, (heights,) = self.trace(front)
        reached = np.isfinite(heights)
        marked = np.isin(makespans[reached], front[:, 0])
        return self.axes.plot(makespans[reached], heights[reached], drawstyle="steps-post", markevery=marked, **style)[
            0
        ]


def make_panels(canvas: Canvas, fronts: Sequence[Floats], baseline: Floats | None) -> list[Panel]:
    first = min(front[0, 0] for front in fronts if len(front))
    last = max(front[-1, 0] for front in fronts if len(front))
    margin = max(0.02 * (last - first), 0.5)
    if baseline is None:
        if not canvas.is_sized:
            canvas.figure.set_figheight(5)
        panels = [Panel(canvas.figure.subplots(), last + margin)]
    else:
        above, below = canvas.figure.subplots(2, sharex=True, height_ratios=(3, 2))
        panels = [Panel(above, last + margin), Panel(below, last + margin, baseline)]
    panels[0].axes.set_xlim(first - margin, last + margin)
    return panels


def label_panels(
    canvas: Canvas, panels: Sequence[Panel], group: Group, baseline_name: str, notes: Sequence[str] = ()
) -> None:
    plant = Plant(group.instance) if group.instance else None
    cost = "cost to come" if plant and plant.past else "cost"
    panels[0].axes.set_ylabel(canvas.text(with_currency(cost, group.instance)))
    if plant:
        _write_notes(canvas, panels[0].axes, plant, notes)
    for panel in panels[1:]:
        title = f"above {baseline_name}"
        title = canvas.text(f"% {title}" if panel.in_percent else with_currency(title, group.instance))
        panel.axes.set_ylabel(title.replace(" the ", "\n") if canvas.is_small else title)
    canvas.time_axis(panels[-1].axes, plant.times if plant else None, "makespan (slots)", "finish")
    canvas.figure.align_ylabels([panel.axes for panel in panels])


def _write_notes(canvas: Canvas, axes: Axes, plant: Plant, first: Sequence[str]) -> None:
    notes = [*first, past_note(plant), estimate_note(plant)]
    if mark_estimates(axes, plant):
        notes[-1] += " (hatched)"
    if any(notes):
        size = 9 * canvas.scale
        axes.set_title("\n".join(canvas.across(note, 1.15 * size) for note in notes if note), loc="left", fontsize=size)


def fronts_by_algorithm(group: Group) -> dict[str, list[Floats]]:
    fronts: dict[str, list[Floats]] = {}
    for run in group.runs.values():
        fronts.setdefault(run.algorithm, []).append(np.array(run.points, dtype=np.float64).reshape(-1, 2))
    return fronts
