"""The runs' fronts, one over another, with the lower bound."""

from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist

from ...analysis.indicators import bound_front, bound_steps
from ...analysis.staircase import staircase
from ...model.words.phrases import counted
from ...records.runs import Group, Run
from ..plan import Plan
from ..rivals import RIVAL_TITLES, Rivals
from ..wording import titled
from .canvas import Canvas, looks
from .panels import Panel, fronts_by_algorithm, label_panels, make_panels

_MOST_MARKED_POINTS = 60


def draw_fronts(canvas: Canvas, group: Group) -> None:
    """The user's plan or the baseline is a mark beside the others, with a line at its cost."""
    reference = _lone_reference(group)
    others = {key: run for key, run in group.runs.items() if run is not reference}
    methods = fronts_by_algorithm(replace(group, runs=others))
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
    if reference:
        entries.append(_mark_reference(canvas, panels[0], reference))
    notes = _saving_notes(group) if reference else []
    label_panels(canvas, panels, group, "the bound" if bound_covers else "the best found", notes)
    canvas.legend(entries)
    canvas.title(titled("Cost against finish time", group.name))


def _lone_reference(group: Group) -> Run | None:
    """None unless it is one plan, beside others that have points."""
    run = group.reference()
    has_others = any(other.points for other in group.runs.values() if other is not run)
    return run if run and len(run.points) == 1 and has_others else None


def _mark_reference(canvas: Canvas, panel: Panel, reference: Run) -> tuple[Artist, str]:
    (makespan, cost), (first, last) = reference.points[0], panel.axes.get_xlim()
    margin = max(0.02 * (last - first), 0.5)
    panel.axes.set_xlim(min(first, makespan - margin), max(last, makespan + margin))
    panel.axes.axhline(cost, color="0.25", linestyle=":", linewidth=canvas.scale)
    (mark,) = panel.axes.plot(makespan, cost, "*:", color="0.15", markersize=11 * canvas.scale, zorder=4)
    return mark, RIVAL_TITLES[reference.algorithm]


def _saving_notes(group: Group) -> list[str]:
    """Of the cheapest schedule. Runs that have only points get none."""
    ends = [(schedule, run) for run in group.candidates() for schedule in list(run.schedules)[-1:]]
    if not ends:
        return []
    schedule, run = min(ends, key=lambda end: end[0].cost)
    plan = Plan(schedule)
    first, *rest = Rivals(plan.plant, group, group.front(run)).sentences(plan) or [""]
    return [f"the cheapest plan {first}", *rest] if first else []
