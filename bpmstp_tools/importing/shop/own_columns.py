"""The job table's own columns, which an instance carries so that the CSV of a plan can show them."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...model.constraints.history import AS_OF, CANCELLED
from ...model.instance import Instance
from ...model.words.clock import Clock
from ...replanning.identities import Identity, marked_orders
from ...replanning.week import Replanned

# It separates the names in the column CANCELLED.
BETWEEN_NAMES = " | "


def own_columns(instance: Instance) -> dict[str, list[str]]:
    """The cells of each job, by header, as the import left them in the instance."""
    return _whole(instance.extra.get("job_columns"), instance.job_count)


def _whole(columns: object, count: int) -> dict[str, list[str]]:
    items = columns.items() if isinstance(columns, Mapping) else ()
    whole = {header: cells for header, cells in items if isinstance(cells, list) and len(cells) == count}
    return {header: [str(it or "") for it in own] for header, own in whole.items() if header not in (AS_OF, CANCELLED)}


def with_cells(instance: Instance, identities: Sequence[Identity]) -> list[Identity]:
    """`identities` are those of its jobs, and then of its ended jobs."""
    ended = len(identities) - instance.job_count
    parts = (own_columns(instance), instance.job_count), (_whole((instance.history or {}).get("columns"), ended), ended)
    cells = ({header: own[job] for header, own in columns.items()} for columns, count in parts for job in range(count))
    return [identity._replace(cells=own) for identity, own in zip(identities, cells, strict=True)]


def carried_over(jobs: Sequence[Identity], gone: Sequence[Identity], replanned: Replanned) -> dict[str, Any]:
    """The keys `extra` and `history` of what is left of a week, in which each job's identity has followed it.

    Two columns are added for the next re-plan: when the statuses were written, and which jobs are cancelled.
    """
    left = replanned.instance
    if not (history := left.history):
        return {}
    everyone = {identity.name: identity for identity in (*gone, *jobs)}
    kept = [jobs[job] for job in replanned.kept]
    listed = [*kept, *(everyone[job["name"]] for job in history["jobs"])]
    headers = dict.fromkeys(header for identity in jobs for header in identity.cells)
    columns = {header: [identity.cells.get(header, "") for identity in listed] for header in headers}
    clock = Clock.of(left)
    as_of = clock.stamp(history["now"]) if clock else str(history["now"])
    columns[AS_OF] = [as_of] * len(kept) + [""] * len(history["jobs"])
    if listed and (cancelled := history.get("cancelled")):
        columns[CANCELLED] = [""] * (len(listed) - 1) + [BETWEEN_NAMES.join(cancelled)]
    names = {identity.name for identity in listed}
    more: dict[str, Any] = {
        "columns": {header: cells[len(kept) :] for header, cells in columns.items()},
        "identities": [identity.as_object() for identity in listed],
    }
    if former := [identity for name, identity in everyone.items() if name not in names]:
        more["former"] = [identity.as_object(with_cells=True) for identity in former]
    if left.jobs and (orders := marked_orders(everyone.values())):
        more["orders"] = orders
    of_kept = {header: cells[: len(kept)] for header, cells in columns.items()}
    return {"extra": {**left.extra, "job_columns": of_kept}, "history": {**history, **more}}
