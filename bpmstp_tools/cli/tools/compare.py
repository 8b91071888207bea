"""bpm-compare: compare methods over seeds and instances.

Reads metrics records. For each metric it writes every method's mean and deviation over seeds, by instance and by
group. For each group it adds mean ranks, the Friedman test, and for each pair of methods Nemenyi's test and a paired
Wilcoxon test with Holm's correction. bpm-show prints them.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from typing import Any

from ...analysis.comparison import DEFAULT_ALPHA, METRICS, compare_methods
from ...analysis.groups import EVERY_INSTANCE, InstanceGroup
from ...model.errors import InputError, log
from ...model.fields.scalars import number, text
from ...model.words.phrases import shown
from ..options import add_markup_options
from ..output import write_file
from ..pictures import format_of, quieten_matplotlib
from ..runner import Item, Tool, notice_error, records

# Up to this value, the square of a deviation stays finite.
LARGEST_VALUE = 1e150


def group(argument: str) -> InstanceGroup:
    try:
        return InstanceGroup.parse(argument)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def level(argument: str) -> float:
    try:
        if 1e-6 <= float(argument) <= 0.5:
            return float(argument)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{argument!r} is not a significance level from 0.000001 to 0.5")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--group",
        type=group,
        action="append",
        metavar="NAME=WHICH",
        help="instances by name, range or pattern, as in mls=31-60 or a='x-*,y-*'; may be repeated (default: all)",
    )
    parser.add_argument("--metric", action="append", metavar="KEY,...", help="the keys to compare (default: all)")
    parser.add_argument("--groups-only", action="store_true", help="leave out the records of single instances")
    parser.add_argument(
        "--alpha", type=level, default=DEFAULT_ALPHA, metavar="P", help="significance level (default: %(default)s)"
    )
    parser.add_argument("--no-test", action="store_true", help="means and ranks only, which need no SciPy")
    parser.add_argument(
        "--diagram", metavar="FILE", help="also draw the critical-difference diagrams, as FILE.png, .svg or .pdf"
    )
    add_markup_options(parser.add_mutually_exclusive_group().add_argument, "tables, in place of records,")


def run(options: Namespace) -> Iterator[Item]:
    if options.diagram is not None and options.no_test:
        raise InputError("--diagram shows the test, so it does not go with --no-test")
    file_format = None if options.diagram is None else format_of(options.diagram)
    results = []
    for record in _compared(options):
        if record["type"] in ("comparison", "friedman"):
            results.append(record)
        if not options.markup:
            yield record
        else:
            notice_error(record, options)
    if options.markup:
        yield _tables(results, options.markup)
    if file_format:
        write_file(options.diagram, _diagram(results, file_format))


def _tables(results: Sequence[dict[str, Any]], markup: str) -> bytes:
    from ...views.results import comparison_blocks
    from ...views.table import spaced
    from ...views.terminal import Terminal

    rows, tests = ([record for record in results if record["type"] == kind] for kind in ("comparison", "friedman"))
    lines = spaced(comparison_blocks(rows, tests, Terminal.of_document(markup)))
    return "".join(f"{line}\n" for line in lines).encode()


def _diagram(results: Sequence[dict[str, Any]], file_format: str) -> bytes:
    quieten_matplotlib()
    from ...views.plots.canvas import render
    from ...views.plots.ranks import draw_ranks

    return render(lambda canvas: draw_ranks(canvas, results), file_format)


def _compared(options: Namespace) -> Iterator[dict[str, Any]]:
    """The records to pass on, and then those of the comparison."""
    asked = list(dict.fromkeys(key.strip() for keys in options.metric or () for key in keys.split(",")))
    metrics, groups = asked or METRICS, options.group or [EVERY_INSTANCE]
    if len({one.name for one in groups}) < len(groups):
        raise InputError("two groups have one name; join them with a comma, as in a=1-10,21-30")
    stream = records(options)
    # Keyed by content, so that a file given twice counts once.
    runs: dict[tuple[object, ...], dict[str, Any]] = {}
    has_other_input = has_comparison = False
    doubted = {"comparison", "friedman"}
    for record in stream:
        if not isinstance(record, dict):
            has_other_input = True
        elif record["type"] == "metrics":
            try:
                checked = _checked(record, metrics)
                runs[*checked.values(), shown(record.get("seconds"))] = checked
            except InputError as error:
                yield options.refusals.refuse(error.within("metrics"), stream.where)
        else:
            has_comparison |= record["type"] == "comparison"
            if record["type"] not in doubted and any(key in record for key in metrics):
                doubted.add(record["type"])
                log.warning(
                    '%s: not compared, as its type is %s and not "metrics"', stream.where, shown(record["type"])
                )
            yield record
    if runs:
        _review(list(runs.values()), asked, groups)
    elif has_other_input:
        raise InputError("the input has no metrics records; pipe it through bpm-metrics first")
    elif has_comparison:
        log.warning("the input is a comparison, and is passed on whole; to compare anew, give its metrics records")
    for result in compare_methods(
        runs.values(), metrics=metrics, groups=groups, alpha=None if options.no_test else options.alpha
    ):
        if "group" in result or not options.groups_only:
            yield result


def _checked(record: dict[str, Any], metrics: Sequence[str]) -> dict[str, Any]:
    names = {key: "unknown" if record.get(key) is None else text(record[key], key) for key in ("instance", "algorithm")}
    values = {key: None if record.get(key) is None else number(record[key], key, LARGEST_VALUE) for key in metrics}
    return values | names | {"seed": None if record.get("seed") is None else shown(record["seed"])}


def _review(runs: Sequence[dict[str, Any]], asked: Sequence[str], groups: Sequence[InstanceGroup]) -> None:
    """Refuse a metric that has no values, and warn of what would make the comparison misleading."""
    for key in asked:
        if key in ("instance", "algorithm", "seed") or all(run[key] is None for run in runs):
            hint = "it needs bpm-metrics --reference or --bound" if key in METRICS else f"try {', '.join(METRICS)}"
            raise InputError(f"no metrics record has a value for {shown(key)}; {hint}")
    seeded = [(run["instance"], run["algorithm"], run["seed"]) for run in runs if run["seed"] is not None]
    if repeats := len(seeded) - len(set(seeded)):
        log.warning(
            "%d records repeat an instance, algorithm and seed with other values; each counts as a run", repeats
        )
    methods: dict[str, set[str]] = {}
    for run in runs:
        methods.setdefault(run["instance"], set()).add(run["algorithm"])
    for one in groups:
        members = [names for instance, names in methods.items() if one.holds(instance)]
        if not members:
            log.warning("group %s holds no instance of the input", shown(one.name))
        elif lacking := set.union(*members) - set.intersection(*members):
            log.warning(
                "group %s: %s did not run on every instance, so its means cover fewer; ranks use the common ones",
                *(shown(one.name), ", ".join(sorted(lacking))),
            )


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        (
            "does Exchange Search help?",
            "bpm-gen --jobs 20 --count 12 | bpm-sgs | bpm-es --keep | bpm-metrics | bpm-compare | bpm-show",
        ),
        (
            "a table and a diagram for a paper",
            "bpm-gen --jobs 20 --count 12 | bpm-sgs | bpm-es --keep | bpm-metrics | "
            "bpm-compare --metric gap --groups-only --latex --diagram ranks.pdf",
        ),
    ),
)
