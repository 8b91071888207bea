"""The states that a machine's nodes have beside their time, and the moves between them that are no jobs."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ....model.constraints import Standby
from ....model.fields.lists import Integers, Slots
from ....model.instance import Instance
from ._arcs import changeovers_of


class MoveKind(IntEnum):
    """_arcs.pyx has the same numbers."""

    DRAW = 0  # draws its rate for its slots
    CHANGE_OVER = 1  # the same, in slots that are open and attended
    FINISH = 2  # takes no time, and pays for the pause from the last job to the end of the prices
    STAY_UNUSED = 3  # the same for a machine with no job, at time 0


class Move(NamedTuple):
    """One of no slots leads to a state with a higher number, so that the network has no cycle."""

    target: int
    source: int
    slots: int = 0
    rate: int = 0
    kind: MoveKind = MoveKind.DRAW


class States(NamedTuple):
    """A job of family f leads from state `ready[f]` to state `done[f]`. A path ends in the last state.

    `moves` has a row of a Move's fields for each, by target.
    """

    total: int
    initial: int
    ready: Integers
    done: Integers
    moves: Integers


class _PowerStates(NamedTuple):
    """One layer of them, numbered from 0."""

    total: int
    on: int
    first_off: int
    moves: list[Move]


def machine_states(instance: Instance, machine: int, jobs: Slots) -> States:
    """`jobs` are one of each class. The states are, in order: done, layers of power states, ready, and finished."""
    standby, every_family = instance.entry("standby", machine), instance.rules.family_count or 1
    families, matrix = changeovers_of(instance.rules, machine, jobs)
    zeros = np.zeros(every_family, np.int64)
    if not matrix.any() and not standby:
        return States(1, 0, zeros, zeros, np.array([Move(0, 0, 1)], np.int64))
    power = _power_states(instance, standby)
    if not matrix.any():
        moves = _layer_moves(power, done=0, layer=1, finished=power.total + 1)
        return _closed(power.total + 1, 1 + power.first_off, zeros + 1 + power.on, zeros, moves)
    idle_rate = instance.scaled.units.rates[standby.idle_rate] if standby else 0
    return _with_changeovers(power, idle_rate, families, matrix, every_family)


def _with_changeovers(
    power: _PowerStates, idle_rate: int, families: Integers, matrix: Integers, every_family: int
) -> States:
    """There is a layer of power states for each last family, and one for before the first job.

    Where most of a column of the matrix is its longest changeover, that is one move, from a *hub* that every family
    leads to. A path that takes it needlessly is no cheaper than one that idles and then takes the shorter changeover.
    """
    count = len(families)
    layers = count + power.total * np.arange(count + 1)
    is_longest = matrix == matrix.max(axis=0)
    has_hub = np.count_nonzero(is_longest) > 2 * count
    hub = int(layers[-1]) + power.total
    ready = hub + has_hub + np.arange(count)
    finished, on = int(ready[-1]) + 1, (layers + power.on).tolist()
    moves = [move._replace(target=move.target + layers[-1], source=move.source + layers[-1]) for move in power.moves]
    for own in range(count):
        moves += _layer_moves(power, own, int(layers[own]), finished)
        moves.append(Move(int(ready[own]), on[-1]))
        if has_hub:
            moves.append(Move(hub, on[own]))
            moves.append(Move(int(ready[own]), hub, int(matrix[:, own].max()), idle_rate, MoveKind.CHANGE_OVER))
    before, after = np.nonzero(~(is_longest & has_hub))
    columns = ready[after], layers[before] + power.on, matrix[before, after], idle_rate, MoveKind.CHANGE_OVER
    changeovers = np.stack(np.broadcast_arrays(*columns), axis=1)
    ready_of, done_of = np.full((2, every_family), -1, np.int64)
    ready_of[families], done_of[families] = ready, np.arange(count)
    return _closed(finished, int(layers[-1]) + power.first_off, ready_of, done_of, np.vstack((moves, changeovers)))


def _layer_moves(power: _PowerStates, done: int, layer: int, finished: int) -> list[Move]:
    """From the end of a job: into the layer that begins at state `layer` and within it, or to the finish."""
    within = [move._replace(target=layer + move.target, source=layer + move.source) for move in power.moves]
    return [Move(layer + power.on, done), Move(finished, done, kind=MoveKind.FINISH), *within]


def _closed(finished: int, initial: int, ready: Integers, done: Integers, moves: list[Move] | Integers) -> States:
    ending = Move(finished, finished, 1), Move(finished, initial, kind=MoveKind.STAY_UNUSED)
    table = np.vstack((ending, moves)).astype(np.int64)
    return States(finished + 1, initial, ready, done, table[np.argsort(table[:, 0], kind="stable")])


def _power_states(instance: Instance, standby: Standby | None) -> _PowerStates:
    if not standby:
        return _PowerStates(1, 0, 0, [Move(0, 0, 1)])
    rates = instance.scaled.units.rates
    # An off state that is entered and left at once is only another rate at which to be on.
    on = sum(not off.up_slots and off.down_slots > 0 for off in standby.off)
    before, after, states = iter(range(on)), on, []
    moves = [Move(on, on, 1, rates[standby.idle_rate])]
    for off in standby.off:
        if off.up_slots:
            after += 1
            state = after
        else:
            state = next(before) if off.down_slots else on
        states.append(state)
        moves.append(Move(state, state, 1, rates[off.rate]))
        if state != on:
            moves.append(Move(state, on, off.down_slots, rates[off.down_rate]))
            moves.append(Move(on, state, off.up_slots, rates[off.up_rate]))
    return _PowerStates(after + 1, on, states[0], moves)
