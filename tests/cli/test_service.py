"""A solver that a program keeps open: early plans, answers without a wait, and errors as records."""

import json
import socket

import pytest

from bpmstp_tools import generate
from scripts.tools import all_tools
from tests.cli.processes import next_line, outcome, send, started
from tests.support import DEMO, assert_mentions, lines, one_of_each_kind, shell

START = {"machine": [0, 0, 0], "start": [0, 3, 5], "algorithm": "mine"}
ROUTES = lines(next(generate("routes")).to_dict())
READERS = [tool.name for tool in all_tools() if tool.reads]
ARGUMENTS = {
    "bpm-plot": "front --format svg",
    "bpm-evolve": "--population 4 --generations 1",
    "bpm-compare": "--no-test",
}
# The records that a tool needs beside an instance and its schedules.
NEEDED = {"bpm-savings": [START | {"algorithm": "plan"}]}


def parsed(text):
    return list(map(json.loads, text.splitlines()))


def until(process, kind):
    records = [json.loads(next_line(process))]
    while records[-1]["type"] != kind:
        records.append(json.loads(next_line(process)))
    return records


def final(records):
    return [record for record in records if record["type"] != "progress" and "provisional" not in record]


def timeless(records):
    return [{key: value for key, value in record.items() if key != "seconds"} for record in records]


@pytest.mark.parametrize("solver", ["bpm-exact", "bpm-lns"])
def test_better_plans_come_in_bursts_before_the_final_ones(solver):
    with started(solver, "--stream", "--starts", "none", "--time-limit", "600", "--label", "mine") as process:
        send(process, ROUTES)
        bursts = [until(process, "progress") for _ in range(3)]
        process.terminate()
        rest = parsed(outcome(process)[1])
    assert bursts[0].pop(0)["type"] == "instance"
    written = set()
    for *schedules, progress in bursts:
        points = {(one["makespan"], one["cost"]) for one in schedules}
        assert all(one["provisional"] and one["algorithm"] == "mine" for one in schedules)
        assert points.isdisjoint(written) and points <= set(map(tuple, progress["points"])) <= points | written
        assert (progress["algorithm"], progress["seed"], "gap" in progress) == ("mine", 1, solver == "bpm-exact")
        written |= points
    first, second, third = (burst[-1]["seconds"] for burst in bursts)
    assert min(second - first, third - second) >= 0.1999
    *schedules, front = last = final(rest)
    assert rest[-len(last) :] == last
    assert sorted([one["makespan"], one["cost"]] for one in schedules) == front["points"]


@pytest.mark.parametrize("solver", ["bpm-exact --threads 1", "bpm-lns --iterations 3000"])
def test_streaming_changes_no_final_record(solver):
    instances = shell("bpm-gen --jobs 12 --machines 3 --slots 40 --count 3").stdout
    streamed = parsed(shell(f"{solver} --stream", instances).stdout)
    assert len({record["instance"] for record in streamed if record["type"] == "progress"}) == 3
    assert timeless(final(streamed)) == timeless(parsed(shell(solver, instances).stdout))


@pytest.fixture(scope="module")
def streamed():
    """At one horizon, the first plan ends sooner than the final one. So nothing dominates it."""
    records = parsed(shell("bpm-exact --stream --horizon 10", lines(DEMO)).stdout)
    early = records[1] | START | {"algorithm": "exact", "makespan": 6, "cost": 24}
    assert early["provisional"] and records[-1]["points"] == [[7, 23]]
    return [records[0], early, *records[2:]]


@pytest.mark.parametrize(
    "tool", one_of_each_kind([*sorted(set(READERS) - {"bpm-check", "bpm-compare"}), "bpm-front --fastest"])
)
def test_a_tool_downstream_sees_only_the_final_front(tool, streamed):
    command, needed = f"{tool} {ARGUMENTS.get(tool, '')}", NEEDED.get(tool, [])
    given, expected = (shell(command, lines(*one, *needed)) for one in (streamed, final(streamed)))
    assert given.returncode == 0 and given.stdout and given.stderr == expected.stderr
    if given.stdout.startswith("{"):
        assert timeless(parsed(given.stdout)) == timeless(parsed(expected.stdout))
    else:
        assert given.stdout == expected.stdout


