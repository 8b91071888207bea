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
    GO_ON = 6  # takes no time, just as the machine is first free: into the campaign that it is set up for


class Move(NamedTuple):
    """One of no slots leads to a state with a higher number, so that the network has no cycle.

    `before` and `after` are the machine's power states at its two ends. `barred` is as in the rules' Transition.
    It pays a `fee`, and holds what the family of the job `holder` does, if that is not -1.
    """

    target: int
    source: int
    slots: int = 0
    rate: int = 0
    kind: MoveKind = MoveKind.DRAW
    before: int = ON
    after: int = ON
    barred: int = NOT_GIVEN
    fee: int = 0
    holder: int = NOT_GIVEN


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
    """A machine's power states, numbered from 0. It is first free at `first_slot`, in the state `initial`.

    It is in the state `last` when the prices end.
    """

    total: int
    on: int
    last: int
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

    def moves_from(self, first: int, holder: int = NOT_GIVEN) -> list[Move]:
        return [one._replace(target=first + one.target, source=first + one.source, holder=holder) for one in self.moves]


def runs_to_the_end(instance: Instance) -> bool:
    """Under a shared meter, the path to the last off state is a choice, so paths go on to the end of the prices."""
    return Trait.SHARED_METER | Trait.STANDBY in instance.traits


def machine_states(instance: Instance, machine: int, jobs: Slots) -> States:
    """`jobs` are one of each class."""
    changes = _Changes.of(instance, machine, jobs)
    if changes.matter or instance.entry("standby", machine):
        return _Builder(instance, machine, changes).states()
    zeros = np.zeros(instance.rules.family_count or 1, np.int64)
    return States(1, 0, zeros, zeros, np.array([Move(0, 0, 1)], np.int64))


class _Changes(NamedTuple):
    """Between the `families` that a machine can run: the `slots` and the `fees`, with a last row for the first job.

    `holders` has a job of each family whose campaigns hold anything, and -1 for the others.
    """

    families: Integers
    slots: Integers
    fees: Integers
    holders: Integers

    @classmethod
    def of(cls, instance: Instance, machine: int, jobs: Slots) -> "_Changes":
        families, slots, fees = changeovers_of(instance.rules, machine, jobs)
        rows, holders = instance.rules.job_rows, np.full(instance.rules.family_count, NOT_GIVEN)
        holding = jobs[rows["held_count"][jobs] > 0]
        holders[rows["family"][holding]] = holding
        return cls(families, slots, fees, holders[families])

    @property
    def matter(self) -> bool:
        return bool(self.slots.any() or self.fees.any() or (self.holders >= 0).any())


