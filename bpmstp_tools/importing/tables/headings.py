"""What titles say of a table's rows: their date, which becomes a column, and their time zone."""

import re
from dataclasses import replace
from datetime import tzinfo
from itertools import accumulate

from ...model.errors import log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.moments import Calendar
from ..cells.stamps import BadDate, day_numbers, wall_text
from ..cells.zone_words import mentions
from ..cells.zones import DAY, zone_notice
from .layout import is_date
from .table import Column, Table

_DATE = re.compile(r"\b[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2,4}\b")
# Fewer rows are bands that hold for many days.
_LEAST_ROWS = 23


def with_heading_dates(table: Table, use_title: bool) -> Table:
    """For a table that has no column of dates. `use_title` lets a date within a title's words count."""
    if len(table.lines) < _LEAST_ROWS:
        return table
    rows = [[cell for cell in row if cell] for row in zip(*(column.cells for column in table.columns), strict=True)]
    headings = [row[0] if len(row) == 1 and is_date(row[0]) else "" for row in rows]
    first = headings[0] or next(filter(is_date, reversed(table.notes)), "")
    if not any(headings):
        first = (first or date_in_title(table.notes)) if use_title else ""
        first = first and _in_order_of(first, table.notes)
        if first:
            log.warning("%s: the date %s is taken from the title; --from gives another", table.label, shown(first))
    if not first:
        return table
    dates = list(accumulate(headings, lambda above, own: own or above, initial=first))[1:]
    dated = replace(table, columns=[*table.columns, Column("date", 0, dates)])
    return dated.keep(row for row, heading in enumerate(headings) if not heading)


def _in_order_of(date: str, titles: list[str]) -> str:
    """Another date in the titles may show whether the day comes first."""
    others = [other for title in titles for other in _DATE.findall(title[:400]) if other != date]
    try:
        return wall_text(DAY * day_numbers([date, *others], None, False)[date])[:10] if others else date
    except BadDate:
        return date


def date_in_title(titles: list[str]) -> str:
    dates = {date for title in titles if not words.MADE_ON.within(title) for date in _DATE.findall(title[:400])}
    return dates.pop() if len(dates) == 1 else ""


def zone_of(table: Table, columns: list[Column]) -> tzinfo | None:
    """That of the first of these headers to name one, or else of a title. A time of export has a zone of its own."""
    titles = list(filter(words.ZONE.within, table.notes))
    for note in table.notes:
        if not words.MADE_ON.within(note) and not re.search(r"(?<![-+\d])\d?\d:\d\d", note):
            # A key such as utc_offset names no zone.
            titles.append(re.sub(r"(?i)^\S*(?:utc|gmt)\S*: ", "", note))
    found = [it for column in columns for it in mentions(column.header, is_header=True)]
    found += [it for title in titles for it in mentions(title, is_header=False)]
    zone = next((it.zone for it in found if it.is_plain), table.zone)
    if found and zone is None:
        flag = f"--timezone {table.scope}{found[0].zone}"
        table.notice_once(f"{shown(found[0].text)} is not taken for a time zone; if it is one, give {flag}")
    return zone


def notice_zone(table: Table, zone: tzinfo | None, calendar: Calendar | None) -> None:
    """For a table in another zone than the plan's."""
    if zone and calendar and (notice := zone_notice(zone, calendar.zone, calendar.edges())):
        table.notice_once(notice)
