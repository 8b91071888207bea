"""A price for each kW of the peak, as a bill writes it: its money, and the period that it is for."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...model.bare import slot_length
from ...model.billing import Period
from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells.money import find_unit
from ..cells.numbers import BadCell, is_missing, parse_number, parse_typed
from ..cells.words import Words, folded
from ..prices.other_prices import unit_ratio
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..tables.table import Column, Table

PER_POWER = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b) ?\(?(kva|kw|mw)(?![ -]?h)(?:a|(?![a-z]))", re.IGNORECASE)
DEMAND = Words("demand_charge* demand_rate demand_price peak_charge* *leistungspreis* leistungsentgelt effekt?vgift")
# Each period as a part of a unit, and as a word that describes a charge.
_PERIODS: dict[Period, tuple[Words, Words]] = {
    "month": (
        Words("month months mo mon mth mnth monat mois mes mese maand mnd manad maned kk miesiac mesic"),
        Words("monthly monatlich* monats* mensuel* mensual* mensil? maandelijks* manads* maneds*"),
    ),
    "year": (
        Words("a y yr year annum pa p_a jahr an annee ano anno jaar ar vuosi rok"),
        Words("annual* yearly jahrlich* jahres* annuel* anual* annu? jaarlijks* arlig*"),
    ),
    "quarter": (Words("quarter quartal trimestre kwartaal"), Words("quarterly quartals*")),
    "week": (Words("week wk woche semaine semana"), Words("weekly wochentlich*")),
    "day": (Words("d day tag jour dia giorno dag"), Words("daily taglich* tages* journalier* diari?")),
}
_PER = r"(?:/|\b(?:per|pro|je|par|por|al|a|each|every|und|and|et|y|og|och)\b)"
_BILLING = Words("per unit basis bill* charged frequency einheit abrechnung*")
_EXAMPLE = '"119 EUR/kW"'


class PeakPrice(NamedTuple):
    """The `amount` is in the instance's unit: that of a rate times a price for one slot."""

    amount: Decimal
    period: Period | None


def names_peak_charge(text: str) -> bool:
    return bool(PER_POWER.search(text)) and any(map(str.isdigit, text[:9]))


def amount_in(cell: str) -> str:
    return cell[: per.start()].strip() if (per := PER_POWER.search(cell)) else cell


def typed_peak_price(text: str, tariff: Tariff, settings: ImportSettings) -> PeakPrice:
    where = f"--peak-charge {shown(text)}"
    try:
        value, unit = parse_typed(amount_in(text), settings.decimal)
        if unit and not PER_POWER.search(text):
            raise BadCell(f"is not a price for each kW, such as {_EXAMPLE}")
        return PeakPrice(_converted(value, text, tariff, where), _period_in([text]))
    except BadCell as problem:
        raise InputError(f"{where} {problem}") from None


def read_peak_prices(table: Table, column: Column, tariff: Tariff, settings: ImportSettings) -> list[PeakPrice | None]:
    amounts = replace(column, cells=list(map(amount_in, column.cells)))
    mark, others = table.decimal_mark(amounts, settings), table.without([column]).columns

    def read(cell: str, row: int) -> PeakPrice | None:
        if is_missing(cell):
            return None
        beside = [other.cells[row] for other in others]
        if not (unit := next(filter(PER_POWER.search, (cell, *beside, column.header, *table.notes)), "")):
            raise BadCell(f"has no unit for each kW; write it like {_EXAMPLE}")
        value, money = parse_number(amounts.cells[row], mark)
        billed = [f"per {other.cells[row]}" for other in others if tells_period(other, other.cells[row])]
        # A name such as "Monthly demand" may give the period too.
        names = [it for it in beside if (DEMAND | Words("demand peak capacity")).within(it)]
        period = _period_in([unit, *billed, column.header, *names])
        return PeakPrice(_converted(value, f"{money} {unit}", tariff, table.place(row)), period)

    return table.read(column, "peak charge", read)


def tells_period(column: Column, cell: str) -> bool:
    """As "per day" and "monthly" do. "Day" may name a band and "daily" its days, so those need a header's word."""
    word = re.sub(f"^{_PER} ", "", folded(cell))
    period = next((period for period, (unit, other) in _PERIODS.items() if (unit | other).are(word)), None)
    is_plain = word != folded(cell) or _BILLING.within(column.header)
    return period is not None and (is_plain or (period in ("month", "year") and len(word) > 3))


def _period_in(texts: Iterable[str]) -> Period | None:
    """That of the first unit to have one, as in "/kW/month" or "kW-year". Failing that, a word such as "monthly"."""
    plain = [folded(re.sub(r"(?i)(?<=/kw)a\b", " a", text)) for text in texts]
    for text in plain:
        for word in re.findall(rf"(?:{_PER}|\b(?:kw|kva|mw))(?= (p a|\S+))", text):
            if period := next((period for period, (unit, _) in _PERIODS.items() if unit.are(word)), None):
                return period
    return next((period for text in plain for period, (_, other) in _PERIODS.items() if other.within(text)), None)


def _converted(value: Decimal, text: str, tariff: Tariff, where: str) -> Decimal:
    """`text` has the unit. With none, it is the currency of the prices for each kW."""
    if value < 0:
        raise BadCell("is negative")
    wanted, per = tariff.unit, PER_POWER.search(text)
    hours = Fraction(slot_length(tariff.slot_minutes), 60) if wanted else Fraction(1)
    energy = "MWh" if per and per[1].lower() == "mw" else "kWh"
    own = find_unit([f"{text[: per.start()]}/{energy}"]) if per else None
    ratio = unit_ratio(own and replace(own, label=own.label[:-1]), wanted, where) if own else Fraction(1)
    if wanted and not own:
        ratio /= wanted.per_kwh
    if per and per[1].lower() == "kva":
        log.warning("%s: a kVA is counted as a kW", where)
    ratio /= hours
    return value * ratio.numerator / ratio.denominator
