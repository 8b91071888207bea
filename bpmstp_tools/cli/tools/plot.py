"""bpm-plot: draw fronts, a schedule or attainment as PNG, SVG or PDF.

  front     each run's front, and the lower bound if there is one
  gantt     one schedule under the prices and the load; of several, the knee
  eaf       what each method attains over its seeds: best, median and worst
  eaf-diff  where one of two methods attains more often than the other

Under a plant's Gantt chart are each resource's use, the peak, the parts of the bill, and what has moved. A bar has the
shade of the mean price that it pays or, where jobs are linked, the colour of its order.

The name after -o sets the format. It needs matplotlib, from the plot extra.
"""

import logging
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...analysis.choice import knee_point
from ...model.archive import Archive
from ...model.errors import InputError, log
from ...model.schedule import Schedule
from ...model.words.phrases import listing, shown
from ...records.runs import Group, by_instance
from ..options import whole_number
from ..process import collect_rarely
from ..runner import Item, Tool, records

FORMATS = ("png", "svg", "pdf")


def inches(text: str) -> tuple[float, float]:
    try:
        across, down = map(float, text.lower().split("x"))
        if 2 <= across <= 40 and 2 <= down <= 40:
            return across, down
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a width and a height of 2 to 40 inches, such as 9x6")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("picture", choices=("front", "gantt", "eaf", "eaf-diff"), help="what to draw")
    parser.add_argument("--instance", metavar="NAME", help="the instance to draw, if the input has several")
    parser.add_argument("--algorithm", action="append", metavar="NAME", help="only this method; may be repeated")
    parser.add_argument("--title", metavar="TEXT", help="the title; '' for none")
    parser.add_argument("--size", type=inches, metavar="WxH", help="in inches (default: to suit the picture)")
    parser.add_argument("--dpi", type=whole_number(30, 600), default=150, metavar="N", help="of a PNG (default: 150)")
    parser.add_argument("--format", choices=FORMATS, help="for stdout, or a file with another ending")


def run(options: Namespace) -> Iterator[Item]:
    collect_rarely()
    file_format = _format(options)
    group = _only_group(by_instance(records(options)), options.instance)
    _keep_algorithms(group, options.algorithm)
    subject = _only_schedule(group) if options.picture == "gantt" else _with_fronts(group, options.picture)
    # matplotlib's notes on fonts and caches are not this tool's messages.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    from ...views.plots import attainment, canvas, front, gantt

    drawers: dict[str, Callable[[canvas.Canvas, Any], None]] = {
        "front": front.draw_fronts,
        "gantt": gantt.draw_gantt,
        "eaf": attainment.draw_attainment,
        "eaf-diff": attainment.draw_attainment_difference,
    }
    draw = drawers[options.picture]
    yield canvas.render(
        lambda blank: draw(blank, subject), file_format, size=options.size, dpi=options.dpi, title=options.title
    )


def _format(options: Namespace) -> str:
    to_stdout = options.output in (None, "-")
    if to_stdout and (os.isatty(1) or not options.format):
        raise InputError("name the picture with -o FILE.png, .svg or .pdf, or give --format and redirect stdout")
    file_format: str = options.format or os.path.splitext(options.output)[1][1:].lower()
    if file_format not in FORMATS:
        raise InputError(f"{options.output}: the name must end in .png, .svg or .pdf, unless --format is given")
    return file_format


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


def _keep_algorithms(group: Group, wanted: list[str] | None) -> None:
    """Keep only the runs of the wanted algorithms, in the order in which they were named."""
    present = list(dict.fromkeys(run.algorithm for run in group.runs.values()))
    for name in wanted or ():
        if name not in present:
            raise InputError(f"--algorithm: there is no run of {shown(name)}, only of {listing(present, 8)}")
    group.runs = {key: run for name in wanted or present for key, run in group.runs.items() if run.algorithm == name}


def _with_fronts(group: Group, picture: str) -> Group:
    methods = list(dict.fromkeys(run.algorithm for run in group.runs.values()))
    if not any(run.points for run in group.runs.values()):
        raise InputError(f"instance {shown(group.name)} has no points to draw")
    if picture == "eaf-diff" and len(methods) != 2:
        raise InputError(f"eaf-diff needs two methods, and the input has {listing(methods, 8)}; see --algorithm")
    return group


def _only_schedule(group: Group) -> Schedule:
    runs = group.runs.values()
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
        ("a plan for the wall", "bpm-gen --jobs 20 | bpm-sgs | bpm-front --knee | bpm-plot gantt -o plan.pdf"),
    ),
)
