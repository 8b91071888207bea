"""One record as a JSON object, and back."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import orjson

from ..model.constraints import FORMATS, KEYS, as_json
from ..model.constraints.modes import keys_with_profiles
from ..model.errors import InputError
from ..model.fields.scalars import number, of_type, text, whole
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import UNPLACED, Schedule
from ..model.words.phrases import shown
from .costs import is_cost_of
from .release_2 import is_release_2_cost

# The newest record format that this release reads.
FORMAT = 3
# Metrics, comparisons and records of unknown types stay plain objects.
Record = Instance | Schedule | Front | dict[str, Any]

REQUIRED = {"instance": ("durations", "rates", "prices"), "schedule": ("machine", "start"), "front": ("points",)}
OPTIONAL = {
    "instance": ("name", "jobs", "machines", "start", "timezone", "slot_minutes", "cost_factor", "currency"),
    "schedule": ("algorithm", "seed", "horizon", "status", "bound"),
    "front": ("algorithm", "seed", "horizon", "proven", "bounds", "seconds"),
}
_DERIVED = {"instance": (), "schedule": ("instance", "makespan", "cost"), "front": ("instance",)}
_KNOWN = {kind: {"type", *REQUIRED[kind], *OPTIONAL[kind], *_DERIVED[kind]} for kind in REQUIRED}
_UNMODELLED = (
    "availab", "break", "capacit", "deadline", "depend", "downtime", "due", "eligib", "idle", "maintenance",
    "peak", "power", "preced", "predecess", "preempt", "priorit", "release", "setup", "speed", "weight",
)  # fmt: skip
_WORD = re.compile("[A-Z]?[a-z]+|[A-Z]+")


def kind_of(fields: Mapping[str, Any]) -> str:
    """The record's type, told from its keys where it states none. Refuses a newer format."""
    if fields.get("format") is not None and whole(fields["format"], "format", least=1) > FORMAT:
        raise InputError(f"format is {fields['format']}, and this release reads up to {FORMAT}; upgrade bpmstp-tools")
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
    return key in _KNOWN.get(kind, ()) or key in _constraint_keys(kind, fields)


def _constraint_keys(kind: str, fields: Mapping[str, Any]) -> list[str]:
    """The constraint keys of the format that the record states. Those of a later format are the user's own."""
    if kind != "instance" or fields.get("format") is None:
        return []
    return [key for key in KEYS if FORMATS[key] <= fields["format"]]


