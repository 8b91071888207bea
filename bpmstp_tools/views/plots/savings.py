"""A year's result: each week's saving, and the total by the bill's parts."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...model.costs.decimals import difference
from ...records.savings import Saving
from ..saving_tables import Amounts, Tally, part_savings
from .canvas import COLOURS, Canvas

_SAVED, _LOST = COLOURS[:2]
_MOST_NAMES = 12
# For ticks at the start of a year or a month, when the ticks are years, months, days and so on.
_FIRST_TICKS = ["", "%b %Y", "%b %Y", "%b %d", "%H:%M", "%H:%M"]


def draw_savings(canvas: Canvas, tally: Tally) -> None:
    money = Amounts(tally.whole)
    if len(tally.singles) > 1:
        above, below = canvas.figure.subplots(2, height_ratios=(3, 2))
        _draw_each(canvas, above, tally, money)
    else:
        if not canvas.is_sized:
            canvas.figure.set_figheight(3.5)
        below = canvas.figure.subplots()
    _draw_parts(canvas, below, tally.whole, money)
    size = 9 * canvas.scale
    if text := "\n".join(canvas.across(note, 1.1 * size) for note in tally.notes()):
        canvas.figure.supxlabel(text, fontsize=size)
    canvas.title(tally.headline[0].upper() + tally.headline[1:])


def _draw_each(canvas: Canvas, axes: Axes, tally: Tally, money: Amounts) -> None:
    """A peak charge belongs to no single week, so it is left to the total."""
    singles = tally.singles
    saved = [difference(saving.saving, saving.in_peak_charges) for saving in singles]
    places = _place_on(canvas, axes, tally)
    step = min(later - place for place, later in pairwise(sorted(places)))
    axes.bar(places, saved, 0.8 * step, color=[_SAVED if amount >= 0 else _LOST for amount in saved])
    axes.axhline(0, color="0.3", linewidth=0.8 * canvas.scale)
    axes.grid(False, axis="x")
    axes.yaxis.set_major_formatter(FuncFormatter(_tick_text))
    axes.set_ylabel(canvas.text(_saving_title(money)))
    without = ", without the peak charges" if any(saving.periodic for saving in singles) else ""
    axes.set_title(f"Each {tally.noun}{without}", loc="left", fontsize=10 * canvas.scale)


def _place_on(canvas: Canvas, axes: Axes, tally: Tally) -> Sequence[int]:
    """Each one's place on the axis: its first day if it has one of its own, and otherwise its number."""
    if days := tally.days:
        # Matplotlib counts days from 1970.
        places = [day - date(1970, 1, 1).toordinal() for day in days]
        locator = AutoDateLocator(minticks=3, maxticks=max(int(1.6 * canvas.figure.get_figwidth()), 6))  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, zero_formats=_FIRST_TICKS, show_offset=False))  # type: ignore[no-untyped-call]
        return places
    numbers = range(1, len(tally.singles) + 1)
    if len(numbers) <= _MOST_NAMES:
        axes.set_xticks(numbers, [canvas.text(it.instance or "", 16) for it in tally.singles], rotation=30, ha="right")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return numbers


def _draw_parts(canvas: Canvas, axes: Axes, whole: Saving, money: Amounts) -> None:
    rows = [(part.title, float(part.saving)) for part in part_savings(whole)]
    titles, amounts = zip(*rows, ("total", money.saved(whole)), strict=True)
    colours = [*(_SAVED if amount >= 0 else _LOST for amount in amounts[:-1]), "0.35"]
    bars = axes.barh(titles, amounts, 0.65, color=colours)
    axes.bar_label(bars, list(map(money.bare, amounts)), padding=3, fontsize=9 * canvas.scale)
    axes.axvline(0, color="0.3", linewidth=0.8 * canvas.scale)
    axes.invert_yaxis()
    axes.margins(x=0.15 if not canvas.is_small else 0.3)
    axes.grid(False, axis="y")
    axes.xaxis.set_major_formatter(FuncFormatter(_tick_text))
    axes.set_xlabel(canvas.text(_saving_title(money)))
    axes.set_title("The total, by the bill's parts", loc="left", fontsize=10 * canvas.scale)


def _saving_title(money: Amounts) -> str:
    return f"saving ({money.currency})" if money.currency else "saving"


def _tick_text(value: float, _position: int) -> str:
    return f"{value:z,.10g}"
