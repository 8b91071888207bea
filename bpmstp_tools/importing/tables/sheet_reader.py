"""A program that reads a workbook on stdin, and writes its visible sheets to stdout as JSON.

It runs apart because, on a damaged file, the workbook library may panic, abort or ask for all memory. It is started
as a script, and imports nothing of the package.
"""

import io
import math
import os
import re
import resource
import runpy
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

import orjson

MEMORY_BYTES = 2 << 30
CPU_SECONDS = 60
_DAY_ZERO = datetime(1899, 12, 31)
_HALF_SECOND = timedelta(seconds=0.5)
_DRIFT_SECONDS = 0.02


def _plain(cell: object) -> object:
    """A number as it is, and all else as text."""
    if isinstance(cell, str):
        # An ods file's time of 24:00 or more comes as it is stored.
        long = re.fullmatch(r"PT(\d+)H(\d\d)M(\d\d)(?:\.\d+)?S", cell)
        return ":".join(long.groups()) if long else cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # A time of 24:00 or more, in a format without days, is stored as a date in the first days of the calendar.
        if moment.year < 1901 or (moment.year, moment.month) == (1904, 1):
            return _plain(moment - (_DAY_ZERO if moment.year < 1901 else datetime(1904, 1, 1)))
        # Times filled down by a formula drift by fractions of a second.
        rounded = min(moment, datetime.max - _HALF_SECOND) + _HALF_SECOND
        return rounded.isoformat(" ", "seconds") if moment is cell else cell.isoformat()
    if isinstance(cell, time):
        cell = datetime.combine(_DAY_ZERO, cell) - _DAY_ZERO
    if isinstance(cell, timedelta):
        # Fractions of a second count in a cycle time. Beside a whole minute, or in hours, they are drift.
        total = cell.total_seconds()
        is_exact = 0 < total < 3600 and abs(math.remainder(total, 60)) > _DRIFT_SECONDS
        minutes, seconds = divmod(round(total, 3) if is_exact else round(total), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return cell


def _as_shown(rows: list[list[object]], looks: Any) -> list[list[object]]:
    """`rows` begin at the sheet's first cell. A merged cell holds for each row that has something of its own."""
    for (row, column), text in looks.texts.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (row, column), unit in looks.units.items():
        if row < len(rows) and column < len(rows[row]) and isinstance(rows[row][column], int | float):
            rows[row][column] = [rows[row][column], *unit]
    for row, column in looks.timed:
        if row < len(rows) and column < len(rows[row]) and re.fullmatch(r"\d{4}-\d\d-\d\d", str(rows[row][column])):
            rows[row][column] = f"{rows[row][column]} 00:00:00"
    is_used = [any(cell != "" for cell in row) for row in rows]
    for (top, column), (bottom, _) in looks.merged:
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if is_used[row] and column < min(len(rows[top]), len(rows[row])):
                rows[row][column] = rows[top][column]
    return rows


def _sheets(data: bytes, most_cells: int) -> list[object]:
    """Each sheet's name, height, width, hidden rows and, unless it is too large, its rows from the first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    all_looks = runpy.run_path(os.path.join(os.path.dirname(__file__), "sheet_looks.py"))["looks_of"](data)
    sheets: list[object] = []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            looks = all_looks[about.name]
            sheet = workbook.get_sheet_by_name(about.name, load_merged_cells=not looks.is_open_document)
            if not looks.is_open_document:
                looks.merged = sheet.merged_cell_ranges
            top, left = sheet.start or (0, 0)
            rows: list[list[object]] = []
            if sheet.height * (left + sheet.width) <= most_cells:
                rows = [[] for _ in range(top)] + [[""] * left + list(map(_plain, row)) for row in sheet.to_python()]
                rows = _as_shown(rows, looks)
            sheets.append((about.name, sheet.height, left + sheet.width, looks.hidden, rows))
    return sheets


if __name__ == "__main__":
    for limit, most in (
        (resource.RLIMIT_AS, MEMORY_BYTES),
        (resource.RLIMIT_CPU, CPU_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        # A limit may be lower already, and not every system lets memory be limited.
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (most, most))
    sys.stdout.buffer.write(orjson.dumps(_sheets(sys.stdin.buffer.read(), int(sys.argv[1]))))
