"""A workbook's sheets as grids: xlsx, xls or ods."""

import os
import sys
from functools import lru_cache
from typing import Any

import orjson

from ...model.errors import InputError, log
from .grid import MAX_CELLS, Grid, Stored, check_extent, stored

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


@lru_cache(1)
def read_sheets(data: bytes, label: str) -> dict[str, Grid]:
    """The visible sheets that hold anything, by name. Cached, as one workbook may hold all the tables."""
    import subprocess

    # Without -P the script's folder would be searched first, where numbers.py hides the standard library's.
    command = [sys.executable, "-P", os.path.join(os.path.dirname(__file__), "sheet_reader.py"), str(MAX_CELLS)]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()
        log.info("%s: %s", label, said[-500:])
        raise InputError(f"{label}: {_fault(data, said)}")
    sheets = orjson.loads(done.stdout)
    grids = {}
    for name, height, width, hidden, rows in sheets:
        grid = Grid(f"{label}[{name}]" if len(sheets) > 1 else label, [], [])
        check_extent(grid.label, height, width)
        for line, cells in enumerate(rows, 1):
            if any(row := [cell if isinstance(cell, str) else _number(cell) for cell in cells]):
                grid.rows.append(row)
                grid.lines.append(line)
        if any(isinstance(cell, list) and not cell[1] for cells in rows for cell in cells):
            log.warning("%s: a number format shows values in thousands; they are read in full", grid.label)
        if grid.rows:
            margin = min(next(at for at, cell in enumerate(row) if cell) for row in grid.rows)
            grid.rows = [row[margin:] for row in grid.rows] if margin else grid.rows
            grid.hidden_lines = [row + 1 for row in hidden]
            grid.other_sheets = [other for other, *_ in sheets if other != name]
            grids[name] = grid
    return grids


def _number(cell: Any) -> str:
    """A number, or a number with the unit and the scale that its format shows. A scale needs a unit to count."""
    if not isinstance(cell, list):
        return "" if cell is None else stored(cell)
    value, unit, scale = cell
    return Stored(f"{stored(value / scale)} {unit}") if unit else stored(value)


def _fault(data: bytes, said: str) -> str:
    from .sheet_looks import SCALED

    if "ModuleNotFoundError" in said:
        return "workbooks need python-calamine; install it with: pip install python-calamine"
    if any(sign in said for sign in ("Cell limit", "memory allocation", "MemoryError")):
        return "a sheet is over the limit of cells; delete stray cells far from the table, or save it as CSV"
    if said.endswith(SCALED):
        return f"{SCALED}; remove that format, or save the workbook as xlsx"
    if "Password" in said:
        return "the workbook has a password; save a copy without one"
    if b"word/document.xml" in data or b"ppt/presentation.xml" in data:
        return "this is a Word or PowerPoint document, not a workbook; paste its table into one"
    if (
        data.startswith(_ZIP)
        and b"PK\x05\x06" in data[-1024:]
        and b"workbook." not in data
        and b"content.xml" not in data
    ):
        return "this is a zip archive, not a workbook; unpack it first"
    return "not a readable workbook, as it is cut off or damaged; save it again as xlsx or CSV"
