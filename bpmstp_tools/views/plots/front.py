"""The runs' fronts, one over another, with the lower bound."""

import numpy as np
from matplotlib.artist import Artist

from ...analysis.indicators import bound_front, bound_steps
from ...analysis.staircase import staircase
from ...model.words.phrases import counted
from ...records.runs import Group
from ..wording import titled
from .canvas import Canvas, looks
from .panels import Panel, fronts_by_algorithm, label_panels, make_panels

_MOST_MARKED_POINTS = 60


def draw_fronts(canvas: Canvas, group: Group) -> None:
    methods = fronts_by_algorithm(group)
    fronts = [front for runs in methods.values() for front in runs]
    best = staircase(np.vstack(fronts))
    bounds = bound_steps(pair for run in group.runs.values() for shard in run.fronts for pair in shard.bounds or ())
    bound = bound_front(bounds, best[0, 0])
    # Past its last horizon a bound says nothing, so it is the baseline only if it reaches every point.
    bound_covers = len(bound) > 0 and bounds[-1, 0] >= max(front[-1, 0] for front in fronts if len(front))
    baseline = bound if bound_covers else best
    differs = any(not np.array_equal(front, baseline) for front in fronts)
    panels = make_panels(canvas, fronts, baseline if differs else None)
    entries: list[tuple[Artist, str]] = []
    for (algorithm, runs), look in zip(methods.items(), looks(len(methods)), strict=True):
        lines = [
            panel.steps(
                front,
                color=look.colour,
                linestyle=look.dashes,
                linewidth=canvas.scale * (1.4 if len(runs) == 1 else 0.9),
                marker=look.marker if len(front) <= _MOST_MARKED_POINTS else "",
                markersize=2 if canvas.is_small else 4.5,
            )
            for front in runs
            for panel in panels
        ]
        entries.append((lines[0], algorithm + (f" ({counted(len(runs), 'run')})" if len(runs) > 1 else "")))
    if len(bound):
        lines = [
            Panel(panel.axes, min(panel.end, bounds[-1, 0] + 0.5), panel.baseline).steps(
                bound, color="0.78", linewidth=4 * canvas.scale, zorder=1.5, solid_capstyle="butt"
            )
            for panel in panels
        ]
        entries.append((lines[0], "lower bound"))
    label_panels(canvas, panels, group, "the bound" if bound_covers else "the best found")
    canvas.legend(entries)
    canvas.title(titled("Cost against finish time", group.name))
