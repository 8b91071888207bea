"""Scheduling on parallel machines under time-of-use electricity prices: the front of makespan and energy cost.

Names load on first use, so that a tool pays only for what it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "4.0.0"

_EXPORTS = {
    "Bill": "model.costs.bill",
    "Front": "model.front",
    "Handle": "model.builder",
    "ImportSettings": "importing.settings",
    "InfeasibleError": "model.errors",
    "InputError": "model.errors",
    "Instance": "model.instance",
    "InstanceGroup": "analysis.groups",
    "InternalError": "model.errors",
    "Model": "model.builder",
    "NoScheduleError": "model.errors",
    "NothingFoundError": "model.errors",
    "PlanError": "model.errors",
    "PlanRow": "views.plan",
    "Reason": "model.reason",
    "Remedy": "model.reason",
    "Saving": "records.savings",
    "Schedule": "model.schedule",
    "Tariff": "importing.prices.tariff",
    "attainment_difference": "analysis.attainment",
    "attainment_surfaces": "analysis.attainment",
    "baseline_plan": "exact.baseline",
    "certified_gap": "analysis.indicators",
    "ch_front": "heuristics.baselines.ch",
    "ch_sweep": "heuristics.baselines.ch",
    "compare_methods": "analysis.comparison",
    "ehs": "heuristics.sweep",
    "evolve": "heuristics.baselines.evolve",
    "exact_front": "exact.solver",
    "exchange_search": "heuristics.exchange",
    "generate": "model.generators.recipes",
    "hypervolume": "analysis.indicators",
    "import_job_shops": "importing.job_shops.instances",
    "import_plan": "importing.plans",
    "import_plant": "importing.plant",
    "import_prices": "importing.plant",
    "import_weeks": "importing.weeks.instances",
    "knee_point": "analysis.choice",
    "lns": "heuristics.lns.front",
    "measure_front": "analysis.indicators",
    "non_dominated": "model.front",
    "pick_point": "analysis.choice",
    "plan_rows": "views.plan",
    "read_benchmark": "importing.benchmark",
    "read_fronts": "importing.benchmark",
    "read_records": "records.stream",
    "replan": "importing.plans",
    "saving_of": "analysis.savings",
    "sgh": "heuristics.sgh",
    "sgs": "heuristics.sweep",
    "sgs_es": "heuristics.sweep",
    "total_saving": "analysis.savings",
    "write_records": "records.stream",
}
__all__ = sorted(_EXPORTS)

if TYPE_CHECKING:
    from .analysis.attainment import attainment_difference as attainment_difference
    from .analysis.attainment import attainment_surfaces as attainment_surfaces
    from .analysis.choice import knee_point as knee_point
    from .analysis.choice import pick_point as pick_point
    from .analysis.comparison import compare_methods as compare_methods
    from .analysis.groups import InstanceGroup as InstanceGroup
    from .analysis.indicators import certified_gap as certified_gap
    from .analysis.indicators import hypervolume as hypervolume
    from .analysis.indicators import measure_front as measure_front
    from .analysis.savings import saving_of as saving_of
    from .analysis.savings import total_saving as total_saving
    from .exact.baseline import baseline_plan as baseline_plan
    from .exact.solver import exact_front as exact_front
    from .heuristics.baselines.ch import ch_front as ch_front
    from .heuristics.baselines.ch import ch_sweep as ch_sweep
    from .heuristics.baselines.evolve import evolve as evolve
    from .heuristics.exchange import exchange_search as exchange_search
    from .heuristics.lns.front import lns as lns
    from .heuristics.sgh import sgh as sgh
    from .heuristics.sweep import ehs as ehs
    from .heuristics.sweep import sgs as sgs
    from .heuristics.sweep import sgs_es as sgs_es
    from .importing.benchmark import read_benchmark as read_benchmark
    from .importing.benchmark import read_fronts as read_fronts
    from .importing.job_shops.instances import import_job_shops as import_job_shops
    from .importing.plans import import_plan as import_plan
    from .importing.plans import replan as replan
    from .importing.plant import import_plant as import_plant
    from .importing.plant import import_prices as import_prices
    from .importing.prices.tariff import Tariff as Tariff
    from .importing.settings import ImportSettings as ImportSettings
    from .importing.weeks.instances import import_weeks as import_weeks
    from .model.builder import Handle as Handle
    from .model.builder import Model as Model
    from .model.costs.bill import Bill as Bill
    from .model.errors import InfeasibleError as InfeasibleError
    from .model.errors import InputError as InputError
    from .model.errors import InternalError as InternalError
    from .model.errors import NoScheduleError as NoScheduleError
    from .model.errors import NothingFoundError as NothingFoundError
    from .model.errors import PlanError as PlanError
    from .model.front import Front as Front
    from .model.front import non_dominated as non_dominated
    from .model.generators.recipes import generate as generate
    from .model.instance import Instance as Instance
    from .model.reason import Reason as Reason
    from .model.reason import Remedy as Remedy
    from .model.schedule import Schedule as Schedule
    from .records.savings import Saving as Saving
    from .records.stream import read_records as read_records
    from .records.stream import write_records as write_records
    from .views.plan import PlanRow as PlanRow
    from .views.plan import plan_rows as plan_rows


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_EXPORTS[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *_EXPORTS])
