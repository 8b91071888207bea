"""The names and numbers that jobs keep all week. The job table numbers its namesakes afresh at each import."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ...model.instance import Instance
from ...replanning.identities import Identity, with_marks
from .entries import Names, loose_name

_COPY = re.compile(r" #([0-9]{1,9})$")


def copy_number(name: str) -> int:
    """2 for "Flange #2", and 1 for "Flange"."""
    return int(found[1]) if (found := _COPY.search(name)) else 1


def _stem(name: str) -> str:
    return _COPY.sub("", name)


class Namesakes:
    """The jobs by their `stems`, which are their names in the job table. Jobs that `are_unnamed` all share one."""

    def __init__(self, names: Sequence[str], are_unnamed: bool = False) -> None:
        numbers: dict[str, list[str]] = defaultdict(list)
        for name in names:
            numbers[_stem(name)] += _COPY.findall(name)
        # A name such as "Order #12" is the planner's own.
        ours = {stem for stem, own in numbers.items() if own[1:] and own == [str(it + 1) for it in range(len(own))]}
        self.stems = ["" if are_unnamed else _stem(name) if _stem(name) in ours else name for name in names]
        self._are_unnamed = are_unnamed
        self._jobs: dict[str, list[int]] = defaultdict(list)
        for job, stem in enumerate(self.stems):
            self._jobs[stem].append(job)
        self._finder = Names(list(self._jobs), len(self._jobs))

    def stems_of(self, row: Identity) -> list[str]:
        """In a typed plan, "Order" may stand for "Order #12" and for "Order #13"."""
        if self._are_unnamed:
            return list(self._jobs)
        for name in dict.fromkeys((row.name, _stem(row.name))):
            found = [self._finder.all[at] for at in self._finder.find(name)]
            if name != row.name or row.fingerprint:
                found = [stem for stem in found if loose_name(stem) == loose_name(name)]
            if found:
                return found
        return []

    def count(self, row: Identity) -> int:
        """How many rows of this name a plan may have."""
        stems = self.stems_of(row)
        is_one = self._are_unnamed or row.serial or _COPY.search(row.name)
        return min(len(stems), 1) if is_one else sum(len(self._jobs[stem]) for stem in stems)

    def groups(self, rows: Sequence[Identity]) -> Iterator[tuple[list[int], list[int]]]:
        """The indices of the rows and of the jobs, for each name that both have."""
        found: dict[str, list[int]] = defaultdict(list)
        for index, row in enumerate(rows):
            if stems := self.stems_of(row):
                found[next((it for it in stems if not found.get(it)), stems[0])].append(index)
        return ((own, self._jobs[stem]) for stem, own in found.items())


def lasting_identities(
    instance: Instance,
    jobs: Sequence[Identity],
    names: Namesakes,
    rows: Sequence[Identity],
    job_of: Sequence[int | None],
) -> tuple[list[Identity], list[Identity]]:
    """Those of the `jobs`, and of the `rows` that are no job's. A job takes its row's, and a new one the next free."""
    row_of = {job: row for row, job in zip(rows, job_of, strict=True) if job is not None}
    gone = [row for row, job in zip(rows, job_of, strict=True) if job is None]
    found = list(jobs)
    if any(row.serial for row in rows):
        for job, own in enumerate(jobs):
            row = row_of.get(job, Identity(""))
            found[job] = own._replace(serial=row.serial, mark=row.mark)
    found = with_marks(instance, found, gone)
    named = _names(jobs, names, row_of, gone)
    everyone = [*(it._replace(name=name) for it, name in zip(found, named, strict=True)), *gone]
    last, seen = max((it.serial for it in everyone), default=0), {0}
    for index, identity in enumerate(everyone):
        # A row that was copied in the plan has the number of the original.
        if identity.serial in seen and identity.rest is None:
            last += 1
            everyone[index] = identity._replace(serial=last)
        seen.add(identity.serial)
    for job, identity in enumerate(everyone[: len(jobs)]):
        everyone[job] = identity._replace(name=identity.name or str(identity.serial - 1))
    return everyone[: len(jobs)], everyone[len(jobs) :]


def _names(jobs: Sequence[Identity], names: Namesakes, row_of: dict[int, Identity], gone: list[Identity]) -> list[str]:
    """A new job with no name has an empty one."""
    kept: dict[int, str] = {}
    for job, row in row_of.items():
        stem, number = names.stems[job], _COPY.search(row.name)
        if not stem:
            kept[job] = row.name
        elif number and loose_name(_stem(row.name)) == loose_name(stem):
            kept[job] = stem + number[0]
        elif row.serial:
            kept[job] = stem
    taken = {row.name for row in gone} | set(kept.values())
    last: Counter[str] = Counter()
    for name in taken:
        last[_stem(name)] = max(last[_stem(name)], copy_number(name))
    found, used = [], set[str]()
    for job, (own, stem) in enumerate(zip(jobs, names.stems, strict=True)):
        name = kept.get(job, stem and own.name)
        is_free = job in kept or (name not in taken and (name != stem or not last[stem] or job in row_of))
        while stem and (not is_free or name in used):
            last[stem] = max(last[stem], 1) + 1
            name = f"{stem} #{last[stem]}"
            is_free = name not in taken
        found.append(name)
        used.add(name)
    return found