def _arguments(kind: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    extra = {key: value for key, value in fields.items() if key not in _KNOWN[kind]}
    for key in REQUIRED[kind]:
        if key not in fields:
            near = [other for other in islice(extra, 100) if _nearest(other, [key])]
            raise InputError(f"{key} is missing" + (f"; is {shown(near[0])} a misspelling of it?" if near else ""))
    given = {key: fields[key] for key in OPTIONAL[kind] if fields.get(key) is not None}
    return given | {key: fields[key] for key in REQUIRED[kind]} | {"extra": extra}


def _nearest(key: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    return next(iter(get_close_matches(key[:40].lower().strip(), list(known), 1, 0.8)), None)


def doubts(kind: str, key: str, fields: Mapping[str, Any]) -> Iterator[str]:
    """What a user should hear about an unknown key of the record `fields`."""
    constraint_keys = _constraint_keys(kind, fields)
    if kind == "instance" and key in KEYS:
        cure = f'{"state" if constraint_keys else "add"} "format": {FORMATS[key]} to make it a constraint'
        yield f"the key {shown(key)} is not used, and schedules may break it; {cure}"
    elif kind == "instance" and key == "job_columns":
        # The views read this key, in any format.
        return
    elif kind == "schedule" and key == "switches":
        yield 'the key "switches" is not used, as its instance is not of "format": 3'
    elif near := _nearest(key, (*_KNOWN[kind], *constraint_keys)):
        yield f"the key {shown(key)} is not used; did you mean {shown(near)}?"
    elif kind == "instance" and any(word.lower().startswith(_UNMODELLED) for word in _WORD.findall(key)):
        yield f"the key {shown(key)} is not used, and schedules may break it; bpm-records(5) lists the constraints"
    elif constraint_keys:
        yield f"the key {shown(key)} is not used, and is passed on"


def type_doubts(kind: str, fields: Mapping[str, Any]) -> Iterator[str]:
    """What a user should hear about a record of an unknown type."""
    whole_kinds = [known for known in ("instance", "schedule") if all(key in fields for key in REQUIRED[known])]
    if near := _nearest(kind, REQUIRED) or next(iter(whole_kinds), None):
        yield f"records of type {shown(kind)} are not used; did you mean {shown(near)}?"


def decode_instance(fields: Mapping[str, Any]) -> Instance:
    arguments = _arguments("instance", fields)
    if keys := _constraint_keys("instance", fields):
        del arguments["extra"]["format"]
        arguments |= {key: arguments["extra"].pop(key, None) for key in keys}
    instance = Instance(**arguments)
    if instance.format > (fields.get("format") or 1):
        raise InputError(f'{keys_with_profiles(instance)[0]} has a list for a rate; a load profile needs "format": 3')
    return instance


def decode_schedule(fields: Mapping[str, Any], instance: Instance, on_correction: Callable[[str], None]) -> Schedule:
    arguments = _arguments("schedule", fields)
    if instance.format >= 3:
        arguments["switches"] = arguments["extra"].pop("switches", None)
    schedule = Schedule(instance, **arguments)
    if fields.get("makespan") is not None and number(fields["makespan"], "makespan") != schedule.makespan:
        raise InputError(f"makespan is {fields['makespan']}, but the last job ends at {schedule.makespan}")
    if fields.get("cost") is not None and not is_cost_of(cost := number(fields["cost"], "cost"), schedule):
        fault = f"cost is {fields['cost']}, but the jobs cost {schedule.cost}"
        if not is_release_2_cost(cost, schedule):
            raise InputError(fault)
        on_correction(f"{fault}; release 2 missed a cheaper way through standby, and such costs are corrected")
    return schedule


def decode_without_switches(
    fields: Mapping[str, Any], instance: Instance, on_correction: Callable[[str], None]
) -> Schedule:
    """For an instance whose record states format 3, but has nothing that ties a machine's switches to the rest.

    It is written in a lower format, which has no switches. So they are checked, and then give way to the cheapest.
    """
    in_format_3 = replace(instance, base_load=0)
    given = decode_schedule(fields, in_format_3, on_correction)
    rest = {key: value for key, value in fields.items() if key not in ("switches", "cost")}
    schedule = decode_schedule(rest, instance, on_correction)
    if schedule.cost != given.cost:
        on_correction(f"its switches cost {given.cost}; the instance is of format 2, so the cheapest replace them")
    return schedule


def decode_front(fields: Mapping[str, Any], instance: str | None) -> Front:
    return Front(instance=instance, **_arguments("front", fields))


def as_object(record: Record) -> dict[str, Any]:
    """The record's keys in their written order. Arrays stay numpy arrays."""
    if isinstance(record, dict):
        return record
    fields: dict[str, Any]
    if isinstance(record, Instance):
        keys = ("name", *REQUIRED["instance"], *OPTIONAL["instance"])
        fields = {"type": "instance", "format": record.format if record.format > 1 else None}
        fields |= {key: getattr(record, key) for key in keys}
        fields |= {key: as_json(entries) for key, entries in record.constraints.items()}
        if record.cost_factor == 1:
            del fields["cost_factor"]
    elif isinstance(record, Schedule):
        keys = ("seed", "horizon", "makespan", "cost", "machine", "start", "switches", "status", "bound")
        fields = {"type": "schedule", "instance": record.instance.name, "algorithm": record.algorithm or "unknown"}
        fields |= {key: getattr(record, key) for key in keys}
        if record.unplaced:
            for key in "machine", "start":
                fields[key] = [None if value == UNPLACED else value for value in fields[key].tolist()]
    else:
        of_type(record, Front, "a record that is no Instance, Schedule or dict")
        keys = ("seed", "horizon", "points", "proven", "bounds", "seconds")
        fields = {"type": "front", "instance": record.instance, "algorithm": record.algorithm or "unknown"}
        fields |= {key: getattr(record, key) for key in keys}
    fields = {key: value for key, value in fields.items() if value is not None}
    return fields | {key: value for key, value in record.extra.items() if key not in fields}


def encode(record: Record) -> bytes:
    """The record as one line."""
    fields = as_object(record)
    try:
        return orjson.dumps(fields, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)
    except orjson.JSONEncodeError as error:
        raise InputError(f"a record of type {shown(fields.get('type'))} cannot be written: {error}") from None
