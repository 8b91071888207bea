"""The keys of each type of record."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import islice
from typing import Any

import orjson

from ..constraints import FORMATS, KEYS
from ..errors import InputError
from ..fields.scalars import of_type, text, whole
from ..words.phrases import shown

# The newest record format that this release reads.
FORMAT = 4

REQUIRED = {"instance": ("durations", "rates", "prices"), "schedule": ("machine", "start"), "front": ("points",)}
OPTIONAL = {
    "instance": ("name", "jobs", "machines", "start", "timezone", "slot_minutes", "cost_factor", "currency"),
    "schedule": ("algorithm", "seed", "horizon", "status", "bound"),
    "front": ("algorithm", "seed", "horizon", "proven", "bounds", "seconds"),
}
_DERIVED = {"instance": (), "schedule": ("instance", "makespan", "cost"), "front": ("instance",)}
KNOWN = {kind: {"type", *REQUIRED[kind], *OPTIONAL[kind], *_DERIVED[kind]} for kind in REQUIRED}


def kind_of(fields: Mapping[str, Any]) -> str:
    """The record's type, told from its keys where it states none. Refuses a newer format."""
    if fields.get("format") is not None and whole(fields["format"], "format", least=1) > FORMAT:
        raise InputError.at(
            "format", f"is {fields['format']}, and this release reads up to {FORMAT}; upgrade bpmstp-tools"
        )
    if fields.get("type") is not None:
        kind = text(fields["type"], "type")
        return plain if (plain := kind.strip().lower()) in REQUIRED else kind
    if any(key in fields for key in REQUIRED["instance"]):
        return "instance"
    if "machine" in fields or isinstance(fields.get("start"), list):
        return "schedule"
    if "hypervolume" in fields:
        return "metrics"
    if "points" in fields:
        return "front"
    raise InputError(
        f"cannot tell what record has the keys {shown(list(fields))}; an instance needs durations, rates and prices"
    )


def is_known_key(kind: str, key: str, fields: Mapping[str, Any]) -> bool:
    """Whether the model reads this key of the record `fields`. Any other is passed on, as some of `history` is."""
    if key == "history":
        return False
    return key in KNOWN.get(kind, ()) or key in constraint_keys(kind, fields)


def constraint_keys(kind: str, fields: Mapping[str, Any]) -> list[str]:
    """The constraint keys of the format that the record states. Those of a later format are the user's own."""
    if kind != "instance" or fields.get("format") is None:
        return []
    return [key for key in KEYS if FORMATS[key] <= fields["format"]]


def of_kind(kind: str, record: Mapping[str, Any]) -> Mapping[str, Any]:
    """The record, which must be of that type."""
    if (found := kind_of(of_type(record, Mapping, "record"))) != kind:  # type: ignore[type-abstract]
        raise InputError.at("type", f"is {shown(found)}, not {shown(kind)}")
    return record


def arguments(kind: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    """The record's keys as its class takes them. Those that format 1 does not know are in `extra`."""
    extra = {key: value for key, value in fields.items() if key not in KNOWN[kind]}
    for key in REQUIRED[kind]:
        if key not in fields:
            near = [other for other in islice(extra, 100) if nearest(other, (key,))]
            raise InputError.at(key, "is missing" + (f"; is {shown(near[0])} a misspelling of it?" if near else ""))
    given = {key: fields[key] for key in OPTIONAL[kind] if fields.get(key) is not None}
    return given | {key: fields[key] for key in REQUIRED[kind]} | {"extra": extra}


def nearest(key: str, known: Iterable[str]) -> str | None:
    """The known key of which this one may be a misspelling."""
    return _nearest(key[:40].lower().strip(), tuple(known))


@lru_cache(1000)
def _nearest(key: str, known: tuple[str, ...]) -> str | None:
    from difflib import get_close_matches

    return next(iter(get_close_matches(key, known, 1, 0.8)), None)


def with_extra(fields: Mapping[str, Any], extra: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that have a value, and then the user's own."""
    given = {key: value for key, value in fields.items() if value is not None}
    return given | {key: value for key, value in extra.items() if key not in given}


def as_line(fields: Mapping[str, Any]) -> bytes:
    try:
        return orjson.dumps(fields, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)
    except orjson.JSONEncodeError as error:
        raise InputError(f"a record of type {shown(fields.get('type'))} cannot be written: {error}") from None


def as_plain(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A copy that holds only what JSON has."""
    plain: dict[str, Any] = orjson.loads(as_line(fields))
    return plain
