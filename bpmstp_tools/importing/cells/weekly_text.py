"""The one grammar of weekly hours.

A text is cut into tokens, each of a kind that is one letter. Runs of kinds, such as "d-d", make the days, seasons and
times, and those are grouped into clauses.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from ...model.words.phrases import shown
from . import calendar_words as names
from .calendar_words import LANGUAGES, MONTH_WORDS, Language
from .numbers import BadCell, tidy
from .weekly import WEEK, Clause, Season, Stretch, WeeklyHours
from .zones import DAY, HOUR

_LONGEST = 400
_EXAMPLE = "write it like Mon-Fri 06:00-22:00; Sat 06:00-14:00"
_UNDECOMPOSED = str.maketrans({"ø": "o", "ł": "l", "ß": "ss", "~": "-", "→": "-"})
_TIME = r"(\d{1,2})(?:[:.hu]?(\d\d)(?::(\d\d))?)?(?: ?([ap])\.?m(?![a-z])\.?)?"
_PHRASES = {
    "W": names.WORKING_DAYS,
    "E": names.WEEKEND,
    "S": r"24 ?[/x] ?6",
    "V": names.EVERY_DAY,
    "A": names.ALL_DAY,
    "Y": names.ALL_YEAR,
    "N": f"(?:{names.EXCEPT}) (?:{names.HOLIDAYS})",
    "H": names.HOLIDAYS,
    "X": names.CLOSED,
}
_DAY_GROUPS = {"W": range(5), "E": range(5, 7), "S": range(6), "V": range(7)}
_SEASONS = frozenset(
    ["winter", "summer", "sommer", "hiver", "ete", "invierno", "verano", "inverno", "estate", "zomer", "vinter"]
)
_MARKS = {"-": "-", ";": ";", "\n": ";", "|": ";", "&": "&", "+": "&", ",": ",", "/": ","}
# d is a day, m a month, c a day and a month in figures, t a time of day or a day of a month.
_RUNS = re.compile(r"dt-dt|tm-tm|mt-mt|c-c|d-d|m-m|t-t|.")


class _Token(NamedTuple):
    """A piece of the text, with the letter of its kind."""

    kind: str
    text: str


def parse_hours(text: str, beside: Iterable[str] = ()) -> WeeklyHours:
    """The hours in a cell. Raises BadCell if it holds anything else.

    `beside` are the other cells of its column, which tell the language where a short name could be one of two days.
    """
    readings, fault = _readings(text)
    if not readings:
        raise BadCell(fault)
    if len(set(readings.values())) > 1:
        others = {token.text for cell in set(beside) for token in _tokens(cell)}
        known = {at: len(others & LANGUAGES[at].days.keys()) for at in readings}
        readings = {at: hours for at, hours in readings.items() if known[at] == max(known.values())}
    if len(set(readings.values())) > 1:
        raise BadCell("names other days in other languages; write the days in full")
    return next(iter(readings.values()))


def names_days(text: str) -> bool:
    """Whether it speaks of days of the week or of months, whatever else it says. A lone short word is no evidence."""
    tokens = _tokens(text)
    if any(token.kind in "WES" or token.text in _SEASONS for token in tokens):
        return True
    for language in LANGUAGES:
        known = _in_language(tokens, language)
        kinds = "".join(token.kind for token in known)
        is_plain = any(
            len(token.text) > 4 and (token.text in language.days or token.text in MONTH_WORDS) for token in tokens
        )
        if is_plain or re.search("d-d|m-m|c-c|tm-tm|mt-mt", kinds) or ("w" not in kinds and re.search("[dm]", kinds)):
            return True
    return False


def is_hours(text: str) -> bool:
    readings, _ = _readings(text)
    return bool(readings)


@lru_cache(maxsize=1024)
def _readings(text: str) -> tuple[dict[int, WeeklyHours], str]:
    """What the text says in each language in which it says something and, if there is none, its fault.

    The fault is returned, so that the cache keeps it too. Most cells that are tried hold no hours.
    """
    readings, faults = {}, []
    tokens = _tokens(text)
    for at, language in enumerate(LANGUAGES):
        known = _in_language(tokens, language)
        try:
            readings[at] = _hours(known)
        except BadCell as fault:
            faults.append((sum(token.kind == "w" for token in known), at, str(fault)))
    return readings, "" if readings else min(faults)[-1]


@cache
def _token_pattern() -> re.Pattern[str]:
    phrases = "|".join(rf"(?P<{kind}>(?:{phrase})(?![^\W_]))" for kind, phrase in _PHRASES.items())
    return re.compile(
        rf"{phrases}|(?P<c>\d\d?\.\d\d?\.(?= ?(?:-|bis)[ \d]+\.\d\d?\.|[ ,;)]*$| [^-b]))|(?P<t>{_TIME}(?!\d))"
        r"|(?P<w>t/m|[^\W\d_]+|\d+)|(?P<p>[^ .:()\[\]*])"
    )


def _tokens(text: str) -> list[_Token]:
    if len(text) > _LONGEST:
        return [_Token("w", text)]
    text = "".join(
        char for char in unicodedata.normalize("NFKD", tidy(text).lower()) if not unicodedata.combining(char)
    )
    text = re.sub(r"[^\S\n]+", " ", text.translate(_UNDECOMPOSED))
    text = re.sub(r"(?:12 )?(?:noon|midday)", "12pm", re.sub("(?:12 )?midnight|mitternacht|minuit", "12am", text))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|(?<=sonn)-(?= ?u)|-feira", "", text)
    return [_Token(found.lastgroup or "", found[0]) for found in _token_pattern().finditer(text)]


def _in_language(tokens: list[_Token], language: Language) -> list[_Token]:
    """Each word gets its kind. One that stays a "w" is not known."""

    def kind(token: _Token, near: list[_Token]) -> str:
        word = token.text
        if token.kind not in "wp":
            return token.kind
        # Mar is a Tuesday in Spanish, but not in Oct-Mar.
        partners = [other for other in near if other is not token and other.text in MONTH_WORDS]
        is_by_month = bool(partners) and not any(other.text in (",", ";") for other in near)
        if word in language.days and not (word in MONTH_WORDS and is_by_month):
            return "d"
        if word in MONTH_WORDS:
            return "m"
        if word in language.until:
            return "-"
        return (
            "&" if re.fullmatch(names.AND, word) else "" if re.fullmatch(names.FILLERS, word) else _MARKS.get(word, "w")
        )

    kinds = [kind(token, tokens[max(at - 2, 0) : at + 3]) for at, token in enumerate(tokens)]
    return [
        _Token(kind, str(language.days[token.text]) if kind == "d" else token.text)
        for kind, token in zip(kinds, tokens, strict=True)
        if kind
    ]


def _hours(tokens: list[_Token]) -> WeeklyHours:
    if strange := [token.text for token in tokens if token.kind == "w"]:
        raise BadCell(f"has {shown(strange[0])}, which is no day, month or time; {_EXAMPLE}")
    if all(token.kind in ",;&N" for token in tokens):
        raise BadCell(f"names no days or times; {_EXAMPLE}")
    clauses: list[Clause] = []
    closed: set[int] = set()
    for group in _groups(tokens):
        kinds = "".join(run for run, _ in group)
        if "dt-dt" in kinds:
            clauses += _through(group[0][1])
        elif "X" in kinds:
            clause = _clause(group)
            if clause.times or clause.seasons:
                raise BadCell(f"says when it is closed; give the open hours, and {_EXAMPLE}")
            closed |= clause.days or (WEEK if kinds == "X" else set())
        elif (clause := _clause(group)).days or "H" not in kinds:
            # The hours of holidays alone are for no day that we know.
            clauses.append(_continued(clause, clauses[-1]) if clauses else clause)
    if closed:
        clauses = [replace(clause, days=days) for clause in clauses if (days := (clause.days or WEEK) - closed)]
        if not clauses and closed != WEEK:
            raise BadCell(f"says when it is closed; give the open hours, and {_EXAMPLE}")
    return WeeklyHours(tuple(clauses), any(token.kind in "HN" for token in tokens))


def _continued(clause: Clause, before: Clause) -> Clause:
    """Times alone, as at the end of "Mon-Fri 06:00-12:00; 13:00-17:00", are for the days before them."""
    if clause.days or clause.seasons or not clause.times or not (before.days or before.seasons):
        return clause
    if not before.times:
        raise BadCell(f"leaves open which days its times are for; {_EXAMPLE}")
    return replace(before, times=clause.times)


_Run = tuple[str, list[str]]


def _part(run: str) -> str:
    """What a run of kinds gives a clause."""
    return "times" if run in ("t-t", "A", "X") else "days" if run[0] in "dHWESV" else "seasons"


def _groups(tokens: list[_Token]) -> Iterator[list[_Run]]:
    """The runs of each clause. One ends at a semicolon, or where it has had its days or times and more come."""
    group: list[_Run] = []
    mark = ""
    kinds = "".join(token.kind for token in tokens)
    for found in _RUNS.finditer(kinds):
        run = found[0]
        if run in ",;&":
            mark = run
            continue
        if run == "N":
            continue
        if run in "t-c":
            raise BadCell(f"has a range that lacks its start or its end; {_EXAMPLE}")
        parts = [_part(other) for other, _ in group]
        turns = bool(group) and _part(run) != parts[-1]
        is_alone = "dt-dt" in (run, group and group[0][0])
        is_new = mark == "&" or _part(run) in parts or re.match("[dWEH][-dWEH,&]*X", kinds[found.start() :])
        if group and (mark == ";" or is_alone or (turns and is_new)):
            yield group
            # Months at the head of a list are for all of it.
            heads = parts[0] == "seasons" != _part(run) and mark != ";" and not is_alone
            group = [other for other in group if _part(other[0]) == "seasons"] if heads else []
        group.append((run, [token.text for token in tokens[found.start() : found.end()] if token.kind != "-"]))
        mark = ""
    yield group


def _clause(group: list[_Run]) -> Clause:
    days: set[int] = set()
    seasons: list[Season] = []
    times: list[Stretch] = []
    for run, texts in group:
        if run in _DAY_GROUPS:
            days.update(_DAY_GROUPS[run])
        elif run[0] == "d":
            first, last = int(texts[0]), int(texts[-1])
            days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        elif run == "A":
            times.append((0, DAY))
        elif run == "t-t":
            times.append(_stretch(*texts))
        elif run not in "HXY":
            seasons.append(_season(run, texts))
    return Clause(frozenset(days), tuple(seasons), tuple(times))


def _season(run: str, texts: list[str]) -> Season:
    if run[0] == "c":
        days, months = zip(*(map(int, text.split(".")[:2]) for text in texts), strict=True)
    else:
        months = tuple(MONTH_WORDS[text] for text in texts if text in MONTH_WORDS)
        days = tuple(int(text) if text.isdecimal() else 0 for text in texts if text not in MONTH_WORDS) or (1, 31)
    if not all(1 <= day <= 31 for day in days) or not all(1 <= month <= 12 for month in months):
        raise BadCell("has a day that no month has")
    return (months[0], days[0]), (months[-1], days[-1])


def _clock(text: str, half: str | None = None) -> int:
    """Seconds since midnight. `half` is a or p, for a time that has no am or pm of its own."""
    found = re.fullmatch(_TIME, text)
    assert found
    hour, minute, second, half = int(found[1]), int(found[2] or 0), int(found[3] or 0), found[4] or half
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    if minute > 59 or second > 59 or hour * HOUR + minute + second > DAY:
        raise BadCell(f"has {shown(text)}, which is no time of day")
    return hour * HOUR + minute * 60 + second


def _stretch(first: str, last: str) -> Stretch:
    start, stop = _clock(first), _clock(last)
    if last.rstrip(".").endswith("m") and "m" not in first and start < 13 * HOUR and first[0] != "0":
        # 4-9 pm and 11-2 pm: the start is the nearest before the end.
        start = min((_clock(first, half) for half in "ap"), key=lambda clock: (stop - clock - 1) % DAY)
    elif "m" not in first + last and HOUR <= stop < start < 13 * HOUR and last[0] != "0":
        raise BadCell(
            f"could end at {last} in the morning or in the afternoon; use the 24-hour clock, as in 09:00-17:00"
        )
    return opening_time(start) % DAY, closing_time(stop)


def opening_time(clock: int) -> int:
    """A start of 07:01 follows an end of 07:00."""
    return clock - 60 * (clock % 900 == 60)


def closing_time(clock: int) -> int:
    """An end of 21:59 or 21:59:59 stands for 22:00, and one of 00:00 for 24:00."""
    return clock + (1 if clock % 60 == 59 else 60 if clock % 300 == 240 else 0) or DAY


def _through(texts: list[str]) -> list[Clause]:
    """One stretch over several days, as in Sun 22:00-Fri 22:00."""
    start = int(texts[0]) * DAY + _clock(texts[1])
    end = int(texts[2]) * DAY + (_clock(texts[3]) and closing_time(_clock(texts[3])))
    stop = start + (end - start - 1) % (7 * DAY) + 1
    return [
        Clause(frozenset([day % 7]), (), ((max(start - day * DAY, 0), min(stop - day * DAY, DAY)),))
        for day in range(start // DAY, -(-stop // DAY))
    ]
