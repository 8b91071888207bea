"""The one wrapper of HiGHS: minimise a mixed-integer program."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from tempfile import TemporaryDirectory
from typing import Any

import highspy
import numpy as np

from ...model.fields.lists import Integers
from ...model.scaling import NOISE
from ...runtime._deadline import Deadline
from .program import Program, Vector

_LARGEST_OPTION = 2**31 - 1
# By how much its bound may be too high, where costs are whole numbers.
_TOLERANCE = 0.04
# The ways of ending after which the dual bound holds.
_BOUNDED = "kOptimal", "kTimeLimit", "kInterrupt", "kObjectiveTarget"


@dataclass
class Checks:
    """HiGHS asks whether to stop after each round of cuts and each node. It is stopped after the `most`."""

    most: float = math.inf
    made: int = 0

    def is_last(self) -> bool:
        self.made += 1
        return self.made > self.most


def _load(program: Program, names: list[str] | None = None) -> highspy.Highs:
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program.cost), len(program.row_least)
    model.col_cost_, model.col_lower_, model.col_upper_ = program.cost, np.zeros(len(program.cost)), program.most
    model.row_lower_, model.row_upper_ = program.row_least, program.row_most
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    is_whole = [True] * len(program.cost) if program.is_whole is None else program.is_whole.tolist()
    model.integrality_, model.offset_ = [kinds[whole] for whole in is_whole], program.offset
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
) -> float:
    """Pass each better solution to `on_solution`. Return a lower bound on any solution's cost: infinite if none exists.

    Where some variables are not whole, `on_solution` returns the exact cost, or infinity if it does not take it.
    It stops at a cost of `enough`, within `tolerance` or the fraction `gap` of the bound, at the deadline, or
    at the last of `checks`.
    The bound allows for HiGHS's tolerances, and is never above the cost of `start` or of a solution passed on.
    """
    if deadline.expired:
        return -math.inf
    # HiGHS is not reliable with huge costs. A power of two changes no digit.
    unit = 2.0 ** max(0, math.frexp(float(np.abs(program.cost).max(initial=0)))[1] - 30)
    highs = _load(replace(program, cost=program.cost / unit, offset=program.offset / unit))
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
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return math.inf if least_cost == math.inf else -math.inf
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        report(np.array(highs.getSolution().col_value))
    if status.name not in _BOUNDED or not math.isfinite(bound := info.mip_dual_bound * unit):
        return -math.inf
    # Callers round the bound up to a whole cost. Where HiGHS has shown a solution to be the best, that is its cost.
    margin = _TOLERANCE + NOISE * abs(bound)
    if status.name == "kOptimal" and least_cost - bound < 1 - _TOLERANCE + NOISE * abs(bound):
        return least_cost - _TOLERANCE
    # A bound above a solution by more than the tolerance shows that HiGHS has lost its way.
    return bound - margin if bound - margin <= least_cost else -math.inf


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
