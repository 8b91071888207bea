"""bpm-plot: draw fronts, a schedule, savings or a comparison as PNG, SVG or PDF.

  front        each run's front, and the lower bound if there is one
  gantt        one schedule under the prices and the load; of several, the knee
  eaf          what each method attains over its seeds: best, median and worst
  eaf-diff     where one of two methods attains more often than the other
  convergence  quality against time, from the progress records of --stream and the fronts
  savings      each week's saving, and the total by the bill's parts, from bpm-savings
  ranks        a critical-difference diagram of each test of bpm-compare

Convergence is the share of the hypervolume of all the runs together that a run still lacks. Over seeds and instances,
each method has its median, within a band between the quartiles.

With your own plan or a baseline in the input, the fronts and the Gantt chart give the saving against it.

Under a plant's Gantt chart are each resource's use, the peak, the parts of the bill, and what has moved. A bar has the
shade of the mean price that it pays or, where jobs are linked, the colour of its order. Where machines have
capacities, each load is one bar, filled with a layer for each job by its size, and the site's load is labelled power.

The name after -o sets the format. It needs matplotlib, from the plot extra.
"""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from ...analysis.choice import knee_point
from ...model.archive import Archive
from ...model.errors import InputError, log
from ...model.front import Front
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...model.words.phrases import listing, shown
from ...records.bursts import front_of, is_progress
from ...records.codec import Record
from ...records.runs import Group, by_instance, run_key
from ...records.savings import Saving, is_saving
from ...views.plant import Plant
from ...views.rivals import Rivals
from ...views.saving_tables import Tally, tallies_of
from ..options import whole_number
from ..pictures import FORMATS, format_of, quieten_matplotlib
from ..process import collect_rarely
from ..runner import Item, Tool, viewed_records


def inches(text: str) -> tuple[float, float]:
    try:
        across, down = map(float, text.lower().split("x"))
        if 2 <= across <= 40 and 2 <= down <= 40:
            return across, down
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a width and a height of 2 to 40 inches, such as 9x6")


def configure(parser: ArgumentParser) -> None:
    pictures = "front", "gantt", "eaf", "eaf-diff", "convergence", "savings", "ranks"
    parser.add_argument("picture", choices=pictures, help="what to draw")
    parser.add_argument("--instance", metavar="NAME", help="the instance to draw, if the input has several")
    parser.add_argument("--algorithm", action="append", metavar="NAME", help="only this method; may be repeated")
    parser.add_argument("--metric", metavar="KEY", help="for ranks, only the diagrams of this metric")
    parser.add_argument("--title", metavar="TEXT", help="the title; '' for none")
    parser.add_argument("--size", type=inches, metavar="WxH", help="in inches (default: to suit the picture)")
    parser.add_argument("--dpi", type=whole_number(30, 600), default=150, metavar="N", help="of a PNG (default: 150)")
    parser.add_argument("--format", choices=FORMATS, help="for stdout, or a file with another ending")


def run(options: Namespace) -> Iterator[Item]:
    collect_rarely()
    file_format = _format(options)
    subject = _subject(options)
    quieten_matplotlib()
    from ...views.plots import attainment, canvas, convergence, front, gantt, ranks, savings

    drawers: dict[str, Callable[[canvas.Canvas, Any], None]] = {
        "front": front.draw_fronts,
        "gantt": lambda blank, chosen: gantt.draw_gantt(blank, *chosen),
        "eaf": attainment.draw_attainment,
        "eaf-diff": attainment.draw_attainment_difference,
        "convergence": convergence.draw_convergence,
        "savings": savings.draw_savings,
        "ranks": ranks.draw_ranks,
    }
    draw = drawers[options.picture]
    yield canvas.render(
        lambda blank: draw(blank, subject), file_format, size=options.size, dpi=options.dpi, title=options.title
    )


def _format(options: Namespace) -> str:
    to_stdout = options.output in (None, "-")
    if to_stdout and (os.isatty(1) or not options.format):
        raise InputError("name the picture with -o FILE.png, .svg or .pdf, or give --format and redirect stdout")
    return options.format or format_of(options.output, ", unless --format is given")


def _subject(options: Namespace) -> object:
    """What the picture's function draws."""
    if options.metric is not None and options.picture != "ranks":
        raise InputError("--metric picks among the diagrams of ranks")
    if options.picture == "convergence":
        return _timed_fronts(viewed_records(options, bursts="progress"), options)
    if options.picture == "ranks":
        if options.instance or options.algorithm:
            raise InputError("ranks are of whole groups and all their methods; choose those before bpm-compare")
        plain = (record for record in viewed_records(options) if isinstance(record, dict))
        return [record for record in plain if options.metric in (None, record.get("metric"))]
    if options.picture == "savings":
        return _only_tally(viewed_records(options), options)
    group = _only_group(by_instance(viewed_records(options)), options.instance)
    wanted = _algorithms([run.algorithm for run in group.runs.values()], options.algorithm)
    chosen = replace(group, runs={key: run for name in wanted for key, run in group.runs.items() if key[0] == name})
    if options.picture != "gantt":
        return _with_fronts(chosen, options.picture)
    schedule = _only_schedule(chosen)
    return schedule, Rivals(Plant(schedule.instance), group, group.front(group.runs[run_key(schedule)]))


