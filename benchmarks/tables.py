"""Markdown tables in which a figure stands beside its target and the published figure."""

from collections.abc import Iterable, Sequence

MISSED = "**missed**"
NOTHING = "-"
# Pairs of a heading and a cell, since headings such as "target" repeat.
Cells = list[tuple[str, str]]


def label(heading: str, text: object) -> Cells:
    return [(heading, str(text))]


def figure(heading: str, value: float | None, decimals: int = 2) -> Cells:
    return [(heading, NOTHING if value is None else f"{value:,.{decimals}f}")]


def published(value: float | None, decimals: int | None = None) -> Cells:
    if value is None or decimals is not None:
        return figure("published", value, decimals or 0)
    return label("published", f"{value:,g}")


def target(wanted: str, is_met: bool) -> Cells:
    return label("target", wanted if is_met else f"{wanted} {MISSED}")


def capped(heading: str, value: float | None, limit: float | None, decimals: int = 2) -> Cells:
    """A figure and its upper limit, if it has one. A figure that could not be measured misses it."""
    if limit is None:
        return figure(heading, value, decimals) + label("target", NOTHING)
    return figure(heading, value, decimals) + target(
        f"≤ {round(limit, max(decimals, 3)):,g}", value is not None and value <= limit
    )


def share(heading: str, checks: Iterable[object]) -> Cells:
    """How many of the checks hold. All should."""
    held = [bool(check) for check in checks]
    return label(heading, f"{sum(held)} of {len(held)}" + ("" if all(held) else f" {MISSED}"))


def table(rows: Sequence[Cells]) -> str:
    """Columns that are empty in every row are left out."""
    if not rows:
        return "No row was chosen."
    columns = [[column[0][0], *(cell for _, cell in column)] for column in zip(*rows, strict=True)]
    columns = [column for column in columns if set(column[1:]) != {NOTHING}]
    widths = [max(3, *map(len, column)) for column in columns]
    padded = [[cell.ljust(width) for cell in column] for column, width in zip(columns, widths, strict=True)]
    lines = [f"| {' | '.join(cells)} |" for cells in zip(*padded, strict=True)]
    lines.insert(1, f"|{'|'.join('-' * (width + 2) for width in widths)}|")
    return "\n".join(lines)