def test_the_check_passes_bursts_on_and_keep_passes_their_progress_on(streamed):
    assert parsed(shell("bpm-check", lines(*streamed)).stdout) == streamed
    for tool in "bpm-es --keep", "bpm-sgs --keep":
        done = shell(tool, lines(*streamed))
        assert done.records("progress") == [record for record in streamed if record["type"] == "progress"]
        assert "provisional" not in done.stdout


def test_the_early_plans_of_a_run_that_was_cut_short_count(streamed):
    done = shell("bpm-front | bpm-front", lines(*streamed[:2]))
    assert [one["cost"] for one in done.records("schedule")] == [24]


def test_a_progress_record_of_another_shape_is_the_users_own():
    own = {"type": "progress", "done": 0.5}
    assert shell("bpm-front", lines(DEMO, START, own)).records("progress") == [own]


def test_a_solver_ends_when_its_reader_has_gone_though_it_has_nothing_to_write():
    """The one plan is found at once, and the search then goes on for an hour."""
    instance = lines({"format": 3, "durations": [1], "rates": [1], "prices": [1], "cap": 1})
    command = "bpm-lns", "--stream", "--starts", "none", "--time-limit", "3600"
    with started(*command) as process:
        send(process, instance)
        until(process, "progress")
        process.stdout.close()
        assert outcome(process, close_input=False) == (0, "", "")
    # Node.js hands over sockets.
    ours, theirs = socket.socketpair()
    with theirs, started(*command, stdout=theirs) as process:
        send(process, instance)
        with ours, ours.makefile() as reader:
            assert any("progress" in line for line in reader)
        assert outcome(process, close_input=False) == (0, "", "")


def test_an_open_tool_answers_each_request_even_a_repeated_or_a_broken_one():
    with started("bpm-exact", "-q", "--starts", "none", "--keep-going") as process:
        for line, broken in enumerate(["{}\n", "no\n", '{"durations": [1,\n']):
            send(process, broken)
            assert until(process, "error")[0]["line"] == 2 * line + 1
            send(process, lines(DEMO))
            assert until(process, "front")[-1]["points"] == [[6, 24], [7, 23]]
        assert outcome(process)[:2] == (2, "")


def test_a_front_ends_the_wait_for_all_starts():
    with started("bpm-lns", "--starts", "all", "--iterations", "0") as process:
        best = {"machine": [0, 0, 0], "start": [1, 5, 0]}
        send(process, lines(DEMO, START, best, {"points": [], "seconds": 100}))
        front = until(process, "front")[-1]
    assert front["points"] == [[6, 24], [7, 23]] and front["seconds"] >= 100


BAD_LINES = [
    "not JSON",
    '{"durations": [3, 2',
    '{"durations": [3,',
    '{"name": "cut',
    "[1, 2]",
    '{"rates": [NaN]}',
    '{"a": 1, "a": 2}',
    '{"a": ' + "[" * 200 + "]" * 200 + "}",
    json.dumps(DEMO | {"name": "bad", "format": 99}),
    json.dumps(DEMO | {"name": "bad", "rates": [1] * 10_001}),
]


@pytest.mark.parametrize("tool", ["bpm-exact", "bpm-sgs", "bpm-check", "bpm-front"])
def test_bad_lines_at_the_start_the_middle_and_the_end_lose_no_good_instance(tool):
    good = [json.dumps(DEMO | {"name": str(number)}) for number in range(len(BAD_LINES))]
    rows = [*(row for pair in zip(BAD_LINES, good, strict=True) for row in pair), *BAD_LINES]
    done = shell(f"{tool} -q --keep-going", "\n".join(rows))
    assert done.returncode == 2
    assert [one["name"] for one in done.records("instance")] == [str(number) for number in range(len(good))]
    expected = [number for number, row in enumerate(rows, 1) if row in BAD_LINES]
    assert sorted(error["line"] for error in done.records("error")) == expected
    assert len(done.stderr.splitlines()) == len(expected)


@pytest.mark.parametrize("indent", [None, 2])
def test_one_bad_record_in_an_array_gives_one_error(indent):
    text = json.dumps([DEMO, DEMO | {"name": "bad", "prices": [float("nan")]}, DEMO | {"name": "b"}], indent=indent)
    done = shell("bpm-check --keep-going", text)
    assert [record["type"] for record in parsed(done.stdout)] == ["instance", "error", "instance"]


