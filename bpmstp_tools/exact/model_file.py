"""The MILP of one horizon as an MPS or LP file, for another solver. Its objective is in the instance's money."""

from dataclasses import replace

import numpy as np

from ..model.errors import InputError, no_schedule
from ..model.instance import Instance
from ..model.reason import proof
from ..model.scope import THESIS
from ..runtime._deadline import Deadline
from .flow.bound._knapsacks import TooManyBatches
from .flow.bound.network import Network
from .flow.bound.reduction import Reduction
from .flow.search.flow_program import FlowProgram
from .milp.formulations import TimeIndexedModel, usable_memory
from .milp.highs import as_file
from .milp.program import Program

_BYTES_AN_ARC = 1000
_ANY_COST = 2**62


def model_file(instance: Instance, horizon: int, formulation: str, suffix: str) -> bytes:
    if not instance.job_count:
        raise InputError("an instance with no jobs has no model to write")
    if not horizon:
        raise InputError("at a horizon of 0 no job runs, so there is no model to write")
    if formulation != "flow":
        THESIS.require(instance)
    if formulation == "flow":
        program, names = _whole_flow(instance, horizon)
    else:
        model = TimeIndexedModel(instance, horizon, formulation)
        program, names = model.program(), model.names("x" if formulation == "f1" else "y", formulation == "f2")
    up, down = map(float, instance.scaled.unit.as_integer_ratio())
    return as_file(replace(program, cost=program.cost * up / down), names, suffix)


def _whole_flow(instance: Instance, horizon: int) -> tuple[Program, list[str]]:
    try:
        network = Network(instance, horizon, Deadline())
    except TooManyBatches:
        raise InputError("the flow model has too many different loads, and does not fit in memory") from None
    most_arcs = int(min(usable_memory() / _BYTES_AN_ARC, 2**28))
    reduction = Reduction(network, horizon, np.zeros(len(network.job_counts) + len(network.side)), Deadline())
    if reduction.certify()[horizon] > instance.scaled.most_cost:
        raise no_schedule(proof("never_off", "a machine cannot be off when the prices end"))
    listed = reduction.arcs(_ANY_COST, most_arcs)
    if listed is None:
        raise InputError(f"the flow model has over {most_arcs:,} variables, and does not fit in memory")
    names = []
    for index, (machine_class, start, _, end, _, job_class, _) in enumerate(listed.arcs.tolist()):
        is_job = job_class < len(network.job_counts)
        kind = "job" if is_job else "idle" if job_class == len(network.job_counts) else "loads"
        name = f"{kind}_{machine_class}_{start}_{end}"
        names.append(name if network.is_plain else f"{name}_{job_class if is_job else index}")
    flows = FlowProgram.of_list(network, listed, horizon)
    builder = flows.builder
    if fixed_cost := instance.scaled.fixed_cost:
        # Solvers disagree on how a file states a constant in the objective, and agree on a variable that is fixed at 1.
        builder.variables(1, fixed_cost, least=1, most=1, is_whole=False, name="constant")
    names += builder.names
    if rows := flows.batch_rows:
        for variable, arc, batch, job_class in zip(
            rows.takings, rows.arcs, rows.batches, rows.job_classes, strict=True
        ):
            names[variable] = f"job_{'_'.join(map(str, listed.arcs[arc, [0, 1, 3]]))}_{job_class}_in_load_{batch}"
    return builder.program(), names
