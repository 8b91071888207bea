"""What a user should hear about a record's keys that are not used."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..constraints import FORMATS, KEYS
from ..errors import log
from ..words.phrases import shown
from .keys import KNOWN, REQUIRED, constraint_keys, nearest

# Takes a key, and the notice about it.
Notify = Callable[[str, str], None]

_UNMODELLED = (
    "availab", "break", "capacit", "deadline", "depend", "downtime", "due", "eligib", "idle", "maintenance",
    "peak", "power", "preced", "predecess", "preempt", "priorit", "release", "setup", "speed", "weight",
)  # fmt: skip
# The views read these keys of an instance, in any format.
_FOR_THE_VIEWS = "job_columns", "carbon", "carbon_price", "billing"
_WORD = re.compile("[A-Z]?[a-z]+|[A-Z]+")


def log_notice(_key: str, notice: str) -> None:
    log.warning("%s", notice)


def notify_of_unused(kind: str, keys: Iterable[str], fields: Mapping[str, Any], notify: Notify) -> None:
    """`keys` are those of the record `fields` that are not used."""
    for key in keys:
        if advice := _advice(kind, key, constraint_keys(kind, fields)):
            notify(key, f"the key {shown(key)} is not used{advice}")


def _advice(kind: str, key: str, constraints: list[str]) -> str | None:
    if kind == "instance" and key in KEYS:
        cure = f'{"state" if constraints else "add"} "format": {FORMATS[key]} to make it a constraint'
        return f", and schedules may break it; {cure}"
    if kind == "instance" and key in _FOR_THE_VIEWS:
        return None
    if kind == "schedule" and key == "switches":
        return ', as its instance is not of "format": 3'
    if near := nearest(key, (*KNOWN[kind], *constraints)):
        return f"; did you mean {shown(near)}?"
    if kind == "instance" and _has_word_of_a_constraint(key):
        return ", and schedules may break it; bpm-records(5) lists the constraints"
    return ", and is passed on" if constraints else None


def looks_like_a_constraint(key: str, value: object) -> bool:
    """For an instance's key that is not used. No constraint is a text, so "model": "X1" is no slip for "modes"."""
    is_misspelt = not isinstance(value, str) and nearest(key, KEYS) is not None
    return key in KEYS or is_misspelt or _has_word_of_a_constraint(key)


def _has_word_of_a_constraint(key: str) -> bool:
    return any(word.lower().startswith(_UNMODELLED) for word in _WORD.findall(key))


def notify_of_type(kind: str, fields: Mapping[str, Any], notify: Notify) -> None:
    """For a record of an unknown type."""
    whole_kinds = [known for known in ("instance", "schedule") if all(key in fields for key in REQUIRED[known])]
    if near := nearest(kind, REQUIRED) or next(iter(whole_kinds), None):
        notify("type", f"records of type {shown(kind)} are not used; did you mean {shown(near)}?")
