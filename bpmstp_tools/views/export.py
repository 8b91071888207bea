"""The rows of each CSV table but that of plans, the header first."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import repeat, zip_longest

from ..analysis.comparison import METRICS
from ..model.front import Front
from ..model.instance import Instance
from ..records.runs import Group
from .plan import Plan
from .plant import Plant, has_peak
from .results import WILCOXON_COLUMNS, Row, as_text, pair_rows
from .roster import call_ins
from .savings import Rivals, TradeOff, peak_change, plan_point, trade_offs
from .sheet import Cell, Rows

_FRONT_KEYS = "instance", "algorithm", "seed", "makespan", "finish", "cost", "saving", "saving_share", "bound"
_MORE_FRONT_KEYS = (
    "saving_against_plan", "peak", "peak_at", "peak_change", "peak_change_against_plan", "cost_done", "estimated_from",
)  # fmt: skip
_COMPARISON_KEYS = (
    "group", "instance", "metric", "algorithm", "instances", "runs", "mean", "deviation",
    "ranked", "wins", "mean_rank", "position", "friedman_p",
)  # fmt: skip


def instance_rows(groups: Iterable[Group], has_estimates: bool = False) -> Rows:
    keys = "instance", "jobs", "machines", "slots", "work", "least_price", "greatest_price", "start", "slot_minutes"
    yield keys + has_estimates * ("estimated_from",)
    for one in (group.instance for group in groups if group.instance):
        sizes = one.job_count, one.machine_count, one.slot_count, one.work
        prices = min(one.prices, default=None), max(one.prices, default=None)
        estimates = (_estimated_from(Plant(one)),) if has_estimates else ()
        yield one.name, *sizes, *prices, one.start, one.slot_minutes, *estimates


def front_keys(instance: Instance) -> Iterator[str]:
    """The further columns that the fronts of this instance have."""
    if has_peak(instance):
        yield from ("peak", "peak_at", "peak_change")
    if instance.history:
        yield "cost_done"
    if instance.estimated_from is not None:
        yield "estimated_from"


def front_rows(groups: Iterable[Group], has_plan: bool = False, more_keys: Collection[str] = ()) -> Rows:
    wanted = set(more_keys)
    if has_plan:
        wanted.add("saving_against_plan")
    if has_plan and "peak" in wanted:
        wanted.add("peak_change_against_plan")
    keys = [*_FRONT_KEYS, *(key for key in _MORE_FRONT_KEYS if key in wanted)]
    yield keys
    for group in groups:
        plant = Plant(group.instance) if group.instance else None
        for run in group.runs.values():
            front = group.front(run)
            labels: dict[str, Cell] = {"instance": group.name, "algorithm": run.algorithm, "seed": run.seed}
            offers = trade_offs(front, plan_point(group, front))
            plant_cells = _plant_cells(plant, group, front) if plant else repeat({})
            for offer, more in zip(offers, plant_cells, strict=False):
                cells = labels | _offer_cells(offer) | more
                yield [cells.get(key) for key in keys]


def _offer_cells(offer: TradeOff) -> dict[str, Cell]:
    return {
        "makespan": offer.makespan,
        "cost": offer.cost,
        "saving": offer.saving,
        "saving_share": offer.share,
        "bound": offer.bound,
        "saving_against_plan": offer.against_plan,
    }


def _plant_cells(plant: Plant, group: Group, front: Front) -> Iterator[dict[str, Cell]]:
    """For each point. One that came without its schedule has no peak."""
    rivals, times = Rivals(plant, group, front), plant.times
    for (makespan, _), schedule in zip_longest(front.points, front.schedules):
        cells: dict[str, Cell] = {
            "finish": times.stamp(makespan) if times.clock else None,
            "cost_done": plant.past.cost if plant.past else None,
            "estimated_from": _estimated_from(plant),
        }
        if schedule and plant.has_peak and (peak := (plan := Plan(schedule, plant)).peak):
            cells["peak"] = peak.load
            cells["peak_at"] = times.stamp(peak.slot)
            cells["peak_change"] = peak_change(plan, rivals.fastest_peak)
            cells["peak_change_against_plan"] = peak_change(plan, rivals.plan_peak)
        yield cells


def _estimated_from(plant: Plant) -> Cell:
    return None if plant.estimated_from is None else plant.times.stamp(plant.estimated_from)


def roster_rows(groups: Iterable[Group]) -> Rows:
    yield "instance", "algorithm", "seed", "makespan", "resource", "start", "end", "people", "cost", "jobs"
    for group in groups:
        for run in group.runs.values():
            for plan in map(Plan, run.schedules):
                source, stamp = (group.name, run.algorithm, run.seed, plan.schedule.makespan), plan.plant.times.stamp
                for it in call_ins(plan):
                    yield *source, it.resource, stamp(it.start), stamp(it.end), it.people, it.cost, ", ".join(it.jobs)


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
    return _plain_rows(pair_rows(tests), ("group", "metric", "better", "worse", "p_value", "differ", *WILCOXON_COLUMNS))


def _plain_rows(records: Iterable[Row], keys: Sequence[str]) -> Rows:
    yield keys
    for record in records:
        values = map(record.get, keys)
        yield [json.dumps(it, ensure_ascii=False) if isinstance(it, list | dict | bool) else it for it in values]
