"""What has changed since the old plan, for the `changes` of the history. Moves follow from `planned` instead."""

from collections.abc import Iterator
from typing import Any

from ..model.instance import Instance
from .facts import Place, ReportedPlan, Status
from .progress import Progress
from .runs import WorkingHours, batches_of


def changes_of(instance: Instance, plan: ReportedPlan, progress: Progress) -> Iterator[dict[str, Any]]:
    """Each has its `kind` and its `job`, by name. `machine`, `start` and `end` are those of the old plan."""

    def change(kind: str, job: int | str, place: Place | None = None) -> dict[str, Any]:
        name = job if isinstance(job, str) else instance.entry("jobs", job)
        return {"kind": kind, "job": name} | (place._asdict() if place else {})

    runs = progress.by_job()
    for job, report in plan.jobs.items():
        run = runs.get(job)
        if run and report.planned and report.planned != (run.machine, run.start):
            yield change("began", job, report.planned)
        elif not run and report.place.start < 0:
            yield change("cleared", job, report.place)
    yield from (change("stopped", job, place) for job, place in plan.stopped.items())
    yield from (change("cleared", job, place) for job, place in plan.cleared.items())
    yield from (change("overrunning", job) | {"end": end} for job, end in _overruns(instance, plan, progress))
    known = {*plan.jobs, *plan.stopped, *plan.cleared, *plan.left_out, *plan.cancelled}
    yield from (change("new", job) for job in range(instance.job_count) if job not in known)
    yield from (change("was left out", job) for job in sorted(plan.left_out))
    yield from (change("cancelled", job) for job in sorted(plan.cancelled - plan.cancelled_earlier))
    ended = {run.name for run in progress.ended}
    yield from (change("removed", job.name) for job in plan.unknown_jobs if job.name not in ended)


def _overruns(instance: Instance, plan: ReportedPlan, progress: Progress) -> Iterator[tuple[int, int]]:
    """Each job, and when it should have ended. One that the old plan already had as done is no news."""
    hours = WorkingHours(instance)
    for batch in batches_of(instance, progress.runs):
        if not (jobs := [run.job for run in batch if run.job is not None]):
            continue
        run, reports = batch[0], [plan.jobs[job] for job in jobs]
        is_news = any(it.status is not Status.DONE or it.actual_end is not None or it.as_of for it in reports)
        if is_news and (end := hours.expected_end(jobs, run.machine, run.start)) < run.end:
            yield from ((job, end) for job in jobs)
