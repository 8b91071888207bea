"""A plain time-indexed MILP of a site with no changeovers, campaigns or standby, as the judge of mid-sized ones."""

from collections import defaultdict

import numpy as np
import pytest

from tests.plants import entry
from tests.sites import all_loads, as_one, at, base_at, keeps_waits


def time_indexed_optimum(record, horizon):
    """A binary for each job or load, machine and start. None if there is no schedule.

    Selling never pays more than buying.
    """
    optimize, sparse = pytest.importorskip("scipy.optimize"), pytest.importorskip("scipy.sparse")
    jobs, slots = len(record["durations"]), range(len(record["prices"]))
    loads = [(load, as_one(list(load.values()))) for load in all_loads(record) if keeps_waits(record, load)]
    placed = [(load, work) for load, work in loads if work.end <= horizon]
    owners, works = zip(*placed, strict=True)
    costs, rows, limits = [float(work.penalty) for work in works], defaultdict(dict), {}
    for column, work in enumerate(works):
        for job in owners[column]:
            rows["job", job][column] = 1
        for slot in range(work.start, work.end):
            rows["machine", work.machine, slot][column], limits["machine", work.machine, slot] = 1, (0, 1)
        for slot, rate in work.draws.items():
            rows["meter", slot][column] = -float(rate)
        for (resource, slot), amount in work.use.items():
            rows["resource", resource, slot][column] = float(amount)
            costs[column] += float(amount * at(record["resources"][resource].get("prices", 0), slot))
            limits["resource", resource, slot] = 0, float(at(record["resources"][resource]["capacity"], slot))
    left_out = {}
    for job, cost in enumerate(record.get("drop_costs", [])):
        if cost is not None:
            left_out[job], rows["job", job][len(costs)] = len(costs), 1
            costs.append(cost)
    limits |= {("job", job): (1, 1) for job in range(jobs)}
    for job in range(jobs):
        for link in entry(record, "follows", job, []):
            wait = rows["wait", job, link["job"]]
            wait |= {column: work.start for column, work in enumerate(works) if job in owners[column]}
            wait |= {column: -work.end for column, work in enumerate(works) if link["job"] in owners[column]}
            most = link.get("max_wait")
            if job in left_out:
                # Its steps are all optional. Without it, the wait is as long as need be.
                wait[left_out[job]] = 2 * horizon * (most is None) + link.get("min_wait", 0)
                rows["both", job, link["job"]] = {left_out[job]: 1, left_out[link["job"]]: -1}
                limits["both", job, link["job"]] = 0, 1 if most is None else 0
            limits["wait", job, link["job"]] = link.get("min_wait", 0), np.inf if most is None else most
    for slot in slots:
        net = {len(costs): 1, len(costs) + 1: -1}
        costs += [record["prices"][slot], -min(float(at(record.get("sell_prices", 0), slot)), record["prices"][slot])]
        rows["meter", slot] |= net
        limits["meter", slot] = (float(base_at(record, slot)),) * 2
        cap = at(record.get("cap"), slot)
        rows["net", slot], limits["net", slot] = net, (-np.inf, np.inf if cap is None else float(cap))
    for index, charge in enumerate(record.get("peak_charges", [])):
        for slot in {slot for span in charge.get("spans") or [(0, len(slots))] for slot in range(*span)} & set(slots):
            rows["peak", index, slot] = rows["net", slot] | {len(costs): -1}
            limits["peak", index, slot] = -np.inf, charge.get("paid", 0)
        costs.append(charge["price"])
    for resource, own in enumerate(record.get("resources", [])):
        for index, charge in enumerate(own.get("charges", [])):
            for slot in {slot for span in charge["spans"] for slot in range(*span)}:
                rows["shift", resource, index, slot] = rows["resource", resource, slot] | {len(costs): -1}
                limits["shift", resource, index, slot] = -np.inf, charge.get("paid", 0)
            costs.append(charge["price"])
    matrix = sparse.lil_array((len(limits), len(costs)))
    for row, key in enumerate(limits):
        for column, value in rows[key].items():
            matrix[row, column] = value
    constraints = optimize.LinearConstraint(matrix, *np.transpose(list(limits.values())))
    integrality = np.arange(len(costs)) < len(works)
    return optimize.milp(costs, constraints=constraints, integrality=integrality, options={"mip_rel_gap": 0}).fun
