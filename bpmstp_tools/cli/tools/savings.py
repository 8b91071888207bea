"""bpm-savings: what the best plan saves against the baseline or your own plan, and the total over many weeks.

For each instance, it takes the run named plan if there is one, and otherwise that of bpm-baseline. It compares that
with the cheapest other schedule that ends by --deadline. It writes a savings record with both plans' bills, part by
part, and their energy from the grid, peak and carbon. The last record is the total, and has the number of instances.

In the total, a peak charge counts once for each billing period, in full, on the highest peak of that period's
instances. So the total can differ from the sum of the weeks. A charge with no billing period counts for each instance.

An instance that lacks either plan is named and left out of the total, and the exit code is then 1.
bpm-show prints the records, and bpm-plot savings draws them.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...analysis.savings import SavingsTotal
from ...model.errors import NoScheduleError, log
from ...model.schedule import Schedule
from ...model.words.phrases import shown
from ...records.runs import REFERENCES, Group, by_instance
from ..options import add_deadline_option, deadline_slot
from ..runner import Item, Tool, records


def configure(parser: ArgumentParser) -> None:
    add_deadline_option(parser)


def run(options: Namespace) -> Iterator[Item]:
    total, skipped = SavingsTotal(), 0
    for group in by_instance(records(options)):
        yield from group.others
        if not (group.instance or group.runs):
            continue
        try:
            before, after = _plans(group, deadline_slot(options.deadline, group.instance, group.name))
        except NoScheduleError as lack:
            skipped += 1
            yield NoScheduleError(f"instance {shown(group.name)}: {lack}")
            continue
        yield total.add(before, after).to_dict()
    if total:
        yield total.total(skipped).to_dict()


def _plans(group: Group, deadline: int | None) -> tuple[Schedule, Schedule]:
    """The plans before and after. Raises NoScheduleError if either is missing."""
    if not (reference := group.reference()) or not reference.schedules:
        raise NoScheduleError(_why_no_reference(group))
    others = [one for run in group.runs.values() if run.algorithm != reference.algorithm for one in run.schedules]
    if not others:
        raise NoScheduleError(f"it has no schedule beside its {reference.algorithm}; add bpm-exact --keep")
    if not (on_time := [one for one in others if deadline is None or one.makespan <= deadline]):
        soonest = min(one.makespan for one in others)
        raise NoScheduleError(f"the fastest schedule ends at slot {soonest}, past the deadline at slot {deadline}")
    before = list(reference.schedules)[-1]
    if deadline is not None and before.makespan > deadline:
        log.warning("instance %s: its %s itself ends past the deadline", shown(group.name), reference.algorithm)
    return before, min(on_time, key=lambda schedule: (schedule.cost, schedule.makespan))


def _why_no_reference(group: Group) -> str:
    runs = group.runs.values()
    if any(key in front.extra for run in runs for front in run.fronts for key in REFERENCES):
        return "bpm-front has dropped the plan to compare with; leave bpm-front out, and give --deadline here"
    if reference := next((run for run in runs if run.algorithm in REFERENCES), None):
        return f"its {reference.algorithm} has no whole schedule to compare with"
    return "it has no plan to compare with; put bpm-baseline before the solver, and give the solver --keep"


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("one plan's saving", "bpm-gen --jobs 20 | bpm-baseline | bpm-sgs --keep | bpm-savings | bpm-show"),
        (
            "a picture of three instances and their total",
            "bpm-gen --jobs 20 --count 3 | bpm-baseline | bpm-sgs --keep | bpm-savings | bpm-plot savings -o year.png",
        ),
    ),
)
