"""An instance is immutable, so changes to its jobs and machines are gathered here and then applied together."""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import Any

from ..model.constraints import Mode
from ..model.errors import log
from ..model.instance import Instance
from .facts import Place

_JOB_KEYS = (
    *("release", "latest_start", "due", "late_costs", "late_fees", "drop_costs"),
    *("modes", "max_durations", "follows", "needs"),
)
_MACHINE_KEYS = "closed", "unattended", "down"


class Lifted(list[str]):
    """The limits that have given way to what has happened, each in a sentence."""

    def add(self, sentence: str) -> None:
        log.warning("%s", sentence)
        self.append(sentence)


class EditableKeys:
    """The keys that a re-plan may change, each as a list with an entry for every job or machine."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._lists = {key: list(getattr(instance, key) or [None] * instance.job_count) for key in _JOB_KEYS}
        self._lists |= {key: list(getattr(instance, key) or [None] * instance.machine_count) for key in _MACHINE_KEYS}
        self._lists["durations"] = instance.durations.tolist()

    def __getitem__(self, key: str) -> list[Any]:
        return self._lists[key]

    def fix(self, job: int, place: Place) -> None:
        """Leave the job no other machine and no other start. It can no longer be left out."""
        modes = [mode for mode in self["modes"][job] or () if mode.machine == place.machine]
        self["modes"][job] = modes or [Mode(place.machine)]
        self["release"][job] = self["latest_start"][job] = place.start
        self["drop_costs"][job] = None

    def lift_longest_waits(self, job: int, predecessors: Container[int]) -> None:
        links = self["follows"][job] or ()
        self["follows"][job] = [it._replace(max_wait=None) if it.job in predecessors else it for it in links] or None

    def applied(self, **more: Any) -> Instance:
        changed: dict[str, Any] = {key: entries_or_none(entries) for key, entries in self._lists.items()}
        changed["durations"] = self["durations"]
        return replace(self.instance, **changed | more)


def entries_or_none(entries: Sequence[Any]) -> Sequence[Any] | None:
    """None for a key that no job or machine has."""
    return entries if any(entry is not None for entry in entries) else None
