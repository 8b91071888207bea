"""What can go wrong, and the logger that carries notices."""

import logging
import re
from typing import Any, Self

from .reason import Reason

log = logging.getLogger("bpmstp_tools")


class InputError(ValueError):
    """Malformed input or bad usage. The message is one line that names the cause.

    `field` is the record's key or the argument that is at fault, or None if there is no single one.
    """

    def __init__(self, *args: object, field: str | None = None) -> None:
        super().__init__(*args)
        self.field = field

    @classmethod
    def at(cls, path: str, problem: str) -> Self:
        """The fault of the value at a `path` such as "modes[2][0].rate", with which its message begins."""
        return cls(f"{path} {problem}", field=re.split(r"[\[.]", path)[0])

    def within(self, place: str) -> Self:
        """The same fault, with the `place` before its message."""
        return type(self)(f"{place}: {self}", field=self.field)


class LimitError(InputError):
    """The input is larger than the limits, so it cannot be judged."""


class InternalError(RuntimeError):
    """A fault of our own, such as a bound above a known schedule. The run's claims do not hold.

    `front` is the best Front that the search had found, with no claims. It is None if no search had begun.
    """

    front: Any = None


class NoScheduleError(Exception):
    """The input is sound, and the answer is no. From a solver, it has the `reason` as a front has it."""

    reason: Reason | None = None


class InfeasibleError(NoScheduleError):
    """There is a proof that no schedule exists."""


class NothingFoundError(NoScheduleError):
    """A search ended with no schedule, though one may exist."""


def no_schedule(reason: Reason) -> NoScheduleError:
    """The error that a solver raises for this reason."""
    error = InfeasibleError(reason.message) if reason.is_proof else NothingFoundError(reason.message)
    error.reason = reason
    return error


class PlanError(NoScheduleError):
    """A plan that was read is no schedule of its instance. `faults` has all that is wrong with it, a line each."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__("; ".join(faults))
        self.faults = faults
