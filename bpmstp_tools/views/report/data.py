"""What the page's scripts need to know. A plan's figures and times are put in words here.

The scripts word only what depends on the reader: a typed deadline, the values under the pointer, and differences.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ...records.runs import REFERENCES, Group
from ..plant import Plant
from ..text import printable
from ..wording import is_made_up, money_format, round_numbers, with_currency
from .axes import Data, instant
from .plant_data import PlantData
from .titles import run_title, run_words

# The page draws the finest that fits.
_TICK_COUNTS = 4, 8, 16, 32


def report_data(groups: Iterable[Group]) -> Data:
    plants: list[PlantData] = []
    runs: list[Data] = []
    for group in groups:
        if any(not run.schedules for run in group.runs.values()):
            log.warning("instance %s: a run with no whole schedule is left out", shown(group.name))
        if group.instance and any(run.schedules for run in group.runs.values()):
            plants.append(PlantData(Plant(group.instance)))
            runs += [run | {"plant": len(plants) - 1} for run in _runs(group, plants[-1])]
    if not plants:
        raise InputError("the input has no schedule; pipe it through bpm-exact or bpm-lns first")
    for run in runs:
        name = plants[run["plant"]].plant.instance.name
        name = f"instance {run['plant'] + 1}" if is_made_up(name) else name
        run["title"] = printable(run_title(run.pop("words"), name if len(plants) > 1 else ""))
    return {"plants": [plant.data() | _front_chart(plant.plant, plants, runs) for plant in plants], "runs": runs}


def _runs(group: Group, plant: PlantData) -> Iterator[Data]:
    """The references come last. Beside another run, they are there to be looked at, and are no what-ifs."""
    runs = [run for run in group.runs.values() if run.schedules]
    is_optimised = any(run.algorithm not in REFERENCES for run in runs)
    for run in sorted(runs, key=lambda run: run.algorithm in REFERENCES):
        words = run_words(run, runs)
        labels = {"words": words, "isReference": is_optimised and run.algorithm in REFERENCES}
        yield labels | plant.run(group, run, words if len(runs) > 1 else "")


def _front_chart(plant: Plant, plants: Sequence[PlantData], runs: Sequence[Data]) -> Data:
    """It has the runs that can share this plant's axes: those in its currency, with a clock if it has one."""

    def units(of: Plant) -> tuple[str | None, bool]:
        return of.instance.currency, of.times.clock is None

    numbers = [number for number, run in enumerate(runs) if units(plants[run["plant"]].plant) == units(plant)]
    charted = [runs[number] for number in numbers]
    return {"chartedRuns": numbers, "frontTicks": _front_ticks(plant, charted), "costAxis": _cost_axis(plant, charted)}


def _front_ticks(plant: Plant, runs: Sequence[Data]) -> list[list[Any]]:
    """On the axis that all the runs share. It may reach beyond this plant's period."""
    instants = [plan["at"] for run in runs for plan in run["plans"]]
    origin = instant(plant, 0)
    first, end = ((at - origin) / (instant(plant, 1) - origin) for at in (min(instants), max(instants)))
    levels = (plant.times.dated_ticks(first, end, most) for most in _TICK_COUNTS)
    return [[(instant(plant, slot), text) for slot, text in ticks] for ticks in levels]


def _cost_axis(plant: Plant, runs: Sequence[Data]) -> Data:
    costs = [plan["cost"] for run in runs for plan in run["plans"]]
    costs += [bound for run in runs for _, bound in run["bounds"]]
    ticks = round_numbers(min(costs), max(costs), 5)
    amount = money_format(ticks)
    return {
        "title": with_currency("cost", plant.instance),
        "low": min(costs),
        "high": max(costs),
        "ticks": [(cost, amount(cost)) for cost in ticks],
    }
