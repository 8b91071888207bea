"""Time zones: what files call them, and their offsets over many rows at once."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from pathlib import Path
from zoneinfo import TZPATH, ZoneInfo, available_timezones

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ...model.words.phrases import shown

HOUR, DAY = 3600, 86400
EPOCH = datetime(1970, 1, 1)
_HOURS_AHEAD = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2},
    **{"eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
ABBREVIATIONS = {name: hours * HOUR for name, hours in _HOURS_AHEAD.items()}
PLACES = {
    **dict.fromkeys(("cet", "cest", "mez", "mesz"), "Europe/Berlin"),
    **dict.fromkeys(("eet", "eest"), "Europe/Helsinki"),
    **dict.fromkeys(("wet", "west"), "Europe/Lisbon"),
    **{"bst": "Europe/London", "ept": "America/New_York", "cpt": "America/Chicago", "ppt": "America/Los_Angeles"},
    **{"mpt": "America/Denver", "utc": "UTC", "gmt": "UTC"},
}
_WITH_SUMMER_TIME = {"est": "America/New_York", "mst": "America/Denver", "hst": "America/Adak", "gmt": "Europe/London"}
# Names whose meaning each computer sets for itself.
_LOCAL_LINKS = "localtime", "posixrules"
# ZoneInfo tries a name as a path and as a package, and passes on whatever that raises.
_NO_SUCH_ZONE = KeyError, ValueError, OSError, TypeError, RecursionError
# One zone for each pattern of offsets and clock changes in the large power markets.
_TYPICAL = (
    "Europe/Berlin Europe/London Europe/Helsinki America/New_York America/Chicago America/Denver America/Los_Angeles "
    "America/Halifax Australia/Sydney Australia/Adelaide Pacific/Auckland"
)
_HOMES = {"GBP": "Europe/London", "NZD": "Pacific/Auckland"}


def typical_zones(currency: str | None = None) -> list[tzinfo]:
    """The likeliest first: neighbours change their clocks on the same night."""
    return [ZoneInfo(name) for name in sorted(_TYPICAL.split(), key=lambda name: name != _HOMES.get(currency or ""))]


def _fixed(match: re.Match[str]) -> tzinfo:
    ahead = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    return timezone(-ahead if match[1] == "-" else ahead)


OFFSET = r"([-+])(1[0-4]|0?[0-9])(?::?([0-5][0-9]))?(?![0-9])"


def parse_zone(text: str) -> tzinfo:
    """The value of --timezone: an IANA name in any letter case, an abbreviation such as CET, or an offset."""
    if fixed := re.fullmatch(rf"(?:UTC|GMT)? ?{OFFSET}", text, re.IGNORECASE):
        return _fixed(fixed)
    name = portable_name(PLACES.get(text.lower(), text)) or _name_like(text)
    if name is None:
        raise InputError(f"--timezone {shown(text)} is not a name such as Europe/Berlin, nor like UTC+1")
    return ZoneInfo(name)


def notice_standard_time(text: str) -> None:
    """For a --timezone that people also say of clocks that do change."""
    if place := _WITH_SUMMER_TIME.get(text.lower()):
        log.warning("--timezone %s has no summer time; if your clocks change, give a place such as %s", text, place)


def portable_name(name: str) -> str | None:
    """The zone's name as every computer knows it, if there is such a zone."""
    if name in _LOCAL_LINKS:
        name = _link_target(name)
    # Some systems keep further copies of the database in these folders.
    name = re.sub("^(posix|right)/", "", name)
    if name in _LOCAL_LINKS or name == "Factory":
        return None
    try:
        ZoneInfo(name)
    except _NO_SUCH_ZONE:
        return None
    return name


def _link_target(name: str) -> str:
    """The name of the zone that a link in the system's database leads to; its own if it leads to none."""
    for folder in TZPATH:
        link = Path(folder, name)
        if link.is_symlink():
            _, is_in_database, target = link.resolve().as_posix().rpartition("/zoneinfo/")
            return target if is_in_database else name
    return name


def _name_like(text: str) -> str | None:
    """A zone that is named so in another letter case, or by its place alone."""
    wanted = text.lower().replace(" ", "_")
    names = sorted(name for name in available_timezones() if wanted in (name.lower(), name.lower().split("/")[-1]))
    return portable_name(names[0]) if names else None


def zone_notice(zone: tzinfo | None, plan: tzinfo | None, instants: Integers) -> str | None:
    """What to say of a table whose clocks differ from the plan's at any of these instants."""
    if zone and plan and (offsets_at(zone, instants) != offsets_at(plan, instants)).any():
        return f"its times are read as {zone}, and shown in {plan}"
    return None


@lru_cache(maxsize=2**14)
def _offset(zone: tzinfo, seconds: int, fold: int | None) -> int:
    moment = (EPOCH + timedelta(seconds=seconds)).replace(tzinfo=zone, fold=fold or 0)
    ahead = (zone.fromutc(moment) if fold is None else moment).utcoffset()
    return int(ahead.total_seconds()) if ahead else 0


def _offsets(zone: tzinfo, times: Integers, fold: int | None) -> Integers:
    """Offsets at wall times with this `fold`, or at instants for None. Only a day with a change goes row by row."""
    days, day_of = np.unique(times // DAY, return_inverse=True)
    dawn, dusk = (
        np.array([_offset(zone, day * DAY + at, fold) for day in days.tolist()], np.int64) for at in (0, DAY - 1)
    )
    offsets: Integers = dawn[day_of]
    changing = np.flatnonzero((dawn != dusk)[day_of])
    offsets[changing] = [_offset(zone, seconds, fold) for seconds in times[changing].tolist()]
    return offsets


def offsets_at(zone: tzinfo | None, instants: Integers) -> Integers:
    return _offsets(zone, instants, None) if zone else np.zeros_like(instants)


def moment_at(instant: int, zone: tzinfo | None) -> datetime:
    moment = EPOCH + timedelta(seconds=instant)
    return moment.replace(tzinfo=UTC).astimezone(zone) if zone else moment


def standard_time(zone: tzinfo, instant: int) -> tzinfo:
    """The zone without the summer time that it has in the year around then."""
    return timezone(timedelta(seconds=int(offsets_at(zone, instant + 91 * DAY * np.arange(4)).min())))


def instants_of(zone: tzinfo | None, walls: Integers, repeats: bool = True) -> Integers:
    """With `repeats`, a wall time that the clock shows twice is the later one when it comes again in `walls`."""
    if zone is None:
        return walls.copy()
    early, late = _offsets(zone, walls, 0), _offsets(zone, walls, 1)
    instants = walls - early
    seen = set()
    for row in np.flatnonzero(early > late).tolist() if repeats else ():
        if walls[row] in seen:
            instants[row] = walls[row] - late[row]
        seen.add(walls[row])
    return instants


def zone_with_offsets(instants: Integers, offsets: Integers) -> tzinfo | None:
    """A zone whose clocks show these offsets: a fixed one if they never change."""
    if (offsets == offsets[0]).all():
        return timezone(timedelta(seconds=int(offsets[0]))) if offsets[0] else ZoneInfo("UTC")
    return next((zone for zone in typical_zones() if (offsets_at(zone, instants) == offsets).all()), None)
