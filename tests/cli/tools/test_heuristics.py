"""What bpm-sgh, bpm-sgs and bpm-ehs have in common, and the pipeline that they make with bpm-es."""

import re
import sys

import pytest

from bpmstp_tools import ehs, read_records, sgs, sgs_es
from tests.support import DEMO, assert_mentions, lines, mentions, shell

each_tool = pytest.mark.parametrize("tool", ["sgh", "sgs", "ehs"])
IMPOSSIBLE = {"name": "full", "durations": [2, 2], "rates": [1], "prices": [1, 1, 1]}
UNPACKABLE = {"name": "tight", "durations": [2, 9, 9, 10], "rates": [1, 1, 1], "prices": [1] * 10}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """An instance large enough for every tool to use its threads."""
    path = tmp_path_factory.mktemp("heuristics") / "plant.jsonl"
    path.write_text(shell("bpm-gen --jobs 480 --machines 30 --slots 150 --prices -1.0:6.0").stdout)
    return path


def timeless(text):
    return re.sub(r',"seconds":[^,}]+', "", text)


@each_tool
def test_a_run_is_its_instance_its_schedules_and_a_front(tool):
    done = shell(f"bpm-{tool}", lines(DEMO))
    schedules, (front,) = done.records("schedule"), done.records("front")
    assert (done.returncode, done.stderr) == (0, "")
    assert re.findall(r'"type":"(\w+)"', done.stdout) == ["instance", *["schedule"] * len(schedules), "front"]
    assert [schedule["horizon"] for schedule in schedules] == ([10] if tool == "sgh" else [10, 9, 8, 7, 6])
    assert {(record["algorithm"], record["seed"]) for record in (*schedules, front)} == {(tool, 1)}
    assert front["points"] in ([[[6, 24]], [[7, 23]]] if tool == "sgh" else [[[6, 24], [7, 23]]])


@each_tool
def test_label_seed_and_shard(tool):
    done = shell(f"bpm-{tool} --label mine --seed 5 --horizon 3:8", lines(DEMO))
    schedules, (front,) = done.records("schedule"), done.records("front")
    assert [schedule["horizon"] for schedule in schedules] == ([8] if tool == "sgh" else [8, 7, 6])
    assert {(record["algorithm"], record["seed"]) for record in (*schedules, front)} == {("mine", 5)}
    assert front["horizon"] == [3, 8]


def test_earlier_runs_are_dropped_unless_kept():
    kept = shell("bpm-sgh | bpm-sgs --keep | bpm-ehs --keep", lines(DEMO))
    assert sorted(front["algorithm"] for front in kept.records("front")) == ["ehs", "sgh", "sgs"]
    assert (len(kept.records("instance")), len(kept.records("schedule"))) == (1, 11)
    dropped = shell("bpm-sgh --horizon 6", kept.stdout)
    assert [(schedule["algorithm"], schedule["cost"]) for schedule in dropped.records("schedule")] == [("sgh", 24)]


@each_tool
def test_infeasible_and_found_nothing_differ_and_the_stream_goes_on(tool):
    done = shell(f"bpm-{tool}", lines(IMPOSSIBLE, UNPACKABLE, DEMO))
    infeasible, missed = done.stderr.splitlines()
    assert done.returncode == 1
    assert_mentions(infeasible, '"full"', "no schedule", "4 slots", "1 x 3 = 3")
    assert_mentions(missed, '"tight"', "found nothing", "bpm-exact")
    assert not mentions(infeasible, "found nothing") and not mentions(missed, "no schedule")
    assert [bool(front["points"]) for front in done.records("front")] == [False, False, True]


@each_tool
def test_a_bad_record_keeps_the_results_before_it(tool):
    done = shell(f"bpm-{tool} --horizon 6", lines(DEMO, DEMO | {"name": "bad", "durations": [0]}))
    assert done.returncode == 2
    assert re.fullmatch(rf"bpm-{tool}: <stdin>:2: .*durations\[0\].*\n", done.stderr)
    assert done.records("front")[0]["points"] == [[6, 24]]


@pytest.mark.parametrize(
    ("pipeline", "function"), [("bpm-sgs {0}", sgs), ("bpm-sgs {0} | bpm-es {0}", sgs_es), ("bpm-ehs {0}", ehs)]
)
def test_threads_change_no_byte_and_the_library_agrees(plant, pipeline, function):
    one, three = (shell(pipeline.format(f"--threads {count}"), plant.read_text()) for count in (1, 3))
    assert timeless(one.stdout) == timeless(three.stdout)
    (instance,) = read_records(plant)
    assert one.records("front")[0]["points"] == [list(point) for point in function(instance).points]
    assert (
        function(instance, 140, seed=2).schedules[0].start.tolist()
        != function(instance, 140).schedules[0].start.tolist()
    )


def test_shards_merge_into_the_whole_front(plant):
    shards = f"{{ bpm-sgs --horizon :125 {plant}; bpm-sgs --horizon 126: {plant}; }} | bpm-es | bpm-front --points"
    (instance,) = read_records(plant)
    (front,) = shell(shards).records("front")
    assert front["points"] == [list(point) for point in sgs_es(instance).points]


@pytest.mark.further
def test_an_outside_checker_accepts_the_public_schedules(shared):
    benchmark = shared / "benchmark"
    solve = f"bpm-sgs {benchmark}/small.jsonl | bpm-es --keep | bpm-ehs --keep"
    done = shell(f"{solve} | {sys.executable} {shared}/verify.py {benchmark}/optimal.jsonl")
    assert (done.returncode, done.stdout.count("missed 0")) == (0, 90)
