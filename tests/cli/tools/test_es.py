import json
import re
import signal
import subprocess

from tests.support import DEMO, ENVIRONMENT, assert_mentions, lines, shell

POOR = {"machine": [0, 0, 0], "start": [7, 5, 4]}
SHORT = {"machine": [0, 0, 0], "start": [0, 3, 5]}
RUN = {"algorithm": "mine", "seed": 4}


def runs(done, kind):
    return [(record["algorithm"], record.get("seed")) for record in done.records(kind)]


def test_a_bare_schedule_from_a_script_is_improved():
    done = shell("bpm-es", lines(DEMO, POOR | {"note": "mine"}, {"type": "memo", "text": "hello"}))
    (schedule,), (front,) = done.records("schedule"), done.records("front")
    assert (done.returncode, done.stderr) == (0, "")
    assert schedule["cost"] < 47 and (schedule["algorithm"], schedule["note"]) == ("es", "mine")
    assert front["points"] == [[schedule["makespan"], schedule["cost"]]]
    assert done.records("memo") == [{"type": "memo", "text": "hello"}]


def test_each_run_keeps_its_seed_and_gets_a_front():
    front = {"type": "front", "points": [[10, 47]], "seconds": 30} | RUN
    done = shell("bpm-es", lines(DEMO, POOR | RUN, front, SHORT | RUN | {"seed": 5}))
    assert runs(done, "schedule") == runs(done, "front") == [("mine-es", 4), ("mine-es", 5)]
    assert [front["seconds"] >= 30 for front in done.records("front")] == [True, False]


def test_label_and_seed_pool_the_runs():
    done = shell("bpm-es --label best --seed 9", lines(DEMO, POOR | RUN, SHORT | {"algorithm": "other"}))
    assert (runs(done, "schedule"), runs(done, "front")) == ([("best", 9)] * 2, [("best", 9)])


def test_keep_passes_the_input_on():
    done = shell("bpm-sgs | bpm-es --keep", lines(DEMO))
    assert runs(done, "schedule") == [("sgs", 1), ("sgs-es", 1)] * 5
    assert runs(done, "front") == [("sgs", 1), ("sgs-es", 1)]


def test_horizon_picks_schedules_by_the_limit_that_they_were_made_for():
    stream = lines(DEMO, POOR, SHORT | {"horizon": 8}, SHORT)
    done = shell("bpm-es --horizon 7:9", stream)
    assert [schedule["horizon"] for schedule in done.records("schedule")] == [8]
    assert done.records("front")[0]["horizon"] == [7, 9]
    none = shell("bpm-es --horizon 9", stream)
    assert none.returncode == 1 and "--horizon" in none.stderr


def test_a_proof_survives_only_while_it_is_true():
    def front_after(schedule, point):
        claim = {"type": "front", "points": [point], "proven": True, "bounds": [point]}
        return shell("bpm-es", lines(DEMO, schedule | RUN, claim | RUN)).records("front")[0]

    assert {"proven": True, "bounds": [[6, 24]]}.items() <= front_after(SHORT, [6, 24]).items()
    assert not {"proven", "bounds"} & front_after(POOR, [10, 47]).keys()


def test_a_partial_schedule_is_passed_on_and_is_no_point():
    partial = {"machine": [0, None, 0], "start": [0, None, 5], "status": "partial"}
    done = shell("bpm-es", lines(DEMO, partial, SHORT))
    assert done.returncode == 0
    assert_mentions(done.stderr, "<stdin>:2", "partial")
    assert done.records("schedule")[0]["start"] == partial["start"]
    assert done.records("front")[0]["points"] == [[6, 24]]


def test_instances_alone_are_a_usage_error():
    done = shell("bpm-es", lines(DEMO))
    assert done.returncode == 2
    assert_mentions(done.stderr, "no schedules", "bpm-sgs")


def test_a_bad_record_keeps_the_results_before_it():
    done = shell("bpm-es", lines(DEMO, SHORT, SHORT | {"start": [0, 2, 5]}))
    assert done.returncode == 2
    assert re.fullmatch(r"bpm-es: <stdin>:3: .*overlaps.*\n", done.stderr)
    assert (len(done.records("schedule")), done.records("front")[0]["points"]) == (1, [[6, 24]])


def test_results_leave_while_the_input_is_open_and_an_interrupt_closes_the_run():
    with subprocess.Popen(["bpm-es"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=ENVIRONMENT) as tool:
        tool.stdin.write(lines(DEMO, SHORT).encode())
        tool.stdin.flush()
        assert [json.loads(tool.stdout.readline())["type"] for _ in range(2)] == ["instance", "schedule"]
        tool.send_signal(signal.SIGINT)
        assert json.loads(tool.stdout.readline())["points"] == [[6, 24]]
        assert tool.wait(60) in (130, -signal.SIGINT)
