"""Why a run has no schedule: a code for programs, and a sentence for people."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

# bpm-records(5) says what each code means. These prove that no schedule exists.
Proof = Literal[
    "no_machine",
    "job_too_long",
    "job_too_big",
    "max_duration",
    "due_time",
    "latest_start",
    "no_open_stretch",
    "unattended",
    "warm_up",
    "machine_not_free",
    "job_over_cap",
    "job_over_resource",
    "job_over_limits",
    "order_too_long",
    "order_hindered",
    "contradictory_waits",
    "machine_shortage",
    "cap_shortage",
    "resource_shortage",
    "changeover_shortage",
    "base_load_over_cap",
    "never_off",
    "hot_span",
    "breakdown",
    "conflict",
]
PROOFS = get_args(Proof)


@dataclass(frozen=True)
class Remedy:
    """A `change` with which a checked plan exists: a word that bpm-records(5) lists, and a `message` for people.

    It has a `size`, is about these `jobs`, `machines` and `resources`, and may begin at a `slot`.
    """

    change: str
    message: str
    size: float
    slot: int | None = None
    jobs: tuple[int, ...] = ()
    machines: tuple[int, ...] = ()
    resources: tuple[int, ...] = ()


@dataclass(frozen=True)
class Reason:
    """`code` is a word that bpm-records(5) lists. The `message` is about these `jobs`, `machines` and `resources`.

    Each remedy of its `advice` gives a plan on its own.
    """

    code: str
    message: str
    jobs: tuple[int, ...] = ()
    machines: tuple[int, ...] = ()
    resources: tuple[int, ...] = ()
    advice: tuple[Remedy, ...] = ()

    def as_object(self) -> dict[str, Any]:
        """As a front's record holds it."""
        return {key: value for key, value in asdict(self).items() if value or key != "advice"}

    @property
    def is_proof(self) -> bool:
        """Whether it shows that no schedule exists."""
        return self.code in PROOFS


NOTHING_FOUND = Reason("nothing_found", "the heuristic found nothing, though a schedule may exist; bpm-exact can tell")
OUT_OF_TIME = Reason("time_limit", "the search found nothing within the time limit, though a schedule may exist")
INTERRUPTED = Reason("interrupted", "the search found nothing before it was stopped, though a schedule may exist")
FAILED = Reason("internal_error", "the search found nothing before it failed, though a schedule may exist")


def proof(
    code: Proof, cause: str, jobs: Iterable[int] = (), machines: Iterable[int] = (), resources: Iterable[int] = ()
) -> Reason:
    """The reason why no schedule exists."""
    jobs, machines, resources = (tuple(map(int, indices)) for indices in (jobs, machines, resources))
    return Reason(code, f"no schedule exists: {cause}", jobs, machines, resources)


def stated_reason(value: Any) -> Reason | None:
    """The reason that a record's key holds, or None if that has another shape."""
    if not isinstance(value, dict) or not isinstance(advice := value.get("advice", []), list):
        return None
    own = {key: member for key, member in value.items() if key != "advice"}
    remedies = [_members(one, _REMEDY_TYPES) for one in advice]
    if not (members := _members(own, _REASON_TYPES)) or not all(remedies):
        return None
    return Reason(**members, advice=tuple(Remedy(**one) for one in remedies))


_LISTS = dict.fromkeys(("jobs", "machines", "resources"), list)
_REASON_TYPES = {"code": str, "message": str} | _LISTS
_REMEDY_TYPES = {"change": str, "message": str, "size": int | float, "slot": int | None} | _LISTS


def _members(value: Any, types: Mapping[str, Any]) -> dict[str, Any]:
    """Those of an object that has just these keys and types, with tuples for its lists of numbers. Otherwise none."""
    if not isinstance(value, dict) or value.keys() != types.keys():
        return {}
    if not all(isinstance(value[key], own) for key, own in types.items()):
        return {}
    if not all(type(item) is int for key in _LISTS for item in value[key]):
        return {}
    return value | {key: tuple(value[key]) for key in _LISTS}
