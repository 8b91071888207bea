"""The jobs' families as numbers, with the changeovers between them and the tools that their campaigns hold."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...model.constraints.initial import Initial
from ...model.constraints.resources import Need
from ...model.errors import InputError, log
from ...model.fields.limits import MAX_VALUES
from ...model.fields.scalars import Amount
from ...model.words.phrases import counted, listing, shown
from ..cells import words
from ..cells.words import folded
from .changeovers import Changeovers


class _Family(NamedTuple):
    """Jobs of one folded `name` that hold different `tools` are different families, as a campaign holds one set.

    A `name` of None is what a machine is set up for if it is set up for nothing.
    """

    name: str | None
    tools: tuple[Need, ...] = ()


def family_keys(
    changeovers: Changeovers, of_jobs: list[str] | None, tools: Sequence[tuple[Need, ...]], of_machines: list[str]
) -> dict[str, list[Any]]:
    """From the names of the jobs' families, the jobs' `tools`, and what each machine is set up for, or ""."""
    if of_jobs is None:
        raise InputError(f'{changeovers.label}: the jobs have no column "family" that names these families')
    jobs = list(map(_Family, map(folded, of_jobs), tools))
    by_name = {family.name: family for family in reversed(jobs)}
    firsts = [
        by_name.get(folded(name), _Family(None if words.NONE.are(name) else folded(name))) if name else None
        for name in of_machines
    ]
    numbers = {family: at for at, family in enumerate(dict.fromkeys([*jobs, *filter(None, firsts)]))}
    if len(numbers) ** 2 * len(of_machines) > MAX_VALUES // 2:
        sizes = f"{len(numbers):,} families on {len(of_machines):,} machines"
        raise InputError(f"{changeovers.label}: {sizes} are too many; merge some")
    in_use = {folded(name): name for name in (*of_jobs, *of_machines)}
    names = {it.name: in_use[it.name] for it in numbers if it.name is not None}
    _notice_gaps(changeovers, names)
    costs = _matrices(changeovers, "cost", list(numbers), list(names))
    return {
        "families": [numbers[family] for family in jobs],
        "changeovers": _matrices(changeovers, "time", list(numbers), list(names)),
        "changeover_costs": [matrix if matrix and any(map(any, matrix)) else None for matrix in costs],
        "family_needs": [family.tools or None for family in numbers],
        "initial": [family and Initial(family=numbers[family]) for family in firsts],
    }


def recipe_numbers(of_jobs: list[str]) -> list[int]:
    """The families of a shop with no changeovers, where they only say which jobs may share a load."""
    numbers = {name: at for at, name in enumerate(dict.fromkeys(map(folded, of_jobs)))}
    return [numbers[folded(name)] for name in of_jobs]


def _matrices(
    changeovers: Changeovers, what: str, families: Sequence[_Family], names: Sequence[str]
) -> list[list[list[Amount]] | None]:
    """Each machine's, or None if no row covers it."""
    matrices = []
    for machine, given in enumerate(changeovers.given(what, names)):
        pairs: dict[tuple[str | None, str | None], Amount] = {**given}  # type: ignore[dict-item]
        if _Family(None) in families:
            pairs |= {(None, name): changeovers.from_none(what, machine, name) for name in names}
        matrix = [[pairs.get((old.name, new.name), 0) for new in families] for old in families]
        matrices.append(matrix if given or any(pairs.values()) else None)
    return matrices


def _notice_gaps(changeovers: Changeovers, spellings: dict[str, str]) -> None:
    """`spellings` has each folded name as it was typed."""
    names, label = list(filter(None, spellings)), changeovers.label
    what = "time" if changeovers.has("time") else "cost"
    given = changeovers.given(what, list(spellings))
    pairs = [(old, new) for old in names for new in names if old != new]
    missing = [pair for pair in pairs if any(own and pair not in own for own in given) or not any(given)]
    known = {family for own in given for pair in own for family in pair} | changeovers.named_families
    if pairs and (unknown := [spellings[name] for name in names if name not in known]):
        raise InputError(f"{label}: has no changeover for the family {listing(unknown)}; add it, or mend the name")
    if missing:
        more = f" (and {counted(len(missing) - 1, 'more pair')})" if len(missing) > 1 else ""
        old, new = (shown(spellings[name]) for name in missing[0])
        log.warning("%s: has no %s from %s to %s%s, so that takes none; fill it in", label, what, old, new, more)
