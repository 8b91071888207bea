"""What a column of statuses says of each row."""

from ...replanning.facts import Status
from ..cells import words
from ..cells.numbers import BadCell, is_missing
from ..cells.words import Words
from ..tables.roles import Role, Roles

# The words for each status, in the order in which they are tried.
_WORDS = {
    Status.CANCELLED: Words(
        "cancel* void* deleted rejected withdrawn inactive not_active not_aktiv storn* abgesagt abgelehnt entfallt "
        "gestrichen geloscht inaktiv annul* anulad* geannuleerd"
    ),
    Status.NOT_STARTED: Words(
        "not_start* not_begun not_yet nicht_begonnen nicht_gestartet noch_nicht planned scheduled open pending waiting "
        "queued new to_do todo released confirmed approved booked fixed firm tentative requested ok 0_% geplant offen "
        "wartet bestatigt genehmigt freigegeben fest prevu* planifi* confirm* pendiente gepland"
    ),
    Status.RUNNING: Words(
        "running started begun in_progress ongoing active wip lauft laufend begonnen gestartet in_arbeit aktiv en_cours"
    ),
    Status.DONE: Words(
        "done finished complete* closed ended 100_% fertig erledigt beendet abgeschlossen termin* klaar"
    ),
}

STATUS = Role("status", words.STATUS | Words("progress complete* finished fortschritt erledigt stor*iert abgesagt"))


def read_statuses(roles: Roles) -> list[Status | None]:
    """A yes or a no answers the header, as under "cancelled"."""
    if (column := roles.get("status")) is None:
        return [None] * len(roles.table.lines)

    def read(cell: str, _: int) -> Status | None:
        if is_missing(cell):
            return None
        text = column.header if words.is_yes(cell) else f"not {column.header}" if words.NO.are(cell) else cell
        status = next((status for status, own in _WORDS.items() if own.begin(text)), None)
        if status is None and not words.NO.are(cell):
            raise BadCell(f"is not planned, running, done or cancelled; mend it, or {roles.table.ignoring(column)}")
        return status

    return roles.table.read(column, "status", read)
