"""The states that a machine's nodes have beside their time, and the moves between them that are no jobs."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ....model.fields.lists import Integers, Slots
from ....model.instance import Instance
from ....model.rules.layout import NOT_GIVEN
from ....model.rules.transitions import FIRST_OFF, ON
from ....model.traits import Trait
from ._arcs import changeovers_of


class MoveKind(IntEnum):
    """_arcs.pyx has the same numbers."""

    DRAW = 0  # draws its rate for its slots
    CHANGE_OVER = 1  # the same, in slots that are open and attended
    FINISH = 2  # takes no time, and pays for the pause from the last job to the end of the prices
    STAY_UNUSED = 3  # the same for a machine with no job, at time 0
    BEGIN = 4  # from time 0 to when the machine is first free
    WORK = 5  # in a route network: offers one slot of its machine to the jobs


class Move(NamedTuple):
    """One of no slots leads to a state with a higher number, so that the network has no cycle.

    `before` and `after` are the machine's power states at its two ends. `barred` is as in the rules' Transition.
    """

    target: int
    source: int
    slots: int = 0
    rate: int = 0
    kind: MoveKind = MoveKind.DRAW
    before: int = ON
    after: int = ON
    barred: int = NOT_GIVEN


class States(NamedTuple):
    """A job of family f leads from state `ready[f]` to state `done[f]`. A path ends in the last state.

    `moves` has a row of a Move's fields for each, by target. A route has `options` in place of families: rows of a job
    class, a machine, and the states before and after, by the last. `host` is the machine of its WORK moves.
    """

    total: int
    initial: int
    ready: Integers
    done: Integers
    moves: Integers
    options: Integers | None = None
    host: int = -1


class Layer(NamedTuple):
    """A machine's power states, numbered from 0. It is first free at `first_slot`, in the state `initial`."""

    total: int
    on: int
    first_off: int
    initial: int
    first_slot: int
    moves: list[Move]

    def beginning(self, first: int, source: int) -> tuple[int, list[Move]]:
        """The state of a path at time 0, and the moves that lead from it into a layer whose states begin at `first`.

        `source` is a spare state, in which a machine waits until it is free.
        """
        if not self.first_slot:
            return first + self.initial, []
        return source, [Move(first + self.initial, source, self.first_slot, kind=MoveKind.BEGIN)]

    def moves_from(self, first: int) -> list[Move]:
        return [move._replace(target=first + move.target, source=first + move.source) for move in self.moves]


def runs_to_the_end(instance: Instance) -> bool:
    """Under a shared meter, the path to the last off state is a choice, so paths go on to the end of the prices."""
    return Trait.SHARED_METER | Trait.STANDBY in instance.traits


def machine_states(instance: Instance, machine: int, jobs: Slots) -> States:
    """`jobs` are one of each class."""
    families, matrix = changeovers_of(instance.rules, machine, jobs)
    if matrix.any() or instance.entry("standby", machine):
        return _Builder(instance, machine, families, matrix).states()
    zeros = np.zeros(instance.rules.family_count or 1, np.int64)
    return States(1, 0, zeros, zeros, np.array([Move(0, 0, 1)], np.int64))


