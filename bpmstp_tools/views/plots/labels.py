"""The names on a Gantt chart's bars."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from ..text import printable, width
from .canvas import Canvas
from .marks import BAR_HEIGHT

# In points.
LETTER, _SMALLEST_LETTER = 8.5, 6
# Of a letter's height, in DejaVu Sans, with a little to spare.
LETTER_WIDTH = 0.64


class Bar(NamedTuple):
    """A job, or one part of a job that pauses. Its `mark` stands in where its whole `name` does not fit."""

    machine: int
    start: int
    end: int
    name: str
    mark: str


class _Place(NamedTuple):
    """So many `letters` fit at this `size`."""

    letters: int
    size: float
    rotation: int
    slot: float
    is_on_bar: bool = True


def name_bars(canvas: Canvas, axes: Axes, bars: Sequence[Bar], are_light: Sequence[bool]) -> None:
    # What fits is known once the layout is.
    canvas.settle_layout()
    slot_points, height = points_of_a_bar(canvas, axes)
    next_start: dict[int, float] = {}
    last = axes.get_xlim()[1]
    for bar, is_light in reversed(list(zip(bars, are_light, strict=True))):
        idle = next_start.get(bar.machine, last) - bar.end
        next_start[bar.machine] = bar.start
        if max(bar.end - bar.start, idle) * slot_points < _SMALLEST_LETTER:
            continue
        name = printable(bar.name)
        place, lines = _best_place(bar, name, idle, slot_points, height)
        if bar.mark and place.letters < width(name):
            name = bar.mark
            place, lines = _best_place(bar, name, idle, slot_points, height)
        # A stump of a name would mislead.
        if place.letters >= min(width(name), 6):
            text = "\n".join(canvas.text(line, place.letters) for line in lines)
            ink = "black" if is_light or not place.is_on_bar else "white"
            label = axes.text(place.slot, bar.machine, text, color=ink, fontsize=place.size, in_layout=False)
            label.set(rotation=place.rotation, rotation_mode="anchor", ha="center")
            label.set(va="center" if len(lines) > 1 else "center_baseline")


def points_of_a_bar(canvas: Canvas, axes: Axes) -> tuple[float, float]:
    """The width of a slot and the height of a bar, once the layout is settled."""
    (left, top), (right, bottom) = axes.transData.transform([(0, 0), (1, BAR_HEIGHT)]) * 72 / canvas.figure.dpi
    return right - left, top - bottom


def fitting_text(texts: Sequence[str], along: float, across: float) -> tuple[str, float] | None:
    """The first of the texts that fits whole in a box of this many points, and its size."""
    for text in texts:
        letters, size = _room(along, across, width(text))
        if letters >= width(text):
            return text, size
    return None


def _best_place(bar: Bar, name: str, idle: float, slot_points: float, height: float) -> tuple[_Place, Sequence[str]]:
    """A name goes along its bar, on one line or two, else across it, else beside it."""
    length, letters = (bar.end - bar.start) * slot_points, width(name)
    middle = (bar.start + bar.end) / 2
    places = [_Place(*_room(length, height, letters), 0, middle)]
    if height > 3 * LETTER or name == bar.mark:
        places.append(_Place(*_room(height, length, letters), 90, middle))
        if length < _SMALLEST_LETTER:
            beside = bar.end + 5 / slot_points
            places.append(_Place(*_room(height, idle * slot_points - 3, letters), 90, beside, is_on_bar=False))
    best = max(places, key=lambda place: (place.letters, place.size))
    if lines := _halves(name):
        longest = max(map(width, lines))
        fitting, size = _room(length, height / 2.2, longest)
        # Level text is worth a slightly smaller letter.
        if fitting == longest and (best.letters < letters or size > best.size - bool(best.rotation)):
            return _Place(letters, size, 0, middle), lines
    return best, [name]


def _halves(name: str) -> tuple[str, str] | None:
    """The name on two lines, parted at the space nearest to its middle."""
    at = min((at for at, letter in enumerate(name) if letter == " "), key=lambda at: abs(2 * at - len(name)), default=0)
    return (name[:at], name[at + 1 :]) if at else None


def _room(along: float, across: float, letters: int) -> tuple[int, float]:
    """How many of the letters fit in a box of this many points, and at what size. They shrink before any is cut."""
    if across < _SMALLEST_LETTER:
        return -1, 0
    fitting = (along - 2) / (LETTER_WIDTH * max(letters, 1))
    size = min(LETTER, 0.85 * across, max(fitting, _SMALLEST_LETTER))
    return letters if size <= fitting else int((along - 2) / (LETTER_WIDTH * size)), size
