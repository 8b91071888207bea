"""What every picture shares: its style, users' names as plain text, the time axis, and the file's bytes."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from itertools import cycle, islice
from typing import Any, NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import MaxNLocator

from ...model.errors import log
from ..text import printable, shorten
from ..times import Times

_FONT = "DejaVu Sans"
_LETTERS_AN_INCH_AT_ONE_POINT = 121
_STYLE: dict[Any, Any] = {
    "axes.formatter.limits": (-5, 9),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.08,
    "font.family": [_FONT],
    "font.size": 10,
    "grid.color": "0.9",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "bpm-plot",
    "text.parse_math": False,
}
# In inches.
_SMALL_BELOW = 5.5, 3.5
_SMALL_STYLE: dict[Any, Any] = {
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "figure.constrained_layout.h_pad": 0.02,
    "figure.constrained_layout.w_pad": 0.03,
    "font.size": 7,
    "grid.linewidth": 0.5,
    "legend.borderpad": 0.1,
    "legend.columnspacing": 1,
    "legend.labelspacing": 0.2,
    "lines.linewidth": 1,
    "lines.markersize": 4,
    **{f"{axis}tick.major.{key}": 2 for axis in "xy" for key in ("size", "pad")},
}
# With no date in it, the same input gives the same file.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# Okabe and Ito's colours for colour-blind readers. Dashes and markers repeat the difference.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", (0, (1, 1)))
_MARKERS = "os^DvPX"

# Of a legend.
Entry = tuple[Artist | tuple[Artist, ...], str]


class Look(NamedTuple):
    """Of one line."""

    colour: str
    dashes: Any
    marker: str


def looks(count: int) -> list[Look]:
    return list(islice(map(Look, cycle(COLOURS), cycle(_DASHES), cycle(_MARKERS)), count))


class Canvas:
    """A figure to draw on. `size` in inches and `title` are the user's, and win over a picture's own."""

    def __init__(self, file_format: str, size: tuple[float, float] | None, title: str | None) -> None:
        # A picture for a paper's column has smaller letters, lines and margins.
        self.is_small = size is not None and (size[0] < _SMALL_BELOW[0] or size[1] < _SMALL_BELOW[1])
        if self.is_small:
            matplotlib.rcParams.update(_SMALL_STYLE)
        self.scale = matplotlib.rcParams["font.size"] / _STYLE["font.size"]
        self.figure = Figure(figsize=size or (9, 6), layout="constrained")
        self.is_sized = size is not None
        self._title = title
        self._viewer_has_fonts = file_format == "svg"
        self.lacks_glyphs = False

    def text(self, text: str, columns: int = 40) -> str:
        """A user's text, with a font for each character. Where no installed font has one, its code stands in."""
        characters = []
        for character in shorten(printable(text), columns):
            font = _FONT if character.isascii() or self._viewer_has_fonts else _font_with(character)
            if font and font not in matplotlib.rcParams["font.family"]:
                matplotlib.rcParams["font.family"] = [*matplotlib.rcParams["font.family"], font]
            self.lacks_glyphs |= not font
            characters.append(character if font else ascii(character)[1:-1])
        return shorten("".join(characters), columns)

    def title(self, own: str) -> None:
        if title := own if self._title is None else self._title:
            self.figure.suptitle(self.across(title, 11 * self.scale), fontsize=11 * self.scale)

    def across(self, text: str, points: float) -> str:
        """A text in letters of that size, on as many lines as the figure's width needs, and on three at most."""
        columns = int(_LETTERS_AN_INCH_AT_ONE_POINT / points * self.figure.get_figwidth())
        lines = textwrap.wrap(printable(text), columns)
        head, bracket, tail = printable(text).rpartition(" (")
        if len(lines) > 1 and bracket and max(len(head), len(tail) + 1) <= columns:
            lines = [head, f"({tail}"]
        return "\n".join(self.text(line, columns) for line in (*lines[:2], " ".join(lines[2:])) if line)

    def legend(self, entries: Sequence[Entry]) -> int:
        """Returns its number of rows."""
        labels = [self.text(label) for _, label in entries]
        columns = max(int(self.figure.get_figwidth() / self.scale / (0.7 + 0.07 * max(map(len, labels)))), 1)
        handles: list[Any] = [handle for handle, _ in entries]
        legend = self.figure.legend(
            handles,
            # Some releases drop a label that starts with an underscore, so the real ones are set afterwards.
            ["-"] * len(entries),
            loc="outside lower center",
            ncols=columns,
            handlelength=3,
            fontsize=9 * self.scale,
        )
        for drawn, label in zip(legend.get_texts(), labels, strict=True):
            drawn.set_text(label)
        return math.ceil(len(entries) / columns)

    def settle_layout(self) -> None:
        """Gives each panel its place, without the time that drawing its contents takes."""
        if engine := self.figure.get_layout_engine():
            engine.execute(self.figure)

    def time_axis(self, axes: Axes, times: Times | None, slot_title: str, clock_title: str, share: float = 1) -> None:
        """Positions stay in slots, so that a change of the clocks moves the labels and not the jobs."""
        first, last = axes.get_xlim()
        clock = times.clock if times else None
        most = int(share * self.figure.get_figwidth() / self.scale * 1.05)
        ticks = times.ticks(first, last, most) if times and clock else []
        if clock and len(ticks) > 1:
            axes.set_xticks([slot for slot, _ in ticks], [label for _, label in ticks], fontsize=9 * self.scale)
            axes.set_xlabel(f"{clock_title} ({clock.zone})" if clock.zone else clock_title)
        else:
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
            axes.set_xlabel(slot_title)


def render(
    draw: Callable[[Canvas], None],
    file_format: str,
    *,
    size: tuple[float, float] | None = None,
    dpi: int = 150,
    title: str | None = None,
) -> bytes:
    """The picture as a PNG, SVG or PDF file. The user's matplotlib settings play no part."""
    buffer = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # An SVG is measured in our font, and shown in the viewer's.
        if file_format == "svg":
            matplotlib.rcParams["font.family"] = [_FONT, "sans-serif"]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        canvas = Canvas(file_format, size, title)
        draw(canvas)
        canvas.figure.savefig(buffer, format=file_format, dpi=dpi, metadata=_METADATA[file_format])
    if canvas.lacks_glyphs:
        log.warning("no installed font has every character of the names, so some appear as codes; SVG keeps them")
    return buffer.getvalue()


@cache
def _font_with(character: str) -> str | None:
    entries = sorted(font_manager.fontManager.ttflist, key=lambda entry: (entry.name != _FONT, entry.name))
    for entry in entries:
        # Last Resort has a placeholder for everything.
        if entry.style == "normal" and entry.weight == 400 and not entry.name.startswith("Last Resort"):
            font = _opened(entry.fname)
            if font and font.get_char_index(ord(character)):
                return entry.name
    return None


@cache
def _opened(path: str) -> FT2Font | None:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return None
    return font if font.scalable else None
