"""A job shop as an instance, on a plant's machines and prices or on plain ones."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from ...model.errors import InputError, log
from ...model.fields.limits import MAX_SLOTS, check_size
from ...model.instance import Instance
from ...model.words.phrases import counted
from ..plant import GivenJobs, instance_of
from ..settings import ImportSettings, TableSource
from ..sources import read_tables, site_sources
from ..tables.source import FilePath, decode, file_label, read_bytes
from ..tables.table import Table
from .formats import JobShop, Step, read_job_shops


def import_job_shops(
    path: FilePath,
    machines: TableSource | None = None,
    prices: TableSource | None = None,
    settings: ImportSettings | None = None,
    name: str = "",
) -> list[Instance]:
    """The job shops in the file at `path`, which is in the FJSPLIB, OR-Library or Taillard format.

    `machines`, `prices` and `settings` are those of import_plant. By default each rate is 1 and each price 0, for
    enough slots. A duration is a number of slots. The `name` is by default the file's. Faults raise InputError.
    """
    settings = settings or ImportSettings()
    tables = shop_tables(machines, prices, settings)
    return list(shop_instances(path, tables, settings, shop_names([path], name)[path]))


def shop_names(paths: Sequence[FilePath], name: str | None) -> dict[FilePath, str]:
    """Each file's name without its ending, after its folder's where several have one name. `name` goes before it."""
    files = {path: PurePath(file_label(path)) for path in paths}
    if name and len(files) == 1:
        return dict.fromkeys(files, name)
    counts = Counter(file.stem for file in files.values())
    return {
        path: "-".join(filter(None, (name, file.parent.name if counts[file.stem] > 1 else "", file.stem)))
        for path, file in files.items()
    }


def shop_tables(machines: TableSource | None, prices: TableSource | None, settings: ImportSettings) -> dict[str, Table]:
    """The tables that all the shops of an import share."""
    for flag in "changeovers", "resources":
        if settings.of_flag(flag) is not None:
            raise InputError(f"--{flag} needs a table of --jobs; a job shop's steps have no families or needs")
    if settings.slot_minutes == "auto":
        raise InputError("a job shop's durations are in slots, so --slot-minutes must be a number")
    given = {"machines": machines, "prices": prices}
    # With both tables there, a setting that names no column of any table is an error.
    sources = {key: rows if given[key] is None else given[key] for key, rows in _plain_tables(1, 1).items()}
    tables = read_tables(sources | site_sources(settings), settings)
    return {key: table for key, table in tables.items() if key not in given or given[key] is not None}


def _plain_tables(machines: int, slots: int) -> dict[str, TableSource]:
    rows = [{"machine": f"M{index + 1}", "power": 1} for index in range(machines)]
    return {"machines": rows, "prices": {"price": [0] * slots}}


def shop_instances(
    path: FilePath, tables: Mapping[str, Table], settings: ImportSettings, name: str
) -> Iterator[Instance]:
    """Several shops in one file have the names that it gives them, or else numbers."""
    label = file_label(path)
    shops = read_job_shops(decode(read_bytes(path), label, settings.encoding), label)
    for number, shop in enumerate(shops, 1):
        own_name = name if len(shops) == 1 else shop.name or f"{name}-{number}"
        sizes = f"{counted(len(shop.orders), 'order')} on {counted(shop.machines, 'machine')}"
        log.warning("%s: %s has %s, in the %s format", label, own_name, sizes, shop.format)
        orders = _without_empty_steps(shop, label)
        plain = _plain_tables(shop.machines, 1 if "prices" in tables else _enough_slots(orders, shop.machines))
        lacking = read_tables({key: rows for key, rows in plain.items() if key not in tables}, ImportSettings())
        yield instance_of({**tables, **lacking}, settings, own_name, GivenJobs(label, shop.machines, _keys(orders)))


def _without_empty_steps(shop: JobShop, label: str) -> list[list[Step]]:
    orders = [[step for step in order if all(step.values())] for order in shop.orders]
    if dropped := sum(map(len, shop.orders)) - sum(map(len, orders)):
        log.warning("%s: left out %s of no duration", label, counted(dropped, "step"))
    return orders


def _keys(orders: list[list[Step]]) -> dict[str, list[Any]]:
    keys: dict[str, list[Any]] = {"jobs": [], "durations": [], "modes": [], "follows": []}
    for order, steps in enumerate(orders, 1):
        for number, step in enumerate(steps, 1):
            keys["follows"].append([{"job": len(keys["jobs"]) - 1}] if number > 1 else None)
            keys["jobs"].append(f"J{order} step {number}")
            keys["durations"].append(shortest := min(step.values()))
            keys["modes"].append(
                [{"machine": machine, "duration": None if own == shortest else own} for machine, own in step.items()]
            )
    return keys


def _enough_slots(orders: list[list[Step]], machines: int) -> int:
    """Twice the makespan when the orders take turns, and each step goes where it ends soonest."""
    free, ready = [0] * machines, [0] * len(orders)
    for turn in range(max(map(len, orders))):
        for order, steps in enumerate(orders):
            if turn < len(steps):
                end, machine = min((max(free[at], ready[order]) + own, at) for at, own in steps[turn].items())
                free[machine] = ready[order] = end
    check_size(0, machines, max(free))
    return min(max(2 * max(free), 1), MAX_SLOTS)
