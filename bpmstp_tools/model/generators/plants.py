"""Made-up plants on made-up, market-like prices: the suites "weeks" (format 1) and "plants" (format 2)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, TypeVar

from ..instance import Instance

Choice = TypeVar("Choice")
# Slot 0 begins on this Monday.
_START = "2025-06-02T00:00"
_MOTOR_SIZES = 18.5, 22, 30, 37, 45, 55, 75, 90, 110, 132
_MOULDS = 40


@dataclass(frozen=True)
class PlantRecipe:
    """`durations` are the shortest and the longest, in slots. `features` are keys of _FEATURES."""

    name: str
    jobs: int
    machines: int
    slots: int
    slot_minutes: int
    durations: tuple[int, int]
    features: tuple[str, ...] = ()


PLANT_SUITES = {
    "weeks": [
        PlantRecipe("week-60", 60, 6, 672, 15, (2, 48)),
        PlantRecipe("week-30-long", 30, 4, 672, 15, (10, 64)),
        PlantRecipe("week-150", 150, 10, 672, 15, (2, 40)),
        PlantRecipe("week-hourly", 40, 5, 168, 60, (2, 24)),
        PlantRecipe("month-hourly", 120, 10, 672, 60, (3, 72)),
        PlantRecipe("week-two-rate", 60, 6, 672, 15, (2, 48), ("two rates",)),
        PlantRecipe("month-600", 600, 12, 2688, 15, (2, 48)),
    ],
    "plants": [
        PlantRecipe("shifts", 60, 6, 672, 15, (3, 32), ("shifts",)),
        PlantRecipe("orders", 80, 6, 672, 15, (2, 32), ("windows", "own power")),
        PlantRecipe("furnaces", 36, 5, 672, 15, (8, 54), ("furnaces",)),
        PlantRecipe("unrelated", 100, 8, 168, 60, (1, 12), ("unrelated",)),
        PlantRecipe("overloaded", 50, 4, 168, 60, (2, 12), ("overloaded",)),
        PlantRecipe("big-plant", 300, 20, 672, 15, (2, 24), ("shifts", "long windows", "few machines")),
        PlantRecipe("changeovers", 40, 4, 168, 60, (2, 14), ("changeovers",)),
        PlantRecipe("warm-up", 36, 4, 168, 60, (2, 12), ("standby",)),
        PlantRecipe("moulding", 125, 16, 240, 30, (4, 36), ("moulds", "daily dues")),
    ],
}


class _Draw:
    """One plant's fields so far. It uses `random()` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, recipe: PlantRecipe, source: str) -> None:
        self.recipe, self.random = recipe, Random(source).random
        self.day = 24 * 60 // recipe.slot_minutes
        self.durations = [self.whole(*recipe.durations) for _ in range(recipe.jobs)]
        self.rates = [self.one_of(_MOTOR_SIZES) for _ in range(recipe.machines)]

    def whole(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def one_of(self, choices: Sequence[Choice]) -> Choice:
        return choices[self.whole(0, len(choices) - 1)]

    def noise(self) -> float:
        """Nearly normal, with a deviation of 1."""
        return 2 * (self.random() + self.random() + self.random()) - 3

    def some_machines(self, share: float) -> list[int]:
        return sorted(
            sorted(range(self.recipe.machines), key=lambda _: self.random())[: math.ceil(share * self.recipe.machines)]
        )

    def off_hours(self, weekday: tuple[int, int], saturday: tuple[int, int]) -> list[list[list[int]]]:
        """For each machine, the spans outside those hours of the day, and all Sunday."""
        spans = []
        for day in range(-(-self.recipe.slots // self.day)):
            opens = (weekday,) * 5 + (saturday, (0, 0))
            edges = [day * self.day + hour * self.day // 24 for hour in (0, *opens[day % 7], 24)]
            spans += [span for span in (edges[:2], edges[2:]) if span[0] < span[1]]
        return [spans] * self.recipe.machines

    def windows(self, shortest: int, longest: int) -> dict[str, Any]:
        """Orders come in on the first days, and are due some days later."""
        releases = [self.day * self.whole(0, 3 * self.recipe.slots // (7 * self.day)) for _ in self.durations]
        dues = [min(release + self.day * self.whole(shortest, longest), self.recipe.slots) for release in releases]
        return {"release": releases, "due": dues}

    def modes(self, share: float) -> dict[str, Any]:
        return {
            "modes": [
                [
                    {"machine": at, "duration": max(round(own * (0.6 + 0.8 * self.random())), 1)}
                    for at in self.some_machines(share)
                ]
                for own in self.durations
            ]
        }


def _market_prices(draw: _Draw) -> list[float]:
    """Morning and evening peaks, a dip at noon that is deep on sunny days, cheap weekends, slow weather, and noise."""
    prices, weather, sun = [], 20 * draw.noise(), 0.0
    hours = draw.recipe.slot_minutes / 60
    for slot in range(draw.recipe.slots):
        day, hour = divmod(slot * hours, 24)
        sun = 110 * draw.random() if hour == 0 else sun
        weather += -0.02 * hours * weather + 5 * math.sqrt(hours) * draw.noise()
        morning, noon, evening = (
            max(1 - ((hour - at) / width) ** 2, 0) ** 2 for at, width in ((7.5, 3), (13, 6), (19.5, 4))
        )
        level = (
            70
            + weather
            + (35 * morning + 60 * evening) * (0.5 if day % 7 >= 5 else 1)
            - sun * noon
            - 20 * (day % 7 >= 5)
        )
        level += 3 * draw.noise()
        prices.append(round(level if level > 0 else level / 4, 2) + 0.0)
    return prices


def _two_rates(draw: _Draw) -> dict[str, Any]:
    low, high = (draw.whole(*cents) / 100 for cents in ((6000, 9000), (12000, 16000)))
    is_peak = (
        slot // draw.day % 7 < 5 and 6 <= slot % draw.day * 24 // draw.day < 22 for slot in range(draw.recipe.slots)
    )
    return {"prices": [high if peak else low for peak in is_peak]}


def _furnaces(draw: _Draw) -> dict[str, Any]:
    modes = [
        [{"machine": at, "rate": round(draw.rates[at] * (0.7 + 0.4 * draw.random()))} for at in draw.some_machines(0.6)]
        for _ in draw.durations
    ]
    closed = [[[2 * draw.day + draw.day // 3, 3 * draw.day - draw.day // 6]], *[None] * (draw.recipe.machines - 1)]
    return {"modes": modes, "unattended": draw.off_hours((6, 22), (6, 14)), "closed": closed}


def _overloaded(draw: _Draw) -> dict[str, Any]:
    late_costs = [draw.one_of((2000, 5000, 20000)) for _ in draw.durations]
    hours = {"closed": draw.off_hours((2, 24), (2, 24)), "pausable": [True] * draw.recipe.jobs}
    return draw.windows(1, 2) | hours | {"late_costs": late_costs}


def _changeovers(draw: _Draw) -> dict[str, Any]:
    matrix = [[draw.whole(1, 4) * (before != after) for after in range(4)] for before in range(4)]
    return {"families": [draw.whole(0, 3) for _ in draw.durations], "changeovers": [matrix] * draw.recipe.machines}


def _moulds(draw: _Draw) -> dict[str, Any]:
    """Presses are in order of size. A mould fits a range of them, and its changeover is the time to mount it."""
    presses, moulds = draw.recipe.machines, range(_MOULDS)
    middles = [draw.whole(0, presses - 1) for _ in moulds]
    reaches = [draw.whole(presses // 5, presses // 3) for _ in moulds]
    fits = [range(max(at - reach, 0), min(at + reach + 1, presses)) for at, reach in zip(middles, reaches, strict=True)]
    mounting = [draw.whole(2, 4) for _ in moulds]
    matrix = [[mounting[after] * (before != after) for after in moulds] for before in moulds]
    families = [draw.one_of(moulds) for _ in draw.durations]
    return {
        "rates": sorted(draw.rates),
        "modes": [[{"machine": press} for press in fits[mould]] for mould in families],
        "families": families,
        "changeovers": [matrix] * presses,
    }


def _daily_dues(draw: _Draw) -> dict[str, Any]:
    """Orders are due at midnight from the second day on, and the last day has twice its share."""
    dues = [min(draw.day * draw.whole(2, draw.recipe.slots // draw.day + 1), draw.recipe.slots) for _ in draw.durations]
    return {"due": dues, "late_costs": [20000] * draw.recipe.jobs}


def _standby(draw: _Draw) -> dict[str, Any]:
    off = (
        {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": draw.whole(1, 3), "up_rate": round(1.3 * it)}
        for it in draw.rates
    )
    return {
        "standby": [
            {"idle_rate": round(0.4 * rate), "off": [state]} for rate, state in zip(draw.rates, off, strict=True)
        ]
    }


_FEATURES: dict[str, Callable[[_Draw], dict[str, Any]]] = {
    "two rates": _two_rates,
    "shifts": lambda draw: {
        "closed": draw.off_hours((6, 22), (6, 14)),
        "pausable": [draw.random() < 0.5 for _ in draw.durations],
    },
    "windows": lambda draw: draw.windows(2, 5),
    "long windows": lambda draw: draw.windows(3, 6),
    "own power": lambda draw: {"job_rates": [draw.whole(20, 140) for _ in draw.durations]},
    "furnaces": _furnaces,
    "unrelated": lambda draw: draw.modes(0.6),
    "few machines": lambda draw: draw.modes(0.3),
    "overloaded": _overloaded,
    "changeovers": _changeovers,
    "standby": _standby,
    "moulds": _moulds,
    "daily dues": _daily_dues,
}


def draw_plant(recipe: PlantRecipe, source: str, name: str) -> Instance:
    """Rates are in kW, prices in EUR/MWh, and costs in EUR."""
    draw = _Draw(recipe, source)
    fields: dict[str, Any] = {"durations": draw.durations, "rates": draw.rates, "prices": _market_prices(draw)}
    for feature in recipe.features:
        fields |= _FEATURES[feature](draw)
    clock: dict[str, Any] = {"start": _START, "slot_minutes": recipe.slot_minutes, "currency": "EUR"}
    return Instance(**fields, **clock, name=name, cost_factor=recipe.slot_minutes / 60_000)
