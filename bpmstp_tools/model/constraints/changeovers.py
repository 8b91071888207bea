"""The time that a machine needs between jobs of two families."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..fields.lists import listed, whole_array
from ..fields.scalars import whole
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from ..words.breach import Breach
from ..words.phrases import shown
from .declaration import Constraint, key
from .initial import InitialKeys, free_from, initial_of

Matrix = tuple[tuple[int, ...], ...]


def _checked_matrix(value: Any, field: str) -> Matrix:
    rows = [listed(row, f"{field}[{index}]") for index, row in enumerate(listed(value, field))]
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(f"{field}[{index}] has {len(row)} entries; the matrix must be {len(rows)} by {len(rows)}")
    return tuple(tuple(whole_array(row, f"{field}[{index}]").tolist()) for index, row in enumerate(rows))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ChangeoverKeys(InitialKeys):
    """A matrix has a row and a column for each family up to the highest."""

    families: tuple[int, ...] | None = key("job", whole, "a number from 0, for the changeovers", has_default=False)
    changeovers: tuple[Matrix | None, ...] | None = key(
        "machine", _checked_matrix, "a matrix of slots, from family by to family"
    )


def changeover_states(instance: ChangeoverKeys) -> int:
    """The most that a machine can be set up for: each family, or none yet."""
    if not any(instance.changeovers or ()):
        return 1
    return len(_families_in_use(instance)) + 1


def _families_in_use(instance: ChangeoverKeys) -> list[int]:
    """Those of the jobs, and those that a machine with changeovers is set up for at first."""
    families = set(instance.families or ())
    for initial, matrix in zip(instance.initial or (), instance.changeovers or (), strict=False):
        if initial and matrix and initial.family is not None:
            families.add(initial.family)
    return sorted(families)


def _check_families(instance: ChangeoverKeys) -> None:
    highest = max(instance.families or (), default=-1)
    names: Sequence[object] = instance.machines or range(instance.machine_count)
    for index, matrix in enumerate(instance.changeovers or ()):
        if matrix is None:
            continue
        about = f"machine {shown(names[index])}: changeovers[{index}]"
        if instance.families is None:
            raise InputError(f"{about} needs the key families, with a family for each job")
        if len(matrix) <= highest:
            raise InputError(f"{about} is {len(matrix)} by {len(matrix)}, and the families go up to {highest}")
        if (family := initial_of(instance, index).family) is not None and len(matrix) <= family:
            raise InputError(f"{about} is {len(matrix)} by {len(matrix)}, and initial[{index}].family is {family}")


def _lay_out(instance: ChangeoverKeys, layout: Layout) -> None:
    """Families are numbered afresh, without those that are not in use."""
    if not instance.families or not instance.changeovers or not any(instance.changeovers):
        return
    layout.families = _families_in_use(instance)
    layout.jobs["family"] = np.searchsorted(layout.families, instance.families)
    first_cells: dict[Matrix, int] = {}
    for machine, matrix in enumerate(instance.changeovers):
        if not matrix:
            continue
        if matrix not in first_cells:
            # A family beyond this matrix is another machine's first, which this one never meets.
            families = np.minimum(layout.families, len(matrix) - 1)
            used = np.array(matrix)[np.ix_(families, families)]
            first_cells[matrix] = layout.add_table(np.minimum(used, layout.too_long))
        layout.machines["first_changeover"][machine] = first_cells[matrix]


def _needs_changeover(instance: ChangeoverKeys, breach: Breach) -> str:
    matrix = instance.entry("changeovers", breach.machine)
    is_first = breach.before < 0
    family = initial_of(instance, breach.machine).family if is_first else instance.entry("families", breach.before)
    slots = matrix[family][instance.entry("families", breach.job)]
    length, start = breach.terms.length(slots), breach.terms.time(breach.start)
    return f"{breach.job_name} needs a changeover of {length} before its start at {start}"


def _no_time(instance: ChangeoverKeys, breach: Breach) -> str:
    if breach.before < 0:
        return f"{_needs_changeover(instance, breach)}, but {free_from(instance, breach)}"
    return f"{_needs_changeover(instance, breach)}, but {breach.terms.jobs(breach.before)} {breach.holds_machine}"


def _nobody(instance: ChangeoverKeys, breach: Breach) -> str:
    return f"{_needs_changeover(instance, breach)}, but {breach.machine_name} is closed or unattended then"


CHANGEOVERS = Constraint(
    ChangeoverKeys,
    Trait.CHANGEOVERS,
    _lay_out,
    job_columns={"family": 0},
    machine_columns={"first_changeover": NOT_GIVEN},
    words={"NO_TIME_TO_CHANGE": _no_time, "NOBODY_TO_CHANGE": _nobody},
    check_together=_check_families,
)
