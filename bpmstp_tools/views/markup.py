"""Text and tables in Markdown and in LaTeX. A user's text stays text in both."""

import re
from collections.abc import Iterator, Sequence
from typing import Protocol

from .text import pad, printable, width

_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>|$~&#]|(?<=^)[-+](?= )|(?<=:)/(?=/)")
_LATEX_SIGNS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "±": r"$\pm$",
    # After the end of a row, these would be read as its options.
    "[": "{[}",
    "*": "{*}",
}


class Markup(Protocol):
    """How a language writes a paragraph and a table. An empty line follows each."""

    def paragraph(self, text: str, is_heading: bool) -> str: ...

    def table(self, columns: Sequence[Sequence[str]], are_left: Sequence[bool]) -> Iterator[str]:
        """Each of `columns` has its title first."""


class Markdown:
    """With the tables of GitHub and Pandoc."""

    def paragraph(self, text: str, is_heading: bool) -> str:
        return f"**{self._escaped(text)}**" if is_heading else self._escaped(text)

    def table(self, columns: Sequence[Sequence[str]], are_left: Sequence[bool]) -> Iterator[str]:
        titles, *rows = _aligned([list(map(self._escaped, cells)) for cells in columns], are_left)
        dashes = ("-" * (width(title) - 1) for title in titles)
        rule = [f":{own}" if is_left else f"{own}:" for own, is_left in zip(dashes, are_left, strict=True)]
        return (f"| {' | '.join(row)} |" for row in (titles, rule, *rows))

    def _escaped(self, text: str) -> str:
        return _MARKDOWN_SIGNS.sub(r"\\\g<0>", printable(text).strip())


class Latex:
    """A part of a document, for \\input. It needs no package."""

    def paragraph(self, text: str, is_heading: bool) -> str:
        return "\\noindent " + (f"\\textbf{{{self._escaped(text)}}}" if is_heading else self._escaped(text))

    def table(self, columns: Sequence[Sequence[str]], are_left: Sequence[bool]) -> Iterator[str]:
        escaped = [list(map(self._escaped, cells)) for cells in columns]
        titles, *rows = (" & ".join(row) + r" \\" for row in _aligned(escaped, are_left))
        sides = "".join("l" if is_left else "r" for is_left in are_left)
        yield from (r"\noindent", f"\\begin{{tabular}}{{{sides}}}", r"\hline", titles, r"\hline")
        yield from (*rows, r"\hline", r"\end{tabular}", r"\medskip")

    def _escaped(self, text: str) -> str:
        escaped = "".join(_LATEX_SIGNS.get(sign, sign) for sign in printable(text).strip())
        # Two hyphens would become a dash.
        return re.sub("-(?=-)", "-{}", escaped)


def _aligned(columns: Sequence[Sequence[str]], are_left: Sequence[bool]) -> Iterator[Sequence[str]]:
    """The rows, padded so that the source can be read too."""
    padded = []
    for cells, is_left in zip(columns, are_left, strict=True):
        room = max(4, *map(width, cells))
        padded.append([pad(cell, room, right=not is_left) for cell in cells])
    return zip(*padded, strict=True)


MARKUPS: dict[str, Markup] = {"markdown": Markdown(), "latex": Latex()}
