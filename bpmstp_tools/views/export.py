"""The rows of each CSV table but that of plans, the header first."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import repeat, zip_longest

from ..analysis.comparison import METRICS
from ..model.carbon import carbon_of
from ..model.costs.decimals import without_noise
from ..model.costs.shares import exact_sum
from ..model.front import Front
from ..model.instance import Instance
from ..records.runs import Group
from ..records.savings import PARTS, Saving
from .carbon import order_tonnes, plan_tonnes
from .load_table import LOAD_KEYS, load_cells
from .offers import TradeOff, trade_offs
from .plan import Plan
from .plant import Plant, has_peak
from .results import WILCOXON_COLUMNS, Row, as_text, pair_rows
from .rivals import Rivals
from .roster import call_ins
from .sheet import Cell, Rows

_FRONT_KEYS = "instance", "algorithm", "seed", "makespan", "finish", "cost", "saving", "saving_share", "bound"
_MORE_FRONT_KEYS = (
    "saving_against_plan", "peak", "peak_at", "peak_change", "peak_change_against_plan", "cost_done", "estimated_from",
    "saving_against_baseline", "peak_change_against_baseline", "saving_in_peak_charges", "carbon",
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
    if instance.peak_charges:
        yield "saving_in_peak_charges"
    if carbon_of(instance) is not None:
        yield "carbon"


def front_rows(groups: Iterable[Group], references: Collection[str] = (), more_keys: Collection[str] = ()) -> Rows:
    """`references` are those of "plan" and "baseline" that the groups have."""
    wanted = {*more_keys, *(f"saving_against_{key}" for key in references)}
    if "peak" in wanted:
        wanted.update(f"peak_change_against_{key}" for key in references)
    keys = [*_FRONT_KEYS, *(key for key in _MORE_FRONT_KEYS if key in wanted)]
    yield keys
    for group in groups:
        plant = Plant(group.instance) if group.instance else None
        for run in group.runs.values():
            front = group.front(run)
            labels: dict[str, Cell] = {"instance": group.name, "algorithm": run.algorithm, "seed": run.seed}
            rivals = Rivals(plant, group, front)
            plant_cells = _plant_cells(plant, rivals, front) if plant else repeat({})
            for offer, more in zip(trade_offs(front), plant_cells, strict=False):
                cells = labels | _offer_cells(offer, rivals) | more
                yield [cells.get(key) for key in keys]


def _offer_cells(offer: TradeOff, rivals: Rivals) -> dict[str, Cell]:
    cells: dict[str, Cell] = {"makespan": offer.makespan, "cost": offer.cost, "bound": offer.bound}
    if fastest := rivals.fastest:
        cells |= {"saving": fastest.saving(offer.cost), "saving_share": fastest.share(offer.cost)}
    if reference := rivals.reference:
        cells[f"saving_against_{reference.key}"] = reference.saving(offer.cost)
    return cells


def _plant_cells(plant: Plant, rivals: Rivals, front: Front) -> Iterator[dict[str, Cell]]:
    """For each point. One that came without its schedule has no peak."""
    times = plant.times
    for (makespan, _), schedule in zip_longest(front.points, front.schedules):
        cells: dict[str, Cell] = {
            "finish": times.stamp(makespan) if times.clock else None,
            "cost_done": plant.past.cost if plant.past else None,
            "estimated_from": _estimated_from(plant),
        }
        yield cells | (_plan_cells(Plan(schedule, plant), rivals) if schedule and plant.has_peak else {})


def _plan_cells(plan: Plan, rivals: Rivals) -> dict[str, Cell]:
    tonnes = plan_tonnes(plan)
    cells: dict[str, Cell] = {"carbon": None if tonnes is None else without_noise(tonnes)}
    if plan.peak:
        cells |= {"peak": plan.peak.load, "peak_at": plan.plant.times.stamp(plan.peak.slot)}
    if fastest := rivals.fastest:
        cells["peak_change"] = fastest.peak_change(plan)
    if reference := rivals.reference:
        cells[f"peak_change_against_{reference.key}"] = reference.peak_change(plan)
    if rivals.main and (parts := rivals.main.peak_savings(plan)):
        cells["saving_in_peak_charges"] = exact_sum([part.saving for part in parts])
    return cells


def _estimated_from(plant: Plant) -> Cell:
    return None if plant.estimated_from is None else plant.times.stamp(plant.estimated_from)


def roster_rows(groups: Iterable[Group]) -> Rows:
    def cells(plan: Plan) -> Rows:
        stamp = plan.plant.times.stamp
        for it in call_ins(plan):
            yield it.resource, stamp(it.start), stamp(it.end), it.people, it.cost, ", ".join(it.jobs)

    return _rows_of_plans(groups, ("resource", "start", "end", "people", "cost", "jobs"), cells)


def load_rows(groups: Iterable[Group]) -> Rows:
    return _rows_of_plans(groups, LOAD_KEYS, load_cells)


def carbon_rows(groups: Iterable[Group]) -> Rows:
    def cells(plan: Plan) -> Rows:
        return ((part.title, without_noise(part.tonnes)) for part in order_tonnes(plan))

    return _rows_of_plans(groups, ("order", "carbon"), cells)


def _rows_of_plans(groups: Iterable[Group], keys: Sequence[str], cells: Callable[[Plan], Rows]) -> Rows:
    """Each row begins by saying which plan it is of."""
    yield "instance", "algorithm", "seed", "makespan", *keys
    for group in groups:
        plant = Plant(group.instance) if group.instance else None
        for run in group.runs.values():
            for schedule in run.schedules:
                source = group.name, run.algorithm, run.seed, schedule.makespan
                yield from ((*source, *row) for row in cells(Plan(schedule, plant)))


def savings_rows(savings: Iterable[Saving]) -> Rows:
    """A row for each record. That of a total has the number of its instances, and no name."""
    keys = "algorithm", "finish", "cost", *PARTS, "kwh", "peak", "carbon"
    sides = (f"{key}_{side}" for key in keys for side in ("before", "after"))
    yield "instance", "instances", "start", "currency", "saving", *sides
    for saving in savings:
        before, after = ({**side._asdict(), **side.bill} for side in (saving.before, saving.after))
        figures = (side[key] for key in keys for side in (before, after))
        yield saving.instance, saving.instances, saving.start, saving.currency, saving.saving, *figures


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
