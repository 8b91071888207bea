"""The MILP of one horizon as an MPS or LP file, for another solver. Its objective is in the instance's money."""

from dataclasses import replace

import numpy as np

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.scope import SOLVERS, THESIS
from ..runtime._deadline import Deadline
from .flow.bound._certificate import Certificate
from .flow.bound.network import Network
from .flow.search.flow_milp import flow_program
from .milp.formulations import TimeIndexedModel, usable_memory
from .milp.highs import Program, as_file

_BYTES_AN_ARC = 1000


def model_file(instance: Instance, horizon: int, formulation: str, suffix: str) -> bytes:
    if not instance.job_count:
        raise InputError("an instance with no jobs has no model to write")
    if formulation != "flow":
        THESIS.require(instance)
    SOLVERS.require(instance)
    if formulation == "flow":
        program, names = _whole_flow(instance, horizon)
    else:
        model = TimeIndexedModel(instance, horizon, formulation)
        program, names = model.program(), model.names("x" if formulation == "f1" else "y", formulation == "f2")
    unit = instance.scaled.unit
    return as_file(replace(program, cost=program.cost * float(unit.numerator) / float(unit.denominator)), names, suffix)


def _whole_flow(instance: Instance, horizon: int) -> tuple[Program, list[str]]:
    network = Network(instance, horizon, Deadline())
    most_arcs = int(min(usable_memory() / _BYTES_AN_ARC, 2**28))
    graph = Certificate(network, np.zeros(len(network.job_counts)), Deadline()).whole_graph(horizon, most_arcs)
    if graph is None:
        raise InputError(f"the flow model has over {most_arcs:,} variables, and does not fit in memory")
    arcs, _, time, _ = graph.tables()
    names = []
    for index, (tail, head, job_class, machine_class) in enumerate(arcs.tolist()):
        name = f"{'job' if job_class < graph.job_classes else 'idle'}_{machine_class}_{time[tail]}_{time[head]}"
        if not network.is_plain:
            name += f"_{job_class if job_class < graph.job_classes else index}"
        names.append(name)
    return flow_program(graph), names
