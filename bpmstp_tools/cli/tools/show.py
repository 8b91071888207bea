"""bpm-show: print records for people, or as CSV.

A front becomes a table of finish time, cost and saving against the fastest plan and any run named plan; a long one
is cut to some twenty rows. A run of one schedule, such as bpm-front picks, becomes a Gantt chart under the prices.
Metrics and comparisons become tables. --csv writes one table: comparisons or metrics if there are any,
else a row for each job if every run is one schedule, else the fronts.

A job's row has its name, machine, start, end, energy and cost, and with late costs the two parts of that.
Times are ISO 8601 with their offset, or slots if the
instance has no start and slot_minutes. Energy is rate times hours, or times slots if their length is unknown. A name
that a spreadsheet would run as a formula gets a leading apostrophe, and so does such a part after a semicolon or a
line break. Control characters are spelled out.
"""

import codecs
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ...records.codec import Record
from ...records.runs import PLAN, Group, by_instance
from ...records.spill import SpillStore
from ...views import export
from ...views.fronts import group_lines, lone_schedule
from ...views.results import comparison_blocks, metrics_lines, pairs_lines
from ...views.sheet import csv_lines
from ...views.terminal import NARROWEST, WIDEST, Terminal
from ..options import whole_number
from ..runner import Item, Tool, records

# Each table, and the tool that writes its records.
TABLES = {
    "comparisons": "bpm-compare",
    "pairs": "bpm-compare",
    "metrics": "bpm-metrics",
    "jobs": "a solver",
    "fronts": "a solver",
    "instances": "bpm-gen or bpm-import",
}
_LINES_A_WRITE = 500


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--csv", action="store_true", help="write one table as CSV, in UTF-8 (as -o FILE.csv does)")
    parser.add_argument("--bom", action="store_true", help="begin the CSV with the mark that tells Excel it is UTF-8")
    parser.add_argument("--all", action="store_true", help="every point of a long front, and every job of a large plan")
    parser.add_argument(
        "--activities",
        action="store_true",
        help="in the CSV of jobs, also rows for changeovers, switching and idling, so that the costs add up",
    )
    parser.add_argument("--table", choices=TABLES, help="only this table (default: what suits the input)")
    parser.add_argument(
        "--width", type=whole_number(NARROWEST, WIDEST), metavar="N", help="columns to fit (default: the terminal's)"
    )
    parser.add_argument(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="auto: on a terminal, unless NO_COLOR is set",
    )


class Contents:
    """All of the input. A `failure` to read it waits until what came before has been shown."""

    def __init__(self, stream: Iterable[Record]) -> None:
        self.plain: dict[str, list[dict[str, Any]]] = {"metrics": [], "comparison": [], "friedman": []}
        self.failure: BaseException | None = None
        self.has_plan = self.has_late_costs = self.has_standby = False
        self.instances = self.runs = self.lone_runs = self.schedules = 0
        self._groups: SpillStore[Group] = SpillStore()
        try:
            for group in by_instance(self._without_plain(stream)):
                self._groups.put(None, group)
                self.instances += group.instance is not None
                self.has_late_costs |= bool(group.instance and group.instance.late_costs)
                self.has_standby |= bool(group.instance and group.instance.standby)
                for run in group.runs.values():
                    self.has_plan |= run.algorithm == PLAN or any(PLAN in front.extra for front in run.fronts)
                    self.runs += 1
                    self.lone_runs += lone_schedule(run) is not None
                    self.schedules += len(run.schedules or run.partials)
        except (InputError, OSError, KeyboardInterrupt) as error:
            self.failure = error

    def _without_plain(self, stream: Iterable[Record]) -> Iterator[Record]:
        unknown = set()
        for record in stream:
            if not isinstance(record, dict):
                yield record
            elif record["type"] in self.plain:
                self.plain[record["type"]].append(record)
            elif record["type"] not in unknown:
                unknown.add(record["type"])
                log.warning("records of type %s are not shown", shown(record["type"]))

    def groups(self) -> Iterable[Group]:
        return self._groups.get(None) if None in self._groups else ()

    def tables(self) -> list[str]:
        """Those that have rows, the most telling first."""
        counts = (
            *(len(self.plain[kind]) for kind in ("comparison", "friedman", "metrics")),
            self.schedules,
            self.runs,
            self.instances,
        )
        tables = [table for table, count in zip(TABLES, counts, strict=True) if count]
        return tables if self.lone_runs == self.runs else sorted(tables, key="jobs".__eq__)


