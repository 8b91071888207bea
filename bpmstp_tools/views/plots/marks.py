"""What a Gantt chart shows beside the jobs: closed time, pauses, waits, lateness, moves and the operator's tasks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...model.costs.stretch import SWITCH_KINDS
from ...model.fields.spans import Span
from ..batches import Layer, layers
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
# A switch that takes no time must show beside a batch's outline.
_BESIDE_BATCHES: dict[str, Any] = {"linewidth": 2.5, "zorder": 1.2}
_MOVED: dict[str, Any] = {"marker": "D", "markersize": 5, "color": "black", "mec": "white", "linestyle": ""}


class Box(NamedTuple):
    """Its `top` and `bottom` are on the axis of machines, which points down."""

    start: int
    end: int
    top: float
    bottom: float

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


def corners_of(box: Box) -> list[tuple[float, float]]:
    return [(box.start, box.top), (box.end, box.top), (box.end, box.bottom), (box.start, box.bottom)]


def layer_box(layer: Layer) -> Box:
    row, floor = layer.row, layer.row.machine + BAR_HEIGHT / 2
    return Box(row.start, row.end, floor - layer.high * BAR_HEIGHT, floor - layer.low * BAR_HEIGHT)


def draw_marks(axes: Axes, plan: Plan) -> list[Entry]:
    entries: list[Entry] = []
    # A job in a batch has its layer, and any other the whole bar.
    boxes = {row.job: layer_box(Layer(row, 0, 1)) for row in plan.jobs}
    boxes |= {it.row.job: layer_box(it) for batch in plan.batches for it in layers(plan.plant, batch)}
    for name, places in _places(plan, boxes).items():
        look = _LOOKS[name][1] | (_BESIDE_BATCHES if plan.batches and name in SWITCH_KINDS else {})
        axes.add_collection(PolyCollection(list(map(corners_of, places)), **look), autolim=False)
        entries.append((Patch(**look), name))
    if moved := plan.moved:
        corners = [row.start for row in moved], [boxes[row.job].top for row in moved]
        entries.append((axes.plot(*corners, zorder=3, **_MOVED)[0], "moved"))
    if waits := [wait for own in plan.waits.values() for wait in own]:
        lines = [
            [(before.end, boxes[before.job].middle), (after.start, boxes[after.job].middle)]
            for before, after, _ in waits
        ]
        colours = [_darker(plan.plant.order_of[wait.after.job].colour) for wait in waits]
        axes.add_collection(LineCollection(lines, colors=colours, linewidths=1.1, zorder=0.9), autolim=False)
        entries.append((Line2D([], [], color=colours[0]), "wait between steps"))
    return entries


def _darker(colour: str) -> tuple[float, float, float]:
    """A thin line of a bar's light colour would fade."""
    red, green, blue = (0.8 * part for part in to_rgb(colour))
    return red, green, blue


def _places(plan: Plan, jobs: Mapping[int | None, Box]) -> dict[str, list[Box]]:
    """Each thing that is shown, in the legend's order, with its places. `jobs` has each job's."""
    places: dict[str, list[Box]] = defaultdict(list)

    def add(name: str, machine: int, spans: Iterable[Span]) -> None:
        if name in _LOOKS:
            half = _LOOKS[name][0] * BAR_HEIGHT / 2
            places[name] += [Box(*span, machine - half, machine + half) for span in spans]

    for machine in range(plan.instance.machine_count):
        for name, own in zip(("closed", "unattended"), plan.plant.idle_spans(machine), strict=True):
            add(name, machine, own)
    for row in plan.blocks:
        whole = [(row.start, row.end)]
        if row.members and row.status == "done":
            places["done"] += [jobs[member.job] for member in row.members]
        else:
            add((row.status or "") if row.kind == "job" else row.kind, row.machine, whole)
        add("paused", row.machine, row.pauses)
        if row.members:
            places["late"] += [jobs[member.job] for member in row.members if member.late_slots]
        elif row.late_slots:
            add("late", row.machine, whole)
    return {name: places[name] for name in _LOOKS if places[name]}
