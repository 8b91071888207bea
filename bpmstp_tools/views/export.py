"""The rows of each CSV table, the header first."""

import json
from collections.abc import Iterable, Iterator, Sequence

from ..analysis.comparison import METRICS
from ..model.words.clock import Clock
from ..records.runs import Group
from .plan import all_rows, machine_name, placed_jobs, unplaced_names
from .results import Row, as_text, pair_rows
from .savings import plan_point, trade_offs
from .sheet import Cell

Rows = Iterator[Sequence[Cell]]

_COMPARISON_KEYS = (
    "group", "instance", "metric", "algorithm", "instances", "runs", "mean", "deviation",
    "ranked", "wins", "mean_rank", "position", "friedman_p",
)  # fmt: skip


def instance_rows(groups: Iterable[Group]) -> Rows:
    yield "instance", "jobs", "machines", "slots", "work", "least_price", "greatest_price", "start", "slot_minutes"
    for one in (group.instance for group in groups if group.instance):
        prices = min(one.prices, default=None), max(one.prices, default=None)
        yield one.name, one.job_count, one.machine_count, one.slot_count, one.work, *prices, one.start, one.slot_minutes


def front_rows(groups: Iterable[Group], has_plan: bool = False) -> Rows:
    yield (
        "instance",
        "algorithm",
        "seed",
        "makespan",
        "finish",
        "cost",
        "saving",
        "saving_share",
        "bound",
    ) + has_plan * ("saving_against_plan",)
    for group in groups:
        clock = Clock.of(group.instance)
        for run in group.runs.values():
            front = group.front(run)
            for row in trade_offs(front, plan_point(group, front)):
                finish = clock.stamp(row.makespan) if clock else None
                yield group.name, run.algorithm, run.seed, row.makespan, finish, *row[1 : 5 + has_plan]


def job_rows(groups: Iterable[Group], several: bool, has_parts: bool = False, activities: bool = False) -> Rows:
    """Of `several` schedules, each row also says which one it is from. With `has_parts`, its cost is split too."""
    source_keys = several * ("instance", "algorithm", "seed", "makespan")
    more_keys = (has_parts or activities) * ("energy_cost", "late_cost") + activities * ("activity",)
    yield "name", "machine", "start", "end", "energy", "cost", *source_keys, *more_keys
    for group in groups:
        clock = Clock.of(group.instance)
        when = clock.stamp if clock else int
        for run in group.runs.values():
            for schedule in run.schedules or run.partials:
                source = several * (group.name, run.algorithm, run.seed, schedule.makespan)
                for row in (all_rows if activities else placed_jobs)(schedule):
                    machine = machine_name(schedule.instance, row.machine)
                    more = (row.energy_cost, row.late_cost, row.kind)[: len(more_keys)]
                    yield row.name, machine, when(row.start), when(row.end), row.energy, row.cost, *source, *more
                yield from ((name, *[None] * 5, *source, *[None] * len(more_keys)) for name in unplaced_names(schedule))


def metrics_rows(records: Sequence[Row]) -> Rows:
    present = dict.fromkeys(key for record in records for key in record if key != "type")
    keys = ["instance", "algorithm", "seed", *(key for key in METRICS if key in present)]
    return _plain_rows(records, keys + [key for key in present if key not in keys])


def comparison_rows(records: Sequence[Row], tests: Sequence[Row]) -> Rows:
    def scope(record: Row) -> tuple[str, str]:
        return as_text(record.get("group"), ""), as_text(record.get("metric"))

    p_values = {scope(test): test.get("p_value") for test in tests}
    return _plain_rows(({**record, "friedman_p": p_values.get(scope(record))} for record in records), _COMPARISON_KEYS)


def post_hoc_rows(tests: Sequence[Row]) -> Rows:
    return _plain_rows(pair_rows(tests), ("group", "metric", "better", "worse", "p_value", "differ"))


def _plain_rows(records: Iterable[Row], keys: Sequence[str]) -> Rows:
    yield keys
    for record in records:
        values = map(record.get, keys)
        yield [json.dumps(it, ensure_ascii=False) if isinstance(it, list | dict | bool) else it for it in values]
