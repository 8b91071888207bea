"""The prices and the rest of the bill, from an instance. Fees and tax are in the prices, and carbon is not."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ...model.carbon import carbon_of, carbon_price_of
from ...model.fields.scalars import Amount
from ...model.fields.series import spread
from ...model.fields.spans import spans_of
from ...model.instance import Instance
from ..meter.peak_table import PeakRow
from ..plant import Reading
from ..prices.reading import read_tariff
from .cells import Cells, number
from .headers import Cell, Sheet, sheet

# The key of each flag's series in an instance, and its column.
_SERIES = {"sell-price": ("sell_prices", "price"), "base-load": ("base_load", "power"), "solar": ("solar", "power")}


def prices_and_meter(cells: Cells, reading: Reading) -> dict[str, Sheet | str]:
    """By flag: a table or, for a series that never changes, an amount."""
    instance = cells.instance
    known = instance.slot_count if instance.estimated_from is None else instance.estimated_from
    found: dict[str, Sheet | str] = {
        "prices": _by_slot(cells, "prices", "price", reading.tariff.prices[:known]),
        "later-prices": _by_slot(cells, "later-prices", "price", reading.tariff.prices[known:], known),
    }
    for flag, (key, column) in _SERIES.items():
        if isinstance(series := getattr(instance, key), tuple):
            found[flag] = _by_slot(cells, flag, column, spread(series, instance.slot_count))
        elif series is not None:
            found[flag] = f"{number(series)} {cells.units.price if column == 'price' else 'kW'}".strip()
    if isinstance(instance.cap, tuple):
        found["cap"] = _caps(cells)
    elif instance.cap is not None:
        found["cap"] = f"{number(instance.cap)} kW"
    if instance.start and not cells.units.price:
        found["from"] = str(cells.time(0))
    return found | _carbon(cells) | _peak_charges(cells, reading.peak_rows)


def before_the_period(cells: Cells, reading: Reading) -> dict[str, Sheet | str]:
    """Where all its prices are estimates: the published ones as they stand, which end before it, and its start."""
    table, settings = reading.tables["prices"], reading.costs.settings
    past = read_tariff(table, replace(settings, begin=None, end=None, timezone=settings.timezone or table.grid.zone))
    assert past.start
    published = Instance([], [], past.prices, start=past.start.isoformat(), slot_minutes=past.slot_minutes)
    own_cells = Cells(replace(published, timezone=cells.instance.timezone), past.unit, "")
    return {"prices": _by_slot(own_cells, "prices", "price", past.prices), "from": str(cells.time(0))}


def _by_slot(cells: Cells, table: str, column: str, values: Sequence[Amount | None], first: int = 0) -> Sheet:
    rows: list[dict[str, Cell]] = [{column: number(value)} for value in values]
    # Prices with times need a unit.
    if cells.instance.start and (column != "price" or cells.units.price):
        for slot, row in enumerate(rows, first):
            row["start"] = cells.time(slot)
        if len(rows) == 1:
            # No next row says how long it lasts.
            rows[0]["end"] = cells.time(first + 1)
    return sheet(table, rows, cells.units, {"end": "end"})


def _caps(cells: Cells) -> Sheet:
    """A row for each run of slots with one cap or, with no dates, for each slot."""
    caps, rows = cells.instance.site.cap, []
    if cells.instance.start is None:
        return _by_slot(cells, "cap", "power", caps)
    for cap, run in groupby(range(len(caps)), caps.__getitem__):
        slots = list(run)
        if cap is not None:
            rows.append({"from": cells.time(slots[0]), "to": cells.time(slots[-1] + 1), "power": number(cap)})
    return sheet("cap", rows, cells.units)


def _carbon(cells: Cells) -> dict[str, Sheet | str]:
    if (grams := carbon_of(cells.instance)) is None:
        return {}
    price = carbon_price_of(cells.instance)
    return {
        "carbon": _by_slot(cells, "carbon", "carbon", grams) if len(set(grams)) > 1 else f"{number(grams[0])} g/kWh",
        "carbon-price": "" if price is None else f"{number(price)} {cells.units.money}".strip() + "/t",
    }


def _peak_charges(cells: Cells, charges: list[PeakRow]) -> dict[str, Sheet | str]:
    """A lone charge on the whole period is an amount, which holds in other weeks too. Else each span has a row."""
    has_periods = any(charge.price.period for charge in charges)
    rows = [
        _peak_cells(cells, charge, index, has_periods) | {"from": cells.time(first), "to": cells.time(end)}
        for index, charge in enumerate(charges, 1)
        for first, end in spans_of(charge.slots)
    ]
    # Only a table can hold a floor or a band.
    needs_table = has_periods and (rows[0]["floor"] or charges[0].band is not None)
    if len(charges) == 1 and charges[0].slots.all() and not needs_table:
        price, period, so_far = (rows[0][name] for name in ("price", "per", "peak so far"))
        return {
            "peak-charge": f"{price} {cells.units.peak}".strip() + (f"/{period}" if period else ""),
            "peak-so-far": "" if so_far is None else f"{so_far} kW",
        }
    return {"peak-charge": sheet("peak-charge", rows, cells.units)}


def _peak_cells(cells: Cells, charge: PeakRow, index: int, has_periods: bool) -> dict[str, Cell]:
    """Where there are billing periods, a charge's name is its band. Without one, a floor is a peak that is paid for."""
    (amount, period), so_far, floor = charge.price, charge.limits.so_far, charge.limits.floor
    if period is None:
        so_far, floor = max((power for power in (so_far, floor) if power is not None), default=None), None
    return {
        "charge": ("peak" if charge.band is None else charge.band) if has_periods else index,
        "price": cells.money(float(amount)),
        "per": period,
        "peak so far": number(so_far),
        "floor": number(floor),
    }
