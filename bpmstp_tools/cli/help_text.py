"""Fits --help to the terminal: prose is wrapped, and an example is folded so that a shell still runs it."""

import re
import shutil
import textwrap
from argparse import HelpFormatter
from collections.abc import Iterator

# Longer lines of prose are hard to read, however wide the terminal is.
WIDEST = 80
NARROWEST = 40
_CONTINUED = "    "


class Formatter(HelpFormatter):
    """Keeps the paragraphs of a description, and the lines of its indented lists and examples."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, width=max(NARROWEST, min(shutil.get_terminal_size().columns, WIDEST)) - 1)

    def _split_lines(self, text: str, width: int) -> list[str]:
        return _wrapped(text, width)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n\n".join("\n".join(_paragraph(part, width)) for part in text.strip("\n").split("\n\n"))


def _paragraph(text: str, width: int) -> Iterator[str]:
    if "\n " not in "\n" + text:
        yield from _wrapped(text, width)
        return
    for line in text.split("\n"):
        body = line.lstrip()
        margin = line.removesuffix(body)
        if body.startswith("# "):
            yield from _wrapped(body, width, margin, margin + "# ")
        elif term := re.match(r"\S+  +", body):
            yield from _wrapped(body[term.end() :], width, margin + term[0], margin + " " * term.end())
        elif body.startswith("bpm-"):
            yield from (margin + part for part in folded(body, width - len(margin)))
        else:
            yield from _wrapped(body, width, margin, margin + _CONTINUED)


def _wrapped(text: str, width: int, first: str = "", later: str = "") -> list[str]:
    """The names of flags and tools are never broken at their hyphens."""
    words = " ".join(text.split())
    return textwrap.wrap(
        words, width, initial_indent=first, subsequent_indent=later, break_on_hyphens=False, break_long_words=False
    )


def folded(command: str, width: int) -> Iterator[str]:
    """The command as shell lines within `width`, broken after a pipe, or within a long stage before a flag."""
    line = ""
    for stage in re.split(r"(?<= \|) ", command):
        for piece in [stage] if len(_CONTINUED + stage) <= width else re.split(r" (?=--|> )", stage):
            if line and len(f"{line} {piece} \\") > width:
                yield line if line.endswith("|") else line + " \\"
                line = _CONTINUED + piece
            else:
                line = f"{line} {piece}" if line else piece
    yield line
