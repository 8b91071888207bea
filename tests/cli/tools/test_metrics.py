import math

import pytest

from tests.support import DEMO, assert_mentions, lines, shell

BEST = {"instance": "demo", "algorithm": "best", "points": [[6, 24], [7, 23]]}
SLOW = {"instance": "demo", "algorithm": "slow", "seed": 3, "points": [[7, 46]], "seconds": 1.5}


def measured(*records, flags="", cwd=None):
    done = shell(f"bpm-metrics {flags}", lines(*records), cwd)
    assert done.returncode == 0, done.stderr
    return done.records("metrics")


@pytest.mark.parametrize(
    ("points", "corner", "count", "area"),
    [([[1, 5], [2, 3], [2, 3], [4, 1]], "5,6", 3, 12), ([[1, -5], [2, -7], [4, -9]], "5,-4", 3, 12), ([], "5,6", 0, 0)],
)
def test_raw_hypervolume(points, corner, count, area):
    (found,) = measured({"points": points}, flags=f"--point {corner}")
    assert (found["points"], found["hypervolume"], found["gap"]) == (count, area, None)


def test_the_range_of_all_fronts_counts_their_dominated_points():
    """The range is 6 to 8 and 22 to 46, where the reference's is 6 to 8 and 22 to 24."""
    runs = BEST | {"points": [[6, 24], [7, 23], [8, 22]]}, SLOW
    assert [found["hypervolume"] for found in measured(*runs)] == [0.25, 0]
    best, slow = measured(*runs, flags="--normalise all")
    assert (best["hypervolume"], slow["hypervolume"]) == pytest.approx(((22 / 24 + 23 / 24) / 2, 0))
    assert slow["d_r"] == pytest.approx((math.hypot(0.5, 22 / 24) + 23 / 24 + math.hypot(0.5, 1)) / 3)


def test_runs_are_measured_against_their_union():
    best, slow = measured(BEST, SLOW | {"host": "a"})
    assert (best["d_r"], best["purity"], best["gap"], best["missed"], best["seconds"]) == (0, 1, 0, 0, None)
    expected = {"seed": 3, "purity": 0, "gap": 1, "max_gap": 1, "missed": 1, "seconds": 1.5, "host": "a"}
    assert expected.items() <= slow.items()


def test_a_reference_file_is_matched_by_instance(tmp_path):
    (tmp_path / "best").write_text(lines(BEST | {"instance": "other", "points": [[1, 1]]}, BEST))
    done = shell("bpm-metrics --reference best", lines(SLOW, SLOW | {"instance": "new"}), tmp_path)
    assert [record["gap"] for record in done.records("metrics")] == [1, None]
    assert done.stderr.count("\n") == 1
    assert_mentions(done.stderr, "best", "no points", '"new"')


def test_a_nameless_one_point_reference_serves_the_same_point(tmp_path):
    (tmp_path / "best").write_text(lines({"points": [[7, 46]]}))
    (found,) = measured(SLOW, flags="--reference best", cwd=tmp_path)
    assert (found["d_r"], found["purity"]) == (0, 1)


@pytest.mark.parametrize(("reference", "fact"), [([], "no front"), ([DEMO | {"rates": [2]}, BEST], '"demo"')])
def test_a_useless_reference_is_refused(tmp_path, reference, fact):
    (tmp_path / "best").write_text(lines(*reference))
    done = shell("bpm-metrics --reference best", lines(DEMO, SLOW), tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert_mentions(done.stderr, "best", fact)


def test_bounds_come_from_the_stream_and_the_reference(tmp_path):
    (tmp_path / "best").write_text(lines(BEST | {"bounds": [[10, 20]]}))
    weaker = SLOW | {"bounds": [[10, 10]]}
    assert measured(weaker, flags="--bound")[0]["certified_gap"] == 3.6
    assert measured(weaker, flags="--bound --reference best", cwd=tmp_path)[0]["certified_gap"] == 1.3


def test_only_a_proven_front_is_a_bound():
    assert [found["certified_gap"] for found in measured(BEST | {"proven": True}, SLOW, flags="--bound")] == [0, 1]
    assert [found["certified_gap"] for found in measured(BEST, SLOW, flags="--bound")] == [None, None]


def test_partial_schedules_count_in_fm1_and_fm2_alone():
    whole = {"machine": [0, 0, 0], "start": [0, 3, 5]}
    partial = {"machine": [0, 0, None], "start": [0, 3, None], "status": "partial"}
    (found,) = measured(DEMO, whole, partial, DEMO, whole, partial)
    assert (found["points"], found["fm1"], found["fm2"]) == (1, 1 / 2, 1 / 3)


def test_runs_before_a_bad_record_are_still_measured():
    done = shell("bpm-metrics", lines(BEST, {"type": "note"}, {"points": [[1, "x"]]}))
    assert (done.returncode, len(done.records("metrics")), len(done.records("note"))) == (2, 1, 1)
    assert done.stderr.startswith("bpm-metrics: <stdin>:3: ")


def test_published_runs_have_their_published_means(shared):
    done = shell(
        "bpm-import --front public/results/SGS-ES --select 1-60 | bpm-metrics --reference optimal.jsonl | "
        "bpm-compare --no-test --groups-only --metric gap,hypervolume --group 1-30 --group 31-60",
        cwd=shared / "benchmark",
    )
    means = [round(record["mean"], 4) for record in done.records("comparison")]
    assert means == [0.0026, 0.7490, 0.0088, 0.8278]


def test_two_runs_under_one_name_are_not_merged_silently():
    fronts = [{"points": [[6, cost]], "algorithm": "exact", "seed": 1} for cost in (24, 30)]
    assert "--label" in shell("bpm-metrics", lines(DEMO, *fronts)).stderr
    assert not shell("bpm-metrics", lines(DEMO, fronts[0], fronts[0])).stderr
