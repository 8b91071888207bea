"""Our plain headers, for the tables that we write."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

Cell = str | int | float | None
# A header and then the rows under it.
Sheet = list[Sequence[Cell]]

_POWERS = {"start": "", "power": "kW"}
_PRICES = {"start": "", "price": "{price}"}
_WEEKLY = dict.fromkeys(("hours", "closed", "staffed", "unstaffed"), "")
_VALID = {"valid from": "", "valid to": ""}
# The columns of each table, by its flag's name, with their units. One in braces is a field of Units.
COLUMNS = {
    "jobs": {
        "name": "",
        "duration": "{time}",
        "power": "kW",
        "profile": "",
        "machines": "",
        "release": "",
        "due": "",
        "late cost": "{hourly}",
        "late fee": "{money}",
        "drop cost": "{money}",
        "pausable": "",
        "after": "",
        "min wait": "{time}",
        "max wait": "{time}",
        "family": "",
        "tool": "",
        "needs": "",
        "size": "{size}",
        "max duration": "{time}",
    },
    "machines": {
        "name": "",
        "power": "kW",
        **_WEEKLY,
        "idle power": "kW",
        "warm-up": "{time}",
        "warm-up power": "kW",
        "stays on": "",
        "set up for": "",
        "changeover needs": "",
        "capacity": "{size}",
        **_VALID,
    },
    "prices": _PRICES,
    "downtime": {"machine": "", "from": "", "to": ""},
    "changeovers": {"from": "", "to": "", "time": "{time}", "cost": "{money}", "machine": ""},
    "resources": {"name": "", "count": "", **_WEEKLY, "wage": "{hourly}", "call-in": "{money}", **_VALID},
    "later-prices": _PRICES,
    "sell-price": _PRICES,
    "base-load": _POWERS,
    "solar": _POWERS,
    "carbon": {"start": "", "carbon": "g/kWh"},
    "cap": {"from": "", "to": "", "power": "kW"},
    "peak-charge": {
        "charge": "",
        "price": "{peak}",
        "per": "",
        "peak so far": "kW",
        "floor": "kW",
        "from": "",
        "to": "",
    },
    "plan": dict.fromkeys(("job", "machine", "start", "end", "actual start", "actual end", "status"), ""),
}


class Units(NamedTuple):
    """Those that differ from plant to plant. `hourly` is money for a time, and `peak` money for a power."""

    time: str = "h"
    money: str = "EUR"
    hourly: str = "EUR/h"
    price: str = "EUR/MWh"
    peak: str = "EUR/kW"
    size: str = "kg"


def header(name: str, unit: object) -> str:
    return f"{name} ({unit})" if unit else name


def headers(table: str, units: Units) -> dict[str, str]:
    """By the column's name."""
    return {name: header(name, unit.format(**units._asdict())) for name, unit in COLUMNS[table].items()}


def sheet(
    table: str,
    rows: Iterable[Mapping[str, Cell]],
    units: Units,
    own_headers: Mapping[str, str] | None = None,
    kept: Iterable[str] = (),
) -> Sheet:
    """The `rows` have their cells by the column's name. Empty columns are left out, unless they are `kept`.

    `own_headers` replace plain ones, or follow them.
    """
    rows, heads = list(rows), headers(table, units) | dict(own_headers or {})
    filled = {name for row in rows for name, cell in row.items() if cell not in (None, "")}
    names = sorted(filled.union(kept), key=list(heads).index)
    return [[heads[name] for name in names], *([row.get(name) for name in names] for row in rows)] if rows else []
