"""What a column of statuses says of each row."""

from ...replanning.facts import Status
from ..cells import words
from ..cells.numbers import BadCell, is_missing
from ..cells.statuses import status_in
from ..cells.words import Words
from ..tables.roles import Role, Roles
from ..tables.row_filters import picking

STATUS = Role("status", words.STATUS | Words("progress complete* finished fortschritt erledigt stor*iert abgesagt"))


def read_statuses(roles: Roles) -> list[Status | None]:
    """A yes or a no answers the header, as under "cancelled". A row that --where has kept may have any status."""
    if (column := roles.get("status")) is None:
        return [None] * len(roles.table.lines)
    table, is_plan = roles.table, roles.table.kind == "plan"

    def read(cell: str, _: int) -> Status | None:
        if is_missing(cell):
            return None
        text = column.header if words.is_yes(cell) else f"not {column.header}" if words.NO.are(cell) else cell
        status = status_in(text)
        if status is None and not words.NO.are(cell) and (is_plan or column.position not in table.filtered):
            advice = f"mend it, or {table.ignoring(column)}"
            advice = advice if is_plan else f"{picking(table, column)}; to read all rows, {table.ignoring(column)}"
            raise BadCell(f"is not planned, running, stopped, done or cancelled; {advice}")
        return status

    return roles.table.read(column, "status", read)
