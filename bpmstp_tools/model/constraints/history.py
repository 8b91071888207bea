"""What the views are told and the solvers ignore: the past of a re-planned week, and which prices are estimates."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from ..bare import BareInstance
from ..errors import InputError
from ..fields.limits import MAX_JOBS, check_count
from ..fields.lists import listed
from ..fields.scalars import LARGEST_INDEX, number, text, whole
from ..traits import Trait
from .declaration import Constraint, key
from .entries import members

# A re-planned week adds these to the job table's own columns, so that its CSV says all that the next re-plan needs.
AS_OF, CANCELLED = "status as of", "cancelled jobs"


def _checked_history(value: Any, field: str, machine_count: int) -> dict[str, Any]:
    now, jobs, cost = members(value, field, ("now", "jobs", "cost"), required=3, allows_others=True)
    jobs = listed(jobs, f"{field}.jobs")
    check_count(len(jobs), MAX_JOBS, f"entries in {field}.jobs")
    checked = {
        "now": whole(now, f"{field}.now"),
        "jobs": [_checked_job(job, f"{field}.jobs[{index}]", machine_count) for index, job in enumerate(jobs)],
        "cost": number(cost, f"{field}.cost"),
    }
    return _with_others(checked, value)


def _checked_job(value: Any, field: str, machine_count: int) -> dict[str, Any]:
    """It may have begun before slot 0."""
    keys = "name", "machine", "start", "end"
    name, machine, start, end = members(value, field, keys, required=4, allows_others=True)
    checked: dict[str, Any] = {
        "name": text(name, f"{field}.name"),
        "machine": whole(machine, f"{field}.machine", most=machine_count - 1),
        "start": whole(start, f"{field}.start", least=-LARGEST_INDEX),
        "end": whole(end, f"{field}.end", least=-LARGEST_INDEX),
    }
    if checked["end"] < checked["start"]:
        raise InputError.at(f"{field}.end", f"is {end}, before its start at {start}")
    return _with_others(checked, value)


def _with_others(checked: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    return checked | {name: deepcopy(value) for name, value in given.items() if name not in checked}


@dataclass(frozen=True, eq=False, init=False, repr=False)
class HistoryKeys(BareInstance):
    """`history` stays a plain object, as it and its jobs may have members of any other name."""

    history: Mapping[str, Any] | None = key(
        "site",
        _checked_history,
        '{"now", "jobs": [{"name", "machine", "start", "end"}, ...], "cost"}: the past of a re-planned week',
        check_takes=("machine_count",),
    )
    estimated_from: int | None = key("site", whole, "the slot from which the prices are estimates")


def history_on(history: Mapping[str, Any], machines: Sequence[int]) -> dict[str, Any]:
    """The history for an instance of only these `machines`, numbered in the order given."""
    numbers = {machine: number for number, machine in enumerate(machines)}
    jobs = [job | {"machine": numbers[job["machine"]]} for job in history["jobs"] if job["machine"] in numbers]
    return {**history, "jobs": jobs}


HISTORY = Constraint(HistoryKeys, Trait.NONE, format=3)
