"""bpm-show: print records for people, or as CSV.

A front becomes a table of finish time, cost and saving. A long one is cut to some twenty rows.
The saving is against your own plan, if the input has a run named plan, and otherwise against that of bpm-baseline.
With neither, it is against the fastest plan, so it only compares finish times.

A run of one schedule, such as bpm-front picks, becomes a Gantt chart under the prices. Beside other runs, the baseline
gets only one line, unless --all is given.
A plant's plan also has its peak, the site's load, each resource's use and the parts of its bill. A re-planned week
shows what is done and running, and lists each change and each limit that was lifted.
An order is a set of linked jobs, and has a letter: C2 is step 2 of order C.

Savings, metrics and comparisons become tables. --csv writes one table: comparisons, metrics or savings if there are
any, else the plans if every run is one schedule, else the fronts. --markdown and --latex write the tables of the
terminal, and list a plan in place of its chart.

Jobs that start together on a machine with a capacity are a load. Loads are numbered from 1, by start and then by
machine. The chart has one bar for each, over a strip of how full it is. The list of jobs is then a loading list: each
load with its times, its recipe and its fill, and under it its jobs with their sizes and due times. The recipe is from
the job table's column recipe or family, or else it is the family's number. The average fill counts each load alike.
Where there are capacities, the site's load is labelled power.

A plan's CSV has a row for each job, and for each ended job of a re-planned week. From format 3 it has a nameless row
for each switch of a standby machine, past ones too. The first six columns are always there. The others follow in this
order, where they apply:

  name  the job's
  machine  its name
  start  ISO 8601 with its offset, or a slot if there is no clock
  end  likewise, after any pauses
  energy  rate times hours, or times slots if their length is unknown
  cost  energy_cost plus late_cost; the past may have no figures
  instance  with algorithm, seed and makespan: of several plans, which
  energy_cost  at the plain prices, with no solar and no peak charge
  late_cost  what being late costs, with any late fee
  activity  job, switch on or switch off; see also --activities
  off_state  for a switch off, the index of the state that it goes to
  status  in a re-planned week: done, running or not started
  due  the job's due time
  moved_from_machine  for a job that has moved: where it was planned
  moved_from_start  and when
  move_cost  what that move costs
  estimated  yes if the row reaches into estimated prices, else no
  drop_cost  for a job that is left out, whose row has no machine and no start: what that costs, as in cost
  load  with capacities: the number of the job's load; empty if its machine has no capacity, or if it has ended
  size  with capacities: the job's size

The jobs of a load share its energy and its energy_cost by size, or equally if all their sizes are 0. The shares are
rounded so that they add up. A job's late_cost and move_cost are its own.

Next come the job table's own columns, from the instance's job_columns. A header that is one of the above in any case,
or that comes twice, gets "job " before it. For load and size, that is so only with capacities.
A re-planned week adds "status as of" and "cancelled jobs" to these.

Last come the columns by which bpm-import --plan knows a plant's jobs again:

  job serial  the job's number, which it keeps all week
  job mark  for a step of an order: its mark, such as C2, which it keeps too
  job fingerprint  stands for its duration, due time and other figures; "removed" once the job table has lost it
  former jobs  in one row: the same for the jobs that were cancelled or removed before they ran

Rows are by start, and a machine's switches are in the order in which they
happen. A text that a spreadsheet would run as a formula gets a leading apostrophe, and so does such a part after a
semicolon or a line break. Control characters are spelled out.

A plan has three more tables. The CSV of each begins with instance, algorithm, seed and makespan, and then has:

  --table roster  each shift that is called in: resource, start, end, people, cost and jobs
  --table load  each slot: slot, start, price, machines, base_load, solar, net_load, and carbon in tonnes
  --table carbon  each order, each job that is in none, and the rest: order, and carbon in tonnes

The net load is what the machines draw, plus the base load, less solar. Only power that is bought causes carbon.
In each slot, all that draw power share those tonnes by what they draw, and the jobs of a load share by size.

In the CSV of fronts, saving, saving_share and peak_change are always against the fastest plan. These columns follow
where they apply. In a re-planned week, the cost, the peak and the carbon are those to come.

  saving_against_plan  against your own plan
  peak  with peak_at and peak_change: a plant's highest net load
  peak_change_against_plan  against your own plan
  cost_done  what a re-planned week has cost so far
  estimated_from  when the estimated prices begin
  saving_against_baseline  with peak_change_against_baseline, unless the instance has a run named plan
  saving_in_peak_charges  what the peak charges add to the saving that the terminal shows
  carbon  in tonnes

The CSV of savings has instance, instances, start, currency and saving. Each figure of the two plans follows, as in
cost_before and cost_after. The total's row has no instance, and only it has the number of instances.
"""

