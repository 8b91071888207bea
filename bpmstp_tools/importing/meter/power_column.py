"""Which column of a meter's or a forecaster's export holds the readings, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from ...model.errors import InputError, log
from ...model.rules.layout import Flags
from ...model.words.phrases import listing, shown
from ..cells.measures import OTHER_POWER_UNITS, energy_unit, has_other_kind, power_unit
from ..cells.money import names_money
from ..cells.numbers import BadCell, is_missing, is_number, parse_number, parse_typed
from ..cells.words import Words, folded
from ..prices.price_column import describes_unit, is_label
from ..settings import ImportSettings
from ..shop.kinds import cell_units
from ..tables.layout import sample
from ..tables.table import Column, Table, holds_numbers

# The numbers are OBIS codes.
_TAKEN = Words(
    "consum* usage used load demand import* delivered purchase* *verbrauch* *bezug* last lastgang soutir* conso* "
    "prelev* verbruik afname forbruk* forbrug* kulutus 1_29_0 1_8_0 1_9_0"
)
_MADE = Words("p pv solar generat* produc* produz* yield ac *erzeug* *ertrag* *produktion opwek*")
_FED_IN = Words(
    "export* feed_in fed received returned sold surplus *einspeis* ruckliefer* inject* immess* teruglever* vertid* "
    "excedent* oddan* 2_29_? 2_8_? 2_9_?"
)
_OTHER_QUANTITY = Words(
    "reactive react apparent aprt blind* schein* kvar* k_var* k_v_ar* kva k_va kvah k_v_ah kwp k_wp "
    "cost costs kosten price *preis "
    "irradia* *strahlung* /_m_2 temp* volt* spannung frequen* factor cos co_2 carbon status quality qualitat flag"
)
# Beside a plainer column, these are not the reading.
_ASIDE = Words("dc max* min minim* peak spitze* cumul* kumul* zahlerstand register 10 90 l_1 l_2 l_3")
_POWER = Words("power load demand cap limit *leistung last puissance potencia potenza vermogen effekt")
_FOR_A_SIZE = Words("/_m_2 /_kwp /_k_wp per_kwp per_k_wp")
_RATE = Words(
    "ht nt hp hc day night tag nacht jour nuit high low hoch* nieder* peak off_peak offpeak shoulder pleines creuses "
    "punta llano valle dal piek tarif* rate register t_1 t_2 1_8_?"
)
# The letter or number of a phase or a device. 0 marks the total of some registers, and a year marks no part.
_PART_MARK = re.compile(r"[a-h]|(?!0$|20\d\d$)\d+|east|west|north|south|ost|nord|sud")
_MOST_KINDS = 12
_UNITS = "W, kW, MW, Wh, kWh or MWh"
_Found = TypeVar("_Found")


class Unit(NamedTuple):
    """So many kW or, if it `is_energy`, kWh."""

    size: Fraction
    is_energy: bool


def unit_in(text: str, whole: bool = False) -> Unit | None:
    if size := power_unit(text, whole):
        return Unit(size, False)
    return Unit(size, True) if (size := energy_unit(text, whole)) else None


def typed_power(text: str, flag: str, settings: ImportSettings) -> float:
    """A flag's amount, in kW."""
    try:
        value, unit = parse_typed(text, settings.decimal)
    except BadCell as problem:
        raise InputError(f"--{flag} {shown(text)} {problem}") from None
    if (size := power_unit(unit) if unit else 1) is None or (value < 0 and flag != "cap"):
        raise InputError(f'--{flag} {shown(text)} is not a power such as "80 kW"; use W, kW or MW')
    return float(Fraction(value) * size)


def find_power_column(table: Table) -> Column:
    """`table` is without its time columns. Its name tells whether power taken or power made is wanted."""
    wanted, unwanted = (_MADE, _TAKEN) if table.name == "solar" else (_TAKEN, _MADE | _FED_IN)
    numeric = [column for column in table.columns if holds_numbers(sample(column.cells))]
    headers = {column: _explained(table, column) for column in numeric}
    found = [
        column
        for column, header in headers.items()
        if not (_OTHER_QUANTITY.within(header) or has_other_kind(header) or names_money(header))
        and (wanted.within(header) or not unwanted.within(header))
        and (unit_in(header) or not is_label(column))
    ]
    candidates = [it for it in found if not unwanted.within(headers[it])]
    for is_better in (
        lambda it: unit_in(headers[it]) or any(map(unit_in, cell_units(it))),
        lambda it: not _ASIDE.within(headers[it]),
        lambda it: not unwanted.within(headers[it]),
        lambda it: wanted.within(headers[it]),
        lambda it: unit_in(headers[it]) or len(set(it.cells)) > 1,
    ):
        found = list(filter(is_better, found)) or found
    parts = _parts(table, found)
    if len(found) == 1 or (len(found) == 2 and _are_power_and_energy(*found)):
        in_turn = [it for it in candidates if it not in found and _take_turns(found[0], it)]
        if not any(_is_register(it, found[0]) for it in in_turn):
            for other in in_turn:
                table.notice_once(
                    f"{shown(other.name)} counts only while {shown(found[0].name)} does not, and is left out as power "
                    f"that flows the other way; if it is a second register, {table.adding('power', [found[0], other])}"
                )
            return found[0]
        found = parts = [found[0], *in_turn]
    doubt = "several columns could be" if found else "no column is plainly"
    raise InputError(
        f"{table.label}: {doubt} the {table.kind.replace('-', ' ')}; pick one with --column {table.scope}power=HEADER: "
        f"{table.choices(found or numeric or table.columns)}{table.or_adding('power', found or numeric, parts)}"
    )


