"""The rows of an instance's plans in words, for the page. rows.js puts each together again."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...model.constraints.history import AS_OF, CANCELLED
from ...model.constraints.steps import waits_before
from ..batches import size_text
from ..changes import place
from ..plan import Plan
from ..plan_csv import PlanCsv
from ..plant import Plant
from ..rows import Row
from ..sheet import csv_cell, csv_lines
from ..summary import late_phrase, pause_phrases, row_cost, wait_phrase
from ..text import printable
from ..times import day_name


class _Use(NamedTuple):
    """What many rows have in common. `spans` are those in which a job that pauses works.

    Only a changeover to a batch has a `title`. That of any other row follows from its kind and its job.
    """

    kind: str
    title: str
    energy: str
    status: str | None
    is_late: bool
    is_closing: bool
    moved_from: tuple[int, int, str] | None
    notes: tuple[str, ...]
    spans: tuple[tuple[int, int], ...] | None


class RowData:
    """A row is its job, machine, start, end, use and cost, and the middle of its line in the CSV.

    That line's first four cells and the job table's own are given once, with the jobs, machines and times.
    """

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._csv = PlanCsv()
        self._csv.add(plant.instance)
        self._indices: dict[tuple[Row, tuple[str, ...]], int] = {}
        self._rows: list[tuple[Any, ...]] = []
        self._uses: dict[_Use, int] = {}
        self._slots: set[int] = set()

    def left_out_lines(self, plan: Plan) -> tuple[str, ...]:
        """The whole lines of the CSV for the jobs that the plan leaves out."""
        return tuple(csv_lines(self._csv.left_out_rows(plan, {})))

    def index(self, plan: Plan, row: Row) -> int:
        waits = plan.waits.get(row.job, ()) if row.kind == "job" else ()
        key = row, tuple(f"starts {wait_phrase(self._plant, wait)}" for wait in waits)
        index = self._indices.setdefault(key, len(self._rows))
        if index == len(self._rows):
            self._rows.append(self._row(*key))
        return index

    def data(self) -> dict[str, Any]:
        plant = self._plant
        return {
            "jobs": list(map(self._job, range(len(plant.jobs)))),
            "times": {str(slot): self._time(slot) for slot in sorted(self._slots)},
            "uses": [use._asdict() for use in self._uses],
            "rows": self._rows,
            "csvHeader": next(csv_lines([self._csv.header()])),
            "csvMachines": list(map(csv_cell, plant.machines)),
        }

    def _row(self, row: Row, waits: tuple[str, ...]) -> tuple[Any, ...]:
        plant, planned = self._plant, None if row.members else row.moved_from
        self._slots.update((row.start, row.end))
        use = _Use(
            kind=row.kind,
            title=row.label if row.kind == "changeover" and row.batch else "",
            energy="" if row.energy is None else plant.energy(row.energy),
            status=row.status,
            is_late=row.late_slots > 0,
            is_closing=row.is_closing,
            moved_from=planned and (planned.machine, planned.start, printable(place(plant, *planned[:2]))),
            notes=(*self._notes(row), *waits),
            spans=row.drawing if row.pauses else None,
        )
        line = None
        if self._csv.has_row(plant, row) and not row.members:
            cells = self._csv.cells(plant, row)
            line = next(csv_lines([cells[4 : len(cells) - sum(map(len, plant.csv_columns))]]))
        index = self._uses.setdefault(use, len(self._uses))
        return row.job, row.machine, row.start, row.end, index, row_cost(plant, row), line

    def _notes(self, row: Row) -> Iterator[str]:
        """A batch has the pauses, and each of its jobs its own lateness."""
        plant = self._plant
        if not row.members and (late := late_phrase(plant, row)):
            yield f"{late}, for {plant.money(row.late_cost)}" if row.late_cost else late
        if row.members or not row.batch:
            yield from pause_phrases(plant, row)

    def _job(self, job: int) -> dict[str, Any]:
        """Its `mark` is for a bar too short for its name."""
        plant, instance = self._plant, self._plant.instance
        is_ended = job >= instance.job_count
        ended = plant.past.jobs if plant.past else []
        due = ended[job - instance.job_count].due if is_ended else instance.entry("due", job)
        own = {header: cells[job] for header, cells in plant.own_columns.items()}
        return {
            "name": printable(plant.jobs[job]),
            "mark": plant.step_marks.get(job, f"#{plant.identities[job].serial}" if instance.jobs or is_ended else ""),
            "due": "" if due is None else plant.times.moment(due, is_end=True),
            "size": size_text(plant.sizes.get(job)),
            "follows": [] if is_ended else list(waits_before(instance, job)),
            "own": [(printable(header), printable(cell)) for header, cell in _telling(own, plant.jobs[job])],
            "csv": [
                csv_cell(plant.jobs[job]),
                *(csv_cell(cells[job]) for part in plant.csv_columns for cells in part.values()),
            ],
        }

    def _time(self, slot: int) -> tuple[str, ...]:
        """Its cell in the CSV, its day and time as a start, and the same as an end."""
        times, words = self._plant.times, list[str]()
        for is_end in False, True:
            reading = times.reading(slot, is_end)
            words += (day_name(reading.day), f"{reading.time} {reading.zone}".rstrip()) if reading else ("", str(slot))
        return csv_cell(times.stamp(slot)), *words


def _telling(own: dict[str, str], name: str) -> Iterator[tuple[str, str]]:
    """The job's cells that tell an operator something: not the parts of its name, and not a re-plan's own notes."""
    parts = re.split(" / | step ", name)
    is_named_by_cells = set(parts) <= set(own.values())
    for header, cell in own.items():
        if cell and header not in (AS_OF, CANCELLED) and not (is_named_by_cells and cell in parts):
            yield header, cell
