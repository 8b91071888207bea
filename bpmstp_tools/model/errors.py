"""What can go wrong, and the logger that carries notices."""

import logging
from typing import Any

log = logging.getLogger("bpmstp_tools")


class InputError(ValueError):
    """Malformed input or bad usage. The message is one line that names the cause."""


class LimitError(InputError):
    """The input is larger than the limits, so it cannot be judged."""


class InternalError(RuntimeError):
    """A fault of our own, such as a bound above a known schedule. The run's claims do not hold.

    `front` is the best Front that the search had found, with no claims. It is None if no search had begun.
    """

    front: Any = None


class NoScheduleError(Exception):
    """The input is sound, and the answer is no."""


class InfeasibleError(NoScheduleError):
    """There is a proof that no schedule exists."""


class NothingFoundError(NoScheduleError):
    """A search ended with no schedule, though one may exist."""


class PlanError(NoScheduleError):
    """A plan that was read is no schedule of its instance. `faults` has all that is wrong with it, a line each."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__("; ".join(faults))
        self.faults = faults
