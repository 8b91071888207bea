"""Columns of the job table that bind nothing, whatever they look like, and only go on into the plan's CSV."""

from ..cells.words import Words
from ..tables.roles import Role
from ..tables.table import Column

# It leads the header of such a column, and is no part of it in the plan's CSV.
NOTE = "note: "


def is_note(column: Column) -> bool:
    return column.header.startswith(NOTE)


NOTES = Role("note", Words("note"), is_note, takes_many=True, is_label=True)
