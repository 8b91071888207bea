"""Aligned columns that fit the terminal."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from .terminal import BOLD, Terminal
from .text import pad, width, wrapped

GUTTER = "  "
_READABLE_NAME, _NARROWEST_NAME = 16, 8


@dataclass(frozen=True)
class Column:
    """A column of names is set left, and may be shortened. Numbers and times never are."""

    title: str
    cells: Sequence[str]
    is_names: bool = False


def table_lines(columns: Sequence[Column], terminal: Terminal, keys: int = 1, wraps: bool = False) -> Iterator[str]:
    """Columns that do not fit go in further blocks, each of which repeats the first `keys` columns.

    With `wraps`, names first go on over further lines, where that keeps the table in one block.
    """
    if terminal.markup:
        titled = [[column.title, *column.cells] for column in columns]
        yield from (*terminal.markup.table(titled, [column.is_names for column in columns]), "")
        return
    texts = [
        [terminal.fit(column.title, max(terminal.columns // 2, 26)), *map(terminal.text, column.cells)]
        for column in columns
    ]
    widths = [max(map(width, cells)) for cells in texts]
    if wraps and (narrowed := _wrapping_widths(columns, widths, terminal.columns)):
        widths, rows = narrowed, zip(*texts, strict=True)
        lines = (line for row in rows for line in zip_longest(*map(wrapped, row, widths), fillvalue=""))
        texts = list(map(list, zip(*lines, strict=True)))
    _narrow_names(columns, widths, terminal.columns, keys)
    padded = [
        [pad(terminal.fit(cell, room), room) if column.is_names else pad(cell, room, right=True) for cell in cells]
        for column, cells, room in zip(columns, texts, widths, strict=True)
    ]
    for number, block in enumerate(_blocks(widths, terminal.columns, keys)):
        if number:
            yield ""
        joined = (GUTTER.join(cells).rstrip() for cells in zip(*(padded[index] for index in block), strict=True))
        yield terminal.paint(next(joined), BOLD)
        yield from joined


def spaced(blocks: Iterable[Iterable[str]]) -> Iterator[str]:
    """The blocks' lines, with one empty line between two blocks, and never two in a row."""
    is_due = is_started = False
    for block in blocks:
        for line in block:
            if line:
                yield from ("", line) if is_due and is_started else (line,)
                is_started = True
            is_due = not line
        is_due = True


def table_width(columns: Sequence[Column]) -> int:
    """With nothing shortened."""
    return sum(max(map(width, (column.title, *column.cells))) + len(GUTTER) for column in columns) - len(GUTTER)


def _wrapping_widths(columns: Sequence[Column], widths: Sequence[int], room: int) -> list[int] | None:
    widths, names = list(widths), [index for index, column in enumerate(columns) if column.is_names]
    while sum(widths) + (len(widths) - 1) * len(GUTTER) > room:
        widest = max(names, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_NAME:
            return None
        widths[widest] = min(widths[widest] - 1, room)
    return widths


def _narrow_names(columns: Sequence[Column], widths: list[int], room: int, keys: int) -> None:
    """Names give way a little to keep the table in one block, and else to leave room for a column beside the keys."""
    names = [index for index, column in enumerate(columns) if column.is_names]
    spare = sum(max(widths[index] - _READABLE_NAME, 0) for index in names)
    if (excess := sum(widths) + (len(widths) - 1) * len(GUTTER) - room) <= min(spare, room // 4):
        for _ in range(excess):
            widths[max(names, key=widths.__getitem__)] -= 1
    while names and sum(widths[:keys]) + max(widths[keys:], default=0) + keys * len(GUTTER) > room:
        widest = max(names, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_NAME:
            return
        widths[widest] = min(widths[widest] - 1, room)


def _blocks(widths: Sequence[int], room: int, keys: int) -> Iterator[list[int]]:
    block = list(range(keys))
    for index in range(keys, len(widths)):
        if len(block) > keys and sum(widths[used] + len(GUTTER) for used in block) + widths[index] > room:
            yield block
            block = list(range(keys))
        block.append(index)
    yield block
