"""A header, parsed whole: its role's own words, a unit, a zone, days, a negation, qualifiers and harmless filler."""

import re
from dataclasses import dataclass
from enum import Flag, auto
from fractions import Fraction
from functools import lru_cache

from . import words
from .measures import energy_unit, power_unit, time_unit
from .moments import weekday_of
from .money import is_unit_text
from .weekly_text import is_hours, names_days
from .words import Words, folded
from .zone_words import zone_named_in
from .zones import HOUR


class Qualifier(Flag):
    """What changes the meaning of a column. No role honours OTHER, which says that it holds something else."""

    NONE = 0
    DAYS = auto()
    ENDING = auto()
    PER_HOUR = auto()
    PER_TIME = auto()
    OTHER = auto()


_NEGATION = Words(
    "non not no un but other_than out_of never cannot can_t don_t without except* excl exclud* exclusion* forbid* "
    "prohibit* blocked banned barred avoid outside ineligib* incompatib* incapab* impossible unsuit* unfit unable "
    "unapproved unqualified disallow* disqualif* nicht* nie kein* ohne exkl ausser* ausgeschlossen* ausgenommen "
    "ausschluss* ausnahme* gesperrt* sperr verbot* ungeeignet* unzulassig* unerlaubt* unmoglich* pas sans sauf hors "
    "exclu exclue* exclus exclui* interdit* sin salvo prohibid* senza esclus? vietat* niet geen zonder behalve "
    "uitgesloten ikke inte ej bez не кроме"
)
# These look like a negation, and are none.
_IDIOMS = Words("no_of no_later not_later non_stop incl*_breaks excl*_breaks without_breaks inkl*_pause* ohne_pause*")
_NUMERO = re.compile(r"\bn\.?º|№|\bno\.(?! of\b)|^no$", re.IGNORECASE)
# As in "power without the fan", which is still the power.
_ASIDE = re.compile(r"(?<=\S) (?:excl|excluding|exkl|without|ohne|sans|no) (?=\w)")
_QUALIFIERS = {
    Qualifier.ENDING: Words("ending ended he endend*"),
    Qualifier.OTHER: Words(
        "prefer* ideal* optional favo?rite favorite alternat* backup fallback bevorzugt* vorzug* ausweich* ersatz* "
        "voorkeur* payment* pay invoice* billing zahlung* rechnung* paiement factur* pago pagamento betaal* "
        "previous former old last_used letzte* vorherig* bisherig* winter summer sommer hiver holiday* feiertag* "
        "inspection calibration warranty prufung* tuv garantie* reactive apparent blind schein"
    ),
}
_FILLER = Words(
    "the a all than nur werden zeitraum of in at on by do auf an for to from is be can may must each per / # % x and "
    "or only total net approx est estimated planned plan expected required needed nominal rated installed connected "
    "electric* avg average mean typical std standard actual allowed eligible possible run running work working "
    "operating operation process processing production cycle hh mm ss local date day cost costs fee usage use own "
    "window der die das des von bis ab am um im je pro ca soll ist geplant* erlaubt* moglich* zulassig* darf kann "
    "gesamt nenn anschluss liefer end fertig* lauf bearbeitungs prozess arbeits betriebs offnungs strom energie datum "
    "uhr kosten de du la le les d l el del di da par"
)
_PER = re.compile(r"(?:\b(?:per|pro|je|par|por)|(?:wh|\bh|\bmin|\bs|\bsec|\bhours|\bstd|w|eur|usd|[€$£%]) /) (\S+)")
# An amount for each of these is that of one row, or of one of its copies.
_EACH = Words(
    "piece pc pcs ea einheit pieza unidad pezzo stuk unit each run cycle copy charge stuck stk change changeover "
    "wechsel kwh mwh"
)
_COMMON = words.JOB, words.MACHINE, words.NAME, words.CODE, words.TIME_OF_DAY
_BESIDE_DAYS = words.OPEN | words.START | words.END | words.CLOSED | words.STAFFED | words.PRICE | Words("hrs on in")
_MOST_PIECES = 12


@dataclass(frozen=True)
class Header:
    """`qualifiers` has the words that gave each, and `left_over` those that nothing accounts for.

    With `has_aside`, the negation follows the role's words, and is of something else.
    """

    is_negated: bool
    has_aside: bool
    qualifiers: dict[Qualifier, str]
    left_over: list[str]

    @property
    def days(self) -> str:
        return self.qualifiers.get(Qualifier.DAYS, "")


@lru_cache(maxsize=1024)
def parse_header(text: str, own: Words) -> Header:
    """`own` are the words that name the column's role. measures.py and zones.py give the unit's and zone's values."""
    days = days_in(text)
    qualifiers = {Qualifier.DAYS: days} if days else {}
    plain = _IDIOMS.rest(_NUMERO.sub("nr ", text.replace(days, " ") if days else text))
    plain = plain.replace("w / o", "without")
    if days and _NEGATION.are(re.sub(r" (?:on|am)$", "", folded(text.partition(days)[0])).rpartition(" ")[2]):
        qualifiers[Qualifier.OTHER] = f"not {days}"
    for divisor in _PER.findall(plain):
        if not any(some.are(divisor) for some in (_EACH, words.JOB, words.MACHINE)):
            kind = {None: Qualifier.OTHER, Fraction(HOUR): Qualifier.PER_HOUR}.get(
                time_unit(divisor), Qualifier.PER_TIME
            )
            qualifiers[kind] = f"per {divisor}"
    # A last "no" is short for number.
    rest = own.rest(re.sub(r" no$", "", plain)).split()
    for qualifier, some in _QUALIFIERS.items():
        if said := next(filter(some.are, rest), None):
            qualifiers[qualifier] = said
    is_negated = _NEGATION.within(" ".join(rest))
    rest = _NEGATION.rest(" ".join(rest)).split()
    zone = folded(f"{zone_named_in(text) or ''} utc").split()
    return Header(
        is_negated,
        bool(_ASIDE.search(plain)),
        qualifiers,
        [word for word in rest if word not in zone and not _is_harmless(word)],
    )


@lru_cache(maxsize=1024)
def days_in(text: str) -> str:
    """The longest run of its words that names days or months."""
    pieces = re.findall(r"[^\s()\[\]_:]+", text[:400])[:_MOST_PIECES]
    for length in range(len(pieces), 0, -1):
        for first in range(len(pieces) - length + 1):
            run, others = " ".join(pieces[first : first + length]), pieces[:first] + pieces[first + length :]
            if _is_plainly_days(run, others) and names_days(run) and is_hours(run):
                return run
    return ""


def _is_plainly_days(run: str, others: list[str]) -> bool:
    """A short name is another word too, as in "man hours", "ore di lavoro" or "SO number"."""
    if re.search(r"[^\W\d]{5}|\w\.? ?[-–/,&+] ?\w| (?:to|bis) ", run):
        return not (_BESIDE_DAYS.are(run.split()[0]) or _BESIDE_DAYS.are(run.split()[-1])) and len(run) > 3
    is_alone = all(_BESIDE_DAYS.are(other) or is_unit_text(other) for other in others)
    return weekday_of(run) is not None and is_alone and not (others and (run.isupper() or run.lower() == "man"))


def _is_harmless(word: str) -> bool:
    is_unit = is_unit_text(word) or any(unit(word) is not None for unit in (time_unit, power_unit, energy_unit))
    is_known = any(some.are(word) for some in (_FILLER, _EACH, _QUALIFIERS[Qualifier.ENDING], *_COMMON))
    return is_unit or is_known or word.isdigit() or zone_named_in(word.upper()) is not None
