"""Made-up shops, which pay wages, turn orders away or fill furnaces: the suite "shops" (format 4).

Five are members of the suite "sites" with further keys. The three with loads are drawn in furnaces.py.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from ..bare import slot_length
from ..constraints.drop_costs import with_cost_for_each_order
from ..feasibility.horizons import least_makespan
from ..instance import Instance
from .draw import Fields, PlantRecipe, Source, draw_plant
from .furnaces import HEAT_TREATER, KILNS, WHOLE_SHOP
from .load_planner import plan_loads
from .sites import SITES

# A function that gives a shop's further keys, from the instance that has been drawn so far.
Addition = Callable[[Instance, Random], Fields]
_DAY, _WEEKEND, _WEEK = 24, 5 * 24, 7 * 24


@dataclass(frozen=True)
class ShopRecipe(PlantRecipe):
    """A plant's recipe, and the `additions` to its draw. `site` is its place in the suite "sites", if it is one."""

    additions: tuple[Addition, ...] = ()
    site: int | None = None


def draw_shop(recipe: ShopRecipe, source: Source, name: str) -> Instance:
    """A shop that adds to a site has the site of the same seed, and of the same pass through the suite."""
    earlier_passes = source.number // len(SHOPS)
    if recipe.site is not None:
        source = Source("sites", source.seed, recipe.site + earlier_passes * len(SITES))
    shop = draw_plant(recipe, str(source), name)
    random = Random(f"{source}/additions" if earlier_passes else source.seed)
    for addition in recipe.additions:
        shop = replace(shop, **addition(shop, random))
    return shop


def _wages(site: Instance, random: Random) -> Fields:
    """An operator tends two to four machines, for 30 EUR an hour, 38 at night and 45 at the weekend."""
    hours = [slot % _WEEK for slot in range(site.slot_count)]
    euros = [45 if hour >= _WEEKEND else 30 if 6 <= hour % _DAY < 22 else 38 for hour in hours]
    wages = [round(wage / site.cost_factor) for wage in euros]
    # Python does not promise to keep the sequence of `choice`, so a test holds these draws to their numbers.
    needs = [[{"resource": 0, "amount": random.choice([0.25, 0.5])}] for _ in range(site.job_count)]
    return {"resources": [{"capacity": max(0.4 * site.machine_count, 0.5), "prices": wages}], "needs": needs}


def _call_ins(site: Instance, _: Random) -> Fields:
    """Each job is loaded and unloaded, by three loaders for every eight machines."""
    loaders = {"capacity": math.ceil(3 * site.machine_count / 8), "charges": _called_in_shifts(site)}
    needs = [[{"resource": 0, "slots": 1, "at": at} for at in ("start", "end")]] * site.job_count
    return {"resources": [loaders], "needs": needs}


def _called_in_loaders(shop: Instance, _: Random) -> Fields:
    return {"resources": [shop.entry("resources", 0)._replace(charges=_called_in_shifts(shop))]}


def _called_in_shifts(shop: Instance) -> list[Fields]:
    """A person costs 50 EUR for a night, and 100 for each shift from Saturday at 06:00 to Monday at 06:00."""
    hourly = 60 // slot_length(shop.slot_minutes)
    charges = []
    for first in range(-2, math.ceil(shop.slot_count / hourly), 8):
        is_weekend = max(first, 0) % _WEEK > _WEEKEND
        if is_weekend or first % _DAY == 22:
            price = round((100 if is_weekend else 50) / shop.cost_factor)
            charges.append({"price": price, "spans": [[max(first, 0) * hourly, (first + 8) * hourly]]})
    return charges


def _campaigns(site: Instance, _: Random) -> Fields:
    """A job's family is the number of its mould."""
    return {"needs": None, "family_needs": [[{"resource": mould}] for mould in range(max(site.families or ()) + 1)]}


def _early_close(site: Instance, _: Random) -> Fields:
    """The machines close after five sixths of the least makespan."""
    close = min(least_makespan(site) * 5 // 6, site.slot_count)
    return {"closed": [[[close, site.slot_count]]] * site.machine_count}


def _margins(shop: Instance, random: Random) -> Fields:
    """An order is worth 30 to 70 EUR for each slot of work that the mean order has."""
    shares = with_cost_for_each_order(shop, 1)
    work_an_order = shop.work / sum(share or 0 for share in shares)
    euros = [(share or 0) * work_an_order * random.uniform(30, 70) for share in shares]
    return {"drop_costs": [round(margin / shop.cost_factor) for margin in euros]}


def _margins_by_weight(shop: Instance, random: Random) -> Fields:
    """An order is worth 0.40 to 2 EUR for each kg."""
    shares = enumerate(with_cost_for_each_order(shop, 1))
    euros = [(share or 0) * shop.entry("sizes", job) * random.uniform(0.4, 2) for job, share in shares]
    return {"drop_costs": [round(margin / shop.cost_factor) for margin in euros]}


def _surplus_optional(shop: Instance, random: Random) -> Fields:
    """Any orders for which a plain plan has no room may be left out, so that there is a schedule at every size."""
    machines, _ = plan_loads(shop)
    if None not in machines:
        return {}
    margins = zip(machines, _margins_by_weight(shop, random)["drop_costs"], strict=True)
    return {"drop_costs": [margin if machine is None else None for machine, margin in margins]}


def _shop(base: PlantRecipe, name: str, *additions: Addition) -> ShopRecipe:
    site = SITES.index(base) if base in SITES else None
    return ShopRecipe(**vars(replace(base, name=name)), additions=additions, site=site)


_SITES = {site.name: site for site in SITES}
SHOPS = [
    _shop(_SITES["crew"], "wages", _wages),
    _shop(_SITES["crew"], "call-in", _call_ins),
    _shop(_SITES["moulds"], "campaigns", _campaigns),
    _shop(_SITES["setter"], "overbooked", _early_close, _margins),
    _shop(_SITES["routes"], "overbooked-routes", _early_close, _margins),
    _shop(KILNS, "kilns", _surplus_optional),
    _shop(HEAT_TREATER, "heat-treater", _surplus_optional),
    _shop(WHOLE_SHOP, "whole-shop", _called_in_loaders, _margins_by_weight),
]
