"""The series in an XML document as a grid. No entity is expanded, and nothing is fetched."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from xml.parsers.expat import ErrorString, ExpatError

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells.measures import iso_seconds
from .grid import MAX_CELLS, Grid, Stored, check_extent
from .json_rows import series_grid

_NUMBER = re.compile(r"-?[0-9]+\.[0-9]+")
# The curve type in which a point that repeats the one before it is left out.
_VARIABLE_BLOCKS = "A03"


def is_xml(text: str) -> bool:
    head = text[:4096].lstrip()
    has_tags = re.match(r"<[!\w:.-]+[^<>]*>\s*<", head) and text.rstrip().endswith(">")
    return head.startswith(("<?xml", "<!DOCTYPE")) or bool(has_tags)


def read_xml(text: str, label: str) -> Grid:
    if text.count("<") > MAX_CELLS:
        raise InputError(f"{label}: over the limit of {MAX_CELLS:,} tags; export a shorter period")
    document = _parse(text, label)
    root = next(iter(document.values()))
    if isinstance(root, dict) and "TimeSeries" in root:
        return _market_grid(_listed(root["TimeSeries"]), label)
    if isinstance(root, dict) and isinstance(reason := root.get("Reason"), dict):
        raise InputError(f"{label}: holds no prices, but the answer {shown(reason.get('text'))}")
    return series_grid(root, label)


def _parse(text: str, label: str) -> dict[str, Any]:
    """As JSON would have it: an element is its text, or an object of its attributes and children."""
    import xmltodict

    try:
        return dict(xmltodict.parse(text.lstrip(), cdata_key="value", postprocessor=_member))
    except ExpatError as error:
        raise InputError(f"{label}:{error.lineno}: not valid XML: {ErrorString(error.code)}") from None
    except ValueError:
        raise InputError(f"{label}: declares an entity, which is not read; remove it") from None


def _member(_: object, key: str, value: Any) -> tuple[str, Any] | None:
    """Namespaces are dropped. In XML, a point in a number is a decimal point."""
    if key == "@xmlns" or (key.startswith("@") and ":" in key):
        return None
    is_decimal = isinstance(value, str) and _NUMBER.fullmatch(value)
    return key.removeprefix("@").rpartition(":")[2], Stored(value) if is_decimal else value or ""


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _market_grid(series: list[Any], label: str) -> Grid:
    """An IEC 62325 document, as ENTSO-E publishes: a point's time follows from its position in its period."""
    try:
        records = [row for one in series for period in _listed(one["Period"]) for row in _rows(one, period, label)]
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        lacking = f"lacks {error}" if isinstance(error, KeyError) else "has a faulty time or position"
        raise InputError(f"{label}: a TimeSeries {lacking}; download the document again") from None
    if not records:
        raise InputError(f"{label}: the document has no points")
    names = list(dict.fromkeys(key for record in records for key in record))
    rows = [[record.get(name, "") for name in names] for record in records]
    return Grid(label, rows, list(range(1, len(rows) + 1)), ",", counted="point", header=names)


def _rows(series: dict[str, Any], period: dict[str, Any], label: str) -> Iterator[dict[str, str]]:
    texts = {key: it.get("value") if isinstance(it, dict) else it for key, it in series.items() if key != "mRID"}
    # With a letter before it, a number that only names a series is not taken for a price.
    about = {key: f"no. {it}" if it.isdecimal() else it for key, it in texts.items() if isinstance(it, str)}
    begin, end = (datetime.fromisoformat(period["timeInterval"][key]) for key in ("start", "end"))
    step = timedelta(seconds=float(iso_seconds(period["resolution"]) or 0))
    points = {int(point["position"]): point for point in _listed(period["Point"])}
    count = (end - begin) // step if step else -1
    if count < max(points) or min(points) < 1:
        raise ValueError
    check_extent(label, count, len(about) + 4)
    point = None
    for position in range(1, count + 1):
        point = points.get(position, point if about.get("curveType") == _VARIABLE_BLOCKS else None)
        if point:
            start, stop = (f"{begin + step * (position - back):%Y-%m-%dT%H:%M%z}" for back in (1, 0))
            own = {key: it for key, it in point.items() if key != "position" and isinstance(it, str)}
            yield {"start": start, "end": stop, **own, "resolution": period["resolution"], **about}