def test_an_error_record_names_the_instance_and_the_field_and_stands_in_its_place(tmp_path):
    bad = DEMO | {"name": "bad", "durations": [3, 0, 1]}
    plant = DEMO | {"name": "plant", "format": 2, "due": [9] * 3}
    stream = lines(DEMO, START | {"cost": 1}, bad, START, {"points": [[6, 24]]}, plant, START, DEMO | {"name": "b"})
    done = shell("bpm-evolve --population 4 --generations 1 --keep-going -o out", stream, cwd=tmp_path)
    written = [one for one in parsed((tmp_path / "out").read_text()) if one["type"] in ("front", "error")]
    assert [(one["type"], one["instance"], one.get("line"), one.get("field")) for one in written] == [
        ("front", "demo", None, None),
        ("error", "demo", 2, "cost"),
        ("error", "bad", 3, "durations"),
        ("error", "plant", 6, "due"),
        ("front", "b", None, None),
    ]
    assert done.returncode == 2
    assert [one["line"] for one in shell("bpm-es --keep-going", stream).records("error")] == [2, 3, 6]


@pytest.mark.parametrize("tool", one_of_each_kind(READERS))
def test_every_tool_keeps_going_passes_errors_on_and_can_be_strict(tool):
    command, error = f"{tool} {ARGUMENTS.get(tool, '')}", {"type": "error", "line": 9, "message": "an earlier fault"}
    good = lines(DEMO, START, *NEEDED.get(tool, []), {"instance": "demo", "algorithm": "a", "hypervolume": 1})
    plain, done = shell(command, good), shell(f"{command} --keep-going", lines(error) + "junk\n" + good)
    assert (plain.returncode, done.returncode) == (0, 2)
    assert_mentions(done.stderr, "<stdin>:2", "junk")
    if plain.stdout.startswith("{"):
        assert [one["line"] for one in done.records("error")] == [9, 2]
        assert timeless(one for one in parsed(done.stdout) if one["type"] != "error") == timeless(parsed(plain.stdout))
    else:
        assert done.stdout == plain.stdout
        assert_mentions(done.stderr, "9", "an earlier fault")
    strict = shell(f"{command} --strict -q", lines(DEMO | {"due": [1, 1, 1]}, START))
    assert (strict.returncode, strict.stdout) == (1 if tool == "bpm-check" else 2, "")
    assert_mentions(strict.stderr, "<stdin>:1", '"due"', "--strict")


def test_strict_refuses_each_record_and_no_key_that_gets_no_notice():
    stream = lines(*(DEMO | {"name": name, "due": [1] * 3} for name in "ab"), DEMO | {"customer": "Acme"})
    done = shell("bpm-sgh --strict --keep-going", stream)
    assert [(error["instance"], error["field"]) for error in done.records("error")] == [("a", "due"), ("b", "due")]
    assert len(done.records("front")) == 1


@pytest.mark.parametrize("pipeline", ["bpm-exact -q", "bpm-sgs -q | bpm-es -q", "bpm-lns -q | bpm-front -q --knee"])
def test_a_front_names_the_keys_that_were_ignored(pipeline):
    own = {"due": [1] * 3, "deadlines": [1] * 3, "folows": [None] * 3, "model": "X1", "customer": "Acme"}
    done = shell(pipeline, lines(DEMO | own, DEMO | {"name": "plain"}))
    assert [front.get("ignored") for front in done.records("front")] == [["due", "deadlines", "folows"], None]
    assert done.stderr == ""


def test_a_status_follows_the_front_through_the_tools():
    def statuses(pipeline, instance=DEMO):
        fronts = shell(pipeline, lines(instance)).records("front")
        return [(front["status"], front.get("reason", {}).get("code")) for front in fronts]

    assert statuses("bpm-exact | bpm-front") == [("optimal", None)]
    assert statuses("bpm-exact | bpm-front --knee") == statuses("bpm-sgs") == [("feasible", None)]
    too_long = DEMO | {"durations": [11]}
    assert statuses("bpm-sgs | bpm-es | bpm-front --merge", too_long) == [("infeasible", "job_too_long")]
    assert statuses("bpm-sgs --horizon 0:5") == [("infeasible", "machine_shortage")]
    assert statuses("bpm-sgs --horizon 0:5 | bpm-sgs --keep --horizon 6: | bpm-front") == [("feasible", None)]
