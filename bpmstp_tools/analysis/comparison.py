"""Methods side by side: means over seeds by instance and by group, ranks, and the tests of Friedman and Wilcoxon."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .groups import EVERY_INSTANCE, InstanceGroup
from .ranks import Wilcoxon, friedman_test, rank_rows, wilcoxon_tests, without_noise

HIGHER_IS_BETTER = frozenset({"points", "hypervolume", "purity"})
METRICS = (
    "points", "hypervolume", "d_r", "purity", "spacing", "spread", "fm1", "fm2",
    "gap", "max_gap", "missed", "certified_gap", "seconds",
)  # fmt: skip
DEFAULT_ALPHA = 0.01


class Summary(NamedTuple):
    """One method's values on one instance, over its seeds."""

    runs: int
    mean: float
    variance: float | None

    @classmethod
    def of(cls, values: Sequence[float]) -> "Summary":
        runs = len(values)
        if min(values) == max(values):
            return cls(runs, values[0], 0.0 if runs > 1 else None)
        mean = math.fsum(values) / runs
        return cls(runs, mean, math.fsum((value - mean) ** 2 for value in values) / (runs - 1))


# instance -> algorithm -> summary
Summaries = dict[str, dict[str, Summary]]


def compare_methods(
    records: Iterable[Mapping[str, Any]],
    *,
    metrics: Sequence[str] = METRICS,
    groups: Sequence[InstanceGroup] = (EVERY_INSTANCE,),
    alpha: float | None = DEFAULT_ALPHA,
) -> Iterator[dict[str, Any]]:
    """The `comparison` and `friedman` records of some metrics `records`, each of which is one run.

    `metrics` are the keys to compare, and `groups` the sets of instances that are each ranked and tested.
    `alpha` is the significance level. With None there is no test, and SciPy is not needed.
    """
    values: dict[str, dict[str, dict[str, list[float]]]] = {
        metric: defaultdict(lambda: defaultdict(list)) for metric in metrics
    }
    for record in records:
        for metric, by_instance in values.items():
            if record.get(metric) is not None:
                by_instance[record["instance"]][record["algorithm"]].append(record[metric])
    summaries = {
        metric: {
            instance: {algorithm: Summary.of(runs) for algorithm, runs in methods.items()}
            for instance, methods in by_instance.items()
        }
        for metric, by_instance in values.items()
    }
    for metric, table in summaries.items():
        for instance, methods in table.items():
            for algorithm, summary in methods.items():
                head = {"type": "comparison", "instance": instance, "metric": metric, "algorithm": algorithm}
                yield head | _pooled([summary])
    for group in groups:
        for metric, table in summaries.items():
            members = {instance: methods for instance, methods in table.items() if group.holds(instance)}
            yield from _compare_group(group.name, metric, members, alpha)


def _pooled(summaries: Sequence[Summary]) -> dict[str, Any]:
    """Each instance weighs the same in the mean. The deviation is that between seeds, not between instances."""
    freedom = sum(summary.runs - 1 for summary in summaries)
    squares = math.fsum((summary.runs - 1) * (summary.variance or 0.0) for summary in summaries)
    return {
        "runs": sum(summary.runs for summary in summaries),
        "mean": math.fsum(summary.mean for summary in summaries) / len(summaries),
        "deviation": math.sqrt(squares / freedom) if freedom else None,
    }


def _compare_group(group: str, metric: str, table: Summaries, alpha: float | None) -> Iterator[dict[str, Any]]:
    algorithms = list(dict.fromkeys(algorithm for methods in table.values() for algorithm in methods))
    rows = []
    for algorithm in algorithms:
        own = [methods[algorithm] for methods in table.values() if algorithm in methods]
        head = {"type": "comparison", "group": group, "metric": metric, "algorithm": algorithm}
        rows.append(head | {"instances": len(own)} | _pooled(own))
    # Ranks mean something only on the instances that every method has a value for.
    complete = [methods for methods in table.values() if len(methods) == len(algorithms)]
    if len(algorithms) < 2 or not complete:
        yield from rows
        return
    sign = -1 if metric in HIGHER_IS_BETTER else 1
    scores = np.array([[sign * without_noise(methods[name].mean) for name in algorithms] for methods in complete])
    mean_ranks = rank_rows(scores).mean(axis=0)
    wins = (scores == scores.min(axis=1, keepdims=True)).sum(axis=0)
    for row, mean_rank, won in zip(rows, mean_ranks.tolist(), wins.tolist(), strict=True):
        row.update(ranked=len(complete), mean_rank=mean_rank, wins=won)
    if alpha is None or len(complete) < 2:
        yield from rows
        return
    test = friedman_test(scores, alpha)
    differ = (test.pair_p_values < alpha) & (test.p_value < alpha)
    for row, mean_rank, differs in zip(rows, mean_ranks, differ, strict=True):
        yield row | {"position": 1 + int(np.count_nonzero(differs & (mean_ranks < mean_rank)))}
    signed_ranks = wilcoxon_tests(scores)
    order = np.argsort(mean_ranks, kind="stable").tolist()
    yield {
        "type": "friedman",
        "group": group,
        "metric": metric,
        "instances": len(complete),
        "statistic": test.statistic,
        "p_value": test.p_value,
        "alpha": alpha,
        "critical_difference": test.critical_difference,
        "pairs": [
            {
                "algorithms": [algorithms[ahead], algorithms[behind]],
                "p_value": float(test.pair_p_values[ahead, behind]),
                "differ": bool(differ[ahead, behind]),
                "wilcoxon": _wilcoxon_keys(signed_ranks[frozenset((ahead, behind))], algorithms, alpha),
            }
            for place, ahead in enumerate(order)
            for behind in order[place + 1 :]
        ],
    }


def _wilcoxon_keys(test: Wilcoxon, algorithms: Sequence[str], alpha: float) -> dict[str, Any]:
    better = None if test.better is None else algorithms[test.better]
    return test._asdict() | {"better": better, "differ": test.holm_p_value < alpha}
