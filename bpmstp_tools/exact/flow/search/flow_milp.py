"""The flow formulation over the arcs of a Graph, as a mixed-integer program."""

from dataclasses import replace

import numpy as np

from ...milp.highs import Program
from ..bound._graph import Graph


def flow_program(graph: Graph, limit: float | None = None) -> Program:
    """Minimise the reduced cost. The rows are the job classes, then the nodes, then perhaps a cap on the reduced cost."""
    arcs, reduced_cost, _, first_node = graph.tables()
    tail, head, job_class, machine_class = arcs.T
    network = graph.network
    every, job_classes = np.arange(len(arcs)), graph.job_classes
    jobs = every[job_class < job_classes]
    balance = np.zeros(graph.node_count)
    balance[first_node[:-1]], balance[first_node[1:] - 1] = -network.machine_counts, network.machine_counts
    totals = np.concatenate((network.job_counts, balance))
    program = Program(
        cost=reduced_cost,
        most=np.minimum(
            network.machine_counts[machine_class],
            np.append(network.job_counts, network.machine_counts.max())[job_class],
        ),
        rows=np.concatenate((job_class[jobs], job_classes + head, job_classes + tail)),
        columns=np.concatenate((jobs, every, every)),
        values=np.concatenate((np.ones(len(jobs) + len(arcs)), -np.ones(len(arcs)))),
        row_least=totals,
        row_most=totals,
    )
    if limit is None:
        return program
    # The cap only speeds the search up, so it errs on the loose side.
    share = reduced_cost / max(limit, 1)
    costly = every[share > 1e-6]
    return replace(
        program,
        rows=np.append(program.rows, np.full(len(costly), len(totals))),
        columns=np.append(program.columns, costly),
        values=np.append(program.values, share[costly]),
        row_least=np.append(totals, -np.inf),
        row_most=np.append(totals, min(limit, 1) + 1e-5),
    )
