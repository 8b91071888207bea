"""What made-up plants and sites are drawn with: a recipe, its random numbers, and market-like prices."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple, TypeVar

from ..instance import Instance

Choice = TypeVar("Choice")
Fields = dict[str, Any]
# A function that draws some of an instance's keys, given those drawn so far.
Feature = Callable[["Draw"], Fields]
# Slot 0 begins on this Monday.
_START = "2025-06-02T00:00"
_MOTOR_SIZES = 18.5, 22, 30, 37, 45, 55, 75, 90, 110, 132


class Source(NamedTuple):
    """Which draw of a suite this is. Its text seeds the random numbers."""

    suite: str | None
    seed: int
    number: int

    def __str__(self) -> str:
        return f"{self.suite}/{self.seed}/{self.number}"


@dataclass(frozen=True)
class PlantRecipe:
    """`durations` are the shortest and the longest, in slots. `features` are drawn in their order."""

    name: str
    jobs: int
    machines: int
    slots: int
    slot_minutes: int
    durations: tuple[int, int]
    features: tuple[Feature, ...] = ()


class Draw:
    """One plant's fields so far. It uses `random()` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, recipe: PlantRecipe, source: str) -> None:
        self.recipe, self.random = recipe, Random(source).random
        self.day = 24 * 60 // recipe.slot_minutes
        self.durations = [self.whole(*recipe.durations) for _ in range(recipe.jobs)]
        self.rates = [self.one_of(_MOTOR_SIZES) for _ in range(recipe.machines)]
        self.fields: Fields = {"durations": self.durations, "rates": self.rates}

    def whole(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def one_of(self, choices: Sequence[Choice]) -> Choice:
        return choices[self.whole(0, len(choices) - 1)]

    def noise(self) -> float:
        """Nearly normal, with a deviation of 1."""
        return 2 * (self.random() + self.random() + self.random()) - 3

    def some_of(self, choices: Sequence[int], count: int) -> list[int]:
        return sorted(sorted(choices, key=lambda _: self.random())[:count])

    def some_machines(self, share: float) -> list[int]:
        return self.some_of(range(self.recipe.machines), math.ceil(share * self.recipe.machines))

    def in_hours(self, first: int, end: int, days: int = 7) -> list[bool]:
        """For each slot, whether it lies in those hours of the week's first so many days."""
        return [
            slot // self.day % 7 < days and first <= slot % self.day * 24 // self.day < end
            for slot in range(self.recipe.slots)
        ]

    def off_hours(self, weekday: tuple[int, int], saturday: tuple[int, int]) -> list[list[list[int]]]:
        """For each machine, the spans outside those hours of the day, and all Sunday."""
        spans = []
        for day in range(-(-self.recipe.slots // self.day)):
            opens = (weekday,) * 5 + (saturday, (0, 0))
            edges = [day * self.day + hour * self.day // 24 for hour in (0, *opens[day % 7], 24)]
            spans += [span for span in (edges[:2], edges[2:]) if span[0] < span[1]]
        return [spans] * self.recipe.machines

    def windows(self, shortest: int, longest: int) -> Fields:
        """Orders come in on the first days, and are due some days later."""
        releases = [self.day * self.whole(0, 3 * self.recipe.slots // (7 * self.day)) for _ in self.durations]
        dues = [min(release + self.day * self.whole(shortest, longest), self.recipe.slots) for release in releases]
        return {"release": releases, "due": dues}

    def modes(self, share: float) -> Fields:
        return {
            "modes": [
                [
                    {"machine": at, "duration": max(round(own * (0.6 + 0.8 * self.random())), 1)}
                    for at in self.some_machines(share)
                ]
                for own in self.durations
            ]
        }


def _market_prices(draw: Draw) -> list[float]:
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


def draw_plant(recipe: PlantRecipe, source: str, name: str) -> Instance:
    """Rates are in kW, prices in EUR/MWh, and costs in EUR."""
    draw = Draw(recipe, source)
    draw.fields["prices"] = _market_prices(draw)
    for feature in recipe.features:
        draw.fields |= feature(draw)
    clock: Fields = {"start": _START, "slot_minutes": recipe.slot_minutes, "currency": "EUR"}
    return Instance(**draw.fields, **clock, name=name, cost_factor=recipe.slot_minutes / 60_000)
