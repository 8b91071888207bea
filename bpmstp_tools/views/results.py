"""Metrics and comparisons in the terminal. Their records are plain objects, so any key may be missing or odd."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..analysis.comparison import METRICS
from ..model.words.phrases import shown
from .table import Column, table_lines
from .terminal import BOLD, Terminal

Row = Mapping[str, Any]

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
    """A table of instances for each metric, then one of methods for each group and metric."""
    hidden = [key for key in _HIDDEN_AT_ZERO if not any(row.get("mean") for row in rows if row.get("metric") == key)]
    rows = [row for row in rows if row.get("metric") not in hidden] or rows
    for (metric,), part in _sorted_into((row for row in rows if "group" not in row), "metric").items():
        yield _instance_table(metric, part, terminal)
    tested = _sorted_into(tests, "group", "metric")
    groups = _sorted_into((row for row in rows if "group" in row), "group", "metric")
    for group, metric in groups or tested:
        yield _group_table(group, metric, groups.get((group, metric), []), tested.get((group, metric), []), terminal)


def _instance_table(metric: str, rows: Sequence[Row], terminal: Terminal) -> Iterator[str]:
    sign = terminal.glyphs("±", "+-")
    instances = [name for (name,) in _sorted_into(rows, "instance")]
    columns = [Column("instance", instances, is_names=True)]
    for (algorithm,), own in _sorted_into(rows, "algorithm").items():
        cells = {
            as_text(row.get("instance")): _metric(row.get("mean"), metric)
            + ("" if row.get("deviation") is None else f" {sign} {_metric(row['deviation'], metric)}")
            for row in own
        }
        columns.append(Column(algorithm, [cells.get(instance, "-") for instance in instances]))
    yield from terminal.wrap(metric, "mean over seeds", style=BOLD)
    yield from table_lines(columns, terminal)


def _group_table(
    group: str, metric: str, rows: Sequence[Row], tests: Sequence[Row], terminal: Terminal
) -> Iterator[str]:
    yield from terminal.wrap(metric, f"group {group}", style=BOLD)
    if rows:
        columns = [
            _column("instances", rows, "instances"),
            _column("runs", rows, "runs"),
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
        beaten = _sorted_into((pair for pair in pair_rows([test]) if pair["differ"]), "better")
        for (better,), pairs in beaten.items():
            first, *rest = (f"{as_text(pair['worse'])} ({_p_value(pair['p_value'])})" for pair in pairs)
            yield from terminal.wrap(f"{better} beats {first}", *rest)


def pair_rows(tests: Iterable[Row]) -> Iterator[Row]:
    """The pairs of friedman records, each on its own."""
    for test in tests:
        for pair in test["pairs"] if isinstance(test.get("pairs"), list) else ():
            match pair:
                case {"algorithms": [better, worse]}:
                    scope = {key: test.get(key) for key in ("group", "metric")}
                    yield (
                        scope
                        | {"better": better, "worse": worse}
                        | {key: pair.get(key) for key in ("p_value", "differ")}
                    )


def pairs_lines(tests: Sequence[Row], terminal: Terminal) -> Iterator[str]:
    rows = list(pair_rows(tests))
    names = [_names(rows, key) for key in ("group", "metric", "better", "worse")]
    verdicts = Column("differ", ["yes" if row["differ"] else "no" for row in rows])
    return table_lines([*names, _column("p", rows, "p_value", ".2g"), verdicts], terminal, len(names))