def _parts(table: Table, columns: list[Column]) -> list[Column]:
    """The first columns that are in one unit, and headed alike but for a phase, a register or a device."""
    groups: dict[tuple[object, ...], list[Column]] = defaultdict(list)
    for column in columns:
        # Rows further up describe the device.
        upper = table.upper_headers(column)[-2:]
        header = " ".join([*upper, column.header])
        stem = ["#" if _PART_MARK.fullmatch(it) or _RATE.are(it) else it for it in folded(header).split()]
        if upper or "#" in stem:
            signs = re.findall(r"[-+](?!\w)", header)
            groups[*stem, *signs, frozenset(cell_units(column))].append(column)
    return next((group for group in groups.values() if len(group) > 1), [])


def _is_register(column: Column, beside: Column) -> bool:
    """Solar power that is fed in takes turns with the load too, but not at midnight, when an export begins."""
    return _RATE.within(column.header) or _RATE.within(beside.header) or bool(_counting(beside, column)[1, 0])


def _take_turns(one: Column, other: Column) -> bool:
    """As a meter's registers for the day and the night do, of which only one counts at a time."""
    if unit_in(one.header) != unit_in(other.header):
        return False
    try:
        is_counting = _counting(one, other)
    except BadCell:
        return False
    both, each = is_counting.all(axis=0).sum(), is_counting.sum(axis=1).min()
    return bool(4 * both < each and is_counting.any(axis=0).mean() > 0.9)


def _counting(*columns: Column) -> Flags:
    """By column and row. A register that is a running total counts when it changes."""
    numbers = np.array([[_rough_number(cell) for cell in it.cells[:2000]] for it in columns])
    return np.asarray((np.diff(numbers) if numbers.all() else numbers) != 0)


def filling_advice(table: Table, column: Column, others: list[Column]) -> str:
    """For one of the `others` that has numbers just where the `column` has none, as substitute values do."""
    is_gap = list(map(is_missing, column.cells))
    for other in others if any(is_gap) else ():
        in_gaps = [cell for cell, gap in zip(other.cells, is_gap, strict=True) if gap]
        elsewhere = [cell for cell, gap in zip(other.cells, is_gap, strict=True) if not gap]
        is_figure = re.compile("[1-9]").search
        if any(is_number(it) and is_figure(it) for it in in_gaps) and not any(map(is_figure, elsewhere)):
            # A sum skips only the cells that are quite empty.
            terms = [
                "max({}, 0)" if any(cell and is_missing(cell) for cell in it.cells) else "{}" for it in (column, other)
            ]
            flag = table.computing("power", "", " + ".join(terms), column, other)
            # Columns that are each given as the power add up.
            flag = table.giving("power", other) if column.position in table.given else flag
            return (
                f"{shown(other.name)} has numbers just where the readings have none; to fill the gaps with them, {flag}"
            )
    return ""


def _rough_number(cell: str) -> float:
    """Good for comparing columns, whatever their decimal mark."""
    return 0 if is_missing(cell) else float(parse_number(cell, ",").value)


def _explained(table: Table, column: Column) -> str:
    """The header, with its line in a legend, as in "P: PV system power (W)"."""
    lines = (*table.notes, *(row[0] for row in table.grid.rows[-40:]))
    legend = (line for line in lines if column.header and line.startswith(f"{column.header}: "))
    return column.header if unit_in(column.header) else next(legend, column.header)


def _are_power_and_energy(one: Column, other: Column) -> bool:
    """The same readings twice, so that they rise and fall together."""
    units = unit_in(one.header), unit_in(other.header)
    try:
        numbers = [list(map(_rough_number, it.cells[:200])) for it in (one, other)]
    except BadCell:
        return False
    first, second = (np.array(own) / (sum(own) or 1) for own in numbers)
    return {unit.is_energy for unit in units if unit} == {True, False} and bool(np.abs(first - second).sum() < 0.02)


