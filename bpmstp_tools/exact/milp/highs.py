"""The one wrapper of HiGHS: minimise a mixed-integer program."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import highspy
import numpy as np

from ...model.fields.lists import Integers
from ...model.scaling import NOISE
from ...runtime._deadline import Deadline
from .program import Program, Vector

_LARGEST_OPTION = 2**31 - 1
# The range in which no bound of HiGHS was above the true optimum, as tests/exact/milp/highs_range.py measures it.
# The largest cost of a variable is in scaled costs, and is far lower in a program that has continuous variables.
_LARGEST_INTEGER_COST, _LARGEST_MIXED_COST = 1e13, 1e8
_LARGEST_FACTOR, _LEAST_EQUATION_FACTOR = 1e4, 1e-4
# Within that range, its bound may be too high by this much of a scaled cost.
_TOLERANCE = 0.04
# The ways of ending in which we stopped it, and all those after which its dual bound holds.
_STOPPED = "kTimeLimit", "kInterrupt"
_BOUNDED = "kOptimal", "kObjectiveTarget", *_STOPPED


@dataclass
class Checks:
    """HiGHS asks whether to stop after each round of cuts and each node. It is stopped after `most` such checks."""

    most: float = math.inf
    made: int = 0

    def is_last(self) -> bool:
        self.made += 1
        return self.made > self.most


class Result(NamedTuple):
    """No solution costs less than `bound`, which is infinite if there is none.

    `is_finished` if HiGHS ended of its own accord, so that more time would not help. `iterations` are the simplex's.
    """

    bound: float
    is_finished: bool = False
    iterations: int = 0


def _load(program: Program, names: list[str] | None = None) -> highspy.Highs:
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program.cost), len(program.row_least)
    model.col_cost_, model.col_lower_, model.col_upper_ = program.cost, program.least, program.most
    model.row_lower_, model.row_upper_ = program.row_least, program.row_most
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    model.integrality_ = [kinds[is_whole] for is_whole in program.is_whole.tolist()]
    order = np.argsort(program.columns, kind="stable")
    model.a_matrix_.start_ = np.searchsorted(program.columns[order], np.arange(len(program.cost) + 1))
    model.a_matrix_.index_, model.a_matrix_.value_ = program.rows[order], program.values[order]
    if names:
        model.col_names_ = names
        model.row_names_ = [f"r{row}" for row in range(model.num_row_)]
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    # Output goes off first: passModel already prints. Horizons, not one model, are what runs in parallel.
    _set_options(highs, {"output_flag": False, "threads": 1})
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
    return highs


def minimise(
    program: Program,
    deadline: Deadline,
    on_solution: Callable[[Integers], float | None],
    *,
    start: Vector | None = None,
    seed: int = 0,
    enough: float = -math.inf,
    tolerance: float = 0.0,
    gap: float = 0.0,
    checks: Checks | None = None,
    heuristics: bool = True,
) -> Result:
    """Pass each better solution to `on_solution`. The bound is minus infinity unless HiGHS `can_prove` one.

    Where some variables are not whole, `on_solution` returns the exact cost, or infinity if it does not take it.
    It stops at a cost of `enough`, within `tolerance` or the fraction `gap` of the bound, at the deadline, or
    at the last of `checks`.
    The bound allows for HiGHS's tolerances, and is never above the cost of `start` or of a solution passed on.
    """
    if deadline.expired:
        return Result(-math.inf)
    # HiGHS is not reliable with huge costs. A power of two changes no digit.
    unit = 2.0 ** max(0, math.frexp(float(np.abs(program.cost).max(initial=0)))[1] - 30)
    highs = _load(replace(program, cost=program.cost / unit))
    options = {
        "random_seed": seed % _LARGEST_OPTION,
        "time_limit": deadline.remaining,
        "objective_target": enough / unit,
        "mip_abs_gap": tolerance / unit,
        "mip_rel_gap": gap,
    }
    if not heuristics:
        options |= {
            f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        }
        options["mip_heuristic_effort"] = 0.0
    _set_options(highs, options)
    least_cost = math.inf if start is None else program.cost_of(start)

    def report(values: Vector) -> None:
        nonlocal least_cost
        solution = program.rounded(values)
        if program.admits(solution):
            exact = on_solution(solution.astype(np.int64))
            least_cost = min(least_cost, program.cost_of(solution) if exact is None else exact)

    asked = checks or Checks()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(asked.is_last() or deadline.expired))
    highs.cbMipImprovingSolution.subscribe(lambda event: report(event.data_out.mip_solution))
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start.astype(float).tolist()
        highs.setSolution(solution)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        # Presolve has called feasible models infeasible (HiGHS's issues 2204, 2432 and 3090).
        highs.clearSolver()
        _set_options(highs, {"presolve": "off", "time_limit": deadline.remaining})
        asked.most += asked.made
        highs.run()
    status, info = highs.getModelStatus().name, highs.getInfo()
    if status != "kInfeasible" and info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        report(np.array(highs.getSolution().col_value))
    bound = _bound(status, info.mip_dual_bound * unit, least_cost) if can_prove(program) else -math.inf
    return Result(bound, status not in _STOPPED, max(info.simplex_iteration_count, 0))


def can_prove(program: Program) -> bool:
    """Whether its numbers are within the range in which HiGHS's bound, and its "infeasible", are trusted."""
    largest_cost = _LARGEST_INTEGER_COST if program.is_whole.all() else _LARGEST_MIXED_COST
    factors = np.abs(program.values)
    is_in_equation = (program.row_least == program.row_most)[program.rows]
    return bool(
        np.abs(program.cost).max(initial=0) <= largest_cost
        and factors.max(initial=0) <= _LARGEST_FACTOR
        and factors[is_in_equation].min(initial=1) >= _LEAST_EQUATION_FACTOR
    )


def _bound(status: str, claimed: float, least_cost: float) -> float:
    """What follows from HiGHS's status and its dual bound, beside the least cost of a solution that was taken."""
    if status == "kInfeasible":
        return math.inf if least_cost == math.inf else -math.inf
    if status not in _BOUNDED or not math.isfinite(claimed):
        return -math.inf
    # Callers round the bound up to a whole cost. Where HiGHS has shown a solution to be the best, that is its cost.
    margin = _TOLERANCE + NOISE * abs(claimed)
    if status == "kOptimal" and least_cost - claimed < 1 - _TOLERANCE + NOISE * abs(claimed):
        return least_cost - _TOLERANCE
    # A bound above a solution by more than the tolerance is wrong, and so proves nothing.
    return claimed - margin if claimed - margin <= least_cost else -math.inf


def _set_options(highs: highspy.Highs, options: dict[str, Any]) -> None:
    for option, value in options.items():
        if highs.setOptionValue(option, value) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS refused the option {option} = {value}")


def as_file(program: Program, names: list[str], suffix: str) -> bytes:
    """The text of the program as an .mps or .lp file."""
    with TemporaryDirectory() as folder:
        path = os.path.join(folder, "model" + suffix)
        if _load(program, names).writeModel(path) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS could not write a {suffix} file")
        with open(path, "rb") as file:
            return file.read()
