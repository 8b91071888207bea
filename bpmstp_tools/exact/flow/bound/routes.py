"""The route network, which bounds orders with steps (Luh and Hoitomt, 1993).

The machines' capacities are relaxed, with a multiplier for each machine and slot. A path is then one chain of steps,
each on any machine that can run it, with the waits between them. Where orders join or split, they are cut into chains,
and the links between chains are left out. So are changeovers. A chain may stop before a step that is optional.
A standby machine is a path of its own, through its power states. It must offer just the slots that its jobs take.
"""

import numpy as np

from ....model.feasibility.capacity import hosts, site_arrays
from ....model.fields.lists import Slots
from ....model.instance import Instance
from ....model.rules.classes import Partition
from .states import Move, MoveKind, States, power_layer

# A longest wait takes a move for each length of wait. One that allows more lengths is left out.
_MOST_WAITS = 64


def route_states(instance: Instance, jobs: Partition) -> tuple[list[States], Slots]:
    """The states of each class of paths, and how many paths it has."""
    chains = _chains(instance, jobs)
    states = [_chain_states(instance, chain, jobs) for chain in chains]
    counts = [jobs.sizes[jobs.class_of[chain[0]]] for chain in chains]
    for machine in range(instance.machine_count):
        if instance.entry("standby", machine):
            states.append(_standby_states(instance, machine))
            counts.append(1)
    return states, np.array(counts, np.int32)


def _chains(instance: Instance, jobs: Partition) -> list[list[int]]:
    """One job of each class, each on one chain. A job goes on the longest of the chains that it can continue."""
    site = site_arrays(instance)
    ending_with: dict[int, list[int]] = {}
    for job in site.order[np.isin(site.order, jobs.first)].tolist():
        before = site.links_before["job"][site.first_before[job] : site.first_before[job + 1]].tolist()
        last = max((other for other in before if other in ending_with), key=site.heads.__getitem__, default=-1)
        ending_with[job] = ending_with.pop(last, [])
        ending_with[job].append(job)
    return list(ending_with.values())


def _chain_states(instance: Instance, chain: list[int], jobs: Partition) -> States:
    """Step k leads from state 2k to state 2k + 1."""
    last = 2 * len(chain) - 1
    moves = [Move(0, 0, 1), Move(last, last, 1)]
    for step in range(1, len(chain)):
        least, most = _waits(instance, chain[step - 1], chain[step])
        ready, done = 2 * step, 2 * step - 1
        if most >= instance.slot_count or most - least >= _MOST_WAITS:
            moves += Move(ready, ready, 1), Move(ready, done, least)
        else:
            moves += [Move(ready, done, wait) for wait in range(least, most + 1)]
    is_optional = instance.rules.job_rows["is_optional"]
    moves += [Move(last, max(2 * step - 1, 0)) for step, job in enumerate(chain) if is_optional[job]]
    options = [
        (int(jobs.class_of[job]), machine, 2 * step, 2 * step + 1)
        for step, job in enumerate(chain)
        for machine in hosts(instance, job)
    ]
    return _route(last + 1, moves, options)


def _standby_states(instance: Instance, machine: int) -> States:
    """Its power states are followed by one for before it is free, and one for the end."""
    layer = power_layer(instance, machine)
    finished = layer.total + 1
    initial, beginning = layer.beginning(0, source=layer.total)
    moves = [*layer.moves, Move(layer.on, layer.on, 1, kind=MoveKind.WORK), Move(finished, layer.last), *beginning]
    return _route(finished + 1, moves, [])._replace(initial=initial, host=machine)


def _route(total: int, moves: list[Move], options: list[tuple[int, int, int, int]]) -> States:
    table = np.array(sorted(moves, key=lambda move: move.target), np.int64)
    no_families = np.zeros(0, np.int64)
    return States(total, 0, no_families, no_families, table, np.array(options, np.int64).reshape(-1, 4))


def _waits(instance: Instance, before: int, job: int) -> tuple[int, int]:
    site = site_arrays(instance)
    links = site.links_before[site.first_before[job] : site.first_before[job + 1]]
    links = links[links["job"] == before]
    return int(links["min_wait"].max()), int(links["max_wait"].min())
