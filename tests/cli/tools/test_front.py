import pytest

from tests.support import DEMO, assert_mentions, lines, mentions, shell
from tests.views.samples import CHEAP, FAST, PLANT


def schedule(*start, algorithm="a"):
    return {"algorithm": algorithm, "machine": [0, 0, 0], "start": start}


AT_6, AT_7, DOMINATED = (0, 3, 5), (1, 5, 0), (5, 8, 0)


def test_each_run_keeps_its_non_dominated_schedules_and_a_second_pass_changes_nothing():
    stream = lines(DEMO, schedule(*AT_7), schedule(*DOMINATED), schedule(*AT_6), schedule(*DOMINATED, algorithm="b"))
    done = shell("bpm-front", stream)
    kept = [(record["algorithm"], record["makespan"]) for record in done.records("schedule")]
    assert kept == [("a", 6), ("a", 7), ("b", 10)]
    assert done.records("front")[0]["points"] == [[6, 24], [7, 23]]
    assert shell("bpm-front", done.stdout).stdout == done.stdout


def test_merge_pools_runs_under_one_name():
    done = shell("bpm-front --merge --label both", lines(DEMO, schedule(*AT_7), schedule(*AT_6, algorithm="b")))
    assert [record["algorithm"] for record in done.records("schedule")] == ["both", "both"]
    assert [front["points"] for front in done.records("front")] == [[[6, 24], [7, 23]]]


def test_merge_keeps_points_that_came_without_a_schedule():
    done = shell("bpm-front --merge | bpm-front", lines(DEMO, schedule(*AT_6), {"points": [[7, 23]]}))
    assert [(front["algorithm"], front["points"]) for front in done.records("front")] == [
        ("merged", [[6, 24], [7, 23]])
    ]
    assert_mentions(done.stderr, '"demo"', "1", "points", "schedule")


def test_shards_merge_into_a_proven_front_and_a_pick_is_not_proven():
    shards = lines(
        *(DEMO, schedule(*AT_7), {"algorithm": "a", "points": [[7, 23]], "horizon": [7, 10], "proven": True}),
        *(DEMO, schedule(*AT_6), {"algorithm": "a", "points": [[6, 24]], "horizon": [0, 6], "proven": True}),
    )
    done = shell("bpm-front --points", shards)
    whole = {"type": "front", "instance": "demo", "algorithm": "a", "points": [[6, 24], [7, 23]], "proven": True}
    whole["status"] = "optimal"
    assert (done.records("front"), done.records("schedule")) == ([whole], [])
    (picked,) = shell("bpm-front --knee", shards).records("front")
    assert (picked["points"], "proven" in picked) == ([[6, 24]], False)


@pytest.mark.parametrize(
    ("flags", "makespan"),
    [
        ("--deadline 9", 7),
        ("--deadline '2025-10-26 09:00'", 10),
        ("--deadline '2025-10-26 08:59'", 7),
        ("--budget 2.273875", 7),
        ("--budget 2.27", 10),
    ],
)
def test_a_limit_picks_one_schedule(flags, makespan):
    done = shell(f"bpm-front {flags}", lines(PLANT, FAST, CHEAP))
    assert [record["makespan"] for record in done.records("schedule")] == [makespan]


@pytest.mark.parametrize(
    ("flags", "status", "facts"),
    [
        ("--deadline 6", 1, ["found", "slot 7", "Sun 2025-10-26 06:00", "deadline"]),
        ("--budget -1", 1, ["found", "1.270375", "budget ... -1"]),
        ("--budget 2 --deadline 8", 1, ["found", "deadline", "2.273875", "budget ... 2"]),
        ("--deadline soon", 2, ["--deadline", '"soon"', "time"]),
        ("--budget nan", 2, ["--budget", "'nan'", "amount"]),
    ],
)
def test_nothing_within_the_limits_is_explained_in_one_line(flags, status, facts):
    done = shell(f"bpm-front {flags}", lines(PLANT, FAST, CHEAP))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1)
    assert_mentions(done.stderr, *facts)


def test_a_miss_on_one_instance_does_not_stop_the_next():
    done = shell("bpm-front --deadline 6", lines(PLANT, FAST, DEMO, schedule(*AT_6)))
    assert (done.returncode, [record["instance"] for record in done.records("schedule")]) == (1, ["demo"])


def test_a_clock_time_needs_an_instance_with_a_clock():
    done = shell("bpm-front --deadline '2025-10-26 09:00'", lines(DEMO, schedule(*AT_6)))
    assert done.returncode == 2
    assert_mentions(done.stderr, "slot_minutes", "--deadline", "slots")


def test_only_a_proven_front_rules_a_deadline_out():
    messages = [shell(f"{solver} | bpm-front --deadline 5", lines(DEMO)).stderr for solver in ("bpm-exact", "bpm-sgs")]
    assert all(mentions(message, "fastest", "slot 6") for message in messages)
    assert [mentions(message, "found") for message in messages] == [False, True]


def test_a_deadline_can_be_pasted_from_a_table():
    timed = DEMO | {"start": "2025-10-27T00:00", "slot_minutes": 60}
    done = shell("bpm-exact | bpm-front --deadline 'Mon 2025-10-27 06:00'", lines(timed))
    assert done.records("front")[0]["points"] == [[6, 24]]
