"""A caller's time limit, checked."""

from ..model.errors import InputError
from ..model.fields.scalars import number
from ..runtime._deadline import Deadline


def deadline_after(time_limit: float | None) -> Deadline:
    if time_limit is not None and number(time_limit, "time_limit") <= 0:
        raise InputError.at("time_limit", f"is {time_limit}; it must be above 0")
    return Deadline(time_limit)
