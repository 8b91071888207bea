"""Units of time and of power, in a header or beside a number."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from .numbers import LONGEST_VALUE, BadCell, parse_number, tidy
from .words import Words, folded

BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
SLOTS = Fraction(0)
_SECONDS = (
    (Words("slot slots period periods"), SLOTS),
    (Words("s sec secs sek seg second* sekund* segund*"), Fraction(1)),
    (Words("m mn min mins minut* мин"), Fraction(60)),
    (
        Words(
            "h hh hr hrs hour hours std stunde stunden heure* hora horas ora ore u uur uren timer timmar godz* hod ч"
        ),
        Fraction(3600),
    ),
    (Words("d day days tag tage tagen jour jours dia dias giorn? dag dage dagen dagar dni"), Fraction(86400)),
)
# What we call the units of time, by their seconds.
TIME_UNIT_NAMES: dict[Fraction | int, str] = {1: "s", 60: "min", 3600: "h", 86400: "days"}
_KILOWATTS = (
    (Words("kw k_w kwe kwel kilo_watt* kilowatt* kwh_/_h kwh_/_hr kwh_/_hour kwh_per_hour квт"), Fraction(1)),
    (Words("mw m_w mwe mwel mega_watt* megawatt* mwh_/_h"), Fraction(1000)),
    (Words("w watt watts вт"), Fraction(1, 1000)),
)
_KILOWATT_HOURS = (Words("kwh квтч"), Fraction(1)), (Words("mwh"), Fraction(1000)), (Words("wh"), Fraction(1, 1000))
OTHER_TIME_UNITS = Words(
    "ms millisecond* week* woche* semaine* month* monat* shift* schicht* working_day* workday* arbeitstag*"
)
# Units of other things, which rule a column out as a time or a power.
OTHER_KINDS = Words(
    "kg g t to tonne* ton tons lb lbs l litre* liter* mm cm m_2 m_3 c f k bar psi rpm v kv hz pcs pieces stk % kn db"
)
SIZE_UNITS = Words("kg kgs g t tonne tonnes lb lbs l litre litres m_2 m_3")
OTHER_POWER_UNITS = Words("hp bhp horsepower ps cv va kva mva amp amps ampere* gw wh kwh mwh btu kj mj %")
# A power that is spelt out, and then an hour, is an energy.
_WATT_HOURS = re.compile(r"\b(?:(k)(?:ilo)?|(m)(?:ega)?)? ?w(?:att)? ?(?:h[re]?|hours?|stunden?)\b")
_HOURLY = Words("hourly per_hour pro_stunde par_heure por_hora")
_PARTS_OF_AN_HOUR = (
    (Words("half_hour* halfhour* halbe_stunde* halbstunde* demi_heure*"), Fraction(1800)),
    (Words("quarter_hour* quarterhour* quarters viertelstunde* quarts_d_heure"), Fraction(900)),
)

_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?([.,][0-9]{1,9})? ?([^\W\d_]*)\.?")
_DAYS_AND_CLOCK = re.compile(
    r"([0-9]{1,3})(?: days?,? | ?d | |\.(?=[0-9]{2}:..:))([0-9]{1,2}:[0-5][0-9](?::[0-5][0-9])?)"
)
_ISO = re.compile(
    r"P(?=.)(?:(#)W)?(?:(#)D)?(?:T(?=.)(?:(#)H)?(?:(#)M)?(?:(#)S)?)?".replace("#", r"[0-9]{1,9}(?:\.[0-9]+)?")
)
_PART = re.compile(r"([0-9][0-9.,]*+) ?([^\W\d_]*)\.?,? ?(?:(?:and|und|et|y) )?")
_FRACTION = re.compile(r"(?:([0-9]{1,3}) )?([1-3])[/\u2044]([2-4])( ?[^\W\d_]*\.?)")


def _named(units: tuple[tuple[Words, Fraction], ...], text: str, whole: bool) -> Fraction | None:
    return next((size for words, size in units if (words.are if whole else words.within)(text)), None)


@lru_cache(maxsize=1024)
def time_unit(text: str, whole: bool = True) -> Fraction | None:
    """Seconds in the unit that `text` is, or else mentions; SLOTS for slots."""
    if whole:
        return _named(_SECONDS, text, whole)
    if part := _named(_PARTS_OF_AN_HOUR, text, whole):
        return part
    # "15 min slots" count quarters of an hour, but "max 8 h" is only a remark.
    pattern = r"\b(?:x|of|in) ([1-9]\d?) (\w+)|\b([1-9]\d?) (\w+) (?:slot|period|block|step|unit|interval)"
    if multiple := re.search(pattern, folded(text)):
        count, unit = filter(None, multiple.groups())
        if size := _named(_SECONDS, unit, True):
            return int(count) * size
    # In "min. duration (h)" and "hours per day", the unit is the bracketed or the first one.
    bracketed = BRACKETED.findall(tidy(re.sub(r"(?<=\w\w)\(s\)|'s\b", "", text[:400])))
    words = folded(" ".join([*bracketed, re.sub(r"(?i)'s\b|^min\b(?=\W+(?!per|pro)\w)", "", text)])).split()
    words = " ".join(words).replace("hh mm ss", "h").replace("mm ss", "min").split()
    return next((size for word in words if (size := _named(_SECONDS, word, True)) is not None), None)


def power_unit(text: str, whole: bool = True) -> Fraction | None:
    """Kilowatts in the unit that `text` is, or else mentions."""
    if not whole and _HOURLY.within(text):
        # Energy for each hour is power.
        text = re.sub(r"\b([km]w)h\b", r"\1", folded(text))
    return _named(_KILOWATTS, with_short_energy(text), whole)


def energy_unit(text: str, whole: bool = True) -> Fraction | None:
    """Kilowatt-hours in the unit that `text` is, or else mentions."""
    return None if power_unit(text, whole) else _named(_KILOWATT_HOURS, with_short_energy(text), whole)


def with_short_energy(text: str) -> str:
    """Folded, and with "kwh" for "kilowatt-hours"."""
    return _WATT_HOURS.sub(r" \1\2wh", folded(text)).strip()


def has_other_kind(header: str) -> bool:
    """Whether its unit, in brackets or as its last word, is that of a weight, a size or the like."""
    units = BRACKETED.findall(header[:400]) or folded(header).split()[1:][-1:]
    return any(OTHER_KINDS.are(unit) or OTHER_KINDS.are(unit.partition("/")[0]) for unit in units)


def titled_unit(titles: list[str], unit_of: Callable[[str], Fraction | None]) -> Fraction | None:
    """The unit in a title such as "Durations in minutes"."""
    named = (word for title in titles for word in re.findall(r"\b(?:in|en) (\w+)(?![\w ]*\d)", folded(title)))
    return next((unit for word in named if (unit := unit_of(word)) is not None), None)


def is_compound_time(cell: str) -> bool:
    """Is it like 1:30, 1h30 or 2 d 4 h?"""
    cell = tidy(cell[:LONGEST_VALUE])
    return any(pattern.fullmatch(cell) for pattern in (_CLOCK, _DAYS_AND_CLOCK, _ISO)) or _parts(cell) is not None


def iso_seconds(text: str) -> Fraction | None:
    """Of a duration such as P1DT16H."""
    found = _ISO.fullmatch(text)
    sizes = 7 * 86400, 86400, 3600, 60, 1
    return found and sum((Fraction(part or 0) * size for part, size in zip(found.groups(), sizes, strict=True)), SLOTS)


def without_fraction(cell: str) -> str:
    """1½ h and 1 1/2 h become 1.5 h."""
    spaced = tidy(re.sub("(?<=[0-9])(?=[¼-¾⅓⅔])", " ", cell[:LONGEST_VALUE]))
    if not (found := _FRACTION.fullmatch(spaced)) or int(found[2]) >= int(found[3]):
        return cell
    return f"{int(found[1] or 0) + int(found[2]) / int(found[3]):.9f}{found[4]}"


def _parts(cell: str) -> list[tuple[str, Fraction]] | None:
    parts = _PART.findall(cell)
    if len(parts) < 2 or _PART.sub("", cell):
        return None
    sizes = [time_unit(unit) for _, unit in parts]
    if not parts[-1][1] and sizes[-2:-1] == [3600] and len(parts[-1][0]) == 2:
        sizes[-1] = Fraction(60)
    known = [(digits, size) for (digits, _), size in zip(parts, sizes, strict=True) if size]
    return known if len(known) == len(parts) else None


def compound_seconds(cell: str, column_unit: Fraction | None, decimal_mark: str | None) -> Fraction:
    cell = tidy(cell)
    if (seconds := iso_seconds(cell)) is not None:
        return seconds
    if days := _DAYS_AND_CLOCK.fullmatch(cell):
        return 86400 * int(days[1]) + compound_seconds(days[2], None, None)
    if clock := _CLOCK.fullmatch(cell):
        unit = time_unit(clock[5]) if clock[5] else column_unit
        fraction = Fraction((clock[4] or "0").replace(",", "."))
        if clock[4] and clock[3] is None and unit != 3600:
            # Only seconds have a fraction, as in 01:02.5.
            return 60 * int(clock[1]) + int(clock[2]) + fraction
        if (clock[5] and unit is None) or (clock[3] is None and (unit in (1, 60) or clock[4])):
            raise BadCell("could be hours and minutes, or minutes and seconds; write it as 1:30:00 or 90 min")
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0) + fraction
    parts = _parts(cell)
    if parts is None:
        raise BadCell("is not a time such as 2.5 h, 90 min or 1:30")
    return sum((Fraction(parse_number(digits, decimal_mark).value) * size for digits, size in parts), Fraction(0))
