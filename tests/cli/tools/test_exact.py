import pytest

from tests.support import DEMO, assert_mentions, lines, shell

# It has a schedule, but longest first needs a seventh slot.
TIGHT = {"durations": [3, 3, 2, 2, 2], "rates": [1, 1], "prices": [1] * 6}


def test_records_and_the_closing_line():
    done = shell("bpm-exact", lines(DEMO))
    claims = [[s[key] for key in ("horizon", "makespan", "cost", "status", "bound")] for s in done.records("schedule")]
    assert claims == [[10, 7, 23, "optimal", 23], [6, 6, 24, "optimal", 24]]
    (front,) = done.records("front")
    assert (front["points"], front["proven"]) == ([[6, 24], [7, 23]], True)
    assert front["bounds"] == [[6, 24], [7, 23], [8, 23], [9, 23], [10, 23]]
    assert done.stderr.startswith('bpm-exact: instance "demo": ') and done.stderr.count("\n") == 1
    assert_mentions(done.stderr, "2 points", "2 proven", "gap ... 0 %")


def test_an_infeasible_instance_is_explained_and_the_rest_solved():
    done = shell("bpm-exact -q", lines({"durations": [2, 9, 9, 10], "rates": [1, 1, 1], "prices": [1] * 10}, DEMO))
    assert done.returncode == 1
    assert_mentions(done.stderr, "no schedule", "4 jobs", "30 slots", "3 machines", "10 slots")
    assert [front["points"] for front in done.records("front")] == [[], [[6, 24], [7, 23]]]


def test_schedules_in_the_input_are_starts():
    start = {"machine": [0, 0, 0], "start": [1, 5, 0], "algorithm": "mine", "note": "by hand"}
    done = shell("bpm-exact --formulation f2 --time-limit 1e-9", lines(DEMO, start))
    schedule = done.records("schedule")[0]
    assert (schedule["start"], schedule["algorithm"], schedule["status"]) == ([1, 5, 0], "exact", "feasible")
    assert done.records("front")[0]["proven"] is False


def test_horizons_that_are_left_undecided_are_counted():
    done = shell("bpm-exact --time-limit 1e-9", lines(TIGHT | {"prices": [1] * 7}))
    assert_mentions(done.stderr, "no schedule", "1 shorter")


def test_out_of_time_is_not_infeasible():
    done = shell("bpm-exact --formulation f1 --time-limit 1e-9", lines(TIGHT))
    assert done.returncode == 1
    assert "found nothing" in done.stderr


def test_a_gap_as_a_fraction_or_in_percent():
    runs = [shell(f"bpm-gen --jobs 30 --slots 40 | bpm-exact --threads 1 --gap {gap}") for gap in ("0.05", "5%")]
    assert runs[0].records("schedule") == runs[1].records("schedule")
    assert runs[0].records("front")[0]["proven"] is False


def test_write_model(tmp_path):
    done = shell("bpm-exact --formulation f2 --horizon 7 --write-model m.lp", lines(DEMO), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "")
    text = (tmp_path / "m.lp").read_text()
    assert "y_3_0_4" in text
    assert "y_3_0_5" not in text


@pytest.mark.parametrize(
    ("flags", "instances", "facts"),
    [
        ("--gap 5", 1, ["--gap", "'5'", "0.1%"]),
        ("--write-model m.txt", 1, ["'m.txt'", ".mps", ".lp"]),
        ("--write-model m.lp --horizon 6:8", 1, ["--write-model", "--horizon"]),
        ("--write-model m.lp", 2, ["--write-model", "one instance"]),
    ],
)
def test_bad_usage(tmp_path, flags, instances, facts):
    done = shell(f"bpm-exact {flags}", lines(*(DEMO | {"name": str(n)} for n in range(instances))), cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert_mentions(done.stderr, *facts)
