"""bpm-front: keep each run's best trade-offs, or pick one.

Writes the instance, then each run's non-dominated schedules by rising makespan, and its front record. The shards of a
run become one front. --deadline picks the cheapest schedule that is on time, --budget the fastest that it pays for,
and --knee the one where waiting stops paying well. Together, they pick among the schedules within both limits. The
exit code is 1 if a run has nothing within them.

A time is read in the instance's time zone, unless it has an offset. After a pick, the front record has the one point,
and the key `fastest` with the point that bpm-show counts the saving from.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from dataclasses import replace

from ...analysis.choice import narrowed, pick_point, pooled
from ...model.clock import Clock, Moment, parse_moment
from ...model.errors import InputError, NoScheduleError, log
from ...model.front import Front
from ...model.values import Amount, number, shown
from ...records.runs import Group, by_instance
from ..runner import Item, Tool, records


def deadline(text: str) -> int | Moment:
    try:
        return int(text) if text.strip().isdecimal() else parse_moment(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a slot, or a time such as '2025-10-27 18:00'") from None


def budget(text: str) -> Amount:
    try:
        return number(float(text), "budget")
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not an amount, such as 1250.50") from None


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--merge", action="store_true", help="pool all the runs on an instance into one")
    parser.add_argument("--label", metavar="NAME", help="the algorithm's name after --merge")
    parser.add_argument("--points", action="store_true", help="write front records without their schedules")
    parser.add_argument(
        "--deadline", type=deadline, metavar="WHEN", help="finish by a slot, or a time such as '2025-10-27 18:00'"
    )
    parser.add_argument("--budget", type=budget, metavar="COST", help="cost at most this, in the instance's money")
    parser.add_argument("--knee", action="store_true", help="the best compromise of time and cost")


def run(options: Namespace) -> Iterator[Item]:
    if options.label and not options.merge:
        raise InputError("--label names the result of --merge; add --merge")
    picks = options.deadline is not None or options.budget is not None or options.knee
    for group in by_instance(records(options)):
        runs = list(group.runs.values())
        fronts = [group.front(run) for run in runs] if not options.merge else [pooled(group, runs)] if runs else []
        if group.instance and not runs:
            message = f"instance {shown(group.name)} has no schedule; pipe it through a solver first"
            if picks:
                yield NoScheduleError(message)
            else:
                log.warning("%s", message)
        if picks:
            outcomes = [_pick(group, front, options) for front in fronts]
            yield from (outcome for outcome in outcomes if not isinstance(outcome, Front))
            fronts = [outcome for outcome in outcomes if isinstance(outcome, Front)]
        if group.instance and (fronts or not picks):
            yield group.instance
        for front in fronts:
            yield from _records(replace(front, algorithm=options.label) if options.label else front, options.points)
        yield from group.others


def _records(front: Front, points_only: bool) -> Iterator[Item]:
    lacking = len(front.points) - len(front.schedules)
    if not points_only and not lacking:
        yield from (schedule.relabel(algorithm=front.algorithm, seed=front.seed) for schedule in front.schedules)
    elif not points_only and front.schedules:
        # A reader takes a run's points from its schedules, so writing some would hide the other points.
        log.warning(
            "instance %s: %d of the pooled points came without a schedule, so only the points are written",
            *(shown(front.instance), lacking),
        )
    yield front


def _pick(group: Group, front: Front, options: Namespace) -> Front | NoScheduleError:
    clock = Clock.of(group.instance)
    where = f"instance {shown(group.name)}"
    slot = options.deadline
    if slot is not None and not isinstance(slot, int):
        if clock is None:
            raise InputError(f"{where} has no start and slot_minutes; give --deadline as a number of slots")
        try:
            slot = clock.slots_until(slot)
        except InputError as error:
            raise InputError(f"{where}: --deadline: {error}") from None
    if point := pick_point(front.points, deadline=slot, budget=options.budget, knee=options.knee):
        return narrowed(front, point)
    # Only a whole proven front shows that no other schedule would do.
    found = "" if front.proven and not front.horizon else " found"
    if not front.points:
        cause = "there is no schedule to pick"
    elif on_time := pick_point(front.points, deadline=front.points[-1][0] if slot is None else slot):
        scope = "" if slot is None else " within the deadline"
        cause = f"the cheapest schedule{found}{scope} costs {on_time[1]}, over the budget of {options.budget}"
    else:
        end = front.points[0][0]
        when = f" ({clock.label(end)})" if clock else ""
        cause = f"the fastest schedule{found} ends at slot {end}{when}, past the deadline"
    return NoScheduleError(f"{where}, {front.algorithm}: {cause}")


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("the trade-offs as a table", "bpm-gen --jobs 20 | bpm-sgs | bpm-front | bpm-show"),
        ("one plan, as a chart", "bpm-gen --jobs 20 | bpm-sgs | bpm-front --knee | bpm-show"),
    ),
)