class _Builder:
    """The states are, in order: done, layers of power states, holding layers, the hub, ready, the source, and finished.

    Where families matter there is a layer for each last family, and one for before the first job, which is also the
    last row of the changes. Otherwise all jobs are of one family, and there is one layer.
    A family that holds something has a *holding layer* too. Only that leads on to another job of the same campaign.
    """

    def __init__(self, instance: Instance, machine: int, changes: _Changes) -> None:
        self._instance, self._row = instance, instance.rules.machine_rows[machine]
        self._changes, self._has_changes = changes, changes.matter
        self._layer = power_layer(instance, machine)
        self._is_explicit = runs_to_the_end(instance) and bool(instance.entry("standby", machine))
        count = len(changes.families) if self._has_changes else 1
        self._layers = count + self._layer.total * np.arange(count + self._has_changes)
        # The places, among the families, of those that have a holding layer.
        self._holding = np.flatnonzero(changes.holders >= 0)
        self._holding_layers = self._layers[-1] + self._layer.total * (1 + np.arange(len(self._holding)))
        self._hub = int(self._layers[-1]) + self._layer.total * (1 + len(self._holding))
        self._is_longest = np.logical_and(*(it[:-1] == it[:-1].max(axis=0, initial=0) for it in changes[1:3]))
        self._has_hub = self._has_changes and not len(self._holding) and int(self._is_longest.sum()) > 2 * count
        self._ready = self._hub + self._has_hub + np.arange(count * self._has_changes)
        self._source = self._hub + self._has_hub + len(self._ready)
        self._finished = self._source + bool(self._row["first_slot"])

    def states(self) -> States:
        initial, beginning = self._layer.beginning(int(self._layers[-1]), self._source)
        moves = [move for first in self._layers.tolist() for move in self._layer.moves_from(first)]
        moves += *beginning, *self._endings(initial), *self._campaigns()
        ready, done = np.full((2, self._instance.rules.family_count or 1), -1, np.int64)
        if self._has_changes:
            families = self._changes.families
            ready[families], done[families] = self._ready, np.arange(len(families))
            table = np.vstack((moves, self._changeovers()))
        else:
            ready[:], done[:] = self._layers[0] + self._layer.on, 0
            table = np.array(moves)
        return States(self._finished + 1, initial, ready, done, table[np.argsort(table[:, 0], kind="stable")])

    def _endings(self, initial: int) -> list[Move]:
        """The moves from the end of a job, and those to the finish."""
        layers, finished = self._layers.tolist(), self._finished
        done = range(len(layers) - self._has_changes)
        moves = [Move(layers[state] + self._layer.on, state) for state in done]
        if self._is_explicit:
            return moves + [Move(finished, first + self._layer.last) for first in layers]
        moves += [Move(finished, state, kind=MoveKind.FINISH) for state in done]
        return [Move(finished, finished, 1), Move(finished, initial, kind=MoveKind.STAY_UNUSED), *moves]

    def _campaigns(self) -> list[Move]:
        """The moves into each holding layer, and within it."""
        layer, moves = self._layer, list[Move]()
        for place, first in zip(self._holding.tolist(), self._holding_layers.tolist(), strict=True):
            moves += Move(first + layer.on, place), *layer.moves_from(first, int(self._changes.holders[place]))
            if self._changes.families[place] == self._row["first_family"]:
                moves.append(Move(first + layer.initial, int(self._layers[-1]) + layer.initial, kind=MoveKind.GO_ON))
        return moves

    def _changeovers(self) -> Integers:
        """Where most of the matrix is its columns' longest and dearest, those are one move each, from a *hub*.

        A path that goes by the hub needlessly is no cheaper than one that idles and then takes the shorter changeover.
        """
        families, slots, fees, holders = self._changes
        rate = int(self._row["idle_rate"])
        sources = np.repeat(self._layers[:, None] + self._layer.on, len(families), axis=1)
        sources[self._holding, self._holding] = self._holding_layers + self._layer.on
        is_own = np.ones(slots.shape, bool)
        is_own[:-1] = ~(self._is_longest & self._has_hub)
        is_own[-1] = (holders < 0) | (families != self._row["first_family"])
        after = np.nonzero(is_own)[1]
        parts = [
            _changeover_moves(self._ready[after], sources[is_own], slots[is_own], rate, fees[is_own], holders[after])
        ]
        if self._has_hub:
            parts.append(np.array([Move(self._hub, first + self._layer.on) for first in self._layers[:-1].tolist()]))
            parts.append(_changeover_moves(self._ready, self._hub, slots[:-1].max(axis=0), rate, fees[:-1].max(axis=0)))
        return np.vstack(parts)


def _changeover_moves(
    target: ArrayLike, source: ArrayLike, slots: ArrayLike, rate: int, fee: ArrayLike, holder: ArrayLike = NOT_GIVEN
) -> Integers:
    """Rows of a Move's fields."""
    fields = target, source, slots, rate, MoveKind.CHANGE_OVER, ON, ON, NOT_GIVEN, fee, holder
    return np.stack(np.broadcast_arrays(*fields), axis=1)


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
    return Layer(max(number.values()) + 1, number[ON], number[row["last_state"]], initial, first_slot, moves)


def _state_numbers(slots: dict[tuple[int, int], int]) -> dict[int, int]:
    """From the slots of each transition, a number for each power state such that those of no slots lead upwards.

    An off state that is entered and left at once has the number of being on: it is only another rate for that.
    """
    off_states = sorted({source for source, _ in slots} - {ON})
    below = [state for state in off_states if not slots[state, ON] and slots[ON, state]]
    above = [state for state in off_states if slots[state, ON]]
    numbers = {state: number for number, state in enumerate([*below, ON, *above])}
    return dict.fromkeys(off_states, numbers[ON]) | numbers
