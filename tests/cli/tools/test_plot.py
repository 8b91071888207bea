import pytest

from tests.support import DEMO, assert_mentions, lines, shell
from tests.views.samples import CHEAP, FAST, PLANT

STREAM = lines(PLANT, FAST, CHEAP, CHEAP | {"algorithm": "other"}, DEMO, {"points": [[6, 24]]})


@pytest.mark.parametrize(
    ("arguments", "content"),
    [
        ("front --dpi 40 -o out.PNG", b"\x89PNG"),
        ("gantt --format svg > out", b"cost 2.27 EUR"),
        ("eaf-diff --algorithm other --algorithm hand -o out.svg", "other attains more often →".encode()),
    ],
)
def test_a_picture_is_written(tmp_path, arguments, content):
    done = shell(f"bpm-plot --instance plant {arguments}", STREAM, tmp_path)
    assert done.returncode == 0, done.stderr
    (written,) = tmp_path.iterdir()
    assert content in written.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "facts"),
    [
        ("front", ["-o", "--format"]),
        ("front -o out.jpg", ["out.jpg", ".png", ".svg", ".pdf"]),
        ("front -o out.png", ['"plant"', '"demo"', "--instance"]),
        ("gantt -o out.png --instance demo", ['"demo"', "schedule"]),
        ("eaf-diff -o out.png --instance demo", ["eaf-diff", "two", "--algorithm"]),
        ("eaf -o out.png --instance plant --algorithm x", ["--algorithm", '"x" ... "hand"', '"other"']),
    ],
)
def test_an_unclear_request_gets_one_line_and_no_file(tmp_path, arguments, facts):
    done = shell(f"bpm-plot {arguments}", STREAM, tmp_path)
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert_mentions(done.stderr, *facts)
