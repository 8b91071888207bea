"""bpm-metrics: measure each run's front.

Writes one metrics record a run, with its hypervolume, its gap to a reference and the other keys that bpm-records(5)
lists. The reference is --reference, or else the best points of all the runs on the instance. With one run and no
reference, the keys that compare are null. Gaps are fractions.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence

from ...analysis.scoring import Known, score
from ...model.errors import InputError, log
from ...model.fields.scalars import LARGEST_NUMBER
from ...model.instance import Instance
from ...model.words.phrases import shown
from ...records.runs import Group, by_instance
from ...records.spill import SpillStore
from ...records.stream import Stream
from ..runner import Item, Tool, records


def corner(text: str) -> tuple[float, float]:
    try:
        makespan, cost = map(float, text.split(","))
        if abs(makespan) < LARGEST_NUMBER and abs(cost) < LARGEST_NUMBER:
            return makespan, cost
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a makespan and a cost, such as 100,2500.5")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--reference", action="append", metavar="FILE", help="fronts or schedules to compare with; may be repeated"
    )
    parser.add_argument("--point", type=corner, metavar="M,C", help="give the raw hypervolume up to this corner")
    parser.add_argument(
        "--normalise",
        "--normalize",
        choices=("reference", "all"),
        default="reference",
        help="by the range of the reference (the default), or of all the compared fronts, as the thesis does",
    )
    parser.add_argument(
        "--bound", action="store_true", help="add certified_gap, from the lower bounds in the input or the reference"
    )


class References:
    """What the reference files know, by instance. A lone reference serves a run if either has no instance name."""

    def __init__(self, files: Sequence[str]) -> None:
        self._files = ", ".join(files)
        self._store: SpillStore[tuple[Instance | None, Known]] = SpillStore()
        for group in by_instance(Stream(files, bursts="none")):
            if group.runs:
                self._store.put(group.name, (group.instance, Known.of(group.runs.values())))
        self._names = list(self._store)
        if not self._names:
            raise InputError(f"{self._files}: the reference has no front and no schedule; solve its instances first")

    def of(self, group: Group) -> Known:
        name = self._names[0] if len(self._names) == 1 and None in (group.name, *self._names) else group.name
        instance, known = self._store.latest(name) if name in self._store else (None, Known())
        if instance and group.instance and instance != group.instance:
            raise InputError(f"{self._files}: its instance {shown(name)} is not the input's of that name; rename one")
        if not known.points:
            log.warning("%s has no points for instance %s, so nothing is compared", self._files, shown(group.name))
        return known


def run(options: Namespace) -> Iterator[Item]:
    if "-" in (options.reference or ()) and "-" in (options.files or "-"):
        raise InputError("the reference and the runs cannot both come from stdin; name a file for one")
    stream = records(options)
    references = References(options.reference) if options.reference else None
    for group in by_instance(stream):
        yield from group.others
        if group.runs:
            yield from _measure(group, references, options)
        elif group.instance:
            log.warning("instance %s has no run to measure; pipe it through a solver first", shown(group.name))


def _measure(group: Group, references: References | None, options: Namespace) -> Iterator[Item]:
    for run in group.runs.values():
        if sum(front.horizon is None for front in run.fronts) > 1:
            log.warning(
                "instance %s: several runs of %s with one seed are measured as one; give each its own --label",
                *(shown(group.name), shown(run.algorithm)),
            )
    own = Known.of(group.runs.values())
    given = references.of(group) if references else Known(own.points if len(group.runs) > 1 else ())
    bounds = own.bounds + given.bounds if options.bound else None
    if bounds == ():
        log.warning("instance %s has no lower bounds; add a run of bpm-exact to the input", shown(group.name))
    yield from score(group, given.points, corner=options.point, bounds=bounds, spans_all=options.normalise == "all")


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("two methods, one table", "bpm-gen --jobs 20 | bpm-sgs | bpm-es --keep | bpm-metrics | bpm-show"),
        (
            "a heuristic's distance from a lower bound",
            "bpm-gen --jobs 20 | bpm-sgs | bpm-exact --keep --time-limit 5 | bpm-metrics --bound",
        ),
    ),
)
