"""A plan as the rows of a CSV, which bpm-import --plan reads back. bpm-show(1) lists the columns."""

from collections.abc import Iterable, Iterator

from ..model.constraints.batches import has_batches
from ..model.costs.stretch import SWITCH_KINDS
from ..model.instance import Instance
from ..records.runs import Group
from ..replanning.identities import FINGERPRINT, FORMER, MARK, SERIAL
from .left_out import left_out
from .own_columns import identity_columns, own_columns
from .plan import Listing, Plan
from .plant import Plant
from .rows import Row
from .sheet import Cell, Rows

_ALWAYS = "name", "machine", "start", "end", "energy", "cost"
_SOURCE = "instance", "algorithm", "seed", "makespan"
_COST_PARTS = "energy_cost", "late_cost"
_BATCHES = "load", "size"
_MOVES = "moved_from_machine", "moved_from_start", "move_cost"
_IDENTITY = SERIAL, MARK, FINGERPRINT, FORMER
# Programs count on this order, so a new column goes last.
_KEYS = (
    *(*_ALWAYS, *_SOURCE, *_COST_PARTS),
    *("activity", "off_state", "status", "due", *_MOVES, "estimated", "drop_cost", *_BATCHES),
)


class PlanCsv:
    """One table for the plans of all the instances that were added. With `activities`, it has every kind of row."""

    def __init__(self, activities: bool = False) -> None:
        self._activities = activities
        self._keys: list[str] = list(_ALWAYS)
        self._own_headers: dict[str, None] = {}
        self._identity_headers: list[str] = []
        if activities:
            self._want(*_COST_PARTS, "activity")

    def add(self, instance: Instance) -> None:
        ended = (instance.history or {}).get("jobs", ())
        if instance.late_costs or instance.late_fees or any("late_cost" in job for job in ended):
            self._want(*_COST_PARTS)
        if _has_switches(instance):
            self._want("activity", "off_state")
        if instance.history:
            self._want("status")
        if instance.due or any("due" in job for job in ended):
            self._want("due")
        if instance.planned:
            self._want(*_MOVES)
        if instance.estimated_from is not None:
            self._want("estimated")
        if instance.drop_costs:
            self._want("drop_cost")
        if has_batches(instance):
            self._want(*_BATCHES)
        self._own_headers |= dict.fromkeys(own_columns(instance, is_quiet=True))
        wanted = {*self._identity_headers, *identity_columns(instance)}
        self._identity_headers = [header for header in _IDENTITY if header in wanted]

    def name_sources(self) -> None:
        """Of several schedules, each row says which one it is from."""
        self._want(*_SOURCE)

    def header(self) -> list[str]:
        """One of the job table's own headers gets "job " before it where it would be taken for another column."""
        header = list(self._keys)
        # With no batches, a job table's own "size" or "load" keeps its header, which programs count on.
        taken = set(_KEYS).difference(_BATCHES).union(self._keys, _IDENTITY)
        for title in self._own_headers:
            while title.strip().casefold() in taken:
                title = f"job {title}"
            taken.add(title.strip().casefold())
            header.append(title)
        return header + self._identity_headers

    def table(self, groups: Iterable[Group], by: Listing = "start") -> Rows:
        yield self.header()
        for group in groups:
            plant = Plant(group.instance) if group.instance else None
            for run in group.runs.values():
                for schedule in run.schedules or run.partials:
                    source = group.name, run.algorithm, run.seed, schedule.makespan
                    yield from self._plan_rows(Plan(schedule, plant), by, dict(zip(_SOURCE, source, strict=True)))

    def has_row(self, plant: Plant, row: Row) -> bool:
        return row.kind == "job" or self._activities or (row.kind in SWITCH_KINDS and _has_switches(plant.instance))

    def cells(self, plant: Plant, row: Row, source: dict[str, Cell] | None = None) -> list[Cell]:
        stamp, planned = plant.times.stamp, row.moved_from
        cells: dict[str, Cell] = {
            "name": row.name,
            "machine": plant.machines[row.machine],
            "start": stamp(row.start),
            "end": stamp(row.end),
            "energy": row.energy,
            "cost": row.cost,
            "energy_cost": row.energy_cost,
            "late_cost": row.late_cost,
            "activity": row.kind,
            "off_state": row.off_state,
            "status": row.status,
            "due": None if row.due is None else stamp(row.due),
            "moved_from_machine": plant.machines[planned.machine] if planned else None,
            "moved_from_start": stamp(planned.start) if planned else None,
            "move_cost": row.move_cost,
            "estimated": "yes" if row.is_estimated else "no",
            "load": row.batch if row.kind == "job" else None,
            **(source or {}),
        }
        return self._in_order(cells, plant, row.job if row.kind == "job" else None)

    def _plan_rows(self, plan: Plan, by: Listing, source: dict[str, Cell]) -> Iterator[list[Cell]]:
        plant = plan.plant
        yield from (self.cells(plant, row, source) for row in plan.listed(by) if self.has_row(plant, row))
        yield from (self._in_order({"name": plant.jobs[job], **source}, plant, job) for job in plan.unplaced)
        yield from self.left_out_rows(plan, source)

    def left_out_rows(self, plan: Plan, source: dict[str, Cell]) -> Iterator[list[Cell]]:
        plant = plan.plant
        for job, cost in left_out(plan):
            due = plan.instance.entry("due", job)
            cells: dict[str, Cell] = {"name": plant.jobs[job], "activity": "job", "cost": cost, "drop_cost": cost}
            yield self._in_order(cells | {"due": None if due is None else plant.times.stamp(due)} | source, plant, job)

    def _in_order(self, cells: dict[str, Cell], plant: Plant, job: int | None) -> list[Cell]:
        cells["size"] = plant.sizes.get(job)
        found = list(map(cells.get, self._keys))
        for headers, own in zip((self._own_headers, self._identity_headers), plant.csv_columns, strict=True):
            found += (own[header][job] if job is not None and header in own else None for header in headers)
        return found

    def _want(self, *keys: str) -> None:
        self._keys = [key for key in _KEYS if key in keys or key in self._keys]


def _has_switches(instance: Instance) -> bool:
    return instance.format >= 3 and any(instance.standby or ())
