"""The table of a plan that came back, from what it reports."""

from collections.abc import Iterator

from ...model.constraints.history import AS_OF
from ...replanning.facts import ReportedPlan, Status
from .cells import Cells, number
from .headers import Cell, Sheet, sheet

# Only a plan that we wrote has these.
_MORE_HEADERS = {name: name for name in ("activity", "off state", "energy", AS_OF)}


def plan_sheet(cells: Cells, plan: ReportedPlan) -> Sheet:
    return sheet("plan", [*_job_rows(cells, plan), *_switch_rows(cells, plan)], cells.units, _MORE_HEADERS)


def _job_rows(cells: Cells, plan: ReportedPlan) -> Iterator[dict[str, Cell]]:
    for job, report in plan.jobs.items():
        yield {
            "job": cells.jobs[job],
            "machine": cells.machines[report.place.machine],
            "start": cells.time(report.place.start),
            "end": cells.time(report.end),
            "actual start": cells.time(report.actual_start),
            "actual end": cells.time(report.actual_end),
            "status": report.status and _text(report.status),
            AS_OF: cells.time(report.as_of),
        }
    for job in sorted(plan.cancelled):
        yield {"job": cells.jobs[job], "status": _text(Status.CANCELLED)}
    for unknown in plan.unknown_jobs:
        if (held := unknown.occupation) is None:
            yield {"job": unknown.name, "status": _text(Status.CANCELLED)}
            continue
        yield {
            "job": unknown.name,
            "machine": cells.machines[held.machine],
            "start": cells.time(held.start),
            "end": cells.time(held.end),
            "status": _text(Status.DONE),
            "energy": number(unknown.energy),
        }


def _switch_rows(cells: Cells, plan: ReportedPlan) -> Iterator[dict[str, Cell]]:
    for machine, switches in plan.switches.items():
        for slot, state in switches:
            yield {
                "machine": cells.machines[machine],
                "start": cells.time(slot),
                "activity": "switch on" if state == "on" else "switch off",
                "off state": None if state == "on" else state,
            }


def _text(status: Status) -> str:
    return status.name.lower().replace("_", " ")
