"""A schedule as bars on machines, under the price curve."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from ...model.schedule import Schedule
from ...model.words.clock import Clock
from ..plan import Job, all_rows, charted_slots, machine_name, needs_totals, outcome, totals
from ..text import printable, width
from ..wording import price_unit, titled
from .canvas import COLOURS, Canvas
from .marks import draw_marks, marks_of

_PRICE_INCHES = 1.3
_LEGEND_INCHES = 0.4
_BAR_HEIGHT = 0.8
# In points.
_LETTER, _SMALLEST_LETTER = 8.5, 6
# Of a letter's height, in DejaVu Sans, with a little to spare.
_LETTER_WIDTH = 0.64


def draw_gantt(canvas: Canvas, schedule: Schedule) -> None:
    instance, rows = schedule.instance, all_rows(schedule)
    # A job that pauses has a bar for each of its parts.
    jobs = [
        row._replace(start=first, end=end) for row in rows if row.kind == "job" for first, end in row.activity.drawing
    ]
    slots, machines = charted_slots(schedule), instance.machine_count
    across = canvas.figure.get_figwidth() if canvas.is_sized else 11 if len(jobs) < 150 and slots < 300 else 14
    rows_inches = _rows_inches(jobs, machines, 0.85 * across / slots)
    marks = marks_of(instance, rows)
    if not canvas.is_sized:
        legend_inches = _LEGEND_INCHES if marks else 0
        canvas.figure.set_size_inches(across, rows_inches + _PRICE_INCHES + 1.1 + legend_inches)
    above, below = canvas.figure.subplots(2, sharex=True, height_ratios=(_PRICE_INCHES, rows_inches))
    prices = np.array(instance.prices[:slots], dtype=np.float64)
    curve = np.arange(slots + 1), np.append(prices, prices[-1])
    above.fill_between(*curve, step="post", color=COLOURS[4], alpha=0.3, linewidth=0)
    above.step(*curve, where="post", color=COLOURS[1], linewidth=1.1)
    unit = price_unit(instance)
    above.set_ylabel(f"price\n({canvas.text(unit, 16)})" if unit else "price")
    below.set(xlim=(0, slots), ylim=(machines - 0.5, -0.5), ylabel="" if instance.machines else "machine")
    below.grid(False, axis="y")
    bars = _bars(jobs, prices, across / slots)
    below.add_collection(bars, autolim=False)
    canvas.figure.colorbar(
        bars, ax=below, label="mean price paid", pad=0.012, aspect=max(6, 5 * rows_inches), fraction=0.03
    )
    if schedule.makespan < slots:
        for axes in above, below:
            axes.axvline(schedule.makespan, color="black", linestyle=":", linewidth=1)
    draw_marks(canvas, below, marks, _BAR_HEIGHT)
    named = range(0, machines, math.ceil(machines / (0.62 * canvas.figure.get_figheight() * 8.5)))
    labels = [canvas.text(machine_name(instance, machine), 24) for machine in named]
    if unit and machines <= 8 and not instance.job_rates:
        labels = [f"{label}\n{instance.rates[machine]:g} kW" for machine, label in zip(named, labels, strict=True)]
    below.set_yticks(named, labels, fontsize=9 if machines <= 20 else 7.5)
    canvas.time_axis(below, Clock.of(instance), "slot", "time", share=0.9)
    phrases = outcome(schedule) + (totals(schedule, rows) if needs_totals(instance) else [])
    canvas.title(titled(f"Plan: {', '.join(phrases)}", instance.name))
    _name_bars(canvas, below, jobs, bars)


def _bars(jobs: Sequence[Job], prices: np.ndarray, slot_inches: float) -> PolyCollection:
    """Each is shaded by the mean price that it pays, on a scale that reads the same without colour vision."""
    machine, start, end = np.array([(job.machine, job.start, job.end) for job in jobs], dtype=np.int64).reshape(-1, 3).T
    low, high = machine - _BAR_HEIGHT / 2, machine + _BAR_HEIGHT / 2
    corners = np.array([(start, low), (end, low), (end, high), (start, high)]).transpose(2, 0, 1)
    # An edge must not hide a thin bar.
    edges = np.clip((end - start) * slot_inches * 72 / 6, 0, 0.9)
    bars = PolyCollection(
        list(corners),
        cmap="viridis",
        norm=Normalize(prices.min(), prices.max()),
        edgecolors="white",
        linewidths=edges.tolist(),
    )
    prefix = np.append(0, np.cumsum(prices))
    bars.set_array((prefix[end] - prefix[start]) / (end - start))
    return bars


def _rows_inches(jobs: Sequence[Job], machines: int, slot_inches: float) -> float:
    """Rows are tall where that lets names stand upright in bars too short for them."""
    cramped = any(
        (job.end - job.start) * slot_inches * 72 < min(width(job.name), 12) * _LETTER_WIDTH * _LETTER for job in jobs
    )
    if cramped and machines <= 12 and any(width(job.name) > 3 for job in jobs):
        return min(1.15 * machines, 10)
    return min(max(0.42 * min(machines, 8) + 0.14 * max(machines - 8, 0), 0.9), 10)


def _name_bars(canvas: Canvas, axes: Axes, jobs: Sequence[Job], bars: PolyCollection) -> None:
    """A name goes along its bar, on one line or two, else across it, else beside it."""
    # What fits is known once the layout is.
    canvas.figure.draw_without_rendering()
    (left, top), (right, bottom) = axes.transData.transform([(0, 0), (1, _BAR_HEIGHT)]) * 72 / canvas.figure.dpi
    slot_points, height = right - left, top - bottom
    next_start: dict[int, float] = {}
    for job, (red, green, blue, _) in reversed(list(zip(jobs, np.reshape(bars.get_facecolor(), (-1, 4)), strict=True))):
        length, letters = (job.end - job.start) * slot_points, width(printable(job.name))
        idle = (next_start.get(job.machine, axes.get_xlim()[1]) - job.end) * slot_points
        next_start[job.machine] = job.start
        middle, ink = (job.start + job.end) / 2, "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.45 else "white"
        places = [(*_room(length, height, letters), 0, middle, ink)]
        if height > 3 * _LETTER:
            places.append((*_room(height, length, letters), 90, middle, ink))
            if length < _SMALLEST_LETTER:
                places.append((*_room(height, idle - 3, letters), 90, job.end + 5 / slot_points, "black"))
        room, size, rotation, middle, ink = max(places, key=lambda place: place[:2])
        text = canvas.text(job.name, room)
        if lines := _halves(printable(job.name)):
            longest = max(map(width, lines))
            fitting, two_line_size = _room(length, height / 2.2, longest)
            # Level text is worth a slightly smaller letter.
            if fitting == longest and (room < letters or two_line_size > size - bool(rotation)):
                room, size, rotation, text = letters, two_line_size, 0, "\n".join(map(canvas.text, lines))
        # A stump of a name would mislead.
        if room >= min(letters, 6):
            label = axes.text(middle, job.machine, text, color=ink, fontsize=size, in_layout=False)
            label.set(rotation=rotation, rotation_mode="anchor", ha="center")
            label.set(va="center" if "\n" in text else "center_baseline")


def _halves(name: str) -> tuple[str, str] | None:
    """The name on two lines, parted at the space nearest to its middle."""
    at = min((at for at, letter in enumerate(name) if letter == " "), key=lambda at: abs(2 * at - len(name)), default=0)
    return (name[:at], name[at + 1 :]) if at else None


def _room(along: float, across: float, letters: int) -> tuple[int, float]:
    """How many of the letters fit in a box of this many points, and at what size. They shrink before any is cut."""
    if across < _SMALLEST_LETTER:
        return -1, 0
    fitting = (along - 2) / (_LETTER_WIDTH * max(letters, 1))
    size = min(_LETTER, 0.85 * across, max(fitting, _SMALLEST_LETTER))
    return letters if size <= fitting else int((along - 2) / (_LETTER_WIDTH * size)), size
