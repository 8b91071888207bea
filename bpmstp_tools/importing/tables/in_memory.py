"""Rows, columns or a data frame that a program holds, as a grid."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...model.errors import InputError
from ...model.words.phrases import shown
from .grid import Grid, Stored, stored


def grid_of(source: Any, label: str) -> Grid:
    """Rows are mappings, sequences under a row of headers, or single values. Columns are a mapping by header."""
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise InputError(f"{label}: {shown(source)} is no file, rows or data frame")
    header, rows = _header_and_rows(source, label)
    grid = Grid(label, [], [], counted="row", header=header and [str(name) for name in header])
    for line, values in enumerate(_with_dates(list(map(list, rows))), 1):
        if any(cells := list(map(typed, values))):
            grid.zone = grid.zone or next(filter(None, map(_zone_name, values)), None)
            grid.rows.append(cells)
            grid.lines.append(line)
    return grid


def _header_and_rows(source: Any, label: str) -> tuple[list[Any] | None, Iterable[Any]]:
    if hasattr(source, "reset_index"):
        # In pandas, an index that only counts the rows is no column.
        is_counting = not any(source.index.names) and source.index.dtype.kind in "iu"
        frame = source.to_frame(source.name or "") if source.ndim == 1 else source
        # With drop=False, a level of the index is a column already.
        levels = [level for level, name in enumerate(source.index.names) if name not in frame.columns]
        frame = frame if is_counting or not levels else frame.reset_index(levels)
        return list(frame.columns), frame.itertuples(index=False, name=None)
    if hasattr(source, "iter_rows") and hasattr(source, "schema"):
        return list(source.columns), source.iter_rows()
    if isinstance(source, Mapping) and source and all(isinstance(cells, Mapping) for cells in source.values()):
        return _indexed_columns(source)
    if isinstance(source, Mapping):
        columns = [list(column) if _is_row(column) else None for column in source.values()]
        if None in columns or len(set(map(len, filter(None, columns)))) > 1:
            raise InputError(f"{label}: each header needs a list of cells, and all lists the same length")
        return list(source), zip(*filter(None, columns), strict=True)
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in source]
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        return header, ([row.get(name) for name in header] for row in rows)
    return None, (row if _is_row(row) else [row] for row in rows)


def _indexed_columns(columns: Mapping[Any, Mapping[Any, Any]]) -> tuple[list[Any], list[list[Any]]]:
    """As DataFrame.to_dict() gives them: each maps the index to its cells. That is a column unless it only counts."""
    index = list(dict.fromkeys(key for cells in columns.values() for key in cells))
    rows = [[cells.get(key) for cells in columns.values()] for key in index]
    is_a_column_already = any(list(cells.values()) == index for cells in columns.values())
    if is_a_column_already or all(isinstance(key, Integral) for key in index):
        return list(columns), rows
    return ["", *columns], [[key, *row] for key, row in zip(index, rows, strict=True)]


def _with_dates(rows: list[list[Any]]) -> list[list[Any]]:
    """pandas and NumPy hold a date as its midnight. So a column of only such times is one of dates, as in its CSV."""
    for column in range(max(map(len, rows), default=0)):
        reaching = [row for row in rows if column < len(row)]
        if all(_midnight_as_date(row[column]) or _is_missing(row[column]) for row in reaching):
            for row in reaching:
                row[column] = _midnight_as_date(row[column])
    return rows


def _midnight_as_date(value: Any) -> date | None:
    """None for anything else, and for Python's own datetime, beside which Python has a type for dates."""
    if hasattr(value, "to_datetime64") and value.tzinfo is None:
        value = value.to_datetime64()
    if isinstance(value, np.datetime64) and value == (day := value.astype("M8[D]")):
        found: date = day.item()
        return found
    return None


def _is_missing(value: object) -> bool:
    return value is None or (not isinstance(value, str) and str(value) in ("nan", "NaN", "NaT", "<NA>"))


def _zone_name(value: object) -> str | None:
    """As zoneinfo or pytz has it. UTC is no place."""
    zone = value.tzinfo if isinstance(value, datetime) else None
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return name if isinstance(name, str) and name != "UTC" else None


def _is_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def typed(value: Any) -> str:
    """As a spreadsheet would hold it. A date or a time is written as ISO 8601 has it."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[s]").item()
    if isinstance(value, Stored):
        return value
    if _is_missing(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, timedelta):
        return f"{round(value.total_seconds())} s"
    if isinstance(value, Real | Decimal):
        return stored(int(value) if isinstance(value, Integral) else float(value))
    return "; ".join(map(typed, value)) if _is_row(value) else str(value).strip()
