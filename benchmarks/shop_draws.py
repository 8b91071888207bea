"""Further draws of shops: bpm-gen's sites, with wages, shifts to call in, moulds that are held, or too many orders."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bpmstp_tools import Instance, generate
from bpmstp_tools.model.constraints.drop_costs import with_cost_for_each_order
from bpmstp_tools.model.feasibility.horizons import least_makespan

_DAY = 24


def shop_draws(seed: int) -> Iterator[Instance]:
    names = "crew", "moulds", "setter", "routes"
    crew, moulds, setter, routes = (next(generate(name, seed=seed)) for name in names)
    for name, site, keys in (
        ("wages", crew, _wages(crew, random.Random(seed))),
        ("call-in", crew, _call_ins(crew)),
        ("campaigns", moulds, _campaigns(moulds)),
        ("overbooked", setter, _overbooked(setter, random.Random(seed))),
        ("overbooked-routes", routes, _overbooked(routes, random.Random(seed))),
    ):
        yield replace(site, name=f"{name}-s{seed}", **keys)


def _wages(site: Instance, draw: random.Random) -> dict[str, Any]:
    """An operator tends two to four machines, for 30 EUR an hour, 38 at night and 45 at the weekend."""
    euros = [45 if slot >= 5 * _DAY else 30 if 6 <= slot % _DAY < 22 else 38 for slot in range(site.slot_count)]
    operators = {"capacity": 0.4 * site.machine_count, "prices": [round(it / site.cost_factor) for it in euros]}
    needs = [[{"resource": 0, "amount": draw.choice([0.25, 0.5])}] for _ in range(site.job_count)]
    return {"resources": [operators], "needs": needs}


def _call_ins(site: Instance) -> dict[str, Any]:
    """Each job is loaded and unloaded. A loader costs 50 EUR for a night, and 100 for a shift at the weekend."""
    charges = [
        {"price": round((100 if first > 5 * _DAY else 50) / site.cost_factor), "spans": [[max(first, 0), first + 8]]}
        for first in range(-2, site.slot_count, 8)
        if first % _DAY == 22 or first > 5 * _DAY
    ]
    needs = [[{"resource": 0, "slots": 1, "at": at} for at in ("start", "end")]] * site.job_count
    return {"resources": [{"capacity": 3, "charges": charges}], "needs": needs}


def _campaigns(site: Instance) -> dict[str, Any]:
    """A job's family is the number of its mould."""
    return {"needs": None, "family_needs": [[{"resource": mould}] for mould in range(max(site.families or ()) + 1)]}


def _overbooked(site: Instance, draw: random.Random) -> dict[str, Any]:
    """The machines close after five sixths of the least makespan. An order is worth 30 to 70 EUR an hour of work."""
    shares = with_cost_for_each_order(site, 1)
    work_an_order = site.work / sum(share or 0 for share in shares)
    costs = [round((share or 0) * work_an_order * draw.uniform(30, 70) / site.cost_factor) for share in shares]
    closed = [[[least_makespan(site) * 5 // 6, site.slot_count]]] * site.machine_count
    return {"drop_costs": costs, "closed": closed}
