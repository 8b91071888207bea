"""One instance and its plans, for the page. Neighbouring plans share most of their rows, so each is given once."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence

from ...analysis.choice import knee_point
from ...model.constraints.batches import takes_batches
from ...model.fields.scalars import Amount
from ...model.fields.spans import Span
from ...model.front import Point
from ...model.words.phrases import counted
from ...records.runs import Group, Run
from ..batches import batches_phrase
from ..bill import unavoidable_note, whole_cost
from ..carbon import carbon_cells, carbon_titles
from ..changes import CHANGE_TITLES, LIFTED_TITLE, changes, lifted_limits
from ..left_out import left_out_cells, left_out_phrase, left_out_titles
from ..offers import TradeOff, proof_phrase, telling, trade_offs
from ..orders import ALONE_COLOUR
from ..plan import Plan
from ..plant import Plant
from ..reconciliation import Reconciler
from ..rivals import Rivals
from ..roster import roster_cells, roster_titles
from ..summary import cost_phrase, estimate_note, peak_phrase, progress, totals
from ..text import distinct, printable
from ..wording import is_made_up, with_currency
from .axes import Data, charted_span, curve, instant, load_axis, paid_peaks, price_panel, series_curve, tick_levels
from .batch_data import batch_data
from .bill_data import bill_data, periodic_notes
from .row_data import RowData

# A run keeps so many jobs in all its plans, and at least so many plans. That is a few megabytes.
# The plans for the days' ends are kept in any case.
_MOST_ROWS, _LEAST_PLANS = 86_000, 5
# So many slots take about as long to work out as one job.
_SLOTS_A_ROW = 20
_MACHINE_LETTERS, _LINE_LETTERS = 48, 16


class PlantData:
    """`data` is whole once every `run` has been described."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._rows = RowData(plant)
        self._shared: dict[Hashable, int] = {}
        self._reconciler = Reconciler(plant)
        self._spans: set[Span] = set()
        self._resources: list[Data] = []

    def data(self) -> Data:
        plant, instance = self.plant, self.plant.instance
        first, end = min(first for first, _ in self._spans), max(end for _, end in self._spans)
        names = distinct(list(map(printable, plant.machine_titles)), _MACHINE_LETTERS)
        return self._rows.data() | {
            "name": "" if is_made_up(instance.name) else printable(instance.name),
            "machines": [
                {
                    "name": printable(name),
                    "lines": _lines(short),
                    "idleSpans": plant.idle_spans(machine),
                    "takesBatches": takes_batches(instance, machine),
                }
                for machine, (name, short) in enumerate(zip(plant.machine_titles, names, strict=True))
            ],
            "orders": [
                {"mark": order.mark, "title": printable(order.title), "colour": order.colour, "jobs": order.jobs}
                for order in plant.orders
            ],
            "aloneColour": ALONE_COLOUR if plant.orders else None,
            "prices": price_panel(plant),
            "loadTitle": plant.load_title,
            "legendWords": {
                "estimated": "estimated price",
                "base-load": f"base {plant.load_word}",
                "net-load": f"net {plant.load_word}",
                "paid-peak": "peak paid for",
                "batch": "load, filled with its jobs",
            },
            "recipeHeader": plant.recipe_header and printable(plant.recipe_header),
            "costTitle": with_currency("cost", instance),
            "currency": printable(instance.currency or ""),
            "moneyPlaces": plant.money.places,
            "priceUnit": plant.price_unit,
            "paidPeaks": list(paid_peaks(plant)),
            "baseLoad": series_curve(plant, instance.base_load),
            "solar": series_curve(plant, instance.solar),
            "cap": None if plant.cap is None else series_curve(plant, instance.cap),  # type: ignore[arg-type]
            "resources": self._resources,
            "now": plant.now if plant.past else None,
            "estimatedFrom": plant.estimated_from,
            "estimateNote": estimate_note(plant),
            "unavoidableNote": unavoidable_note(plant),
            "periodicNotes": periodic_notes(plant),
            "lifted": _table((LIFTED_TITLE,), zip(lifted_limits(plant))),
            "days": plant.times.days(first, end),
            "clock": _clock(plant, first, end),
            "period": _period(plant),
            "tickLevels": list(tick_levels(plant, self._spans)),
            "shared": list(self._shared),
        }

    def run(self, group: Group, run: Run, label: str) -> Data:
        """The names of its files have the `label`."""
        plant, front = self.plant, group.front(run)
        kept = _kept_indices(plant, front.points)
        points = [front.points[index] for index in kept]
        rivals = Rivals(plant, group, front)
        offers = trade_offs(front)
        soonest, latest = points[0][0], points[-1][0]
        bounds = [(slot, bound) for slot, bound in front.bounds or () if soonest <= slot <= latest]
        omitted = sorted(set(front.points) - set(points))
        note = f"The page holds {len(kept):,} of the {len(front.points):,} plans"
        note += ", with the cheapest for each day's end." if plant.times.clock else "."
        return {
            "note": note if omitted else "",
            "bounds": [(instant(plant, slot), _whole_amount(plant, bound)) for slot, bound in bounds],
            "knee": points.index(knee_point(points) or points[0]),
            "plans": [self._plan(Plan(front.schedules[index], plant), offers[index], rivals, label) for index in kept],
            "omitted": [_point(plant, makespan, makespan, cost) for makespan, cost in omitted],
        }

    def _plan(self, plan: Plan, offer: TradeOff, rivals: Rivals, label: str) -> Data:
        plant, finish = self.plant, self.plant.times.moment(plan.finish, is_end=True)
        first, end = charted_span(plan)
        self._spans.add((first, end))
        self._resources = self._resources or list(self._resource_lanes(plan))
        point = _point(plant, offer.makespan, plan.finish, offer.cost)
        more_facts = batches_phrase(plant, plan.schedule), left_out_phrase(plan), proof_phrase(plan, offer.bound)
        batches = [batch_data(plant, batch, self._rows.index(plan, batch)) for batch in plan.batches]
        return {
            **point,
            **bill_data(plan, self._reconciler),
            "end": finish,
            "outcome": f"Done by {finish}, for {cost_phrase(plan)}",
            "edition": f"done by {plant.times.deadline(plan.finish)}",
            "file": _file_name(plant, label, f"by {point['deadline']}".replace(":", "")),
            "progress": progress(plan),
            "facts": [*totals(plan), *filter(None, more_facts)],
            "savings": rivals.sentences(plan),
            "changes": [self._share(row) for row in _table(CHANGE_TITLES, changes(plan))],
            "roster": self._share(_table(roster_titles(plan), roster_cells(plan))),
            "carbon": [self._share(row) for row in _table(carbon_titles(plan), carbon_cells(plan))],
            "leftOut": self._share(_table(left_out_titles(plan), left_out_cells(plan))),
            "leftOutCsv": self._share(self._rows.left_out_lines(plan)),
            "span": (first, end),
            "rows": [self._rows.index(plan, row) for row in plan.rows],
            "batches": [self._share(tuple(batch)) for batch in batches],
            "load": curve(plan.machine_load),
            "loadAxis": load_axis(plan, first, end),
            "peak": plan.peak and (plan.peak.slot, plan.peak.load, peak_phrase(plan), plant.power(plan.peak.load)),
            "resources": [self._share((use.summary, curve(use.levels))) for use in plan.resources],
        }

    def _share(self, value: Hashable) -> int:
        return self._shared.setdefault(value, len(self._shared))

    def _resource_lanes(self, plan: Plan) -> Iterator[Data]:
        names = distinct([printable(use.name) for use in plan.resources], _LINE_LETTERS)
        for use, short in zip(plan.resources, names, strict=True):
            yield {
                "name": printable(use.name),
                "short": short,
                "capacity": series_curve(self.plant, use.capacity),
                "ceiling": use.ceiling,
            }


