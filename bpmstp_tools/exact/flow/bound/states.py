"""The states that a machine's nodes have beside their time, and the moves between them that are no jobs."""

from enum import IntEnum
from typing import NamedTuple

from ....model.constraints import Standby
from ....model.instance import Instance


class Kind(IntEnum):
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
    kind: Kind = Kind.DRAW


class States(NamedTuple):
    """A job of family f leads from state `ready[f]` to state `done[f]`. A path ends in the last state."""

    total: int
    initial: int
    ready: list[int]
    done: list[int]
    moves: list[Move]


def machine_states(instance: Instance, machine: int) -> States:
    """With changeovers, there is a layer of power states for each last family, and one for before the first job."""
    matrix, standby = instance.entry("changeovers", machine), instance.entry("standby", machine)
    families = sorted(set(instance.families or [0]))
    if not matrix and not standby:
        return States(1, 0, [0] * len(families), [0] * len(families), [Move(0, 0, 1)])
    power, on, first_off, within = _power_states(instance, standby)
    done = list(range(len(families) if matrix else 1))
    layers = [len(done) + power * layer for layer in range(len(done) + bool(matrix))]
    ready = [layers[-1] + power + family for family in done] if matrix else [layers[0] + on]
    finished, initial = max(ready[-1] + 1, layers[-1] + power), layers[-1] + first_off
    moves = [Move(finished, finished, 1), Move(finished, initial, kind=Kind.STAY_UNUSED)]
    moves += [move._replace(target=at + move.target, source=at + move.source) for at in layers for move in within]
    for state, layer in zip(done, layers, strict=False):
        moves += Move(layer + on, state), Move(finished, state, kind=Kind.FINISH)
    if not matrix:
        return States(finished + 1, initial, ready * len(families), done * len(families), sorted(moves))
    idle_rate = instance.scaled.units.rates[standby.idle_rate] if standby else 0
    for state, family in zip(ready, families, strict=True):
        moves.append(Move(state, layers[-1] + on))
        for layer, before in zip(layers, families, strict=False):
            moves.append(Move(state, layer + on, matrix[before][family], idle_rate, Kind.CHANGE_OVER))
    return States(finished + 1, initial, ready, done, sorted(moves))


def _power_states(instance: Instance, standby: Standby | None) -> tuple[int, int, int, list[Move]]:
    """Their number, the state that is on, the first off state, and the moves."""
    if not standby:
        return 1, 0, 0, [Move(0, 0, 1)]
    rates = instance.scaled.units.rates
    # An off state that is entered and left at once is only another rate at which to be on.
    on = sum(not off.up_slots and off.down_slots > 0 for off in standby.off)
    before, after, states = iter(range(on)), on, []
    moves = [Move(on, on, 1, rates[standby.idle_rate])]
    for off in standby.off:
        after += off.up_slots > 0
        state = after if off.up_slots else next(before) if off.down_slots else on
        states.append(state)
        moves.append(Move(state, state, 1, rates[off.rate]))
        if state != on:
            moves.append(Move(state, on, off.down_slots, rates[off.down_rate]))
            moves.append(Move(on, state, off.up_slots, rates[off.up_rate]))
    return after + 1, on, states[0], moves
