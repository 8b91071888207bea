"""The last slot in which a job may start."""

from dataclasses import dataclass

from ..bare import BareInstance
from ..fields.scalars import LARGEST_INDEX, whole
from ..rules.layout import Layout
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, key

_ANY_START = LARGEST_INDEX


@dataclass(frozen=True, eq=False, init=False, repr=False)
class LatestStartKeys(BareInstance):
    """No late cost softens it."""

    latest_start: tuple[int | None, ...] | None = key("job", whole, "it starts at this slot or earlier")


def _lay_out(instance: LatestStartKeys, layout: Layout) -> None:
    last = instance.slot_count - 1
    starts = instance.latest_start or ()
    layout.jobs["latest_start"] = [_ANY_START if start is None or start >= last else start for start in starts]


def _too_late(instance: LatestStartKeys, breach: Breach) -> str:
    latest = breach.terms.time(instance.entry("latest_start", breach.job))
    return f"{breach.job_starts}, after its latest start at {latest}"


LATEST_START = Constraint(
    LatestStartKeys,
    Trait.LATEST_STARTS,
    _lay_out,
    format=3,
    job_columns={"latest_start": _ANY_START},
    words={"AFTER_LATEST_START": _too_late},
)
