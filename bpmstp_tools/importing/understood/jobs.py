"""The table of jobs, from an instance. Each copy, lot and step has a row, and names those that it follows."""

from ...model.constraints.steps import Link
from ...model.fields.series import Series
from ...model.shop.job import Job
from ..shop.durations import DURATION_ON, POWER_ON
from ..shop.notes import NOTE
from ..shop.own_columns import own_columns
from .cells import Cells, listed, number
from .headers import Cell, Sheet, header, sheet

_ANSWERS = {True: "yes", False: "no", None: None}


def jobs_sheet(cells: Cells, families: list[str] | None) -> Sheet:
    """`families` has the name of each job's, which an instance only numbers."""
    instance, notes = cells.instance, own_columns(cells.instance)
    rows = []
    for index in range(instance.job_count):
        row = _row(cells, index) | {NOTE + name: own[index] for name, own in notes.items()}
        rows.append(row | {"family": families[index]} if families and instance.families else row)
    durations = {DURATION_ON + it: header(DURATION_ON + it, cells.units.time) for it in cells.machines}
    powers, carried = [POWER_ON + it for it in cells.machines], [NOTE + it for it in notes]
    # A job with all these cells empty has its usual duration only if no machine lacks its column.
    kept = [*durations, *carried] if any(durations.keys() & row.keys() for row in rows) else carried
    return sheet("jobs", rows, cells.units, durations | {name: name for name in powers + carried}, kept)


def _row(cells: Cells, index: int) -> dict[str, Cell]:
    instance, job = cells.instance, cells.instance.job_at(index)
    return {
        "name": instance.entry("jobs", index),
        "duration": cells.length(job.duration),
        **_power(cells, job.rate),
        **_modes(cells, job),
        "release": cells.time(instance.entry("release", index)),
        "due": cells.time(instance.entry("due", index)),
        "late cost": cells.hourly(instance.entry("late_costs", index)),
        "late fee": cells.money(instance.entry("late_fees", index)),
        "drop cost": cells.money(job.drop_cost),
        "pausable": _ANSWERS[instance.entry("pausable", index)],
        **_links(cells, job.follows),
        "tool": cells.needs(instance.entry("family_needs", job.family)),
        "needs": cells.needs(job.needs),
        "size": number(instance.entry("sizes", index)),
        "max duration": cells.length(job.max_duration),
    }


def _power(cells: Cells, rate: Series | None) -> dict[str, Cell]:
    return {"profile": cells.profile(rate)} if isinstance(rate, tuple) else {"power": number(rate)}


def _modes(cells: Cells, job: Job) -> dict[str, Cell]:
    """A machine has its own columns only for the jobs whose duration or power depends on the machine."""
    modes = job.modes or ()
    found: dict[str, Cell] = {"machines": cells.machine_list(mode.machine for mode in modes)}
    has_own_durations = any(mode.duration for mode in modes)
    for mode in modes:
        name = cells.machines[mode.machine]
        if has_own_durations:
            found[DURATION_ON + name] = cells.length(mode.duration_for(job.duration))
        if mode.rate is not None:
            found[POWER_ON + name] = cells.profile(mode.rate)
    return found


def _links(cells: Cells, links: tuple[Link, ...]) -> dict[str, Cell]:
    """Waits that differ are listed, in the order of the jobs."""
    found: dict[str, Cell] = {"after": listed(cells.jobs[link.job] for link in links)}
    for name, waits in ("min wait", [it.min_wait for it in links]), ("max wait", [it.max_wait for it in links]):
        if len(set(waits)) > 1:
            found[name] = listed("-" if wait is None else cells.length(wait) for wait in waits)
        elif waits:
            found[name] = cells.length(waits[0])
    return found
