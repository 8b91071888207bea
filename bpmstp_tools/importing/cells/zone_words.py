"""The time zone that a header or a title names. A word is a zone only where it is plainly said of times."""

import re
from collections.abc import Iterator
from datetime import timedelta, timezone, tzinfo
from typing import NamedTuple

from . import words
from .words import Words, folded
from .zones import ABBREVIATIONS, OFFSET, PLACES, parse_zone, portable_name

_IN_FULL = {
    "australian eastern standard(?: time)?": "aest",
    "central european(?: summer| standard)? time|mitteleurop.ische (?:sommer)?zeit": "cet",
    "eastern european(?: summer| standard)? time": "eet",
    "coordinated universal time|greenwich mean time": "utc",
    **{f"(?<!australian ){it} standard time": f"{it[0]}st" for it in ("eastern", "central", "mountain", "pacific")},
    **{
        f"(?<!australian ){it} (?:prevailing |daylight )?time": f"{it[0]}pt"
        for it in ("eastern", "central", "mountain", "pacific")
    },
}
# A name of the tz database comes first: Etc/GMT+5 is five hours behind UTC.
_MENTION = re.compile(
    r"\b(?P<place>[A-Z][A-Za-z]{1,11}(?:/[A-Z][\w+-]{1,30}){1,2})"
    rf"|(?P<offset>(?i:utc|gmt) ?{OFFSET})"
    rf"|\b(?P<full>(?i:{'|'.join(_IN_FULL)}))"
    r"|(?P<short>(?i:utc)|(?<=\()[ECMP]T(?=\))|(?<![A-Z])(?:[ECMP][SDP]T|AEST|JST|WES?T|BST|[CE]ES?T|MES?Z|GMT)"
    r"|(?<![^\W_])(?i:[ce]es?t|mes?z|bst|gmt|[ecp]pt))(?:(?![^\W\d_])|(?=[A-Z][a-z]))"
)
# These are seldom the initials of anything else.
_UNMISTAKABLE = re.compile(r"(?i)utc|gmt|[ce]es?t|mes?z|.*/.*")
_OF_TIMES = words.TIME | words.ZONE | words.END | words.DEADLINE | words.RELEASE | words.OPEN | Words("zone promised")
_TIME_ITSELF = Words("time times timestamp* timezone zone zeit zeiten")
_LINKS = Words("in en are is as all local shown given stated sind including incl with without unless and or")


class Mention(NamedTuple):
    """Words that could name a `zone`, and whether they are plainly said of times."""

    text: str
    zone: tzinfo
    is_plain: bool


def zone_named_in(header: str) -> tzinfo | None:
    """For the header of a column of times, or a cell in a column of zones."""
    return next((it.zone for it in mentions(header, is_header=True) if it.is_plain), None)


def mentions(text: str, is_header: bool) -> Iterator[Mention]:
    text = text[:400]
    for found in _MENTION.finditer(text):
        if found["place"] and not portable_name(found["place"]):
            # As in CET/CEST.
            yield from mentions(text[: found.start()] + text[found.start() :].replace("/", " / ", 1), is_header)
            return
        yield Mention(found[0], _zone(found), bool(found["offset"]) or _is_said_of_times(found, is_header))


def _zone(found: re.Match[str]) -> tzinfo:
    name = found[0].lower()
    if found["full"]:
        name = next(short for pattern, short in _IN_FULL.items() if re.fullmatch(pattern, name))
    # ET and EDT are said of clocks that change, as EPT is. EST is not.
    name = re.sub("^([ecmp])d?t$", r"\1pt", name)
    if name in ABBREVIATIONS and name not in PLACES:
        return timezone(timedelta(seconds=ABBREVIATIONS[name]))
    return parse_zone(found["place"] or name)


def _is_said_of_times(found: re.Match[str], is_header: bool) -> bool:
    """By its neighbours: "times in CST" and "due (CST)" are, and "for CST" and "CST Engineering" are not."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    if found[0] in ("WEST", "WET") and (before + after).isupper():
        return False
    # In a title, "CST Open Orders" or "CST delivery plan" begins with a name.
    of_times = _OF_TIMES if is_header else _TIME_ITSELF
    following = folded(next(iter(re.findall(r"^[ _-]?([^\W\d_]+)", after)), "")).partition(" ")[0]
    if following and not (of_times.are(following) or _LINKS.are(following)):
        return False
    is_unmistakable = bool(_UNMISTAKABLE.fullmatch(found[0]))
    rest = _LINKS.rest(before).split()
    if found["full"] or of_times.are(following) or (rest and _OF_TIMES.are(rest[-1])):
        return True
    if not rest:
        return is_header or is_unmistakable
    is_set_off = not re.search(r"[^\W\d_][ _:]*$", before) or _LINKS.are(folded(before).split()[-1])
    if is_header:
        return is_set_off or is_unmistakable
    # A title of prices is one of the times at which they hold.
    is_of_prices = words.PRICE.within(before)
    return (is_set_off and (is_unmistakable or is_of_prices)) or words.PRICE.are(rest[-1])
