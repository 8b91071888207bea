"""Quality against time: the hypervolume that each method still lacks."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...analysis.convergence import History, histories, shortfalls_by_time
from ...model.front import Front
from ...model.words.phrases import counted
from ..wording import titled
from .canvas import Canvas, Entry, looks

# In percent. The axis is linear below this, so that it can show 0, and logarithmic above.
_LINEAR_BELOW = 0.1
# Our solvers report at once, and then not until 0.2 s. Between the two, they would look worse than they are.
_FIRST_FAIR_SECONDS = 0.25
# A record's seconds have four decimals.
_LEAST_SECONDS = 1e-4


def draw_convergence(canvas: Canvas, fronts: Mapping[str | None, Sequence[Front]]) -> None:
    """`fronts` are by instance. Each method has the median of its runs, within a band between their quartiles."""
    methods: dict[str, list[History]] = {}
    for own in fronts.values():
        for (algorithm, _), history in histories(own).items():
            methods.setdefault(algorithm, []).append(history)
    if not canvas.is_sized:
        canvas.figure.set_size_inches(8, 5)
    axes = canvas.figure.subplots()
    end = max(max(run.seconds[-1] for runs in methods.values() for run in runs), _LEAST_SECONDS)
    begin = _FIRST_FAIR_SECONDS if end > 2 * _FIRST_FAIR_SECONDS else _LEAST_SECONDS
    entries: list[Entry] = []
    for (algorithm, runs), look in zip(methods.items(), looks(len(methods)), strict=True):
        times, shortfalls = shortfalls_by_time(runs, begin)
        # A method that has ended keeps its front.
        times = np.append(times, end)
        low, median, high = np.percentile(100 * np.column_stack([shortfalls, shortfalls[:, -1]]), (25, 50, 75), axis=0)
        axes.fill_between(times, low, high, step="post", color=look.colour, alpha=0.2, linewidth=0)
        style = {"color": look.colour, "linestyle": look.dashes, "marker": look.marker, "markevery": [len(times) - 2]}
        (line,) = axes.step(times, median, where="post", clip_on=False, **style)
        entries.append((line, algorithm + (f" ({counted(len(runs), 'run')})" if len(runs) > 1 else "")))
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
    axes.set_ylim(0, max(1.2 * axes.dataLim.ymax, 1))
    first, last = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if last < 300 * first else (1,)))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("seconds")
    axes.set_ylabel("hypervolume lacking (%)")
    canvas.legend(entries)
    subject = "Quality against time"
    canvas.title(titled(subject, *fronts) if len(fronts) == 1 else f"{subject} ({len(fronts)} instances)")
