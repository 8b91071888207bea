"""A program that reads a workbook on stdin, and writes its visible sheets to stdout as JSON.

It runs apart because, on a damaged file, the workbook library may panic, abort or ask for all memory. It is started
as a script, and imports nothing of the package.
"""

import io
import resource
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import orjson

MEMORY_BYTES = 2 << 30
CPU_SECONDS = 60
_DAY_ZERO = datetime(1899, 12, 31)


def _plain(cell: object) -> object:
    """A number as it is, and all else as text."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # A time of 24:00 or more, in a format without days, is stored as a date in the first days of the calendar.
        if moment.year < 1901 or (moment.year, moment.month) == (1904, 1):
            return _plain(moment - (_DAY_ZERO if moment.year < 1901 else datetime(1904, 1, 1)))
        # Times filled down by a formula drift by fractions of a second.
        return (moment + timedelta(seconds=0.5)).isoformat(" ", "seconds") if moment is cell else cell.isoformat()
    if isinstance(cell, time):
        cell = datetime.combine(_DAY_ZERO, cell) - _DAY_ZERO
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return cell


def _sheets(data: bytes, most_cells: int) -> list[object]:
    """Each sheet's name, first row number, height, width and, unless it is too large, its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: list[object] = []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            fits = sheet.height * sheet.width <= most_cells
            rows = [list(map(_plain, row)) for row in sheet.to_python()] if fits else []
            sheets.append((about.name, 1 + (sheet.start or (0, 0))[0], sheet.height, sheet.width, rows))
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
