"""A schedule that one of our own methods made."""

from typing import Any

from numpy.typing import ArrayLike

from ..model.errors import InputError, InternalError
from ..model.instance import Instance
from ..model.schedule import Schedule


def own_schedule(instance: Instance, machine: ArrayLike, start: ArrayLike, **labels: Any) -> Schedule:
    """It is checked like any other. If it breaks a rule, the fault is ours and not the input's."""
    try:
        return Schedule(instance, machine, start, **labels)
    except InputError as error:
        raise InternalError(f"a solver made a schedule that does not hold ({error})") from error
