"""The example shops' savings over a year of market prices, and how good a plan the baseline is."""

import csv
import json
import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from bpmstp_tools import Instance, Saving, Schedule, baseline_plan, read_records
from bpmstp_tools.exact.baseline import with_flat_price

from ..processes import ROOT, BenchmarkError, produce, quoted, timed
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, table
from ..year_bill import Contract, Reading, electricity_bill, hourly_prices

PRICES = "shops/entsoe_fr_2021.csv"
SECONDS, MOST_MINUTES, RIVAL_SECONDS = 5, 10, 20
ELECTRICITY = "bought", "sold", "peak_charges"


class Shop(NamedTuple):
    """An example, with what its week.toml says."""

    folder: str
    slot_hours: float
    contract: Contract

    @property
    def importer(self) -> str:
        return f"bpm-import -q --settings {quoted(ROOT / 'examples/plant' / self.folder / 'week.toml')}"


SHOPS = Shop("heat-treatment", 0.5, Contract(9, 350)), Shop("moulding", 1, Contract(9, 150, 0.06))


def measure(bench: Bench) -> Iterator[str]:
    shops = [shop for shop in SHOPS if bench.wants(shop.folder)]
    if bench.data.outside and (prices := bench.data.outside / PRICES).is_file() and not bench.quick:
        yield (
            f"Each week of {prices.name}: `bpm-baseline --horizon Fri`, then `{EXACT} --keep --horizon Fri "
            f"--time-limit {SECONDS}`. Money is in EUR. The last figure is how far a plain sum over the year's load "
            "is from the total's electricity."
        )
        yield table([_year_row(bench, shop, prices) for shop in shops])
    yield (
        f"`bpm-baseline` with {bench.choices.seeds} seeds. The excess is at the flat price, over the cheapest plan of "
        f"those and of `{EXACT} --time-limit {RIVAL_SECONDS}`. The spread is that of the true costs."
    )
    weeks = [next(read_records(produce(shop.importer, bench.scratch / "week.jsonl"))) for shop in shops]
    instances = [week for week in weeks if isinstance(week, Instance)] + bench.rows(
        bench.data.given("shops/shops.jsonl")
    )
    yield table([_baseline_row(bench, instance) for instance in instances[: 1 if bench.quick else None]])


def _year_row(bench: Bench, shop: Shop, prices: Path) -> Cells:
    plans, savings = (bench.output / f"year-{shop.folder}-{kind}.jsonl" for kind in ("plans", "savings"))
    solver = bench.limited(f"{EXACT} -q --keep --horizon Fri", SECONDS)
    command = f"{shop.importer} --prices {quoted(prices)} --each-week | bpm-baseline --horizon Fri | {solver}"
    solving = timed(command, sink=plans, patience=3 * 60 * MOST_MINUTES)
    if solving.failure:
        raise BenchmarkError(f"{command}: {solving.failure}")
    adding = bench.time("bpm-savings", plans, savings)
    total = Saving.from_dict(json.loads(savings.read_text().splitlines()[-1]))
    error = _electricity_error(bench, shop, plans, prices, total)
    if error >= 0.005:
        bench.fault(f"{shop.folder}: the total is {error:.2f} from the plain sum")
    return [
        *label("shop", shop.folder),
        *figure("weeks", total.instances, 0),
        *figure("baseline", total.before.cost),
        *figure("saving", total.saving),
        *figure("%", 100 * total.saving / total.before.cost, 1),
        *figure("in peak charges", total.in_peak_charges),
        *capped("minutes", (solving.seconds + adding.seconds) / 60, MOST_MINUTES, 1),
        *figure("off the plain sum", error, 4),
    ]


def _electricity_error(bench: Bench, shop: Shop, plans: Path, prices: Path, total: Saving) -> float:
    with produce("bpm-show --csv --table load", bench.scratch / "load.csv", plans).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    errors, by_hour = [], hourly_prices(prices)
    for side in total.before, total.after:
        own = [row for row in rows if row["algorithm"] == side.algorithm]
        readings = (Reading(datetime.fromisoformat(it["start"]), shop.slot_hours, float(it["net_load"])) for it in own)
        stated = math.fsum(side.bill[part] for part in ELECTRICITY)
        errors.append(abs(electricity_bill(readings, by_hour, shop.contract) - stated))
    return max(errors)


def _baseline_row(bench: Bench, instance: Instance) -> Cells:
    flat = with_flat_price(instance)
    timing = bench.solve_one("bpm-baseline", instance).timing
    plans = [baseline_plan(instance, seed=seed) for seed in range(1, bench.choices.seeds + 1)]
    flat_costs = [Schedule(flat, plan.machine, plan.start, switches=plan.switches).cost for plan in plans]
    rival = bench.attempt(bench.limited(f"{EXACT} --horizon {flat.slot_count}", RIVAL_SECONDS), flat)
    least = min(*flat_costs, *(cost for _, cost in rival.front.points))
    costs = [plan.cost for plan in plans]
    return [
        *label("shop", instance.name),
        *figure("jobs", instance.job_count, 0),
        *figure("seconds", timing.seconds, 1),
        *figure("largest excess, %", 100 * (max(flat_costs) / least - 1)),
        *figure("spread, %", 100 * (max(costs) / min(costs) - 1)),
    ]