def run(options: Namespace) -> Iterator[Item]:
    suffix = os.path.splitext(options.output or "")[1].lower()
    if suffix in (".xlsx", ".xls", ".ods", ".pdf", ".png", ".svg"):
        raise InputError(f"cannot write {suffix} files; name a .csv file, which spreadsheets open, or use bpm-plot")
    options.csv |= suffix == ".csv"
    if options.bom and not options.csv:
        raise InputError("--bom marks a CSV file; add --csv")
    contents = Contents(records(options))
    tables = contents.tables()
    if options.table and tables and options.table not in tables:
        raise contents.failure or InputError(
            f"the input has no {options.table}; they come from {TABLES[options.table]}"
        )
    if tables and options.csv:
        if options.bom:
            yield codecs.BOM_UTF8
        yield from _encoded(csv_lines(_rows(contents, options.table or tables[0], options.activities)), "utf-8")
    elif tables:
        is_terminal = options.output in (None, "-") and os.isatty(1)
        terminal = Terminal.detect(is_terminal, columns=options.width, colour=options.color)
        yield from _encoded(_spaced(_blocks(contents, options.table, terminal, options.all)), terminal.encoding)
    if contents.failure:
        raise contents.failure


def _rows(contents: Contents, table: str, activities: bool) -> export.Rows:
    match table:
        case "comparisons":
            return export.comparison_rows(contents.plain["comparison"], contents.plain["friedman"])
        case "pairs":
            return export.post_hoc_rows(contents.plain["friedman"])
        case "metrics":
            return export.metrics_rows(contents.plain["metrics"])
        case "jobs":
            if contents.has_standby and not activities:
                log.warning("what the machines draw between jobs has no row; --activities adds those")
            return export.job_rows(contents.groups(), contents.schedules > 1, contents.has_late_costs, activities)
        case "fronts":
            return export.front_rows(contents.groups(), contents.has_plan)
    return export.instance_rows(contents.groups())


def _blocks(contents: Contents, table: str | None, terminal: Terminal, shows_all: bool) -> Iterator[Iterable[str]]:
    if table in (None, "instances", "fronts", "jobs"):
        yield from (group_lines(group, terminal, table, shows_all) for group in contents.groups())
    if table in (None, "metrics") and contents.plain["metrics"]:
        yield metrics_lines(contents.plain["metrics"], terminal)
    if table in (None, "comparisons"):
        yield from comparison_blocks(contents.plain["comparison"], contents.plain["friedman"], terminal)
    if table == "pairs":
        yield pairs_lines(contents.plain["friedman"], terminal)


def _spaced(blocks: Iterable[Iterable[str]]) -> Iterator[str]:
    for number, block in enumerate(blocks):
        if number:
            yield ""
        yield from block


def _encoded(lines: Iterator[str], encoding: str) -> Iterator[bytes]:
    while batch := list(islice(lines, _LINES_A_WRITE)):
        yield "".join(line + "\n" for line in batch).encode(encoding, "backslashreplace")


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("a front as a table", "bpm-gen --jobs 20 | bpm-sgs | bpm-show"),
        ("one plan as a Gantt chart", "bpm-gen --jobs 20 | bpm-sgs | bpm-front --knee | bpm-show"),
        ("the same for a spreadsheet", "bpm-gen --jobs 20 | bpm-sgs | bpm-front --knee | bpm-show --csv > plan.csv"),
    ),
)
