"""Rows that offer one job a choice of machines."""

from typing import Any

from ...model.constraints import Mode
from ...model.errors import InputError, log
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..tables.roles import Roles
from ..tables.table import Column
from .binding import rows_by_cell
from .eligible import ALTERNATIVE
from .kinds import is_text
from .lots import Lot

# A job's rows may differ in these.
_OF_A_MODE = (
    "alternative machines",
    "duration",
    "cycle time",
    "cavities",
    "setup time",
    "unit",
    "power",
    "energy",
    "profile",
    "id",
)


def find_alternatives(roles: Roles, names: list[str] | None) -> dict[int, list[int]]:
    """For the first row of each job that has a row for each machine, its other rows. `names` are by row."""
    namesakes = [rows for rows in rows_by_cell(names or []).values() if len(rows) > 1]
    if machines := roles.get("machines"):
        _question(roles, machines, namesakes, len(set(names or [])))
    if machines or not roles.get("alternative machines"):
        return {}
    free = [column for role in _OF_A_MODE for column in roles.all(role)] + roles.unused
    for column in (it for it in roles.table.columns if it not in free):
        for first, *others in namesakes:
            for row in (
                row for row in others if column.cells[row].casefold() not in ("", column.cells[first].casefold())
            ):
                problem = f"differs from that of its alternative on line {roles.table.lines[first]}; make them equal"
                raise roles.table.fault(column, row, shown(column.name), problem)
    return {first: others for first, *others in namesakes}


def _question(roles: Roles, machines: Column, namesakes: list[list[int]], name_count: int) -> None:
    """Rows of one name on different machines are jobs of their own. Where that is the rule, the user must say."""
    table = roles.table
    spread = [rows for rows in namesakes if len({machines.cells[row] for row in rows}) == len(rows)]
    if not spread:
        return
    texts = [it for it in roles.unused if is_text(it) and not (words.CODE | words.MACHINE).within(it.header)]
    alike = [rows for rows in spread if all(len({it.cells[row] for row in rows}) == 1 for it in texts)]
    is_said = any(ALTERNATIVE.within(column.header) for column in roles.unused)
    first, second = spread[0][:2]
    naming = roles.all("order") + roles.all("step") if roles.get("step") else roles.all("name")
    what = " and ".join(shown(column.name) for column in naming) or "name"
    said = f"{table.place(second)}: has the same {what} as line {table.lines[first]}, on another machine"
    said += and_more(spread)
    choice = f"if only one of them is to run, {table.giving('alternative machines', machines)}"
    if not roles.get("step"):
        steps = next((it for it in texts if len({it.cells[row] for row in spread[0]}) > 1), machines)
        choice += f"; if they run in turn, {table.giving('step', steps)}"
    if (is_said or 2 * len(alike) > name_count) and not table.chosen("machines"):
        raise InputError(f"{said}; {choice}; if all may run side by side, {table.giving('machines', machines)}")
    log.warning("%s, so the two may run side by side; %s", said, choice)


def join_modes(work: dict[str, dict[Lot, Any]], alternatives: dict[int, list[int]], roles: Roles) -> None:
    """Gives the lots of each first row the modes of its other rows. `work` is what `read_work` returns."""
    for lot in [lot for lot in work["modes"] if lot.row in alternatives]:
        modes = {}
        for own in (lot._replace(row=row) for row in (lot.row, *alternatives[lot.row])):
            if not work["modes"].get(own) or any(mode.machine in modes for mode in work["modes"][own]):
                problem = "each of a job's alternatives needs the job's quantity, and machines of its own"
                raise InputError(f"{roles.table.place(own.row)}: {problem}")
            for machine, duration, rate in work["modes"][own]:
                modes[machine] = duration or work["durations"][own], work["job_rates"][own] if rate is None else rate
        least = work["durations"][lot] = min(duration for duration, _ in modes.values())
        rates = [rate for _, rate in modes.values()]
        shared = work["job_rates"][lot] = rates[0] if rates.count(rates[0]) == len(rates) else None
        work["modes"][lot] = [
            Mode(machine, None if duration == least else duration, rate if shared is None else None)
            for machine, (duration, rate) in sorted(modes.items())
        ]
