"""Tables and pictures for a paper."""

import itertools
import re
import shutil

import pytest
from matplotlib.text import Text

from bpmstp_tools import Front, compare_methods, ehs, generate, sgs
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.views.plots import attainment, convergence, front, ranks
from bpmstp_tools.views.plots.canvas import render
from tests.support import DEMO, assert_mentions, lines, shell

ODD = r"[a]_b & $x^2$ 50% | <i> *c* #1 \d{} ~ -- `e`"
METRICS = [
    {"type": "metrics", "instance": str(number), "algorithm": name, "seed": seed, "gap": (level + number + seed) / 100}
    for number, seed, (level, name) in itertools.product(range(12), (1, 2), enumerate((ODD, "b", "c")))
]
# With ties, Wilcoxon's test tries every change of signs, which takes seconds for twelve instances.
FEW_METRICS = METRICS[:24]


def test_markdown_tables_keep_their_columns_and_a_name_stays_text():
    text = shell("bpm-compare --markdown --groups-only", lines(*FEW_METRICS)).stdout
    assert text == shell("bpm-compare --groups-only | bpm-show --markdown", lines(*FEW_METRICS)).stdout
    titles, rule, *rows = (re.split(r"(?<!\\)\|", line)[1:-1] for line in text.splitlines() if line.startswith("|"))
    assert [len(row) for row in (rule, *rows)] == [len(titles)] * 4
    assert re.fullmatch(r" :-+ ( -+: )+", "".join(rule))
    assert re.sub(r"\\(.)", r"\1", rows[0][0]).strip() == ODD
    assert not re.search(r"[\[_$<*`]", re.sub(r"\\.", "", rows[0][0]))


@pytest.mark.further
def test_a_document_has_one_table_of_all_the_metrics():
    text = shell("bpm-compare --markdown --groups-only", lines(*(one | {"seconds": 2} for one in METRICS))).stdout
    assert re.search(r"(?m)^\| gap +\| +7.000% ± 0.707% \| 8.000% ± 0.707% \|.*\n\| seconds \| +2.000 ± 0.000 \|", text)


def test_a_front_and_a_plan_become_tables_with_no_chart():
    whole, one = (
        shell(f"bpm-exact | {pick} | bpm-show --latex", lines(DEMO)).stdout for pick in ("cat", "bpm-front --knee")
    )
    assert re.search(r"(?m)^ +7 & +23 & +1 & +4.2\\% \\\\$", whole)
    assert one.count(r"\begin{tabular}") == 1 and one.isascii() and one.count(r"\\") == 4


@pytest.mark.skipif(not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="needs LaTeX and Poppler")
def test_latex_compiles_and_prints_a_name_as_it_is(tmp_path):
    paper = r"\documentclass{article}\usepackage[T1]{fontenc}\begin{document}\input{table}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = "bpm-compare --latex -o table.tex && pdflatex -halt-on-error paper >&2 && pdftotext -layout paper.pdf -"
    done = shell(command, lines(*FEW_METRICS), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert_mentions(done.stdout, "[a]_b & $x^2$ 50% | <i> *c* #1", "--")


def test_latex_has_no_sign_of_a_name_unescaped():
    row = shell("bpm-compare --latex --groups-only", lines(*FEW_METRICS)).stdout.split("\\hline\n")[2]
    name = re.split(r"(?<!\\)&", row)[0]
    assert not re.search(r"[\[_$^%|<>*#\\{}~`]|--", re.sub(r"\\text\w+\{\}|\\[#$%&_{}]|\{[\[*]?\}", " ", name))


def test_wilcoxon_tells_apart_what_nemenyi_cannot(tmp_path):
    done = shell("bpm-compare --diagram ranks.svg", lines(*METRICS), cwd=tmp_path)
    near, far, _ = done.records("friedman")[0]["pairs"]
    assert (near["differ"], far["differ"]) == (False, True)
    assert near["wilcoxon"] == {"p_value": 2 / 4096, "holm_p_value": 6 / 4096, "better": ODD, "differ": True}
    assert_mentions((tmp_path / "ranks.svg").read_text(), "b (2.00)", "c (3.00)", "CD 1.19")


def test_a_bar_joins_each_longest_run_of_methods_that_do_not_differ():
    differing = set(map(frozenset, ("ad", "ae", "be", "ce", "de")))
    assert list(ranks.alike_runs("abcde", differing)) == [(0, 2), (1, 3)]


def test_convergence_takes_a_scripts_own_progress_and_needs_some():
    own = {"type": "progress", "algorithm": "mine", "seconds": 0.5, "points": [[6, 24]]}
    done = shell("bpm-exact -q --keep --stream | bpm-plot convergence --format svg", lines(DEMO, own))
    assert_mentions(done.stdout, "mine", "exact", "seconds")
    done = shell("bpm-exact -q | bpm-plot convergence --format svg", lines(DEMO))
    assert done.returncode == 2 and "--stream" in done.stderr


def subjects():
    shop = next(generate(jobs=20, name="a name that is long enough for two lines"))
    fronts = [solve(shop, seed=seed) for solve in (sgs, ehs) for seed in (1, 2)]
    (group,) = by_instance([shop, *fronts])
    early = Front(fronts[0].points[:1], instance=shop.name, algorithm="sgs", seed=1, seconds=0.0001)
    yield from ((draw, group) for draw in (front.draw_fronts, attainment.draw_attainment))
    yield attainment.draw_attainment_difference, group
    yield convergence.draw_convergence, {shop.name: [early, *fronts]}
    yield ranks.draw_ranks, list(compare_methods(one | {"algorithm": one["algorithm"][:3]} for one in METRICS))


@pytest.mark.further
def test_in_a_papers_column_no_label_overlaps_another_or_is_cut():
    for draw, subject in subjects():

        def check(canvas, draw=draw, subject=subject):
            draw(canvas, subject)
            figure = canvas.figure
            figure.draw_without_rendering()
            labels = [
                label for axes in figure.axes for label in (axes.xaxis.label, axes.yaxis.label, axes.title, *axes.texts)
            ]
            labels += [*figure.texts, *(text for legend in figure.legends for text in legend.findobj(Text))]
            boxes = [label.get_window_extent() for label in labels if label.get_text()]
            assert len(boxes) >= 4 and not any("…" in label.get_text() for label in labels)
            assert all(figure.bbox.padded(1).contains(*corner) for box in boxes for corner in box.corners())
            assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))

        render(check, "png", size=(3.4, 2.4))
