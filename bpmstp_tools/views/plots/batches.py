"""A Gantt chart's batches. Each is one bar, filled from the bottom with a layer for each job."""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ..batches import Layer, batch_fill, headings, job_names, layers
from ..orders import ALONE_COLOUR, COLOURS
from ..plan import Plan
from ..rows import Row
from ..text import printable
from .canvas import Canvas, Entry
from .labels import fitting_text, points_of_a_bar
from .marks import BAR_HEIGHT, Box, corners_of, layer_box

# In points. A lower bar has its heading on it, and no names.
_LOWEST_WITH_NAMES = 28
# In points. It keeps the headings of neighbours apart.
_HEADING_MARGIN = 1.5
# A heading may lie over the lines of waits.
_BACKING = {"facecolor": "white", "linewidth": 0, "pad": 0, "alpha": 0.8}


def draw_batches(axes: Axes, plan: Plan) -> list[Entry]:
    if not plan.batches:
        return []
    bars = [corners_of(box) for batch in plan.batches for box in _boxes(plan, Layer(batch, 0, 1))]
    every_layer = (layer for batch in plan.batches for layer in layers(plan.plant, batch))
    parts = [(corners_of(box), _colour(plan, it.row)) for it in every_layer for box in _boxes(plan, it)]
    colours = [colour for _, colour in parts]
    for collection in (
        PolyCollection(bars, facecolors="white", linewidths=0),
        PolyCollection([box for box, _ in parts], facecolors=colours, edgecolors="white", linewidths=0.4),
        PolyCollection(bars, facecolors="none", edgecolors="0.15", linewidths=0.7, gid="loads", zorder=1.1),
    ):
        axes.add_collection(collection, autolim=False)
    return [(Patch(facecolor="white", edgecolor="0.15", linewidth=0.7), "load, filled with its jobs")]


def name_batches(canvas: Canvas, axes: Axes, plan: Plan) -> None:
    """The heading goes over the bar, and each job's name on its layer."""
    slot_points, height = points_of_a_bar(canvas, axes)

    def write(texts: Sequence[str], box: Box, margin: float = 0, **look: Any) -> None:
        room = (box.end - box.start) * slot_points - margin, abs(box.top - box.bottom) / BAR_HEIGHT * height
        if found := fitting_text(list(map(printable, texts)), *room):
            middle = (box.start + box.end) / 2, box.middle
            text, size = canvas.text(found[0], len(found[0]) * 2), found[1]
            axes.text(*middle, text, fontsize=size, ha="center", va="center_baseline", in_layout=False, **look)

    has_names = height >= _LOWEST_WITH_NAMES
    for batch in plan.batches:
        for box in _boxes(plan, Layer(batch, 1, 1 / BAR_HEIGHT) if has_names else Layer(batch, 0, 1)):
            write(headings(plan.plant, batch), box, _HEADING_MARGIN, bbox=_BACKING)
        for layer in layers(plan.plant, batch) if has_names else ():
            for box in _boxes(plan, layer):
                write(job_names(plan.plant, layer.row), box)


def batch_notes(plan: Plan) -> Iterator[str]:
    """A narrow bar has no room for all this."""
    for batch in plan.batches:
        fill = batch_fill(plan.plant, batch)
        how_full = f" ({fill.percent})" if fill else ""
        jobs = ", ".join(job_names(plan.plant, row)[1] for row in batch.members)
        yield f"{batch.batch or batch.name}{how_full}: {jobs}"


def _boxes(plan: Plan, layer: Layer) -> Iterator[Box]:
    """One for each span between its pauses. An ended batch may lie outside the chart."""
    for first, end in layer.row.drawing:
        if (span := (max(first, 0), min(end, plan.charted_slots)))[0] < span[1]:
            yield layer_box(layer)._replace(start=span[0], end=span[1])


def _colour(plan: Plan, job: Row) -> str:
    if order := plan.plant.order_of.get(job.job):
        return order.colour
    return ALONE_COLOUR if plan.plant.orders else COLOURS[0]
