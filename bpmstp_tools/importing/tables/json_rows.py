"""The series in a JSON document as a grid, wherever in the document it is."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import orjson

from ...model.errors import InputError, log
from ...model.words.phrases import listing
from ...records.losses import refuse_repeated_keys
from ..cells import words
from ..cells.numbers import is_number
from ..cells.stamps import parse_span
from .grid import MAX_CELLS, Grid, Stored, check_extent, stored
from .layout import is_date, is_value

_DEEPEST = 12
# A row of more values than this, with no names, is not a time and a price.
_WIDEST_UNNAMED = 8
_NUMBERING = words.TIME | words.MONTH | words.YEAR | words.CODE | words.SERIES
_Record = dict[str, str]
# Comment lines, and the fence around text that was copied from a page.
_ASIDE = re.compile(r"^[ \t]*+(?://|```).*", re.MULTILINE)
# What Python writes for a price that is not there.
_NOT_A_NUMBER = re.compile(r"([:,\[]\s*+)NaN(?=\s*+[,\]}])")


class _Series(NamedTuple):
    """`parents` are the single values of the objects that hold it, but for the document's own."""

    path: str
    records: list[_Record]
    parents: _Record


def is_json(text: str) -> bool:
    return re.match(r'\s*+(?:\{\s*+["}]|\[\s*+(?:[\[{\]"]|-?[\d.]+\s*[,\]]))', _ASIDE.sub("", text[:4096])) is not None


def read_json(text: str, label: str) -> Grid:
    if text.count(",") > MAX_CELLS:
        raise InputError(f"{label}: over the limit of {MAX_CELLS:,} values; export a shorter period")
    return series_grid(_parse(_NOT_A_NUMBER.sub(r"\1null", _ASIDE.sub("", text)), label), label)


def series_grid(document: Any, label: str) -> Grid:
    """The longest series in a document of objects and lists."""
    notes: list[str] = []
    found = [series for series in _series(document, "", {}, notes, _DEEPEST) if any(series.records)]
    if not found:
        raise InputError(f"{label}: holds no list of values")
    keys = max(found, key=lambda series: len(series.records)).records[0].keys()
    alike = [series for series in found if series.records[0].keys() == keys]
    if len(found) > 1 and len(keys) > _WIDEST_UNNAMED and all(map(str.isdigit, keys)):
        lists = listing(series.path for series in found)
        raise InputError(f"{label}: holds tables of bare numbers, and no series of prices: {lists}; write it as bands")
    for path, records, _ in found:
        if records[0].keys() != keys and len(records) > 1:
            log.warning('%s: the list "%s" is not used', label, path)
    # Lists such as "today" and "tomorrow" run on; if they are zones instead, the extra column tells them apart.
    inherited = _inherited_keys(alike)
    records = []
    for path, some, parents in alike:
        more = {key: parents.get(key, "") for key in inherited} | ({"list": path} if len(alike) > 1 else {})
        records += [record | more for record in some]
    names = list(dict.fromkeys(key for record in records for key in record))
    check_extent(label, len(records), len(names))
    rows = [[record.get(name, "") for name in names] for record in records]
    grid = Grid(label, rows, list(range(1, len(rows) + 1)), ",", notes, "item")
    if not all(name.isdigit() for name in names):
        grid.header = names
    return grid


def _inherited_keys(alike: list[_Series]) -> list[str]:
    """Those that tell the lists apart, or give the rows a date. A parent's own figures, such as a mean, do neither."""
    first = alike[0]
    has_date = any((span := parse_span(cell)) and span[0].date for cell in first.records[0].values())
    keys = []
    for key, value in first.parents.items():
        is_varied = any(series.parents.get(key) != value for series in alike)
        is_day = not has_date and is_date(value) and not words.MADE_ON.within(key)
        is_figure = is_number(value) and not _NUMBERING.within(key)
        if key not in first.records[0] and (is_day or is_varied) and not is_figure:
            keys.append(key)
    return keys


def _names_of(items: list[Any]) -> list[str]:
    """Objects with a name each and no time, such as areas, are the columns of a row, and no series."""
    if len(items) <= 3 or not all(isinstance(item, dict) for item in items) or any(map(words.TIME.within, items[0])):
        return []
    named = ([item.get(key) for item in items] for key in items[0])
    texts = (names for names in named if all(isinstance(name, str) and not is_value(name) for name in names))
    return next((names for names in texts if len(set(names)) == len(names)), [])