import codecs
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, get_args

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ...records.codec import Record
from ...records.runs import REFERENCES, Group, by_instance
from ...records.savings import Saving, is_saving
from ...records.spill import SpillStore
from ...views import export
from ...views.fronts import Wishes, group_lines, lone_schedule
from ...views.plan import Listing
from ...views.plan_csv import PlanCsv
from ...views.results import comparison_blocks, metrics_lines, pairs_lines
from ...views.saving_tables import saving_blocks
from ...views.sheet import Rows, csv_lines
from ...views.table import spaced
from ...views.terminal import NARROWEST, WIDEST, Terminal
from ..options import add_markup_options, whole_number
from ..process import collect_rarely
from ..runner import Item, Tool, viewed_records

# Each table, and the tool that writes its records.
TABLES = {
    "comparisons": "bpm-compare",
    "pairs": "bpm-compare",
    "metrics": "bpm-metrics",
    "savings": "bpm-savings",
    "jobs": "a solver",
    "fronts": "a solver",
    "instances": "bpm-gen or bpm-import",
    "roster": "a solver",
    "load": "a solver",
    "carbon": "a solver, after bpm-import --carbon",
}
_LINES_A_WRITE = 500


def configure(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--csv", action="store_true", help="write one table as CSV, in UTF-8 (as -o FILE.csv does)")
    add_markup_options(add, "the tables")
    parser.add_argument("--bom", action="store_true", help="begin the CSV with the mark that tells Excel it is UTF-8")
    parser.add_argument(
        "--all", action="store_true", help="every point of a front, and a plan's every job and resource"
    )
    parser.add_argument(
        "--by", choices=get_args(Listing), help="list a plan so; by order, the chart has a lane for each order too"
    )
    parser.add_argument(
        "--activities",
        action="store_true",
        help="in the CSV of jobs, also rows for changeovers, switching and idling",
    )
    parser.add_argument(
        "--table",
        choices=TABLES,
        metavar="NAME",
        help=f"only this table: {', '.join(TABLES)} (default: what suits the input)",
    )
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

    def __init__(self, stream: Iterable[Record], activities: bool) -> None:
        self.plain: dict[str, list[dict[str, Any]]] = {"metrics": [], "comparison": [], "friedman": []}
        self.failure: BaseException | None = None
        self.savings: list[Saving] = []
        self.references: set[str] = set()
        self.has_standby = False
        self.plan_csv = PlanCsv(activities)
        self.front_keys: set[str] = set()
        self.instances = self.runs = self.lone_runs = self.schedules = 0
        self._groups: SpillStore[Group] = SpillStore()
        try:
            for group in by_instance(self._without_plain(stream)):
                self._groups.put(None, group)
                if group.instance:
                    self.instances += 1
                    self.has_standby |= bool(group.instance.standby)
                    self.plan_csv.add(group.instance)
                    self.front_keys.update(export.front_keys(group.instance))
                for run in group.runs.values():
                    named = {run.algorithm, *(key for front in run.fronts for key in front.extra)}
                    self.references |= named.intersection(REFERENCES)
                    self.runs += 1
                    self.lone_runs += lone_schedule(run) is not None
                    self.schedules += len(run.schedules or run.partials)
        except (InputError, OSError, KeyboardInterrupt) as error:
            self.failure = error
        if self.schedules > 1:
            self.plan_csv.name_sources()

    def _without_plain(self, stream: Iterable[Record]) -> Iterator[Record]:
        unknown = set()
        for record in stream:
            if not isinstance(record, dict):
                yield record
            elif is_saving(record):
                self.savings.append(Saving.from_dict(record))
            elif record["type"] in self.plain:
                self.plain[record["type"]].append(record)
            elif record["type"] not in unknown:
                unknown.add(record["type"])
                log.warning("records of type %s are not shown", shown(record["type"]))

    def groups(self) -> Iterable[Group]:
        return self._groups.get(None) if None in self._groups else ()

    def tables(self) -> list[str]:
        """The tables that have rows, in the order of preference."""
        counts = (
            *(len(self.plain[kind]) for kind in ("comparison", "friedman", "metrics")),
            len(self.savings),
            self.schedules,
            self.runs,
            self.instances,
            self.schedules,
            self.schedules,
            self.schedules and "carbon" in self.front_keys,
        )
        tables = [table for table, count in zip(TABLES, counts, strict=True) if count]
        return tables if self.lone_runs == self.runs else sorted(tables, key="jobs".__eq__)


def run(options: Namespace) -> Iterator[Item]:
    collect_rarely()
    suffix = os.path.splitext(options.output or "")[1].lower()
    if suffix in (".xlsx", ".xls", ".ods", ".pdf", ".png", ".svg"):
        raise InputError(f"cannot write {suffix} files; name a .csv file, which spreadsheets open, or use bpm-plot")
    options.csv |= suffix == ".csv" and not options.markup
    if options.bom and not options.csv:
        raise InputError("--bom marks a CSV file; add --csv")
    contents = Contents(viewed_records(options), options.activities)
    tables = contents.tables()
    if options.table and tables and options.table not in tables:
        raise contents.failure or InputError(
            f"the input has no {options.table}; they come from {TABLES[options.table]}"
        )
    if options.by and tables and not options.table and contents.lone_runs < contents.runs:
        log.warning("--by lists one plan; pick it with bpm-front, or list them all with --table jobs")
    if tables and options.csv:
        if options.bom:
            yield codecs.BOM_UTF8
        yield from _encoded(csv_lines(_rows(contents, options.table or tables[0], options)), "utf-8")
    elif tables:
        is_terminal = options.output in (None, "-") and os.isatty(1)
        terminal = Terminal.detect(is_terminal, columns=options.width, colour=options.color)
        terminal = Terminal.of_document(options.markup) if options.markup else terminal
        wishes = Wishes(options.table, options.all, options.by)
        yield from _encoded(spaced(_blocks(contents, terminal, wishes)), terminal.encoding)
    if contents.failure:
        raise contents.failure


def _rows(contents: Contents, table: str, options: Namespace) -> Rows:
    match table:
        case "comparisons":
            return export.comparison_rows(contents.plain["comparison"], contents.plain["friedman"])
        case "pairs":
            return export.post_hoc_rows(contents.plain["friedman"])
        case "metrics":
            return export.metrics_rows(contents.plain["metrics"])
        case "jobs":
            if contents.has_standby and not options.activities:
                log.warning("not all that the machines draw between jobs has a row; --activities adds those")
            return contents.plan_csv.table(contents.groups(), options.by or "start")
        case "roster":
            return export.roster_rows(contents.groups())
        case "load":
            return export.load_rows(contents.groups())
        case "carbon":
            return export.carbon_rows(contents.groups())
        case "savings":
            return export.savings_rows(contents.savings)
        case "fronts":
            return export.front_rows(contents.groups(), contents.references, contents.front_keys)
    return export.instance_rows(contents.groups(), "estimated_from" in contents.front_keys)


def _blocks(contents: Contents, terminal: Terminal, wishes: Wishes) -> Iterator[Iterable[str]]:
    table = wishes.table
    if table in (None, "instances", "fronts", "jobs", "roster", "load", "carbon"):
        yield from (group_lines(group, terminal, wishes) for group in contents.groups())
    if table in (None, "savings"):
        yield from saving_blocks(contents.savings, terminal)
    if table in (None, "metrics") and contents.plain["metrics"]:
        yield metrics_lines(contents.plain["metrics"], terminal)
    if table in (None, "comparisons"):
        yield from comparison_blocks(contents.plain["comparison"], contents.plain["friedman"], terminal)
    if table == "pairs":
        yield pairs_lines(contents.plain["friedman"], terminal)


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
