"""bpm-front: keep each run's best trade-offs, or pick one.

Writes the instance, then each run's non-dominated schedules by rising makespan, and its front record. The shards of a
run become one front. --deadline picks the cheapest schedule that is on time, --budget the fastest that it pays for,
and --knee the one where waiting stops paying well. --cheapest and --fastest pick an end of the front. Together, they
pick among the schedules within both limits. The exit code is 1 if a run has nothing within them.

A time is read in the instance's time zone, unless it has an offset.

Your own plan and that of bpm-baseline are no candidates beside other runs. After a pick, the front record has the one
point. Its keys `plan` or `baseline`, and `fastest`, keep the points that the views count the saving from.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...analysis.choice import narrowed, pick_point, pooled
from ...model.errors import InputError, NoScheduleError, log
from ...model.fields.scalars import Amount, number
from ...model.front import Front
from ...model.words.clock import Clock
from ...model.words.phrases import shown
from ...records.runs import Group, by_instance
from ...views.plant import Plant
from ...views.rivals import Rivals
from ..options import add_deadline_option, deadline_slot
from ..runner import Item, Tool, records


class Budget(NamedTuple):
    """An amount, and the currency written beside it, if any."""

    amount: Amount
    currency: str = ""


def budget(text: str) -> Budget:
    from ...importing.cells.numbers import parse_number

    with suppress(ValueError):
        return Budget(number(float(text), "budget"))
    try:
        value, currency = parse_number(text, None if "," in text else ".")
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not an amount, such as 1250.50 or '400 EUR'") from None
    return Budget(number(value, "budget"), currency)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--merge", action="store_true", help="pool all the runs on an instance into one")
    parser.add_argument("--label", metavar="NAME", help="the algorithm's name after --merge")
    parser.add_argument("--points", action="store_true", help="write front records without their schedules")
    add_deadline_option(parser)
    parser.add_argument("--budget", type=budget, metavar="COST", help="cost at most this: 400, or '400 EUR'")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--knee", action="store_true", help="the best compromise of time and cost")
    add("--cheapest", action="store_true", help="the schedule that costs least")
    add("--fastest", action="store_true", help="the schedule that ends first")


def run(options: Namespace) -> Iterator[Item]:
    if options.label and not options.merge:
        raise InputError("--label names the result of --merge; add --merge")
    picks = options.deadline is not None or options.budget is not None or any(_aims(options).values())
    for group in by_instance(records(options)):
        runs = group.candidates() if picks else list(group.runs.values())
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


def _aims(options: Namespace) -> dict[str, bool]:
    return {"knee": options.knee, "cheapest": options.cheapest, "fastest": options.fastest}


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


def _amount(group: Group, budget: Budget | None, where: str) -> Amount | None:
    if budget and budget.currency:
        from ...importing.cells.money import is_currency

        if not is_currency(budget.currency, own := group.instance.currency if group.instance else None):
            raise InputError(f"{where}: --budget is in {budget.currency}, and its costs are in {own or 'no currency'}")
    return budget and budget.amount


def _pick(group: Group, front: Front, options: Namespace) -> Front | NoScheduleError:
    clock = Clock.of(group.instance)
    where = f"instance {shown(group.name)}"
    slot, limit = deadline_slot(options.deadline, group.instance, group.name), _amount(group, options.budget, where)
    if point := pick_point(front.points, deadline=slot, budget=limit, **_aims(options)):
        picked = narrowed(front, point)
        remembered = Rivals(Plant(group.instance) if group.instance else None, group, front).remembered()
        return replace(picked, extra={**remembered, **picked.extra})
    # Only a whole proven front shows that no other schedule would do.
    found = "" if front.proven and not front.horizon else " found"
    if not front.points:
        cause = "there is no schedule to pick"
    elif on_time := pick_point(front.points, deadline=front.points[-1][0] if slot is None else slot):
        scope = "" if slot is None else " within the deadline"
        cause = f"the cheapest schedule{found}{scope} costs {on_time[1]}, over the budget of {limit}"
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
