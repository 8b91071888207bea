"""The week's jobs, once a plan's rows have been matched with them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...model.instance import Instance
from ...model.words.clock import Clock
from ...replanning.facts import ReportedPlan
from ...replanning.identities import REMOVED, Identity, former_jobs, identities_of
from ...replanning.stops import Part, with_parts
from .own_columns import own_columns, with_cells
from .plan_evidence import Listed
from .plan_matching import matched
from .plan_names import Namesakes, lasting_identities


@dataclass(frozen=True)
class Roll:
    """In the `instance`, jobs have their lasting names, and each part that ran before a stop is a job.

    `jobs` are their identities. `gone` are those of the jobs that the week has had, and the instance lacks.
    It `is_numbered` if their numbers are those of the plan.
    """

    instance: Instance
    jobs: list[Identity]
    gone: list[Identity] = field(default_factory=list)
    is_numbered: bool = False

    @staticmethod
    def of(instance: Instance) -> "Roll":
        """With no plan."""
        everyone, count = with_cells(instance, identities_of(instance)), instance.job_count
        return Roll(instance, everyone[:count], [*everyone[count:], *former_jobs(instance)])

    def with_parts(self, instance: Instance, parts: Iterable[Part]) -> "Roll":
        """For an `instance` that has these new ones."""
        minutes = int(instance.slot_minutes or 1)
        more = [self.jobs[part.job].part(part.name, part.rest * minutes) for part in parts]
        return replace(self, instance=instance, jobs=[*self.jobs, *more])


class ReadPlan(NamedTuple):
    """What a plan reports, of the jobs of the `roll`."""

    roll: Roll
    facts: ReportedPlan


def namesakes_of(instance: Instance, rows: Sequence[Identity]) -> Namesakes:
    """A plan that has only the positions of unnamed jobs must be taken at its word."""
    names = instance.jobs or list(map(str, range(instance.job_count)))
    return Namesakes(names, not instance.jobs and any(row.fingerprint for row in rows))


def roll_call(
    instance: Instance, rows: Sequence[Listed], machines: Mapping[int, int], plans_again: bool
) -> tuple[Roll, list[int | None]]:
    """Also the job of each row, or None. `machines` has those of the rows that name one.

    The instance changes only if one `plans_again`.
    """
    own = Roll.of(instance)
    is_part = [row.identity.rest is not None for row in rows]
    whole = [row for row, part in zip(rows, is_part, strict=True) if not part]
    names = namesakes_of(instance, [row.identity for row in whole])
    found = iter(matched(whole, _with_dues(instance, own.jobs), names))
    job_of = [None if part else next(found) for part in is_part]
    if not plans_again:
        return own, _or_by_name(job_of, rows, own.jobs)
    listed = {row.identity.name for row in rows}
    earlier = [identity for identity in own.gone if identity.name not in listed]
    identities = [*(row.identity for row in rows), *earlier]
    jobs, others = lasting_identities(instance, own.jobs, names, identities, [*job_of, *[None] * len(earlier)])
    by_serial = {identity.serial: job for job, identity in enumerate(jobs)}
    unmatched = [row for row, job in enumerate(job_of) if job is None]
    parts, gone, headers = [], others[len(unmatched) :], own_columns(instance).keys()
    for row, identity in sorted(zip(unmatched, others, strict=False), key=lambda pair: -(pair[1].rest or 0)):
        if identity.rest and identity.serial in by_serial and row in machines:
            job_of[row] = len(jobs)
            rest = -(-identity.rest // int(instance.slot_minutes or 1))
            parts.append(Part(by_serial[identity.serial], identity.name, machines[row], rest))
            jobs.append(identity)
        else:
            # A due time has only served to match the row.
            cells = {header: cell for header, cell in identity.cells.items() if header in headers}
            gone.append(identity if identity.rest else identity._replace(fingerprint=REMOVED, cells=cells))
    named = replace(instance, jobs=tuple(identity.name for identity in jobs[: instance.job_count]))
    return Roll(with_parts(named, parts), jobs, gone, any(it.serial for it in identities)), job_of


def _or_by_name(job_of: list[int | None], rows: Sequence[Listed], jobs: Sequence[Identity]) -> list[int | None]:
    """For a plan that is only costed. No job can be lost there, so the name will do for a row that has changed."""
    taken = set(job_of)
    free = {identity.name: job for job, identity in enumerate(jobs) if job not in taken}
    return [free.pop(row.identity.name, None) if job is None else job for row, job in zip(rows, job_of, strict=True)]


def _with_dues(instance: Instance, jobs: Sequence[Identity]) -> list[Identity]:
    """A plan with no fingerprints may still have the column "due" that bpm-show wrote."""
    if not (instance.due and (clock := Clock.of(instance))):
        return list(jobs)
    dues = ("" if due is None else clock.stamp(due) for due in instance.due)
    return [job._replace(cells={**job.cells, "due": due}) for job, due in zip(jobs, dues, strict=True)]
