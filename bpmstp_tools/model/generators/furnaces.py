"""Made-up kilns and furnaces, which take several orders in one load. Sizes and capacities are in kg.

The kinds of machine repeat, so that more machines and jobs make a larger shop of the same tightness.
"""

from functools import partial
from itertools import cycle, islice
from typing import NamedTuple

from .draw import Draw, Fields, PlantRecipe
from .sites import base_load, fee, loaders, weekly_peak


class _Furnace(NamedTuple):
    """`rate` is in kW, and `warm_up` in slots. It does one `step` of an order: 0 hardens, and 1 tempers."""

    capacity: int
    rate: int
    warm_up: int = 0
    step: int = 0


_KILNS = _Furnace(900, 80), _Furnace(1400, 135), _Furnace(650, 65), _Furnace(1100, 115)
_FURNACES = (
    _Furnace(1000, 110, warm_up=10),
    _Furnace(1100, 55, warm_up=3, step=1),
    _Furnace(750, 80, warm_up=8),
    _Furnace(900, 50, warm_up=3, step=1),
    _Furnace(800, 140, warm_up=2),
)
# The slots that each recipe takes.
_FIRINGS = 4, 6, 7, 10, 12
_HARDENINGS, _DEEP_HARDENINGS = (8, 10, 14, 20), (16, 20, 24, 28)
_TEMPERINGS = 5, 6, 8
_LONGEST_WAIT = 4


def _machines(draw: Draw, kinds: tuple[_Furnace, ...]) -> list[_Furnace]:
    return list(islice(cycle(kinds), draw.recipe.machines))


def _rates_and_capacities(machines: list[_Furnace]) -> Fields:
    return {"rates": [one.rate for one in machines], "capacities": [one.capacity for one in machines]}


def _late_cost(draw: Draw) -> int:
    """2 to 12 EUR an hour. A slot that costs 1 EUR an hour is 1,000 in the unit of kW times EUR/MWh."""
    return 1000 * draw.one_of((2, 5, 12))


def _firings(draw: Draw) -> Fields:
    """Orders of five recipes. One in four has thick ware, which takes an hour longer."""
    recipes = [draw.whole(0, len(_FIRINGS) - 1) for _ in draw.durations]
    return _rates_and_capacities(_machines(draw, _KILNS)) | {
        "families": recipes,
        "durations": [_FIRINGS[recipe] + (draw.random() < 0.25) for recipe in recipes],
        "sizes": [draw.whole(60, 600) for _ in recipes],
        "late_costs": [_late_cost(draw) for _ in recipes],
    }


def _treatments(draw: Draw, weights: tuple[int, int], hardenings: tuple[int, ...]) -> Fields:
    """Orders that are hardened, and tempered within two hours. Each step has a recipe of its own.

    A furnace heats at full power, for longer if an order is heavy, and then holds at about a third of that.
    An order comes in on the first three days, and is due two to five days later.
    """
    furnaces, recipes = _machines(draw, _FURNACES), (hardenings, _TEMPERINGS)
    # A shop's only furnace does both steps.
    hosts = [[at for at, furnace in enumerate(furnaces) if furnace.step == step] or [0] for step in (0, 1)]
    jobs = []
    for first in range(0, draw.recipe.jobs, 2):
        weight, release = draw.whole(*weights), draw.day * draw.whole(0, 2)
        due = min(release + draw.day * draw.whole(2, 5), draw.recipe.slots)
        for step in range(min(2, draw.recipe.jobs - first)):
            recipe = draw.whole(0, len(recipes[step]) - 1)
            rates = {at: furnaces[at].rate for at in hosts[step]}
            profiles = {at: [rate] * (2 + weight // 400) + [round(0.35 * rate)] for at, rate in rates.items()}
            job = {
                "durations": recipes[step][recipe],
                "families": step * len(hardenings) + recipe,
                "sizes": weight,
                "modes": [{"machine": at, "rate": profile} for at, profile in profiles.items()],
                "release": None if step else release,
                "follows": [{"job": first, "max_wait": _LONGEST_WAIT}] if step else None,
                "due": due if step else None,
                "late_costs": _late_cost(draw) if step else None,
            }
            jobs.append(job)
    return _rates_and_capacities(furnaces) | {key: [job[key] for job in jobs] for key in jobs[0]}


def _warm_ups(draw: Draw) -> Fields:
    standby = []
    for furnace in _machines(draw, _FURNACES):
        warm_up = {"up_slots": furnace.warm_up, "up_rate": round(0.8 * furnace.rate)}
        off = {"rate": 0, "down_slots": 0, "down_rate": 0} | warm_up
        standby.append({"idle_rate": round(0.25 * furnace.rate), "off": [off]})
    return {"standby": standby}


def _hot_furnaces(draw: Draw) -> Fields:
    """Those that take four hours or more to warm up stay on until the first Saturday at 06:00."""
    stays_on = [furnace.warm_up >= draw.day // 6 for furnace in _machines(draw, _FURNACES)]
    return {
        "initial": [{"on": True} if is_hot else None for is_hot in stays_on],
        "hot": [[[0, 5 * draw.day + draw.day // 4]] if is_hot else None for is_hot in stays_on],
    }


def _breakdowns(draw: Draw) -> Fields:
    """Every second tempering furnace is down for 20 hours, from some time on the second or third day."""
    down: list[list[list[int]] | None] = [None] * draw.recipe.machines
    for machine in [at for at, furnace in enumerate(_machines(draw, _FURNACES)) if furnace.step][1::2]:
        first = draw.whole(draw.day, 3 * draw.day - 1)
        down[machine] = [[first, first + 20 * draw.day // 24]]
    return {"down": down}


_WORKS = _warm_ups, partial(loaders, night=1 / 6, day=1 / 3), partial(base_load, night=10, day=20), weekly_peak
_USUAL_ORDERS = partial(_treatments, weights=(60, 560), hardenings=_HARDENINGS)
# They are about a fifth more than the hardening furnaces could take in full loads.
_HEAVY_ORDERS = partial(_treatments, weights=(120, 730), hardenings=_DEEP_HARDENINGS)

# Their recipes set the durations, in place of those that are drawn from the range.
KILNS = PlantRecipe("kilns", 120, 4, 168, 60, (4, 13), (fee, _firings, partial(Draw.windows, shortest=2, longest=5)))
HEAT_TREATER = PlantRecipe("heat-treater", 140, 5, 336, 30, (5, 20), (fee, _USUAL_ORDERS, *_WORKS))
WHOLE_SHOP = PlantRecipe(
    "whole-shop", 220, 5, 336, 30, (5, 28), (fee, _HEAVY_ORDERS, *_WORKS, _hot_furnaces, _breakdowns)
)
