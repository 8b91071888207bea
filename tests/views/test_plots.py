from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest

from bpmstp_tools import Front, Instance, Schedule
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.views.plots.attainment import draw_attainment, draw_attainment_difference
from bpmstp_tools.views.plots.canvas import render
from bpmstp_tools.views.plots.front import draw_fronts
from bpmstp_tools.views.plots.gantt import draw_gantt
from tests.support import notices
from tests.views.samples import plan

pytestmark = pytest.mark.filterwarnings("error")


def group_of(*runs, bounds=None):
    fronts = [Front(points, algorithm=name, seed=seed, bounds=bounds) for seed, (name, points) in enumerate(runs)]
    return next(by_instance(fronts))


def drawn(draw, subject):
    """The figure, and the texts in its SVG."""
    figures = []
    svg = render(lambda canvas: (draw(canvas, subject), figures.append(canvas.figure)), "svg")
    return figures[0], [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def panel(figure, name):
    return next(axes for axes in figure.axes if axes.get_label() == name)


def test_a_gantt_chart_has_each_job_in_its_place_and_its_name_as_text():
    figure, texts = drawn(draw_gantt, plan())
    assert {"=SUM(A1)", "<b>", "$x_1$", "鋳造", r"\x1b[31mred", "_kiln", "窯"} <= set(texts)
    boxes = [path.get_extents() for path in panel(figure, "machines").collections[0].get_paths()]
    places = {(round((box.y0 + box.y1) / 2), box.x0, box.x1) for box in boxes}
    assert places == {(0, 2, 5), (0, 8, 10), (1, 0, 2), (1, 2, 4), (1, 4, 7)}


def test_short_jobs_in_a_week_get_upright_names():
    instance = Instance([8, 2], [1], [1, 2] * 336, jobs=["Annealing", "Polishing"])
    figure, _ = drawn(draw_gantt, Schedule(instance, [0, 0], [0, 660]))
    assert sorted((text.get_text(), text.get_rotation()) for text in panel(figure, "machines").texts) == [
        ("Annealing", 90),
        ("Polishing", 90),
    ]


def test_a_character_that_no_font_has_becomes_its_code_in_a_png(caplog):
    texts = []
    render(lambda canvas: texts.append(canvas.text("é\U0010fffd")), "png", dpi=30)
    assert texts == [r"é\U0010fffd"]
    assert notices(caplog, "codes")


def test_fronts_are_drawn_with_their_excess_over_the_bound():
    figure, texts = drawn(draw_fronts, group_of(("_$a$", [(2, 30), (4, 11)]), bounds=[(2, 20), (9, 10)]))
    assert {"_$a$", "lower bound", "% above the bound"} <= set(texts)
    assert figure.axes[1].lines[0].get_xydata()[:3].tolist() == [[2, 50], [3, 200], [4, 10]]


def test_at_negative_costs_the_excess_is_in_money():
    figure, texts = drawn(draw_fronts, group_of(("a", [(2, 1), (4, -3)]), ("b", [(2, 0), (4, -8)]), ("c", [])))
    assert "above the best found" in texts
    assert figure.axes[1].lines[0].get_xydata()[:2].tolist() == [[2, 1], [4, 5]]


def test_the_attainment_line_is_the_median():
    figure, _ = drawn(draw_attainment, group_of(*(("a", [(1, cost)]) for cost in (9, 5, 6))))
    assert figure.axes[0].lines[-1].get_xydata()[0].tolist() == [1, 6]


def test_the_difference_is_shaded_where_one_method_is_ahead():
    figure, _ = drawn(draw_attainment_difference, group_of(("a", [(1, 5), (3, 4)]), ("b", [(1, 8), (3, 2)])))
    shading = figure.axes[0].collections[0]
    boxes = [path.get_extents() for path in shading.get_paths()]
    shaded = {(box.x0, box.y0, box.y1, np.sign(lead)) for box, lead in zip(boxes, shading.get_array(), strict=True)}
    assert shaded == {(1, 5, 8, 1), (3, 2, 4, -1)}


def test_methods_that_agree_have_nothing_shaded():
    figure, _ = drawn(draw_attainment_difference, group_of(("a", [(1, 5)]), ("b", [(1, 5)])))
    assert not figure.axes[0].collections[0].get_paths()


@pytest.mark.parametrize(("file_format", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_input_gives_the_same_file(file_format, magic):
    draw = partial(draw_fronts, group=group_of(("a", [(1, 5), (2, 4)])))
    first, second = (render(draw, file_format, size=(2, 2), dpi=40) for _ in range(2))
    assert first.startswith(magic)
    assert first == second
