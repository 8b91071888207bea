"""The files of the public benchmark of Wang et al. (2018) and Anghinolfi, Paolucci and Ronco (2021).

Instance N has three columns of numbers: its jobs in Data_pN.txt, its machines in Data_eN.txt and its prices in
Data_cN.txt. A published front is results/METHOD/RUN/NAME_N.csv or results/METHOD/NAME_N.csv, with a makespan and a
cost on each line.
"""

import os
import re
from collections.abc import Container, Iterable, Iterator
from pathlib import Path

from ..model.errors import InputError, log
from ..model.fields.scalars import LARGEST_INDEX
from ..model.front import Front, Point
from ..model.instance import Instance
from ..model.words.phrases import shown
from .cells.money import is_unit_text
from .cells.numbers import BadCell, is_missing, is_number, parse_number, shown_decimal_mark
from .tables.delimited import split_text
from .tables.grid import Grid
from .tables.source import FilePath, decode, file_label, read_bytes

_DATA_FILE = re.compile(r"data_([pec])([0-9]{1,9})\.txt", re.IGNORECASE)
_FRONT_FILE = re.compile(r"(?:(.*)[-_ ])?([0-9]{1,9})")
_RUN_FOLDER = re.compile(r"(?:run|seed)?[-_ ]?([0-9]{1,9})", re.IGNORECASE)
_FRONT_SUFFIXES = (".csv", ".txt", ".tsv", ".dat")


def read_benchmark(folder: FilePath, select: Container[int] | None = None) -> Iterator[Instance]:
    """The instances in `folder` or its instances subfolder, in numeric order. `select` holds the numbers to keep."""
    files = _data_files(Path(folder))
    numbers = sorted(number for number in files if select is None or number in select)
    if not numbers:
        raise InputError(f"{folder}: --select matches none of its instances, {min(files)} to {max(files)}")
    for number in numbers:
        some_file = next(iter(files[number].values()))
        if lacking := [letter for letter in "pec" if letter not in files[number]]:
            raise InputError(f"{some_file.parent}: instance {number} lacks Data_{lacking[0]}{number}.txt")
        durations, rates, prices = (_column(files[number][letter]) for letter in "pec")
        try:
            instance = Instance(durations, rates, prices, str(number))
        except InputError as error:
            raise InputError(f"{some_file.parent}: instance {number}: {error}") from None
        yield instance


def _data_files(folder: Path) -> dict[int, dict[str, Path]]:
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; --benchmark takes a clone of the benchmark's repository")
    for place in folder, *(path for path in folder.iterdir() if path.name.lower() == "instances" and path.is_dir()):
        files: dict[int, dict[str, Path]] = {}
        for path in place.iterdir():
            if match := _DATA_FILE.fullmatch(path.name):
                files.setdefault(int(match[2]), {})[match[1].lower()] = path
        if files:
            return files
    raise InputError(f"{folder}: no Data_pN.txt, Data_eN.txt or Data_cN.txt here or under instances/")


def _numeric_rows(path: FilePath, pairs: bool) -> tuple[list[str], Grid]:
    """The last line of words above the numbers, and the rows from the first number on, without comments."""
    label = file_label(path)
    grid = split_text(decode(read_bytes(path), label), label, pairs)
    header: list[str] = []
    body = Grid(label, [], [])
    for line, row in zip(grid.lines, grid.rows, strict=True):
        cells = [cell for cell in row if cell]
        is_faulty = any(map(is_missing, cells)) or re.search(r"\b\d|\binf|#\w+[!?/]", " ".join(cells), re.IGNORECASE)
        if not body.rows and not is_faulty:
            header = cells[cells[0] == "#" :]
        elif cells[0] != "#" and not cells[0].startswith("# "):
            body.rows.append(cells)
            body.lines.append(line)
    return header, body


def _decimal_mark(grid: Grid) -> str | None:
    """The mark that the file gives away. Failing that, a point, as programs write it."""
    cells = [cell for row in grid.rows for cell in row]
    return shown_decimal_mark(cells) or (None if any("," in cell for cell in cells) else ".")


def _value(cell: str, mark: str | None, place: str) -> float:
    try:
        value, unit = parse_number(cell, mark)
        if unit and not is_unit_text(unit):
            raise BadCell("is not a number")
    except BadCell as error:
        raise InputError(f"{place}: {shown(cell)} {str(error).partition(';')[0]}") from None
    return float(value)


