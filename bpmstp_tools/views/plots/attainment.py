"""What methods attain over their seeds, and where one attains more often than another."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap

from ...analysis.attainment import attainment_difference, attainment_surfaces
from ...analysis.staircase import Floats, staircase
from ...model.words.phrases import counted
from ...records.runs import Group
from ..wording import titled
from .canvas import Canvas, looks
from .panels import Panel, fronts_by_algorithm, label_panels, make_panels

# Orange for the second method and blue for the first, darker as the lead grows. Under a fifth is left white.
_LEADS = ListedColormap(
    ["#8c2d04", "#d95f0e", "#fe9929", "#fed98e", "white", "#c6dbef", "#6baed6", "#2171b5", "#08306b"]
)
_LEAD_LEVELS = (-1, -0.8, -0.6, -0.4, -0.2, 0.2, 0.4, 0.6, 0.8, 1)


def draw_attainment(canvas: Canvas, group: Group) -> None:
    """For each method, the median surface within a band from the best surface to the worst."""
    methods = fronts_by_algorithm(group)
    panels = _panels(canvas, [front for runs in methods.values() for front in runs])
    entries: list[tuple[Artist | tuple[Artist, ...], str]] = []
    for (algorithm, runs), look in zip(methods.items(), looks(len(methods)), strict=True):
        surfaces = attainment_surfaces(runs)
        for panel in panels:
            makespans, (best, worst) = panel.trace(surfaces[0], surfaces[-1])
            band = panel.axes.fill_between(
                makespans, best, worst, step="post", color=look.colour, alpha=0.25, linewidth=0
            )
            panel.steps(surfaces[0], color=look.colour, linewidth=0.4)
            line = panel.steps(_median(surfaces), color=look.colour, linestyle=look.dashes, linewidth=1.4)
        entries.append(((band, line), f"{algorithm} ({counted(len(runs), 'run')})"))
    label_panels(canvas, panels, group, "the best found")
    canvas.legend(entries)
    canvas.title(titled("Median attainment, within the best and the worst", group.name))


def draw_attainment_difference(canvas: Canvas, group: Group) -> None:
    """The group must hold two methods."""
    (first, left), (second, right) = fronts_by_algorithm(group).items()
    panels = _panels(canvas, [*left, *right])
    surfaces = attainment_surfaces([*left, *right])
    rectangles = attainment_difference(left, right)
    for panel in panels:
        envelope = [panel.steps(surface, color="0.45", linewidth=0.5) for surface in (surfaces[0], surfaces[-1])]
        medians = [
            panel.steps(_median(attainment_surfaces(runs)), color="black", linestyle=dashes, linewidth=0.9)
            for runs, dashes in ((left, "-"), (right, ":"))
        ]
        shading = _shade(panel, rectangles)
    bar = canvas.figure.colorbar(
        shading, ax=[panel.axes for panel in panels], spacing="proportional", aspect=35, pad=0.02
    )
    bar.set_ticks(_LEAD_LEVELS, labels=[f"{abs(level):.0%}" for level in _LEAD_LEVELS])
    more, letters = ("", 10) if canvas.is_small else (" attains more often", 16)
    leads = f"← {canvas.text(second, letters)}{more}     {canvas.text(first, letters)}{more} →"
    bar.set_label(leads, fontsize=9 * canvas.scale)
    label_panels(canvas, panels, group, "the best found")
    canvas.legend(
        [
            (medians[0], f"median of {first} ({counted(len(left), 'run')})"),
            (medians[1], f"median of {second} ({counted(len(right), 'run')})"),
            (envelope[0], "best and worst of all"),
        ]
    )
    canvas.title(titled("Difference in attainment", group.name))


def _panels(canvas: Canvas, fronts: list[Floats]) -> list[Panel]:
    return make_panels(canvas, fronts, staircase(np.vstack(fronts)) if len(fronts) > 1 else None)


def _median(surfaces: list[Floats]) -> Floats:
    """What at least half of the runs attain."""
    return surfaces[(len(surfaces) - 1) // 2]


def _shade(panel: Panel, rectangles: Floats) -> PolyCollection:
    # The baseline changes only where some run does, so it is level across each rectangle.
    left, bottom, right, top, lead = rectangles.T
    floor, ceiling = panel.axes.get_ylim()
    panel.axes.set_ylim(floor, ceiling)
    right, bottom, top = (
        np.minimum(right, panel.end),
        panel.heights(left, bottom),
        np.minimum(panel.heights(left, top), ceiling),
    )
    corners = np.stack(
        [np.column_stack(corner) for corner in ((left, bottom), (right, bottom), (right, top), (left, top))], axis=1
    )
    shading = PolyCollection(
        list(corners), cmap=_LEADS, norm=BoundaryNorm(_LEAD_LEVELS, _LEADS.N), linewidths=0, antialiased=False
    )
    # A lead of exactly a fifth takes the same shade on either side.
    shading.set_array(lead * (1 + 1e-9))
    panel.axes.add_collection(shading, autolim=False)
    return shading