def _only_tally(records: Iterable[Record], options: Namespace) -> Tally:
    if options.algorithm:
        raise InputError("savings are of the plans that bpm-savings has compared; choose the methods before it")
    savings = [Saving.from_dict(record) for record in records if isinstance(record, dict) and is_saving(record)]
    if not savings:
        raise InputError("the input has no savings records; they come from bpm-savings")
    if options.instance is not None:
        names = [saving.instance for saving in savings if saving.instance]
        savings = [saving for saving in savings if saving.instance == options.instance]
        if not savings:
            raise InputError(f"--instance: there are savings only for {listing(names, 8)}")
    tally, *others = tallies_of(savings)
    if others or (tally.total is None and len(tally.singles) > 1):
        raise InputError("the input needs just one total; give the whole output of one run of bpm-savings")
    return tally


def _timed_fronts(records: Iterable[Record], options: Namespace) -> dict[str | None, list[Front]]:
    """For each instance, what its runs had found by each time: their progress records, and their final fronts."""
    fronts: list[Front] = []
    name, has_progress = None, False
    for record in records:
        if isinstance(record, Instance):
            name = record.name
        elif isinstance(record, dict) and is_progress(record):
            fronts.append(front_of(record, name))
            has_progress = True
        elif isinstance(record, Front) and record.seconds is not None:
            fronts.append(record)
    if not has_progress:
        raise InputError("the input has no progress records; they come from bpm-exact or bpm-lns with --stream")
    names = dict.fromkeys(front.instance for front in fronts if front.points)
    if options.instance is not None and options.instance not in names:
        raise InputError(f"--instance: there are points only for {listing([name or '' for name in names], 8)}")
    fronts = [front for front in fronts if options.instance in (None, front.instance)]
    by_name: dict[str | None, list[Front]] = {}
    for algorithm in _algorithms([run_key(front)[0] for front in fronts], options.algorithm):
        for front in fronts:
            if run_key(front)[0] == algorithm:
                by_name.setdefault(front.instance, []).append(front)
    if not (by_name := {name: own for name, own in by_name.items() if any(front.points for front in own)}):
        raise InputError("the input has no points to draw")
    return by_name


def _only_group(groups: Iterable[Group], wanted: str | None) -> Group:
    names, chosen = [], None
    for group in groups:
        if group.runs:
            names.append(group.name or "")
            if wanted in (None, group.name):
                chosen = group
    if not names:
        raise InputError("the input has no schedule and no front; it needs the output of a solver or of bpm-front")
    if chosen is None or (wanted is None and len(names) > 1):
        raise InputError(f"the input has runs on {listing(names, 8)}; choose one of them with --instance")
    return chosen


def _algorithms(of_runs: list[str], wanted: list[str] | None) -> list[str]:
    """The wanted ones in the order in which they were named, or else all."""
    present = list(dict.fromkeys(of_runs))
    for name in wanted or ():
        if name not in present:
            raise InputError(f"--algorithm: there is no run of {shown(name)}, only of {listing(present, 8)}")
    return list(dict.fromkeys(wanted or present))


def _with_fronts(group: Group, picture: str) -> Group:
    methods = list(dict.fromkeys(run.algorithm for run in group.runs.values()))
    if not any(run.points for run in group.runs.values()):
        raise InputError(f"instance {shown(group.name)} has no points to draw")
    if picture == "eaf-diff" and len(methods) != 2:
        raise InputError(f"eaf-diff needs two methods, and the input has {listing(methods, 8)}; see --algorithm")
    return group


def _only_schedule(group: Group) -> Schedule:
    runs = group.candidates()
    best = {schedule.point: schedule for schedule in Archive(one for run in runs for one in run.schedules)}
    partials = [schedule for run in runs for schedule in run.partials]
    point = knee_point(best)
    if point is None and not partials:
        raise InputError(f"instance {shown(group.name)} has only points; a Gantt chart needs a schedule")
    schedule = partials[0] if point is None else best[point]
    if not schedule.instance.job_count:
        raise InputError(f"instance {shown(group.name)} has no jobs to draw")
    if len(best) > 1:
        log.warning("drawing the knee of %d schedules; bpm-front --deadline or --budget picks another", len(best))
    return schedule


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("two methods' fronts", "bpm-gen --jobs 20 | bpm-sgs | bpm-es --keep | bpm-plot front -o front.png"),
        (
            "how fast a search improves, for a paper's column",
            "bpm-gen | bpm-lns --stream --time-limit 1 | bpm-plot convergence --size 3.4x2.4 -o time.pdf",
        ),
        ("a plan for the wall", "bpm-gen --jobs 20 | bpm-sgs | bpm-front --knee | bpm-plot gantt -o plan.pdf"),
    ),
)
