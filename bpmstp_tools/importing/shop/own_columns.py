"""The job table's own columns, which an instance carries so that the CSV of a plan can show them."""

from typing import Any

from ...model.constraints.history import AS_OF, CANCELLED
from ...model.instance import Instance
from ...model.words.clock import Clock
from ...replanning.week import Replanned

# It separates the names in the column CANCELLED.
BETWEEN_NAMES = " | "


def own_columns(instance: Instance) -> dict[str, list[str]]:
    """The cells of each job, by header, as the import left them in the instance."""
    columns = instance.extra.get("job_columns")
    items = columns.items() if isinstance(columns, dict) else ()
    return {header: cells for header, cells in items if isinstance(cells, list) and len(cells) == instance.job_count}


def carried_over(week: Instance, replanned: Replanned) -> dict[str, Any]:
    """The keys `extra` and `history` of what is left of the `week`, in which each job's cells have followed it.

    Two columns are added, so that the plan's CSV holds all that the next re-plan needs: when its statuses were
    written, and which jobs are cancelled.
    """
    left, _, kept, ended = replanned
    if not (history := left.history):
        return {}
    jobs = [*kept, *ended]
    columns = {name: ["" if job is None else own[job] for job in jobs] for name, own in own_columns(week).items()}
    clock = Clock.of(week)
    columns[AS_OF] = [clock.stamp(history["now"]) if clock else str(history["now"])] * len(kept) + [""] * len(ended)
    if jobs and (cancelled := history.get("cancelled")):
        columns[CANCELLED] = [""] * (len(jobs) - 1) + [BETWEEN_NAMES.join(cancelled)]
    blank = [""] * (len(history["jobs"]) - len(ended))
    of_ended = {name: [*history["columns"].get(name, blank), *cells[len(kept) :]] for name, cells in columns.items()}
    of_kept = {name: cells[: len(kept)] for name, cells in columns.items()}
    return {"extra": {**left.extra, "job_columns": of_kept}, "history": {**history, "columns": of_ended}}