def _parse(text: str, label: str) -> Any:
    try:
        return _document(text, label)
    except orjson.JSONDecodeError as error:
        try:
            return [_document(line, label) for line in text.split("\n") if line.strip()]
        except orjson.JSONDecodeError:
            raise InputError(f"{label}:{error.lineno}: not valid JSON: {error.msg}") from None


def _document(text: str, label: str) -> Any:
    document = orjson.loads(text)
    try:
        refuse_repeated_keys(text)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    except RecursionError:
        raise InputError(f"{label}: is nested too deep to be a table") from None
    return document


def _cell(value: Any) -> str:
    if type(value) in (int, float):
        return stored(value)
    return value if isinstance(value, Stored) else "" if value is None else str(value).strip()


def _flat(value: Any, path: str, depth: int) -> _Record:
    if not isinstance(value, dict | list):
        return {path or "1": _cell(value)}
    record: _Record = {}
    keys = value if isinstance(value, dict) else _names_of(value) or range(1, len(value) + 1)
    for key, inner in zip(keys, value.values() if isinstance(value, dict) else value, strict=True) if depth else ():
        name = f"{path}.{key}" if path else str(key)
        if isinstance(inner, (dict, list)):
            record |= _flat(inner, name, depth - 1)
        else:
            record[name] = _cell(inner)
    return record


def _holds_series(value: Any, depth: int) -> bool:
    if isinstance(value, dict):
        return depth > 0 and any(_holds_series(inner, depth - 1) for inner in value.values())
    if not isinstance(value, list) or not depth:
        return False
    return (len(value) > 3 and not _names_of(value)) or any(
        isinstance(it, dict) and _holds_series(it, depth - 1) for it in value[:1]
    )


def _under_column_names(node: dict[str, Any]) -> list[_Record]:
    """Rows that are lists, with their names in "columns" or "fields", and perhaps their times in "index"."""
    names, rows, index = node.get("columns") or node.get("fields"), node.get("data"), node.get("index")
    if not (isinstance(names, list) and isinstance(rows, list)):
        return []
    if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
        return []
    names = [_cell(name.get("name") if isinstance(name, dict) else name) for name in names]
    if len(set(names)) < len(names):
        return []
    if isinstance(index, list) and len(index) == len(rows) and index[:1] != [0]:
        names, rows = ["time index", *names], [[key, *row] for key, row in zip(index, rows, strict=True)]
    return [dict(zip(names, map(_cell, row), strict=True)) for row in rows]


def _series(node: Any, path: str, parents: _Record, notes: list[str], depth: int) -> Iterator[_Series]:
    """Each series under `node`, with its path. Single values on the way, such as a unit, are added to `notes`."""
    if not depth or not node:
        return
    if isinstance(node, list):
        if all(isinstance(item, dict) for item in node) and _holds_series(node[0], depth):
            for index, item in enumerate(node, 1):
                yield from _series(item, f"{path}.{index}".lstrip("."), parents, notes, depth - 1)
        else:
            yield _Series(path, [_flat(item, "", depth) for item in node], parents)
    elif all(re.match(r"\d+[-:./]\d|\d{10}", key) for key in node):
        yield _Series(path, [{"time": key} | _flat(value, "price", depth) for key, value in node.items()], parents)
    elif named := _under_column_names(node):
        notes += [f"{key}: {_cell(value)}" for key, value in node.items() if not isinstance(value, dict | list)]
        yield _Series(path, named, parents)
    else:
        columns: dict[int, dict[str, list[Any]]] = {}
        if path:
            parents = parents | {key: _cell(it) for key, it in node.items() if not isinstance(it, dict | list)}
        for key, value in node.items():
            if key == "schema":
                continue
            if isinstance(value, dict) and value and list(value) == list(map(str, range(len(value)))):
                # A column as pandas writes it.
                value = list(value.values())
            if not isinstance(value, dict | list):
                notes.append(f"{key}: {_cell(value)}")
            elif isinstance(value, list) and value and not any(isinstance(item, dict | list) for item in value):
                columns.setdefault(len(value), {})[key] = value
            else:
                yield from _series(value, f"{path}.{key}".lstrip("."), parents, notes, depth - 1)
        for length, lists in columns.items():
            rows = [{key: _cell(values[row]) for key, values in lists.items()} for row in range(length)]
            yield _Series(", ".join(lists), rows, parents)