def read_power_cells(
    table: Table, column: Column, settings: ImportSettings, is_typed: bool = False
) -> tuple[list[Decimal | None], bool]:
    """Each row's kW or kWh, and whether they are kWh. In a table that `is_typed`, numbers with no unit are kW."""
    mark, units = table.decimal_mark(column, settings), _unit_column(table)
    given = given_unit(table, settings, unit_in, _UNITS)
    usual = unit_in(_explained(table, column))
    if _FOR_A_SIZE.within(column.header):
        raise InputError(f"{table.label}: {shown(column.name)} is for each m² or kWp; give the whole system's power")
    if not (usual or given) and OTHER_POWER_UNITS.within(column.header):
        raise InputError(f"{table.label}: the unit of {shown(column.name)} is not {_UNITS}; convert it")
    known: dict[str, Unit] = {}

    def unit_of(text: str) -> Unit:
        unit = given or (unit_in(text) if text else usual or _unstated_unit(table, column, is_typed))
        if unit is None:
            raise BadCell(f"has the unit {shown(text)}; use {_UNITS}")
        if any(other.is_energy != unit.is_energy for other in known.values()):
            raise BadCell("mixes power and energy with the rows above; pick rows with --where")
        return unit

    def read(cell: str, row: int) -> Decimal | None:
        if is_missing(cell):
            return None
        value, text = parse_number(cell, mark)
        text = text or (units.cells[row] if units and not usual else "")
        if not (value or text):
            return value
        if text not in known:
            known[text] = unit_of(text)
        return value * known[text].size.numerator / known[text].size.denominator

    values = table.read(column, "reading", read)
    if not any(value is not None for value in values):
        raise InputError(f"{table.label}: {shown(column.name)} holds no readings")
    return values, any(unit.is_energy for unit in known.values())


def read_typed_powers(table: Table, column: Column, settings: ImportSettings) -> list[Decimal | None]:
    """Those of bands or spans, in kW."""
    values, is_energy = read_power_cells(table, column, settings, is_typed=True)
    if is_energy:
        raise InputError(f"{table.label}: {shown(column.name)} is an energy; give each row's power, in kW")
    return values


def _unit_column(table: Table) -> Column | None:
    """One that is headed so, or whose cells all name a unit, as in "Import (kW)"."""
    texts = ((column, sample(column.cells, 20)) for column in table.columns)
    naming = (column for column, cells in texts if cells and not holds_numbers(cells) and all(map(unit_in, cells)))
    return next(filter(describes_unit, table.columns), None) or next(naming, None)


def without_power_fed_in(table: Table) -> Table:
    """Where each time has a row for the power taken and one for that fed in, those of the first."""
    for column in table.columns if table.kind == "base-load" else ():
        kinds = set(column.cells)
        fed_in = set(filter(_FED_IN.within, kinds)) if len(kinds) <= _MOST_KINDS else set()
        if fed_in and any(map(_TAKEN.within, kinds - fed_in)):
            log.warning("%s: the rows of %s are no load, and are left out", table.label, listing(sorted(fed_in)))
            return table.keep(row for row, cell in enumerate(column.cells) if cell not in fed_in)
    return table


def given_unit(
    table: Table, settings: ImportSettings, find: Callable[[str, bool], _Found | None], choices: str
) -> _Found | None:
    """That of --unit for this table. `find` reads a text that is a unit and nothing else."""
    unit = find(settings.unit, True) if settings.unit else None
    if settings.unit and unit is None:
        raise InputError(f"--unit {shown(table.scope + settings.unit)} is not {choices}")
    return unit


def _unstated_unit(table: Table, column: Column, is_typed: bool) -> Unit:
    """That of the titles, unless it is of a figure there, such as the size of the system."""
    titles = (note for note in table.notes if not re.search(r"\d ?[kM]?W|Wh?\W+\d", note) and not names_money(note))
    if len(titled := set(filter(None, map(unit_in, titles)))) == 1:
        return titled.pop()
    scope = table.scope
    advice = f"--unit {scope}kW or {scope}W or, for the energy of each interval, {scope}kWh or {scope}Wh"
    if not is_typed and not _POWER.within(column.name):
        raise InputError(f"{table.label}: names no unit for {shown(column.name)}; give {advice}")
    if not is_typed:
        log.warning(
            "%s: names no unit, so %s is read as kW; to settle it, give %s", table.label, shown(column.name), advice
        )
    return Unit(Fraction(1), False)
