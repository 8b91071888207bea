"""Made-up plants on market-like prices: the suites "weeks" (format 1) and "plants" (format 2)."""

from collections.abc import Sequence
from functools import partial

from .draw import Draw, Fields, PlantRecipe

MOULD_COUNT = 40

_windows = partial(Draw.windows, shortest=2, longest=5)
long_windows = partial(Draw.windows, shortest=3, longest=6)
_unrelated = partial(Draw.modes, share=0.6)
_few_machines = partial(Draw.modes, share=0.3)


def _shifts(draw: Draw) -> Fields:
    return {"closed": draw.off_hours((6, 22), (6, 14)), "pausable": [draw.random() < 0.5 for _ in draw.durations]}


def own_power(draw: Draw) -> Fields:
    return {"job_rates": [draw.whole(20, 140) for _ in draw.durations]}


def _two_rates(draw: Draw) -> Fields:
    low, high = (draw.whole(*cents) / 100 for cents in ((6000, 9000), (12000, 16000)))
    return {"prices": [high if peak else low for peak in draw.in_hours(6, 22, days=5)]}


def _furnaces(draw: Draw) -> Fields:
    modes = [
        [{"machine": at, "rate": round(draw.rates[at] * (0.7 + 0.4 * draw.random()))} for at in draw.some_machines(0.6)]
        for _ in draw.durations
    ]
    closed = [[[2 * draw.day + draw.day // 3, 3 * draw.day - draw.day // 6]], *[None] * (draw.recipe.machines - 1)]
    return {"modes": modes, "unattended": draw.off_hours((6, 22), (6, 14)), "closed": closed}


def _overloaded(draw: Draw) -> Fields:
    late_costs = [draw.one_of((2000, 5000, 20000)) for _ in draw.durations]
    hours = {"closed": draw.off_hours((2, 24), (2, 24)), "pausable": [True] * draw.recipe.jobs}
    return draw.windows(1, 2) | hours | {"late_costs": late_costs}


def _changeovers(draw: Draw) -> Fields:
    matrix = [[draw.whole(1, 4) * (before != after) for after in range(4)] for before in range(4)]
    return {"families": [draw.whole(0, 3) for _ in draw.durations], "changeovers": [matrix] * draw.recipe.machines}


def moulds(draw: Draw, families: Sequence[int] | None = None) -> Fields:
    """Presses are in order of size. A mould fits a range of them, and its changeover is the time to mount it."""
    presses, numbers = draw.recipe.machines, range(MOULD_COUNT)
    middles = [draw.whole(0, presses - 1) for _ in numbers]
    reaches = [draw.whole(presses // 5, presses // 3) for _ in numbers]
    fits = [range(max(at - reach, 0), min(at + reach + 1, presses)) for at, reach in zip(middles, reaches, strict=True)]
    mounting = [draw.whole(2, 4) for _ in numbers]
    matrix = [[mounting[after] * (before != after) for after in numbers] for before in numbers]
    families = families or [draw.one_of(numbers) for _ in draw.durations]
    return {
        "rates": sorted(draw.rates),
        "modes": [[{"machine": press} for press in fits[mould]] for mould in families],
        "families": families,
        "changeovers": [matrix] * presses,
    }


def daily_dues(draw: Draw) -> Fields:
    """Orders are due at midnight from the second day on, and the last day has twice its share."""
    dues = [min(draw.day * draw.whole(2, draw.recipe.slots // draw.day + 1), draw.recipe.slots) for _ in draw.durations]
    return {"due": dues, "late_costs": [20000] * draw.recipe.jobs}


def standby(draw: Draw) -> Fields:
    off = (
        {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": draw.whole(1, 3), "up_rate": round(1.3 * it)}
        for it in draw.rates
    )
    return {
        "standby": [
            {"idle_rate": round(0.4 * rate), "off": [state]} for rate, state in zip(draw.rates, off, strict=True)
        ]
    }


WEEKS = [
    PlantRecipe("week-60", 60, 6, 672, 15, (2, 48)),
    PlantRecipe("week-30-long", 30, 4, 672, 15, (10, 64)),
    PlantRecipe("week-150", 150, 10, 672, 15, (2, 40)),
    PlantRecipe("week-hourly", 40, 5, 168, 60, (2, 24)),
    PlantRecipe("month-hourly", 120, 10, 672, 60, (3, 72)),
    PlantRecipe("week-two-rate", 60, 6, 672, 15, (2, 48), (_two_rates,)),
    PlantRecipe("month-600", 600, 12, 2688, 15, (2, 48)),
]
PLANTS = [
    PlantRecipe("shifts", 60, 6, 672, 15, (3, 32), (_shifts,)),
    PlantRecipe("orders", 80, 6, 672, 15, (2, 32), (_windows, own_power)),
    PlantRecipe("furnaces", 36, 5, 672, 15, (8, 54), (_furnaces,)),
    PlantRecipe("unrelated", 100, 8, 168, 60, (1, 12), (_unrelated,)),
    PlantRecipe("overloaded", 50, 4, 168, 60, (2, 12), (_overloaded,)),
    PlantRecipe("big-plant", 300, 20, 672, 15, (2, 24), (_shifts, long_windows, _few_machines)),
    PlantRecipe("changeovers", 40, 4, 168, 60, (2, 14), (_changeovers,)),
    PlantRecipe("warm-up", 36, 4, 168, 60, (2, 12), (standby,)),
    PlantRecipe("moulding", 125, 16, 240, 30, (4, 36), (moulds, daily_dues)),
]
