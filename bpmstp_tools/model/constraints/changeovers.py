"""The time and the money that a machine needs between jobs of two families."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..errors import InputError
from ..fields.lists import listed, whole_array
from ..fields.scalars import Amount, whole
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from ..words.breach import Breach
from ..words.phrases import shown
from .declaration import Constraint, key
from .entries import not_negative
from .initial import InitialKeys, free_from, initial_of

Matrix = tuple[tuple[int, ...], ...]


CostMatrix = tuple[tuple[Amount, ...], ...]
_MATRIX_KEYS = "changeovers", "changeover_costs"


def _square(value: Any, field: str, check_row: Callable[[Any, str], Sequence[Any]]) -> tuple[tuple[Any, ...], ...]:
    rows = [listed(row, f"{field}[{index}]") for index, row in enumerate(listed(value, field))]
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            problem = f"has {len(row)} entries; the matrix must be {len(rows)} by {len(rows)}"
            raise InputError.at(f"{field}[{index}]", problem)
    return tuple(tuple(check_row(row, f"{field}[{index}]")) for index, row in enumerate(rows))


def _checked_matrix(value: Any, field: str) -> Matrix:
    return _square(value, field, lambda row, at: whole_array(row, at).tolist())


def _checked_costs(value: Any, field: str) -> CostMatrix:
    return _square(value, field, lambda row, at: [not_negative(it, f"{at}[{index}]") for index, it in enumerate(row)])


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ChangeoverKeys(InitialKeys):
    """A matrix has a row and a column for each family up to the highest."""

    families: tuple[int, ...] | None = key("job", whole, "a number from 0, for the changeovers", has_default=False)
    changeovers: tuple[Matrix | None, ...] | None = key(
        "machine", _checked_matrix, "a matrix of slots, from family by to family"
    )
    changeover_costs: tuple[CostMatrix | None, ...] | None = key(
        "machine", _checked_costs, "such a matrix of costs, in the unit of the late costs", format=4
    )


def minds_families(instance: ChangeoverKeys) -> list[bool]:
    """For each machine, whether the family of its last job matters to the next: for time, for money or for a mould."""
    has_campaigns = any(instance.entry("family_needs", family) for family in set(instance.families or ()))
    machines = range(instance.machine_count)
    return [has_campaigns or any(instance.entry(name, machine) for name in _MATRIX_KEYS) for machine in machines]


def changeover_states(instance: ChangeoverKeys) -> int:
    """The most that a machine can be set up for: each family, or none yet."""
    return len(_families_in_use(instance)) + 1 if instance.families and any(minds_families(instance)) else 1


def _families_in_use(instance: ChangeoverKeys) -> list[int]:
    """Those of the jobs, and those that a machine which minds them is set up for at first."""
    families = set(instance.families or ())
    for initial, minds in zip(instance.initial or (), minds_families(instance), strict=False):
        if initial and minds and initial.family is not None:
            families.add(initial.family)
    return sorted(families)


def _matrices(instance: ChangeoverKeys) -> Iterator[tuple[str, int, CostMatrix]]:
    """Each with its key and its machine."""
    for name in _MATRIX_KEYS:
        for machine, matrix in enumerate(getattr(instance, name) or ()):
            if matrix is not None:
                yield name, machine, matrix


def _check_families(instance: ChangeoverKeys) -> None:
    highest = max(instance.families or (), default=-1)
    names: Sequence[object] = instance.machines or range(instance.machine_count)
    for name, index, matrix in _matrices(instance):
        owner, field, size = f"machine {shown(names[index])}", f"{name}[{index}]", len(matrix)
        if instance.families is None:
            raise InputError.at(field, "needs the key families, with a family for each job").within(owner)
        if size <= highest:
            raise InputError.at(field, f"is {size} by {size}, and the families go up to {highest}").within(owner)
        if (family := initial_of(instance, index).family) is not None and size <= family:
            raise InputError.at(field, f"is {size} by {size}, and initial[{index}].family is {family}").within(owner)


def _lay_out(instance: ChangeoverKeys, layout: Layout) -> None:
    """Families are numbered afresh, without those that are not in use."""
    if not instance.families or not any(minding := minds_families(instance)):
        return
    layout.families = _families_in_use(instance)
    layout.jobs["family"] = np.searchsorted(layout.families, instance.families)

    def in_use(matrix: CostMatrix) -> list[list[Amount]]:
        """A family beyond this matrix is another machine's first, which this one never meets."""
        families = [min(family, len(matrix) - 1) for family in layout.families]
        return [[matrix[old][new] for new in families] for old in families]

    @cache
    def add_times(matrix: Matrix) -> int:
        return layout.add_table(np.minimum(in_use(matrix), layout.too_long))

    @cache
    def add_costs(matrix: CostMatrix) -> int:
        """One into a family that no job has can never be paid, and so has no scaled cost."""
        return layout.add_table([[layout.units.late_costs.get(cost, 0) for cost in row] for row in in_use(matrix)])

    for machine in np.flatnonzero(minding).tolist():
        layout.machines["first_changeover"][machine] = add_times(instance.entry("changeovers", machine) or ((0,),))
        if costs := instance.entry("changeover_costs", machine):
            layout.machines["first_fee"][machine] = add_costs(costs)


def _penalties(instance: ChangeoverKeys) -> Counter[Amount]:
    """Each job can pay any one cost of its family's column."""
    most: Counter[Amount] = Counter()
    matrices = set(filter(None, instance.changeover_costs or ()))
    for family, jobs in Counter(instance.families or ()).items() if matrices else ():
        most.update(dict.fromkeys({row[family] for matrix in matrices for row in matrix} - {0}, jobs))
    return most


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
    machine_columns={"first_changeover": NOT_GIVEN, "first_fee": NOT_GIVEN},
    penalties=_penalties,
    words={"NO_TIME_TO_CHANGE": _no_time, "NOBODY_TO_CHANGE": _nobody},
    check_together=_check_families,
)
