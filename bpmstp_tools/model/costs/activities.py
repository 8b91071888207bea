"""All that the machines do in a schedule, with each part's true cost. The parts add up to the schedule's cost."""

from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from ..constraints import Standby
from ..fields.lists import Slots
from ..fields.scalars import Amount
from ..fields.spans import Span, covered, spans_of
from ..instance import Instance
from ..scaling import Units, as_amount

Kind = Literal["job", "changeover", "idle", "switch on", "switch off", "off"]


class Activity(NamedTuple):
    """It draws `rate` in the spans `drawing`. A changeover has the `job` that follows it; the other pauses have none.

    Costs are integers: `true_money` turns them, or their sums, into money.
    """

    kind: Kind
    machine: int
    start: int
    end: int
    job: int | None
    rate: Amount
    drawing: tuple[Span, ...]
    energy_cost: int
    late_slots: int = 0
    late_cost: int = 0


def true_money(instance: Instance, cost: int) -> Amount:
    unit = _units(instance).unit
    return as_amount(cost * unit.numerator, unit.denominator)


def activities(instance: Instance, machine: Slots, start: Slots) -> Iterator[Activity]:
    """Those of a valid placement, machine by machine and in time order. Only a standby machine has any between jobs."""
    ends = instance.rules.runs(np.arange(instance.job_count, dtype=np.int32), machine, start)[1].tolist()
    starts, hosts = start.tolist(), machine.tolist()
    sequences: list[list[int]] = [[] for _ in instance.rates]
    for job in np.argsort(start, kind="stable").tolist():
        if hosts[job] >= 0:
            sequences[hosts[job]].append(job)
    is_open = cache(lambda closed: ~covered(closed, instance.slot_count))
    for host, jobs in enumerate(sequences):
        matrix, standby, closed = (instance.entry(key, host) for key in ("changeovers", "standby", "closed"))
        free, family = 0, None
        for job in jobs:
            first, end, following = starts[job], ends[job], instance.entry("families", job) or 0
            begin = first - (matrix[family][following] if matrix and family is not None else 0)
            if standby:
                yield from _pause(instance, host, standby, (free, begin), family is not None, True)
            if begin < first:
                yield _drawn(instance, "changeover", host, job, standby.idle_rate if standby else 0, [(begin, first)])
            spans = spans_of(is_open(closed)[first:end], first) if closed else [(first, end)]
            yield _job(instance, job, host, spans)
            free, family = end, following
        if standby:
            yield from _pause(instance, host, standby, (free, instance.slot_count), bool(jobs), False)


def _units(instance: Instance) -> Units:
    return instance.scaled.unrounded or instance.scaled.units


def _drawn(instance: Instance, kind: Kind, host: int, job: int | None, rate: Amount, spans: list[Span]) -> Activity:
    units = _units(instance)
    cost = units.rates[rate] * sum(units.prefix[end] - units.prefix[first] for first, end in spans) if rate else 0
    return Activity(kind, host, spans[0][0], spans[-1][1], job, rate, tuple(spans), cost)


def _job(instance: Instance, job: int, host: int, spans: list[Span]) -> Activity:
    of_mode = [mode.rate for mode in instance.entry("modes", job) or () if mode.machine == host]
    rate = next(it for it in (*of_mode, instance.entry("job_rates", job), instance.rates[host]) if it is not None)
    activity, due = _drawn(instance, "job", host, job, rate, spans), instance.entry("due", job)
    if due is None or activity.end <= due:
        return activity
    each = _units(instance).late_costs[instance.entry("late_costs", job)]
    return activity._replace(late_slots=activity.end - due, late_cost=each * (activity.end - due))


def _pause(instance: Instance, host: int, standby: Standby, span: Span, is_on: bool, ends_on: bool) -> list[Activity]:
    """A cheapest way through the machine's states, traced back from its end. State 0 is on."""
    (first, time), units = span, instance.scaled.units
    least = instance.rules.pause_table(host, first, time, is_on).tolist()
    moves: list[tuple[Kind, int, int, int, Amount]] = [("idle", 0, 0, 1, standby.idle_rate)]
    for state, off in enumerate(standby.off, 1):
        moves.append(("off", state, state, 1, off.rate))
        moves += (
            ("switch off", 0, state, off.down_slots, off.down_rate),
            ("switch on", state, 0, off.up_slots, off.up_rate),
        )
    # Of equal ways it takes one with few switches, as it stays in a state for as long as that is as cheap.
    moves.sort(key=lambda move: (move[1] != move[2], not move[3]))

    def way_back(state: int, seen: frozenset[int]) -> list[tuple[Kind, int, int, int, Amount]] | None:
        """The moves to an earlier time or to the start. Those of no slots could go round in a circle."""
        if (time, state) == (first, int(not is_on)):
            return []
        for move in moves:
            _, source, target, slots, rate = move
            if target == state and time - slots >= first and (slots or source not in seen):
                cost = units.rates[rate] * (units.prefix[time] - units.prefix[time - slots])
                if least[time - slots - first][source] + cost == least[time - first][state]:
                    rest = [] if slots else way_back(source, seen | {source})
                    if rest is not None:
                        return [move, *rest]
        return None

    steps: list[tuple[Kind, Amount, int, int]] = []
    state = int(not ends_on)
    while way := way_back(state, frozenset([state])):
        for kind, source, target, slots, rate in way:
            end = steps.pop()[3] if source == target and steps and steps[-1][:2] == (kind, rate) else time
            time, state = time - slots, source
            steps.append((kind, rate, time, end))
    return [_drawn(instance, kind, host, None, rate, [(begin, end)]) for kind, rate, begin, end in reversed(steps)]
