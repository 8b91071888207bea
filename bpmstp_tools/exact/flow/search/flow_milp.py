"""The flow formulation over the arcs of a Graph, as a mixed-integer program."""

from dataclasses import replace

import numpy as np

from ...milp.highs import Program
from ..bound._graph import Graph


def flow_program(graph: Graph, most_excess: float | None = None) -> Program:
    """Minimise the excess. The rows are the kinds, then the nodes, then perhaps a cap on the excess."""
    arcs, excess, _, first_node = graph.tables()
    tail, head, kind, group = arcs.T
    network = graph.network
    every, kinds = np.arange(len(arcs)), graph.kinds
    jobs = every[kind < kinds]
    balance = np.zeros(graph.node_count)
    balance[first_node[:-1]], balance[first_node[1:] - 1] = -network.machine_counts, network.machine_counts
    totals = np.concatenate((network.job_counts, balance))
    program = Program(
        cost=excess,
        most=np.minimum(
            network.machine_counts[group], np.append(network.job_counts, network.machine_counts.max())[kind]
        ),
        rows=np.concatenate((kind[jobs], kinds + head, kinds + tail)),
        columns=np.concatenate((jobs, every, every)),
        values=np.concatenate((np.ones(len(jobs) + len(arcs)), -np.ones(len(arcs)))),
        row_least=totals,
        row_most=totals,
    )
    if most_excess is None:
        return program
    # The cap only speeds the search up, so it errs on the loose side.
    share = excess / max(most_excess, 1)
    costly = every[share > 1e-6]
    return replace(
        program,
        rows=np.append(program.rows, np.full(len(costly), len(totals))),
        columns=np.append(program.columns, costly),
        values=np.append(program.values, share[costly]),
        row_least=np.append(totals, -np.inf),
        row_most=np.append(totals, min(most_excess, 1) + 1e-5),
    )
