"""Puts the page together: its skeleton, its style, its scripts, and the data as JSON."""

import html
import re
from collections.abc import Iterable
from importlib.resources import files

import orjson

from ...records.runs import Group
from ..text import printable
from .data import report_data

_SCRIPTS = (
    *("elements.js", "clock.js", "rows.js", "deadline.js", "whatifs.js", "front.js", "chart.js", "curves.js"),
    *("gantt.js", "batches.js", "legend.js", "sheets.js", "details.js", "readout.js", "viewport.js", "facts.js"),
    *("choice.js", "main.js"),
)
_STYLES = "style.css", "charts.css", "phone.css", "print.css"


def report_page(groups: Iterable[Group], title: str) -> bytes:
    """Users' text reaches the page only as JSON, and the scripts only ever set it as text."""
    folder = files(__package__)
    parts = {
        "title": html.escape(printable(title)),
        "style": "\n".join((folder / name).read_text("utf-8") for name in _STYLES),
        "data": orjson.dumps(report_data(groups)).decode().replace("<", "\\u003c"),
        "script": "\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS),
    }
    return re.sub(r"{{(\w+)}}", lambda found: parts[found[1]], (folder / "page.html").read_text("utf-8")).encode()
