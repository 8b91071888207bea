"""What a Gantt chart shows beside the jobs: closed time, pauses, waits, lateness, moves and the operator's tasks."""

from collections import defaultdict
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..plan import Plan
from .canvas import COLOURS, Entry

BAR_HEIGHT = 0.8
# Each thing's height, in bars, and its look. Hatches and dashes repeat what the colours tell.
_LOOKS: dict[str, tuple[float, dict[str, Any]]] = {
    "closed": (1.25, {"facecolor": "0.8", "linewidth": 0, "zorder": 0.6}),
    "unattended": (1.25, {"facecolor": "0.94", "edgecolor": "0.78", "hatch": "///", "linewidth": 0, "zorder": 0.6}),
    "paused": (0.08, {"facecolor": "0.2", "linewidth": 0}),
    "changeover": (0.7, {"facecolor": "white", "edgecolor": "0.15", "hatch": "xxxx", "linewidth": 0.5}),
    "switch on": (0.5, {"facecolor": COLOURS[1], "edgecolor": COLOURS[1], "linewidth": 1}),
    "idle": (0.2, {"facecolor": COLOURS[4], "linewidth": 0}),
    "switch off": (0.5, {"facecolor": "black", "edgecolor": "black", "linewidth": 1}),
    "done": (1, {"facecolor": "0.88", "edgecolor": "0.45", "linewidth": 0.6}),
    "running": (1, {"facecolor": "none", "edgecolor": "black", "linewidth": 1.8, "zorder": 2.4}),
    "late": (
        1.12,
        {"facecolor": "none", "edgecolor": "red", "linewidth": 1.8, "linestyle": (0, (2, 1)), "zorder": 2.5},
    ),
}
_MOVED: dict[str, Any] = {"marker": "D", "markersize": 5, "color": "black", "mec": "white", "linestyle": ""}


def draw_marks(axes: Axes, plan: Plan) -> list[Entry]:
    entries: list[Entry] = []
    for name, places in _places(plan).items():
        height, look = _LOOKS[name]
        half = height * BAR_HEIGHT / 2
        boxes = [[(a, y - half), (b, y - half), (b, y + half), (a, y + half)] for y, a, b in places]
        axes.add_collection(PolyCollection(boxes, **look), autolim=False)
        entries.append((Patch(**look), name))
    if moved := plan.moved:
        corners = [row.start for row in moved], [row.machine - BAR_HEIGHT / 2 for row in moved]
        entries.append((axes.plot(*corners, zorder=3, **_MOVED)[0], "moved"))
    if waits := [wait for own in plan.waits.values() for wait in own]:
        lines = [[(wait.before.end, wait.before.machine), (wait.after.start, wait.after.machine)] for wait in waits]
        colours = [_darker(plan.plant.order_of[wait.after.job].colour) for wait in waits]
        axes.add_collection(LineCollection(lines, colors=colours, linewidths=1.1, zorder=0.9), autolim=False)
        entries.append((Line2D([], [], color=colours[0]), "wait between steps"))
    return entries


def _darker(colour: str) -> tuple[float, float, float]:
    """A thin line of a bar's light colour would fade."""
    red, green, blue = (0.8 * part for part in to_rgb(colour))
    return red, green, blue


def _places(plan: Plan) -> dict[str, list[tuple[int, int, int]]]:
    """Each thing that is shown, in the legend's order, with the machine, first slot and end of each of its places."""
    places: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for machine in range(plan.instance.machine_count):
        for name, own in zip(("closed", "unattended"), plan.plant.idle_spans(machine), strict=True):
            places[name] += [(machine, *span) for span in own]
    for row in plan.rows:
        place = row.machine, row.start, row.end
        places[(row.status or "") if row.kind == "job" else row.kind].append(place)
        if row.late_slots:
            places["late"].append(place)
        if row.pauses:
            places["paused"] += [(row.machine, *span) for span in row.pauses]
    return {name: places[name] for name in _LOOKS if places[name]}
