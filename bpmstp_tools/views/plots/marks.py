"""What a Gantt chart shows beside the jobs: closed and unattended time, pauses, lateness and the operator's tasks."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ...model.instance import Instance
from ..plan import Job, idle_spans
from .canvas import COLOURS, Canvas

# Each thing's height, in bars, and its look. Hatches repeat what the colours tell.
_LOOKS: dict[str, tuple[float, dict[str, Any]]] = {
    "closed": (1.25, {"facecolor": "0.8", "linewidth": 0, "zorder": 0.6}),
    "unattended": (1.25, {"facecolor": "0.94", "edgecolor": "0.78", "hatch": "///", "linewidth": 0, "zorder": 0.6}),
    "paused": (0.08, {"facecolor": "0.2", "linewidth": 0}),
    "changeover": (0.7, {"facecolor": "white", "edgecolor": "0.15", "hatch": "xxxx", "linewidth": 0.5}),
    "switch on": (0.5, {"facecolor": COLOURS[1], "edgecolor": COLOURS[1], "linewidth": 1}),
    "idle": (0.2, {"facecolor": COLOURS[4], "linewidth": 0}),
    "switch off": (0.5, {"facecolor": "black", "edgecolor": "black", "linewidth": 1}),
    "late": (1.08, {"facecolor": "none", "edgecolor": "red", "linewidth": 1.8, "zorder": 2.5}),
}


# Each thing that is shown, with the machine, the first slot and the end of each of its places.
Marks = dict[str, list[tuple[int, int, int]]]


def marks_of(instance: Instance, rows: Sequence[Job]) -> Marks:
    """In the order of the legend."""
    places: Marks = defaultdict(list)
    for machine in range(instance.machine_count):
        for name, own in zip(("closed", "unattended"), idle_spans(instance, machine), strict=True):
            places[name] += [(machine, *span) for span in own]
    for row in rows:
        places["late" if row.activity.late_slots else row.kind].append((row.machine, row.start, row.end))
        places["paused"] += [(row.machine, *span) for span in row.activity.pauses]
    return {name: places[name] for name in _LOOKS if places[name]}


def draw_marks(canvas: Canvas, axes: Axes, marks: Marks, bar_height: float) -> None:
    legend: list[tuple[Artist | tuple[Artist, ...], str]] = []
    for name, places in marks.items():
        height, look = _LOOKS[name]
        half = height * bar_height / 2
        boxes = [[(a, y - half), (b, y - half), (b, y + half), (a, y + half)] for y, a, b in places]
        axes.add_collection(PolyCollection(boxes, **look), autolim=False)
        legend.append((Patch(**look), name))
    if legend:
        canvas.legend(legend)
