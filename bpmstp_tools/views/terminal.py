"""What the terminal at hand can show: its width, its colours and its characters."""

import codecs
import locale
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from .markup import MARKUPS, Markup
from .text import printable, shorten, width, wrapped

BOLD = "1"
DIM = "2"
NARROWEST, WIDEST = 20, 10_000
_LONGEST_PHRASE = 200


@dataclass(frozen=True)
class Terminal:
    """The place that text is written for. With a `markup`, that is a document, which has no charts."""

    columns: int = 80
    colour: bool = False
    encoding: str = "utf-8"
    markup: Markup | None = None

    @classmethod
    def of_document(cls, markup: str) -> "Terminal":
        return cls(WIDEST, markup=MARKUPS[markup])

    @classmethod
    def detect(cls, is_terminal: bool, *, columns: int | None = None, colour: str = "auto") -> "Terminal":
        wanted = is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return cls(
            columns or _columns(),
            colour == "always" or (colour == "auto" and wanted),
            _encoding(),
        )

    @property
    def unicode(self) -> bool:
        return self.encoding == "utf-8"

    def glyphs(self, fine: str, plain: str) -> str:
        return fine if self.unicode else plain

    def text(self, text: str) -> str:
        """A user's text as this terminal can print it."""
        text = printable(text)
        return text if self.unicode else text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def fit(self, text: str, columns: int) -> str:
        """The same, cut to a width."""
        return shorten(self.text(text), columns, self.glyphs("…", "~"))

    def wrap(self, *phrases: str, style: str = "") -> Iterator[str]:
        """The phrases with commas between them, on as many lines as they need."""
        if self.markup:
            yield from (self.markup.paragraph(", ".join(filter(None, phrases)), style == BOLD), "")
            return
        line = ""
        for phrase in (self.fit(phrase, _LONGEST_PHRASE) for phrase in phrases if phrase):
            if line and width(f"{line}, {phrase},") > self.columns:
                yield self.paint(line + ",", style)
                line = ""
            *whole, line = wrapped(f"{line}, {phrase}" if line else phrase, self.columns - 1)
            yield from (self.paint(part, style) for part in whole)
        yield self.paint(line, style)

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and text and style else text


def _columns() -> int:
    """Output that goes to a pager still ends up on the terminal, which stderr knows."""
    stated = os.environ.get("COLUMNS", "")
    if stated.isdecimal() and int(stated):
        return min(max(int(stated), NARROWEST), WIDEST)
    for descriptor in 1, 2:
        if os.isatty(descriptor) and (columns := os.get_terminal_size(descriptor).columns):
            return max(columns, NARROWEST)
    return 120


def _encoding() -> str:
    """The locale's encoding. Python would write UTF-8 in the C locale, where someone has asked for ASCII."""
    ctype = os.environ.get("LC_CTYPE")
    if sys.flags.utf8_mode and ctype == "C.UTF-8":
        # Python set it, on finding the C locale.
        ctype = None
    asked = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG") or ""
    named = "ascii" if asked in ("C", "POSIX") else asked.partition(".")[2].partition("@")[0]
    try:
        return codecs.lookup(os.environ.get("PYTHONIOENCODING", "").partition(":")[0] or named).name
    except LookupError:
        return codecs.lookup(locale.getencoding()).name
