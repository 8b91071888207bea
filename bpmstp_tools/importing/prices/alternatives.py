"""Rows of a price sheet of which only one applies to a site, such as those for each voltage or size of customer."""

import re
from collections.abc import Sequence

from ...model.errors import InputError
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.measures import energy_unit, power_unit
from ..cells.money import names_money
from ..cells.numbers import is_missing, is_number
from ..cells.words import Words, folded
from ..tables.table import Column, Table, quoted
from .price_column import is_label

BELOW = Words("up_to upto below under less_than first bis unter erste* jusqu* moins hasta fino tot tom")
ABOVE = Words(
    "above over more_than beyond exceeding excess from ab uber ueber mehr_als dela plus_de desde mas_de oltre "
    "vanaf boven"
)
_KIND_OF_SITE = Words(
    "voltage *spannung* tension tensione *spanning lv mv hv ns ms hs bt mt hta htb kv residential domestic commercial "
    "household* haushalt* gewerbe* tarifkunde* sondervertrag* tier stufe staffel tranche tramo scaglione schijf option "
    "variant* small large primary secondary"
)
_CHOICE = _KIND_OF_SITE | Words(
    "level *ebene class klasse zone region area *gebiet plan contract customer kunde* *benutzung* utili?ation"
)
_TARIFF = _CHOICE | Words("tarif* rate schedule group gruppe band block product")
_PART = words.FEE | Words("charge* demand capacity distribution transmission tax duty *steuer *preis")
_APPLIES = words.STATUS | Words("applies applicable selected gilt")
_OTHER_PRICE = Words("gross net brut* nett* lordo ttc vat mwst ust tva iva btw")
# Three digits after a mark may be thousands.
_FRACTION = re.compile(r"^-?0[.,]|[.,](?!\d{3}\b)\d*[1-9]")
_THRESHOLD = Words("threshold ratchet schwelle* *grenze seuil")


def is_condition(cell: str) -> bool:
    """As "< 2500 h/a", "up to 1 GWh" and "0-100 MWh" are."""
    has_limit = re.search(r"[<>≤≥]|\d ?[-–] ?\d[\d., ]*(?:[kMG](?:W|VA)|h/)", cell) or (BELOW | ABOVE).within(cell)
    return bool((has_limit and re.search(r"\d", cell)) or re.fullmatch(r"\d+ ?[-–] ?[1-9]\d\d+", cell))


def are_alternatives(names: Sequence[str]) -> bool:
    """Whether two of the names are conditions, kinds of site, or tariffs that only a letter or a number tells apart."""

    def is_numbered(name: str) -> bool:
        stem, _, mark = folded(name).rpartition(" ")
        return len(mark) <= 2 and _TARIFF.are(stem)

    return any(sum(map(test, set(names))) > 1 for test in (is_condition, _KIND_OF_SITE.within, is_numbered))


def refuse_thresholds(table: Table, unread: Sequence[Column]) -> None:
    """A price that holds only below or above some energy or power."""
    for column in unread:
        header, cells = column.header, [cell for cell in column.cells if not is_missing(cell)]
        if column.position in table.given or not cells or not all(map(is_number, cells)):
            continue
        has_unit = any(unit(text, whole=False) for unit in (energy_unit, power_unit) for text in (header, cells[0]))
        if _THRESHOLD.within(header) or (has_unit and (ABOVE | BELOW | words.UNTIL | words.START).within(header)):
            keep = quoted(f"{table.scope}{column.name}={cells[0]}")
            raise InputError(
                f"{table.label}: the column {shown(column.name)} is a threshold, which a plan cannot count towards; "
                f"if only some rows apply, keep them as with --where {keep}, and then {table.ignoring(column)}"
            )


def refuse_alternatives(table: Table, rows: Sequence[int], read: Sequence[Column]) -> None:
    """The `rows` hold at the same times. They add up, unless a column that is not `read` shows a choice among them."""
    for column in table.without(list(read)).columns:
        cells = list(dict.fromkeys(column.cells[row] for row in rows))
        names = [cell for cell in cells if not is_missing(cell)]
        if len(cells) < 2 or not names or table.given.get(column.position) == "label":
            continue
        are_limits = all(map(is_number, names)) and not (is_label(column) or names_money(column.header))
        # Beside a price that the user has named, such a column is another price. A limit is a whole number.
        if table.chosen("price") and (_OTHER_PRICE.within(column.header) or any(map(_FRACTION.search, names))):
            are_limits = False
        is_headed = len(names) > 1 and (_CHOICE | _APPLIES).within(column.header)
        are_tariffs = len(names) > 1 and Words("tarif*").are(column.header) and not any(map(_PART.within, names))
        if are_limits or is_headed or are_tariffs or are_alternatives(names):
            example = next(filter(words.YES.are, names), names[0])
            raise InputError(
                f"{table.label}: the rows for {listing(names)} in {shown(column.name)} seem to exclude each other; "
                f"keep each that applies, as with --where {quoted(f'{table.scope}{column.name}={example}')}, "
                f"or, if they add up, add --column {quoted(f'{table.scope}label={column.name}')}"
            )
