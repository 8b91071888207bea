"""Metrics and comparisons in the terminal. Their records are plain objects, so any key may be missing or odd."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..analysis.comparison import METRICS
from ..model.words.phrases import shown
from .table import Column, table_lines
from .terminal import BOLD, Terminal

Row = Mapping[str, Any]
# The better method, the worse one, and the p-value.
_Win = tuple[object, object, object]
# The key of a pair's Wilcoxon test that each of these columns has.
WILCOXON_COLUMNS = {
    "wilcoxon_p_value": "p_value",
    "holm_p_value": "holm_p_value",
    "wilcoxon_better": "better",
    "wilcoxon_differ": "differ",
}

_SHARES = frozenset({"gap", "max_gap", "certified_gap", "fm1", "fm2"})
_FORMATS = {"points": ".2f", "missed": ".2f", "seconds": ".3f", "purity": ".3f", "spread": ".3f"}
# These are zero for every method but a faulty one.
_HIDDEN_AT_ZERO = ("fm1", "fm2")


def as_text(value: object, missing: str = "-") -> str:
    return missing if value is None else value if isinstance(value, str) else shown(value)


def _figure(value: object, style: str) -> str:
    return format(value, "z" + style) if style and type(value) in (int, float) else as_text(value)


def _metric(value: object, metric: str) -> str:
    if metric in ("points", "missed") and type(value) is int:
        return str(value)
    return _figure(value, ".3%" if metric in _SHARES else _FORMATS.get(metric, ".4f"))


def _p_value(value: object) -> str:
    """Further out, the tail of the studentized range is lost in rounding."""
    return "p < 1e-12" if isinstance(value, int | float) and value < 1e-12 else f"p = {_figure(value, '.2g')}"


def _column(title: str, rows: Sequence[Row], key: str, style: str = ".0f") -> Column:
    return Column(title, [_figure(row.get(key), style) for row in rows])


def _names(rows: Sequence[Row], key: str) -> Column:
    return Column(key, [as_text(row.get(key)) for row in rows], is_names=True)


def _filled(columns: Iterable[Column]) -> list[Column]:
    return [column for column in columns if set(column.cells) != {"-"}]


def metrics_lines(rows: Sequence[Row], terminal: Terminal) -> Iterator[str]:
    keys = [_names(rows, "instance"), _names(rows, "algorithm"), *_filled([_column("seed", rows, "seed", "")])]
    figures = (
        Column(metric, [_metric(row.get(metric), metric) for row in rows])
        for metric in METRICS
        if metric not in _HIDDEN_AT_ZERO or any(row.get(metric) for row in rows)
    )
    return table_lines(keys + _filled(figures), terminal, len(keys))


def _sorted_into(rows: Iterable[Row], *keys: str) -> dict[tuple[str, ...], list[Row]]:
    heaps: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        heaps.setdefault(tuple(as_text(row.get(key)) for key in keys), []).append(row)
    return heaps


def comparison_blocks(rows: Sequence[Row], tests: Sequence[Row], terminal: Terminal) -> Iterator[Iterable[str]]:
    """A table of instances for each metric, then one of methods for each group and metric.

    In a document, each group's means on all the metrics come together in one table too.
    """
    hidden = [key for key in _HIDDEN_AT_ZERO if not any(row.get("mean") for row in rows if row.get("metric") == key)]
    rows = [row for row in rows if row.get("metric") not in hidden] or rows
    for (metric,), part in _sorted_into((row for row in rows if "group" not in row), "metric").items():
        yield _means_table(metric, part, "instance", terminal)
    tested = _sorted_into(tests, "group", "metric")
    groups = _sorted_into((row for row in rows if "group" in row), "group", "metric")
    for (group,), own in _sorted_into((row for row in rows if "group" in row), "group").items():
        if terminal.markup and len(_sorted_into(own, "metric")) > 1:
            yield _means_table(f"all metrics, group {group}", own, "metric", terminal)
    for group, metric in groups or tested:
        yield _group_table(group, metric, groups.get((group, metric), []), tested.get((group, metric), []), terminal)


def _means_table(title: str, rows: Sequence[Row], key: str, terminal: Terminal) -> Iterator[str]:
    """A row for each value of `key`, and a column for each method."""
    sign = terminal.glyphs("±", "+-")

    def cell(row: Row) -> str:
        figures = [row.get("mean"), *([] if row.get("deviation") is None else [row["deviation"]])]
        return f" {sign} ".join(_metric(figure, as_text(row.get("metric"))) for figure in figures)

    names = [name for (name,) in _sorted_into(rows, key)]
    columns = [Column(key, names, is_names=True)]
    for (algorithm,), own in _sorted_into(rows, "algorithm").items():
        cells = {as_text(row.get(key)): cell(row) for row in own}
        columns.append(Column(algorithm, [cells.get(name, "-") for name in names]))
    yield from terminal.wrap(title, "mean over seeds", style=BOLD)
    yield from table_lines(columns, terminal)


def _group_table(
    group: str, metric: str, rows: Sequence[Row], tests: Sequence[Row], terminal: Terminal
) -> Iterator[str]:
    counts = [_column(key, rows, key) for key in ("instances", "runs")]
    # A page is narrower than a terminal, so there a count that all the methods share goes into the heading.
    shared = [column for column in _filled(counts) if terminal.markup and len(set(column.cells)) == 1]
    yield from terminal.wrap(metric, f"group {group}", *(f"{it.cells[0]} {it.title}" for it in shared), style=BOLD)
    if rows:
        columns = [
            *(column for column in counts if column not in shared),
            *(Column(key, [_metric(row.get(key), metric) for row in rows]) for key in ("mean", "deviation")),
            _column("best on", rows, "wins"),
            _column("mean rank", rows, "mean_rank", ".2f"),
            _column("position", rows, "position"),
        ]
        yield from table_lines([_names(rows, "algorithm"), *_filled(columns)], terminal)
    for test in tests:
        yield from terminal.wrap(
            f"Friedman test on {as_text(test.get('instances'))} instances: {_p_value(test.get('p_value'))}",
            f"critical difference {_figure(test.get('critical_difference'), '.2f')} "
            f"at alpha {as_text(test.get('alpha'))}",
        )
        pairs = list(pair_rows([test]))
        wins = [(pair["better"], pair["worse"], pair["p_value"]) for pair in pairs if pair["differ"]]
        yield from _wins("Nemenyi's test, which gives the positions", wins, terminal)
        if any(pair["holm_p_value"] is not None for pair in pairs):
            wins = [_wilcoxon_win(pair) for pair in pairs if pair["wilcoxon_differ"]]
            yield from _wins("Wilcoxon's test with Holm's correction", wins, terminal)


def _wilcoxon_win(pair: Row) -> _Win:
    loser = pair["worse"] if pair["wilcoxon_better"] == pair["better"] else pair["better"]
    return pair["wilcoxon_better"], loser, pair["holm_p_value"]


def _wins(test: str, wins: Sequence[_Win], terminal: Terminal) -> Iterator[str]:
    yield from terminal.wrap(f"by {test}{':' if wins else ', no difference shows; more instances may show one'}")
    for better in dict.fromkeys(as_text(win[0]) for win in wins):
        first, *rest = (f"{as_text(worse)} ({_p_value(p)})" for own, worse, p in wins if as_text(own) == better)
        yield from terminal.wrap(f"{better} beats {first}", *rest)


def pair_rows(tests: Iterable[Row]) -> Iterator[Row]:
    """The pairs of friedman records, each on its own."""
    for test in tests:
        for pair in test["pairs"] if isinstance(test.get("pairs"), list) else ():
            match pair:
                case {"algorithms": [better, worse]}:
                    signed = pair["wilcoxon"] if isinstance(pair.get("wilcoxon"), dict) else {}
                    yield {
                        **{key: test.get(key) for key in ("group", "metric")},
                        "better": better,
                        "worse": worse,
                        **{key: pair.get(key) for key in ("p_value", "differ")},
                        **{column: signed.get(key) for column, key in WILCOXON_COLUMNS.items()},
                    }


def pairs_lines(tests: Sequence[Row], terminal: Terminal) -> Iterator[str]:
    rows = list(pair_rows(tests))
    names = [_names(rows, key) for key in ("group", "metric", "better", "worse")]
    verdicts = Column("differ", ["yes" if row["differ"] else "no" for row in rows])
    winners = ["-" if row["holm_p_value"] is None else _wilcoxon_verdict(row) for row in rows]
    signed_ranks = [
        _column("Wilcoxon p", rows, "wilcoxon_p_value", ".2g"),
        _column("Holm p", rows, "holm_p_value", ".2g"),
        Column("Wilcoxon winner", winners, is_names=True),
    ]
    columns = [*names, _column("Nemenyi p", rows, "p_value", ".2g"), verdicts, *_filled(signed_ranks)]
    return table_lines(columns, terminal, len(names))


def _wilcoxon_verdict(pair: Row) -> str:
    return as_text(pair["wilcoxon_better"]) if pair["wilcoxon_differ"] else "neither"
