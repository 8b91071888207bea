"""The table of a plan that came back, from what it reports."""

from collections.abc import Iterator

from ...model.constraints.history import AS_OF, CANCELLED
from ...replanning.facts import ReportedPlan, Status
from ...replanning.identities import FINGERPRINT, FORMER, MARK, SERIAL, Identity, as_cell
from ...replanning.runs import WorkingHours
from ..shop.own_columns import BETWEEN_NAMES
from ..shop.plan_columns import OUR_HEADERS
from ..shop.plan_roll import ReadPlan, Roll
from .cells import Cells, number
from .headers import Cell, Sheet, sheet


def plan_sheet(cells: Cells, read: ReadPlan, plans_again: bool) -> Sheet:
    roll, plan = read
    rows = [{"job": it.name} | row | (_identity(roll, it) if plans_again else {}) for it, row in _job_rows(cells, read)]
    named = {row["job"] for row in rows}
    if rows and plans_again:
        cancelled = [roll.jobs[job] for job in sorted(plan.cancelled_earlier)]
        rows[-1][CANCELLED] = BETWEEN_NAMES.join(it.name for it in cancelled)
        rows[-1][FORMER] = as_cell(it for it in (*roll.gone, *cancelled) if it.name not in named and roll.is_numbered)
    headers = {name: name for name in (*OUR_HEADERS, *(it for row in rows for it in row if it.startswith("job ")))}
    headers["remaining"] = f"remaining ({cells.units.time})"
    # The job table's own columns are known for what they are only beside a column "name".
    headers |= {"job": "name"} if plans_again else {}
    return sheet("plan", [*rows, *_switch_rows(cells, plan)], cells.units, headers, kept=("machine", "start"))


def _identity(roll: Roll, identity: Identity) -> dict[str, Cell]:
    own: dict[str, Cell] = {f"job {header}": cell for header, cell in identity.cells.items()}
    own |= {SERIAL: identity.serial, MARK: identity.mark} if roll.is_numbered else {}
    return own | {FINGERPRINT: identity.fingerprint}


def _job_rows(cells: Cells, read: ReadPlan) -> Iterator[tuple[Identity, dict[str, Cell]]]:
    roll, plan = read
    row: dict[str, Cell]
    for job, report in plan.jobs.items():
        row = {
            "machine": cells.machines[report.place.machine],
            "start": cells.time((report.planned or report.place).start),
            "end": cells.time(report.end),
            "actual start": cells.time(report.actual_start),
            "actual end": cells.time(report.actual_end),
            "status": report.status and _text(report.status),
            "remaining": cells.length(report.remaining),
            AS_OF: cells.time(report.as_of),
        }
        yield roll.jobs[job], row
    for job, place in plan.cleared.items():
        row = {"status": _text(Status.NOT_STARTED)}
        if place:
            end = WorkingHours(roll.instance).expected_end([job], *place)
            row |= {"machine": cells.machines[place.machine], "end": cells.time(end)}
        yield roll.jobs[job], row
    yield from ((roll.jobs[job], {}) for job in sorted(plan.left_out))
    for job in sorted(plan.cancelled - plan.cancelled_earlier):
        yield roll.jobs[job], {"status": _text(Status.CANCELLED)}
    gone = {identity.name: identity for identity in roll.gone}
    for unknown in plan.unknown_jobs:
        row = {"status": _text(Status.CANCELLED)}
        if held := unknown.occupation:
            row = {
                "machine": cells.machines[held.machine],
                "start": cells.time(held.start),
                "end": cells.time(held.end),
                "status": unknown.status and _text(unknown.status),
                "energy": number(unknown.energy),
                "late cost": number(unknown.late_cost or None),
            }
        yield gone.get(unknown.name, Identity(unknown.name)), row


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
