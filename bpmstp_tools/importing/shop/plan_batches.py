"""The rows of one load in a plan. A load is the jobs that start together on a machine, whatever its number says."""

from collections.abc import Iterable

from ...model.constraints.batches import takes_batches
from ...model.errors import log
from ...model.instance import Instance
from ...model.words.phrases import and_more
from ...replanning.facts import Place, ReportedStatus, Status
from ..cells.numbers import is_missing
from .entries import loose_name

_RULE = "only the machine and the start count, so to change a load, change those in each of its rows"


def notice_numbers(instance: Instance, rows: Iterable[tuple[str, str, Place | None]]) -> None:
    """Where the loads' numbers and the places disagree. Each row has its source, its number, and its place or None."""
    by_number: dict[str, tuple[str, Place | None]] = {}
    by_place: dict[Place, tuple[str, str]] = {}
    found = []
    for source, cell, place in rows:
        if is_missing(cell):
            continue
        number = loose_name(cell)
        first, its_place = by_number.setdefault(number, (source, place))
        if its_place != place:
            found.append(f"{source}: has load {cell}, but not the machine and start of {first}, so they are apart")
        elif place and takes_batches(instance, place.machine):
            first, its_number = by_place.setdefault(place, (source, number))
            if its_number != number:
                found.append(f"{source}: has load {cell}, but the machine and start of {first}, so they are one load")
    if found:
        log.warning("%s%s; %s", found[0], and_more(found), _RULE)


def with_shared_start(reports: dict[int, ReportedStatus]) -> dict[int, ReportedStatus]:
    """Of jobs that are planned together. An actual start in one row holds for those that have no news against it."""
    started = [report for report in reports.values() if report.actual_start is not None]
    others = [
        job
        for job, report in reports.items()
        if report.actual_start is None and (report.status is not Status.NOT_STARTED or report.as_of is not None)
    ]
    if not (started and others):
        return reports
    first = min(started, key=lambda report: report.place)
    log.warning(
        "%s: its actual start holds for its whole load; if a job was not in it, clear that one's start", first.source
    )
    return reports | {
        job: reports[job]._replace(
            place=first.place,
            actual_start=first.actual_start,
            end=reports[job].end if reports[job].has_other_end else None,
        )
        for job in others
    }
