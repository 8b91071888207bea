"""Random instances: of any size, or with the sizes and ranges of the public benchmark's three suites."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from itertools import product
from random import Random
from typing import Any

from ..errors import InputError, log
from ..fields.frozen import store
from ..fields.limits import MAX_MACHINE_SLOTS, MAX_SLOTS, MAX_VALUES, check_size
from ..fields.lists import listed
from ..fields.scalars import Amount, number, seed_value, text, whole
from ..instance import Instance
from ..words.phrases import shown
from .draw import PlantRecipe, Source, draw_plant
from .extensions import Extensions
from .plants import PLANTS, WEEKS
from .shops import SHOPS, ShopRecipe, draw_shop
from .sites import SITES

Span = tuple[Amount, Amount]

MAX_DECIMALS = 6
# With MAX_DECIMALS, every value has at most 15 digits, and so survives as a float.
LARGEST_VALUE = 10**9
LEAST_DEFAULT_SLOTS = 150
# A tariff's levels through its period, in quarters of the price range.
_TARIFFS = {
    "daily": (0,) * 7 + (4,) * 4 + (2,) * 6 + (4,) * 4 + (2,) * 2 + (0,),
    "cycle": (4, 4, 3, 3, 3, 0, 0, 0, 0, 0),
}
SHAPES = ("uniform", *_TARIFFS, "falling")


@dataclass(frozen=True)
class Recipe:
    """How to draw an instance. A span is (lowest, highest), both included.

    `noise`, from 0 to 1, is the weight of a random draw in each price; the rest is the shape's.
    """

    jobs: int = 100
    machines: int = 10
    slots: int | None = None
    durations: Span = (1, 12)
    rates: Span = (1, 6)
    prices: Span = (1, 8)
    shape: str = "uniform"
    period: int | None = None
    noise: Amount = 0
    rate_decimals: int = 0
    price_decimals: int = 0
    distinct_durations: bool = False
    distinct_rates: bool = False

    def __post_init__(self) -> None:
        store(self, jobs=whole(self.jobs, "jobs"), machines=whole(self.machines, "machines", least=1))
        for key in "slots", "period":
            if getattr(self, key) is not None:
                store(self, **{key: whole(getattr(self, key), key, least=1)})
        check_size(self.jobs, self.machines, self.slots or 0)
        if self.shape not in SHAPES:
            raise InputError(f"shape is {shown(self.shape)}; it must be one of {', '.join(SHAPES)}")
        if self.period and self.shape not in _TARIFFS:
            raise InputError(f"{self.shape} prices have no period; choose the shape {' or '.join(_TARIFFS)}")
        store(self, noise=number(self.noise, "noise"))
        if not 0 <= self.noise <= 1:
            raise InputError(f"noise is {self.noise}; it must be from 0 to 1")
        if self.noise and self.shape == "uniform":
            raise InputError(f"uniform prices are all noise; choose one of the shapes {', '.join(SHAPES[1:])}")
        durations = _span(self.durations, "durations", least=1)
        store(self, durations=tuple(whole(end, "a duration", most=MAX_SLOTS) for end in durations))
        store(self, rates=_span(self.rates, "rates", least=0), prices=_span(self.prices, "prices", -LARGEST_VALUE))
        for key, span in ("rate_decimals", self.rates), ("price_decimals", self.prices):
            places = max(whole(getattr(self, key), key), *(-int(Decimal(str(end)).as_tuple().exponent) for end in span))
            if places > MAX_DECIMALS:
                raise InputError(f"{key.partition('_')[0]}s can have at most {MAX_DECIMALS} decimals, not {places}")
            store(self, **{key: places})


def _span(span: Sequence[Any], key: str, least: int) -> Span:
    if len(listed(span, key)) != 2:
        raise InputError(f"{key} is {shown(span)}, not a pair (lowest, highest)")
    low, high = (number(end, key) for end in span)
    if low > high:
        raise InputError(f"the range of {key} runs backwards; write {high}:{low}")
    if low < least or high > LARGEST_VALUE:
        raise InputError(f"{key} of {low} to {high} are out of range; keep them from {least:,} to {LARGEST_VALUE:,}")
    return low, high


def _small() -> list[Recipe]:
    sizes = product((6, 10, 15, 20, 25), (3, 5, 7), (50, 80))
    return [Recipe(*size, (1, 5), (1, 5), (2, 6), "cycle") for size in sizes]


def _medium_and_large() -> list[Recipe]:
    recipes = []
    for slots, machines, jobs in product((100, 300), (8, 16, 25), (30, 60, 100, 150, 200)):
        # The published instances come from two generators, and the smaller ones have 20 machines in place of 25.
        if slots == 100 and jobs < 200:
            recipes.append(Recipe(jobs, min(machines, 20), slots, (1, 3), (1, 5), (1, 4)))
        else:
            recipes.append(Recipe(jobs, machines, slots, (1, 4), (1, 3), (1, 4)))
    return recipes


def _very_large() -> list[Recipe]:
    sizes = product((25, 30, 40), (250, 300, 350, 400, 500), (350, 500))
    return [Recipe(jobs, machines, slots) for machines, jobs, slots in sizes]


SUITES = {"small": _small, "mls": _medium_and_large, "vls": _very_large}
PLANT_SUITES: dict[str, Sequence[PlantRecipe]] = {"weeks": WEEKS, "plants": PLANTS, "sites": SITES, "shops": SHOPS}
# The suite of each member that has a name, and its place there.
MEMBERS = {one.name: (suite, place) for suite, recipes in PLANT_SUITES.items() for place, one in enumerate(recipes)}
SUITE_NAMES = *SUITES, *PLANT_SUITES, *MEMBERS


def generate(
    suite: str | None = None, *, count: int | None = None, seed: int = 1, name: str | None = None, **settings: Any
) -> Iterator[Instance]:
    """Yield `count` random instances from `seed`: by default one, or all those of a `suite`.

    "small", "mls" and "vls" are like the public benchmark. "weeks", "plants", "sites" and "shops" have market-like
    prices, and take only the settings jobs, machines and slots. A site's base load, solar, cap and crews grow with its
    machines. The name of one of their members, such as "routes", gives that one alone.

    `settings` are fields of Recipe, and override the suite's. With no `slots`, there are twice as many as the jobs
    need. The same arguments give the same instances on any platform; other arguments give other names, unless `name`
    sets their stem. Raises InputError at once for bad settings.

    Any draw but a shop also takes steps, due_tightness, families and peak_price, as bpm-gen(1) describes them. It
    then always has a schedule, and gets more slots if it needs them for that.
    """
    if suite is not None and suite not in SUITE_NAMES:
        raise InputError(f"suite is {shown(suite)}; it must be one of {', '.join(SUITE_NAMES)}")
    extensions = Extensions(**{field.name: settings.pop(field.name, None) for field in fields(Extensions)})
    whole_suite, place = MEMBERS.get(suite or "", (suite, None))
    if whole_suite == "shops" and (given := [key for key, value in vars(extensions).items() if value is not None]):
        raise InputError(f"the suite shops sets its own {given[0]}; only its jobs, machines and slots can be changed")
    recipes: Sequence[Recipe | PlantRecipe]
    if whole_suite in PLANT_SUITES:
        recipes = [_resized(base, settings) for base in PLANT_SUITES[whole_suite]]
    else:
        recipes = [_adjusted(base, settings) for base in (SUITES[suite]() if suite else [Recipe()])]
    total = whole(count, "count") if count is not None else len(recipes) if place is None else 1
    seed, stem = seed_value(seed), None if name is None else text(name, "name")

    def draw(number: int) -> Instance:
        # A member's draws are those that its suite has of it.
        index = number if place is None else place + number * len(recipes)
        recipe = recipes[index % len(recipes)]
        if isinstance(recipe, PlantRecipe):
            sizes = f"-{recipe.jobs}x{recipe.machines}x{recipe.slots}" if settings else ""
            label = f"{recipe.name}-s{seed}{sizes}" + (f"-{index // len(recipes) + 1}" if index >= len(recipes) else "")
        else:
            label = f"{suite or 'gen'}-s{seed}-{index + 1:02}" + (f"-{_digest(recipe)}" if settings else "")
        if stem:
            label = stem if total == 1 else f"{stem}-{number + 1}"
        source = Source(whole_suite, seed, index)
        if extensions == Extensions():
            return _drawn(recipe, source, label)
        return _with_a_plan(recipe, extensions, source, label if stem else f"{label}-{_digest(extensions)}")

    return map(draw, range(total))


def _drawn(recipe: Recipe | PlantRecipe, source: Source, name: str) -> Instance:
    if isinstance(recipe, ShopRecipe):
        return draw_shop(recipe, source, name)
    if isinstance(recipe, PlantRecipe):
        return draw_plant(recipe, str(source), name)
    return _instance(recipe, str(source), name)


def _with_a_plan(recipe: Recipe | PlantRecipe, extensions: Extensions, source: Source, name: str) -> Instance:
    """The slots grow by a quarter at a time, until the plan fits."""
    from .round_a_plan import extended

    base = _drawn(recipe, source, name)
    while not (plan := extended(base, extensions, str(source))):
        slots = base.slot_count + -(-base.slot_count // 4)
        check_size(0, base.machine_count, slots)
        base = _drawn(replace(recipe, slots=slots), source, name)
    if recipe.slots not in (None, base.slot_count):
        log.warning(
            "instance %s has %d slots, as its plan does not fit in %d", shown(name), base.slot_count, recipe.slots
        )
    return plan.instance


def _resized(base: PlantRecipe, settings: dict[str, Any]) -> PlantRecipe:
    for key in settings.keys() - {"jobs", "machines", "slots"}:
        raise InputError(f"this suite sets its own {key}; only its jobs, machines and slots can be changed")
    sizes: dict[str, Any] = {key: whole(value, key, least=1) for key, value in settings.items()}
    recipe = replace(base, **sizes)
    check_size(recipe.jobs, recipe.machines, recipe.slots)
    if recipe.jobs * recipe.machines > MAX_VALUES // 4:
        raise InputError(f"a plant's jobs times its machines can be at most {MAX_VALUES // 4:,}")
    return recipe


def _digest(recipe: Recipe | Extensions) -> str:
    """Defaults are left out, so that a new setting leaves the old names as they were."""
    import hashlib

    changed = {key: value for key, value in vars(recipe).items() if value != getattr(type(recipe), key)}
    return hashlib.sha256(repr(changed).encode()).hexdigest()[:8]


def _adjusted(base: Recipe, settings: dict[str, Any]) -> Recipe:
    """`base` with `settings`. A range that was not asked for widens to hold distinct values."""
    recipe = replace(base, **settings)
    for key, count, decimals in ("durations", recipe.jobs, 0), ("rates", recipe.machines, recipe.rate_decimals):
        low, high = getattr(recipe, key)
        room = len(_steps((low, high), decimals))
        if getattr(recipe, f"distinct_{key}") and room < count:
            if key in settings:
                raise InputError(f"{count} distinct {key} do not fit in {low}:{high}, which holds {room}; widen it")
            widened: dict[str, Any] = {key: (low, low + -(-(count - 1) // 10**decimals))}
            recipe = replace(recipe, **widened)
    return recipe


def _instance(recipe: Recipe, source: str, name: str) -> Instance:
    # A stream for each list, so that a change to the prices leaves the jobs and machines as they were.
    for_jobs, for_rates, for_prices = (Random(f"{source}/{key}") for key in ("durations", "rates", "prices"))
    durations = _draw(for_jobs, _steps(recipe.durations, 0), recipe.jobs, recipe.distinct_durations)
    rates = _draw(for_rates, _steps(recipe.rates, recipe.rate_decimals), recipe.machines, recipe.distinct_rates)
    prices = _prices(for_prices, recipe, recipe.slots or _ample_slots(durations, recipe.machines))
    return Instance(durations, _amounts(rates, recipe.rate_decimals), _amounts(prices, recipe.price_decimals), name)


def _ample_slots(durations: list[int], machines: int) -> int:
    least = max(max(durations, default=0), -(-sum(durations) // machines))
    check_size(0, machines, least)
    return min(max(2 * least, LEAST_DEFAULT_SLOTS), MAX_SLOTS, MAX_MACHINE_SLOTS // machines)


def _prices(random: Random, recipe: Recipe, slots: int) -> list[int]:
    steps = _steps(recipe.prices, recipe.price_decimals)
    drawn = _draw(random, steps, slots)
    if recipe.shape == "uniform":
        return drawn
    pattern = _pattern(recipe, steps, slots)
    return [level + round(recipe.noise * (draw - level)) for level, draw in zip(pattern, drawn, strict=True)]


def _pattern(recipe: Recipe, steps: range, slots: int) -> list[int]:
    if recipe.shape == "falling":
        return [_part_way(steps, slots - 1 - slot, max(slots - 1, 1)) for slot in range(slots)]
    levels = _TARIFFS[recipe.shape]
    period = recipe.period or len(levels)
    return [_part_way(steps, levels[slot % period * len(levels) // period], 4) for slot in range(slots)]


def _part_way(steps: range, parts: int, out_of: int) -> int:
    return steps[(2 * (len(steps) - 1) * parts + out_of) // (2 * out_of)]


def _steps(span: Span, decimals: int) -> range:
    low, high = (int(Decimal(str(end)).scaleb(decimals)) for end in span)
    return range(low, high + 1)


def _amounts(steps: list[int], decimals: int) -> Sequence[Amount]:
    return [step / 10**decimals for step in steps] if decimals else steps


def _draw(random: Random, steps: range, count: int, distinct: bool = False) -> list[int]:
    """Uses `random()` alone: it is the one method whose sequence Python promises to keep."""
    if not distinct:
        return [steps[int(random.random() * len(steps))] for _ in range(count)]
    # A Fisher-Yates shuffle that stores only the places that it has touched.
    moved: dict[int, int] = {}
    drawn = []
    for first in range(count):
        pick = first + int(random.random() * (len(steps) - first))
        drawn.append(steps[moved.get(pick, pick)])
        moved[pick] = moved.get(first, first)
    return drawn
