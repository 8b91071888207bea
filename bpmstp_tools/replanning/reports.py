"""The jobs of a batch begin and end together, so what a plan reports about one of them holds for all."""

from collections.abc import Sequence

from .facts import ReportedStatus, Status

BATCH_ENDS = "the jobs of its load do not agree on when it ends; they end together, so this row counts for all"


def as_one(
    reports: Sequence[ReportedStatus], statuses: Sequence[Status | None]
) -> tuple[ReportedStatus, Status | None]:
    """The report of a whole batch, and its status now. `statuses` are those of the `reports` that still hold.

    An actual end says most, and the latest counts. Failing that, the batch runs while any of its jobs does.
    """

    def weight(pair: tuple[ReportedStatus, Status | None]) -> tuple[object, ...]:
        report, status = pair
        has_begun = report.status in (Status.RUNNING, Status.DONE)
        ended = report.actual_end is not None, report.actual_end or 0
        return *ended, status is Status.RUNNING, status is Status.DONE, has_begun, report.actual_start is not None

    report, status = max(zip(reports, statuses, strict=True), key=weight)
    edited = [it for it in reports if it.has_other_end]
    end = max((it.end for it in edited or reports if it.end is not None), default=None)
    expected_end = max((it.expected_end for it in reports if it.expected_end is not None), default=None)
    return report._replace(end=end, has_other_end=bool(edited), expected_end=expected_end), status


def disagree(reports: Sequence[ReportedStatus], statuses: Sequence[Status | None]) -> bool:
    actual_ends = {report.actual_end for report in reports} - {None}
    return len(actual_ends) > 1 or (not actual_ends and Status.RUNNING in statuses and Status.DONE in statuses)