class _Builder:
    """The states are, in order: done, layers of power states, the hub, ready, the source, and finished.

    With changeovers there is a layer for each last family, and one for before the first job, which is also the last
    row of `matrix`. Without, all jobs are of one family, and there is one layer.
    """

    def __init__(self, instance: Instance, machine: int, families: Integers, matrix: Integers) -> None:
        self._instance, self._row = instance, instance.rules.machine_rows[machine]
        self._families, self._matrix, self._changes = families, matrix, bool(matrix.any())
        self._layer = power_layer(instance, machine)
        self._is_explicit = runs_to_the_end(instance) and bool(instance.entry("standby", machine))
        count = len(families) if self._changes else 1
        self._layers = count + self._layer.total * np.arange(count + self._changes)
        self._hub = int(self._layers[-1]) + self._layer.total
        self._is_longest = matrix[:-1] == matrix[:-1].max(axis=0, initial=0)
        self._has_hub = self._changes and int(self._is_longest.sum()) > 2 * count
        self._ready = self._hub + self._has_hub + np.arange(count * self._changes)
        self._source = self._hub + self._has_hub + len(self._ready)
        self._finished = self._source + bool(self._row["first_slot"])

    def states(self) -> States:
        initial, beginning = self._layer.beginning(int(self._layers[-1]), self._source)
        moves = [move for first in self._layers.tolist() for move in self._layer.moves_from(first)]
        moves += *beginning, *self._endings(initial)
        ready, done = np.full((2, self._instance.rules.family_count or 1), -1, np.int64)
        if self._changes:
            ready[self._families], done[self._families] = self._ready, np.arange(len(self._families))
            table = np.vstack((moves, self._changeovers()))
        else:
            ready[:], done[:] = self._layers[0] + self._layer.on, 0
            table = np.array(moves)
        return States(self._finished + 1, initial, ready, done, table[np.argsort(table[:, 0], kind="stable")])

    def _endings(self, initial: int) -> list[Move]:
        """The moves from the end of a job, and those to the finish."""
        layers, finished = self._layers.tolist(), self._finished
        done = range(len(layers) - self._changes)
        moves = [Move(layers[state] + self._layer.on, state) for state in done]
        if self._is_explicit:
            return moves + [Move(finished, first + self._layer.first_off) for first in layers]
        moves += [Move(finished, state, kind=MoveKind.FINISH) for state in done]
        return [Move(finished, finished, 1), Move(finished, initial, kind=MoveKind.STAY_UNUSED), *moves]

    def _changeovers(self) -> Integers:
        """Where most of the matrix is its columns' longest, those are one move each, from a *hub*.

        A path that goes by the hub needlessly is no cheaper than one that idles and then takes the shorter changeover.
        """
        on, rate = self._layers + self._layer.on, int(self._row["idle_rate"])
        is_own = np.ones(self._matrix.shape, bool)
        is_own[:-1] = ~(self._is_longest & self._has_hub)
        before, after = np.nonzero(is_own)
        parts = [_moves(self._ready[after], on[before], self._matrix[before, after], rate, MoveKind.CHANGE_OVER)]
        if self._has_hub:
            parts.append(_moves(self._hub, on[:-1], 0, 0, MoveKind.DRAW))
            parts.append(_moves(self._ready, self._hub, self._matrix[:-1].max(axis=0), rate, MoveKind.CHANGE_OVER))
        return np.vstack(parts)


def _moves(target: ArrayLike, source: ArrayLike, slots: ArrayLike, rate: int, kind: MoveKind) -> Integers:
    """Rows of a Move's fields, for a machine that is on."""
    return np.stack(np.broadcast_arrays(target, source, slots, rate, kind, ON, ON, NOT_GIVEN), axis=1)


def power_layer(instance: Instance, machine: int) -> Layer:
    """A move for each of the machine's transitions."""
    row = instance.rules.machine_rows[machine]
    first_slot = int(row["first_slot"])
    if not row["off_count"]:
        return Layer(1, 0, 0, 0, first_slot, [Move(0, 0, 1)])
    table = instance.rules.transition_rows(machine)
    number = _state_numbers({(source, target): slots for source, target, slots, _, _ in table})
    moves = [
        Move(number[target], number[source], slots, rate, MoveKind.DRAW, source, target, barred)
        for source, target, slots, rate, barred in table
        if slots or number[source] != number[target]
    ]
    initial = number[ON if row["is_on"] else FIRST_OFF]
    return Layer(max(number.values()) + 1, number[ON], number[FIRST_OFF], initial, first_slot, moves)


def _state_numbers(slots: dict[tuple[int, int], int]) -> dict[int, int]:
    """From the slots of each transition, a number for each power state such that those of no slots lead upwards.

    An off state that is entered and left at once has the number of being on: it is only another rate for that.
    """
    off_states = sorted({source for source, _ in slots} - {ON})
    below = [state for state in off_states if not slots[state, ON] and slots[ON, state]]
    above = [state for state in off_states if slots[state, ON]]
    numbers = {state: number for number, state in enumerate([*below, ON, *above])}
    return dict.fromkeys(off_states, numbers[ON]) | numbers
