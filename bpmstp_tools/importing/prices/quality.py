"""A column beside a series that marks some of its values as missing."""

from collections import Counter
from decimal import Decimal

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.words import Words
from ..tables.table import Column, Table

_MISSING = Words(
    "missing invalid no_data no_reading no_value not_available unavailable not_valid bad error fault faulty gap "
    "fehlt fehlend* ungultig* gestort* kein_wert keine_daten nicht_verwendbar* manquant* invalide falta* mancant? "
    "ontbre* saknas mangler puuttuu brak"
)
_VALID = Words("valid is_valid ok gultig valide")
_QUALITY = words.STATUS | Words("quality qualit* qual flag* validity kwaliteit calidad kvalitet kennzeichen")
_MOST_MARKS = 12


def without_marked(table: Table, others: list[Column], values: list[Decimal | None]) -> list[Decimal | None]:
    """The `values`, with None where one of the `others` says that there is none."""
    for column in others:
        marks = set(column.cells)
        if column.position in table.given or not 1 < len(marks) <= _MOST_MARKS:
            continue
        missing = {mark for mark in marks if _says_missing(column.header, mark)}
        if rows := [row for row, mark in enumerate(column.cells) if mark in missing and values[row] is not None]:
            place, mark = table.place(rows[0]), shown(column.cells[rows[0]])
            log.warning("%s: %s is %s, so its value is left out%s", place, shown(column.name), mark, and_more(rows))
            values = [None if mark in missing else value for mark, value in zip(column.cells, values, strict=True)]
        # An inverter has a status of its own for the night.
        if _QUALITY.within(column.header) and table.name != "solar" and not words.CLOCK_CHANGE.within(column.header):
            _refuse_marked_zeros(table, column, values)
    return values


def _says_missing(header: str, mark: str) -> bool:
    if mark and words.is_yes_or_no(mark):
        return _MISSING.within(header) if words.is_yes(mark) else _VALID.are(header)
    return _MISSING.within(mark) and not Words("no_error no_fault kein_fehler").within(mark)


def _refuse_marked_zeros(table: Table, column: Column, values: list[Decimal | None]) -> None:
    """A code that we do not know, and that only ever stands beside a 0."""
    pairs = [(mark, value) for mark, value in zip(column.cells, values, strict=True) if value is not None]
    sound = Counter(mark for mark, value in pairs if value)
    if sound and (code := next((mark for mark, _ in pairs if mark not in sound), None)) is not None:
        keep = " ".join(table.keeping(column, mark) for mark, _ in sound.most_common())
        raise InputError(
            f"{table.label}: each row with {shown(code)} in {shown(column.name)} has 0, which may stand for a missing "
            f"value; if it does, add {keep}, and if not, {table.ignoring(column)}"
        )