def _kept_indices(plant: Plant, points: Sequence[Point]) -> list[int]:
    """Of the last plan that ends on each day, and of as many more as the page has room for."""
    size = max(plant.instance.job_count, plant.instance.slot_count // _SLOTS_A_ROW, 1)
    room = max(_MOST_ROWS // size, _LEAST_PLANS)
    if len(points) <= room:
        return list(range(len(points)))
    ends = (plant.times.reading(makespan, is_end=True) for makespan, _ in points)
    last_of_day = {end.day: index for index, end in enumerate(ends) if end}
    return sorted({*last_of_day.values(), *telling(points, max(room - len(last_of_day), _LEAST_PLANS))})


def _point(plant: Plant, makespan: int, finish: int, cost: Amount) -> Data:
    """Its `deadline` is text that sorts by the local time, or a slot."""
    reading = plant.times.reading(finish, is_end=True)
    return {
        "at": instant(plant, makespan),
        "makespan": makespan,
        "deadline": f"{reading.day} {reading.time}" if reading else finish,
        "cost": _whole_amount(plant, cost),
        "wholeCost": plant.money(whole_cost(plant, cost)),
    }


def _whole_amount(plant: Plant, to_come: Amount) -> float:
    """With what is done, so that a re-planned week can be compared with any other."""
    return float(whole_cost(plant, to_come))


def _clock(plant: Plant, first: int, end: int) -> Data | None:
    if not (clock := plant.times.clock):
        return None
    settings = [setting._asdict() for setting in plant.times.settings(first, end)]
    return {"origin": instant(plant, 0), "slotMinutes": clock.slot_minutes, "settings": settings}


def _period(plant: Plant) -> list[str]:
    """With its years, as two what-ifs may differ in nothing else."""
    times, slots = plant.times, plant.instance.slot_count
    if not times.clock:
        return [counted(slots, "slot")]
    return [times.clock.label(0), f"to {times.deadline(slots)}"]


def _table(titles: tuple[str, ...], rows: Iterable[Sequence[str]]) -> tuple[tuple[str, ...], ...]:
    """Its headings, and then its rows."""
    return titles, *(tuple(map(printable, row)) for row in rows)


def _lines(name: str) -> list[str]:
    """Each keeps the space at which the name was broken, so that the page can join them again."""
    return re.findall(f"(?s).{{1,{_LINE_LETTERS}}}(?: +|$)|.{{1,{_LINE_LETTERS}}}", name) or [""]


def _file_name(plant: Plant, run: str, finish: str) -> str:
    name = "" if is_made_up(plant.instance.name) else plant.instance.name
    words = re.findall(r"[^\W_]+", f"plan {name[:40]} {run[:30]} {finish}")
    return "-".join(words) + ".csv"
