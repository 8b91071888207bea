"""Critical-difference diagrams: mean ranks on a line, with a bar under the methods that do not differ."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from ...model.errors import InputError
from ...model.fields.scalars import number, text
from ..results import Row, as_text, pair_rows
from .canvas import COLOURS, Canvas

# In inches: one line of names, and what a diagram needs above its first name.
_LINE, _HEAD = 0.22, 1.2
# In lines: the distance between two bars.
_BAR_PITCH = 0.45
_MOST_DIAGRAMS = 40


class _Diagram(NamedTuple):
    """`ranks` are the methods with their mean ranks, the best first. A bar joins a first and a last of them."""

    title: str
    ranks: list[tuple[float, str]]
    critical_difference: float
    bars: list[tuple[int, int]]

    @property
    def lines(self) -> float:
        return _BAR_PITCH * len(self.bars) + (len(self.ranks) + 1) // 2


def draw_ranks(canvas: Canvas, records: Sequence[Row]) -> None:
    """One diagram for each friedman record, with the ranks of its comparison records."""
    tests = [record for record in records if record["type"] == "friedman"]
    diagrams = [diagram for test in tests if (diagram := _diagram(test, records))]
    if not diagrams:
        raise InputError("there is no test to draw; it needs bpm-compare's records of two methods on two instances")
    if len(diagrams) > _MOST_DIAGRAMS:
        raise InputError(f"{len(diagrams)} diagrams are too many for one picture; pick some with --metric")
    heights = [_HEAD + _LINE * diagram.lines for diagram in diagrams]
    if not canvas.is_sized:
        canvas.figure.set_size_inches(6.5, sum(heights))
    panels = canvas.figure.subplots(len(diagrams), squeeze=False, height_ratios=heights)[:, 0]
    for axes, diagram in zip(panels, diagrams, strict=True):
        _draw(canvas, axes, diagram)
    canvas.title("")


def _diagram(test: Row, records: Sequence[Row]) -> _Diagram | None:
    scope = test.get("group"), test.get("metric")
    rows = [row for row in records if "mean_rank" in row and (row.get("group"), row.get("metric")) == scope]
    by_name = {text(row.get("algorithm"), "algorithm"): number(row["mean_rank"], "mean_rank", 1e6) for row in rows}
    ranks = sorted((float(rank), name) for name, rank in by_name.items())
    if len(ranks) < 2:
        return None
    differing = {frozenset(map(as_text, (it["better"], it["worse"]))) for it in pair_rows([test]) if it["differ"]}
    about = f"{as_text(test.get('instances'))} instances, alpha {as_text(test.get('alpha'))}"
    title = f"Mean rank on {as_text(scope[1])}, group {as_text(scope[0])} ({about})"
    difference = number(test.get("critical_difference"), "critical_difference", 1e6)
    return _Diagram(title, ranks, difference, list(alike_runs([name for _, name in ranks], differing)))


def alike_runs(names: Sequence[str], differing: set[frozenset[str]]) -> Iterator[tuple[int, int]]:
    """The first and the last of each longest run of `names` whose two ends do not differ."""
    reached = 0
    for first, name in enumerate(names):
        last = max(at for at in range(first, len(names)) if frozenset((name, names[at])) not in differing)
        if last > max(first, reached):
            yield first, last
            reached = last


def _draw(canvas: Canvas, axes: Axes, diagram: _Diagram) -> None:
    """The ranks run along the top, and lines count downwards from there."""
    count = len(diagram.ranks)
    end, margin = max(count, 1 + diagram.critical_difference), 0.04 * count
    axes.set(xlim=(1 - margin, end + margin), ylim=(diagram.lines + 0.7, -2.2), xticks=range(1, count + 1), yticks=[])
    axes.grid(False)
    axes.spines[:].set_visible(False)
    axes.spines["top"].set(visible=True, position=("data", 0), bounds=(1, count))
    axes.xaxis.tick_top()
    axes.set_title(canvas.across(diagram.title, 10 * canvas.scale), fontsize="medium", pad=2, y=1.05)
    ruler = [1, 1 + diagram.critical_difference], [-1.9, -1.9]
    axes.plot(*ruler, color="black", marker="|", linewidth=1, clip_on=False)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    label = f"CD {diagram.critical_difference:.2f}"
    axes.text(sum(ruler[0]) / 2, -1.9, label, ha="center", va="center", fontsize="small", bbox=backing)
    for place, (rank, name) in enumerate(diagram.ranks):
        is_left = 2 * place < count
        depth = _BAR_PITCH * len(diagram.bars) + 1 + (place if is_left else count - 1 - place)
        edge = 1 - margin if is_left else end + margin
        axes.plot([rank, rank, edge], [0, depth, depth], color="0.3", linewidth=0.8, clip_on=False)
        label = f" {canvas.text(name, 20)} ({rank:.2f}) "
        axes.text(edge, depth, label, ha="right" if is_left else "left", va="center")
    for row, (first, last) in enumerate(diagram.bars, 1):
        span = diagram.ranks[first][0], diagram.ranks[last][0]
        axes.plot(
            span, [_BAR_PITCH * row] * 2, color=COLOURS[0], linewidth=3, marker="s", markersize=3, markeredgewidth=0
        )
