"""bpm-report: one HTML page on which to pick a plan, print it, and save it as CSV.

The page needs no server and no network, so it can be mailed. It shows the front in finish time and money, with its
bound. Pick a point, or type a deadline; a day alone means its end. The page's address keeps the plan and the deadline,
so it can be linked to. Of a very long front the page holds a part, which always has the plan for each day's end. It
says so if it lacks the cheapest plan for a deadline.

Several instances or runs in the input are what-ifs. They share one deadline: the typed one, or else the end of the plan
that was picked. Each what-if's cheapest plan by then is set beside the others, with its bill part by part and the
differences. Your own plan and the baseline are no what-ifs, but you can look at them.

The plan is drawn under the prices and the site's load, which give their values under the pointer. A bar gives its
details there too, and a click picks out its order. A bar too short for its name has the job's number, which is in the
sheets too. A click on a machine's name scrolls the chart to its next job.

The sheets cost each row at the plain prices. A table leads from their sum to the bill, with lines for idling, the base
load and what solar saved. The page also lists what has moved, the called-in shifts, and each order's carbon.

Where machines have capacities, each load is one bar, filled with a layer for each job by its size. A click on a layer
picks out that job's order in every load. The sheet of a machine or a day is then a loading list, and the site's load is
labelled power.

It prints on A4 landscape: the what-ifs, the chart, and then a sheet for each machine, day or order. The saved file is
what bpm-show --csv writes.
"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...model.errors import InputError
from ...records.runs import by_instance
from ...views.report.page import report_page
from ..process import collect_rarely
from ..runner import Item, Tool, viewed_records


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--title", default="Production plan", metavar="TEXT", help="(default: Production plan)")


def run(options: Namespace) -> Iterator[Item]:
    collect_rarely()
    if options.output in (None, "-") and os.isatty(1):
        raise InputError("name the page with -o FILE.html, or redirect stdout")
    if (suffix := os.path.splitext(options.output or "")[1].lower()) in (".pdf", ".csv", ".xlsx", ".png", ".svg"):
        raise InputError(f"cannot write {suffix} files; name an .html file, and print or save from the page")
    yield report_page(by_instance(viewed_records(options)), options.title)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(("a page for a front", "bpm-gen --jobs 20 | bpm-exact | bpm-report -o plan.html"),),
)
