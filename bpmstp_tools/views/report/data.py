"""What the page's scripts need to know. Every figure and time is put in words here; the scripts only draw."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ...records.runs import PLAN, Group, Run
from ..plant import Plant
from ..text import printable
from ..wording import is_made_up, money_format, round_numbers, run_name, with_currency
from .plant_data import Data, PlantData, instant, tick_levels


def report_data(groups: Iterable[Group]) -> Data:
    plants: list[PlantData] = []
    runs: list[Data] = []
    for group in groups:
        whole = [run for run in group.runs.values() if run.schedules]
        if len(whole) < len(group.runs):
            log.warning("instance %s: a run with no whole schedule is left out", shown(group.name))
        if group.instance and whole:
            plant = PlantData(Plant(group.instance))
            for run in sorted(whole, key=lambda run: run.algorithm == PLAN):
                labels = {"plant": len(plants), "name": _run_title(run), "isAlone": len(whole) == 1}
                runs.append(labels | plant.run(group, run, is_named=len(whole) > 1))
            plants.append(plant)
    if not plants:
        raise InputError("the input has no schedule; pipe it through bpm-exact or bpm-lns first")
    for described in runs:
        _add_title(described, [it.plant for it in plants])
    return {
        "plants": [plant.data() | {"frontTicks": _front_ticks(plant.plant, runs)} for plant in plants],
        "runs": runs,
        "costAxis": _cost_axis(plants[0].plant, runs),
    }


def _run_title(run: Run) -> str:
    return "your plan" if run.algorithm == PLAN else run_name(run.algorithm, run.seed)


def _add_title(run: Data, plants: Sequence[Plant]) -> None:
    """What tells it from the other runs."""
    name, is_alone = run.pop("name"), run.pop("isAlone")
    own = plants[run["plant"]].instance.name
    if is_made_up(own):
        own = f"instance {run['plant'] + 1}"
    run["title"] = printable(name if len(plants) == 1 else own if is_alone else f"{own}, {name}")


def _front_ticks(plant: Plant, runs: Sequence[Data]) -> list[list[Any]]:
    """On the axis that all the runs share, but within this plant's period."""
    instants = [plan["at"] for run in runs for plan in run["plans"]]
    origin = instant(plant, 0)
    each = instant(plant, 1) - origin
    first, end = (min(max((at - origin) / each, 0), plant.instance.slot_count) for at in (min(instants), max(instants)))
    return [[(instant(plant, slot), text) for slot, text in ticks] for ticks in tick_levels(plant, first, end)]


def _cost_axis(plant: Plant, runs: Sequence[Data]) -> Data:
    costs = [plan["cost"] for run in runs for plan in run["plans"]]
    costs += [bound for run in runs for _, bound in run["bounds"]]
    ticks = round_numbers(min(costs), max(costs), 5)
    amount = money_format(ticks)
    return {
        "title": with_currency("cost to come" if plant.past else "cost", plant.instance),
        "low": min(costs),
        "high": max(costs),
        "ticks": [(cost, amount(cost)) for cost in ticks],
    }