def _column(path: Path) -> list[float]:
    _, grid = _numeric_rows(path, pairs=False)
    if not grid.rows:
        raise InputError(f"{path}: holds no numbers")
    for line, row in zip(grid.lines, grid.rows, strict=True):
        if len(row) > 1 and len(grid.rows) > 1:
            raise InputError(f"{grid.place(line)}: {len(row)} values on a line; expected one")
    mark, rows = _decimal_mark(grid), zip(grid.lines, grid.rows, strict=True)
    return [_value(cell, mark, grid.place(line)) for line, row in rows for cell in row]


def read_fronts(
    paths: Iterable[FilePath],
    select: Container[int] | None = None,
    *,
    instance: str | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
) -> Iterator[Front]:
    """The fronts in `paths`, which are files, or folders of them at any depth.

    `select` keeps only the instances with those numbers. Each front is labelled from its path, but for the `instance`,
    `algorithm` or `seed` that is given.
    """
    seen: dict[tuple[object, ...], FilePath] = {}
    for path in (file for given in paths for file in _front_files(given)):
        number, method, run = _labels(path)
        if select is not None and (number is None or number not in select):
            continue
        if instance is None and number is None:
            raise InputError(f"{file_label(path)}: its name does not end in an instance number; give --instance NAME")
        labels = instance or str(number), algorithm or method, run if seed is None else seed
        if labels in seen:
            raise InputError(f"{path}: the same instance, algorithm and seed as {seen[labels]}; import them apart")
        seen[labels] = path
        yield Front(_points(path), instance=labels[0], algorithm=labels[1], seed=labels[2])
    if not seen:
        raise InputError("--select matches none of the front files")


def _front_files(given: FilePath) -> list[FilePath]:
    if not os.path.isdir(given):
        return [given]
    found: list[tuple[tuple[str, int, int], Path]] = []
    for path in Path(given).rglob("*"):
        is_hidden = any(part.startswith(".") for part in path.relative_to(given).parts)
        if path.suffix.lower() in _FRONT_SUFFIXES and not is_hidden and path.is_file():
            number, method, run = _labels(path)
            if number is None:
                log.info("%s: skipped, as its name does not end in an instance number", path)
            else:
                found.append(((method, run or 0, number), path))
    if not found:
        raise InputError(f"{given}: no front files such as res_1.csv in this folder")
    return [path for _, path in sorted(found)]


def _labels(path: FilePath) -> tuple[int | None, str, int | None]:
    """The instance number, method and run number that a path tells."""
    file = Path(os.path.abspath(path))
    named = _FRONT_FILE.fullmatch(file.stem)
    run = _RUN_FOLDER.fullmatch(file.parent.name)
    method = (file.parent.parent if run else file.parent).name.lower() if path != "-" else ""
    return int(named[2]) if named else None, method or "imported", int(run[1]) if run and path != "-" else None


def _objective_columns(header: list[str]) -> list[int] | None:
    """Where the makespan and the cost are, if the header tells."""
    makespans, costs = (
        [at for at, name in enumerate(header) if re.search(pattern, name, re.IGNORECASE)]
        for pattern in ("makespan|c_?max", "cost|tec|energy")
    )
    if len(header) == 2 and costs == [0]:
        return [1, 0]
    return makespans + costs if len(makespans) == len(costs) == 1 else None


def _points(path: FilePath) -> tuple[Point, ...]:
    header, grid = _numeric_rows(path, pairs=True)
    columns, mark = _objective_columns(header), _decimal_mark(grid)
    points = []
    for line, row in zip(grid.lines, grid.rows, strict=True):
        place = grid.place(line)
        if len(row) == 1:
            row = row[0].split()
        if columns and len(row) == len(header):
            row = [row[column] for column in columns]
        if len(row) != 2 or not all(map(is_number, row)):
            raise InputError(f"{place}: expected a makespan and a cost, found {shown(' '.join(row))}")
        makespan, cost = (_without_noise(_value(cell, mark, place)) for cell in row)
        if not makespan.is_integer() or not 0 <= makespan <= LARGEST_INDEX:
            raise InputError(f"{place}: the makespan {makespan:g} is not a whole number of slots")
        points.append((int(makespan), cost))
    if not points:
        log.warning("%s: holds no points", grid.label)
    return tuple(points)


def _without_noise(value: float) -> float:
    """A solver's sums are off from about the twelfth digit: 38960.9999998773 stands for 38961."""
    short = float(f"{value:.9g}")
    return short if not value.is_integer() and abs(value - short) <= 2e-11 * abs(value) else value
