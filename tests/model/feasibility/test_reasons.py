"""Every cause of "no schedule" has a code, and names its jobs, machines and resources."""

import json
from dataclasses import replace
from importlib.resources import files
from threading import Event

import pytest

from bpmstp_tools import InfeasibleError, Instance, NothingFoundError, exact_front, lns, sgh
from bpmstp_tools.model import reason
from tests.support import ROOT, lines, shell

BASE = {"durations": [2, 2], "rates": [2, 3], "prices": [1, 1, 4, 4, 2, 2]}
CHAIN = {"follows": [None, [{"job": 0, "min_wait": 1}]]}
TOOL = {"name": "tool", "capacity": 9}
MOULD = {"resources": [TOOL, {"capacity": 1}], "families": [0, 0], "family_needs": [[{"resource": 1}], None]}


def standby(down, up):
    return {"idle_rate": 1, "off": [{"rate": 0, "down_slots": down, "down_rate": 0, "up_slots": up, "up_rate": 2}]}


def crew(capacity, **need):
    return {"resources": [TOOL, {"name": "crew", "capacity": capacity}], "needs": [None, [{"resource": 1} | need]]}


# The keys, and then the code, the jobs, the machines and the resources.
CASES = [
    ({"modes": [None, []]}, "no_machine", [1], [], []),
    ({"durations": [2, 7]}, "job_too_long", [1], [], []),
    ({"release": [5, 9]}, "job_too_long", [0, 1], [0, 1], []),
    ({"capacities": [5, 3], "sizes": [1, 6]}, "job_too_big", [1], [0, 1], []),
    ({"max_durations": [None, 1]}, "max_duration", [1], [0, 1], []),
    ({"due": [None, 1], "modes": [None, [{"machine": 1}]]}, "due_time", [1], [1], []),
    ({"latest_start": [0, None], "release": [1, None]}, "latest_start", [0], [0, 1], []),
    ({"durations": [1, 3], "closed": [[[2, 4]]] * 2}, "no_open_stretch", [1], [0, 1], []),
    ({"durations": [2, 1], "unattended": [[[0, 5]]] * 2}, "unattended", [0], [0, 1], []),
    ({"durations": [2, 1], "standby": [standby(0, 5)] * 2}, "warm_up", [0], [0, 1], []),
    ({"durations": [1, 2], "initial": [{"slot": 5}] * 2}, "machine_not_free", [1], [0, 1], []),
    ({"cap": 4, "job_rates": [1, 5]}, "job_over_cap", [1], [], []),
    (crew(1, amount=2), "job_over_resource", [1], [], [1]),
    (crew([1, 1, 0]) | {"cap": [1, 1, 9]}, "job_over_limits", [1], [], [1]),
    (CHAIN | {"due": [None, 4]}, "order_too_long", [0, 1], [], []),
    (CHAIN | crew([1, 1, 0]), "order_hindered", [0, 1], [], [1]),
    (
        {"durations": [1, 2, 1], "follows": [None, [{"job": 0}], [{"job": 1}, {"job": 0, "max_wait": 1}]]},
        *("contradictory_waits", [0, 1, 2], [], []),
    ),
    ({"durations": [5, 5, 5]}, "machine_shortage", [0, 1, 2], [0, 1], []),
    ({"modes": [[{"machine": 1}]] * 2, "due": [3, 3]}, "machine_shortage", [0, 1], [1], []),
    ({"cap": 4, "latest_start": [0, 0]}, "cap_shortage", [0, 1], [], []),
    ({"cap": 5, "job_rates": [[1, 5], [1, 5]], "due": [2, 2]}, "cap_shortage", [0, 1], [], []),
    (crew([1, 1, 1, 0]) | {"needs": [[{"resource": 1}]] * 2}, "resource_shortage", [0, 1], [], [1]),
    (
        {"rates": [1], "families": [0, 1], "changeovers": [[[0, 2], [2, 0]]], "changeover_needs": [[{"resource": 1}]]}
        | {"resources": [TOOL, {"capacity": [1, 0]}]},
        *("changeover_shortage", [], [], [1]),
    ),
    ({"cap": 4, "base_load": [0, 4.5]}, "base_load_over_cap", [], [], []),
    ({"standby": [None, standby(2, 0)], "initial": [None, {"slot": 5, "on": True}]}, "never_off", [], [1], []),
    ({"standby": [None, standby(0, 2)], "hot": [None, [[1, 3]]]}, "hot_span", [], [1], []),
    ({"standby": [standby(0, 2), None], "down": [[[2, 3]], None], "hot": [[[4, 5]], None]}, "hot_span", [], [0], []),
    (
        {
            "standby": [standby(2, 0), None],
            "initial": [{"on": True}, None],
            "hot": [[[0, 2]], None],
            "down": [[[1, 3]], None],
        },
        "breakdown",
        [],
        [0],
        [],
    ),
    ({"durations": [2], "standby": [standby(0, 2)] * 2, "down": [[[1, 3]]] * 2}, "breakdown", [0], [0, 1], []),
    (MOULD | {"resources": [TOOL, {"capacity": 0}]}, "job_over_resource", [0, 1], [], [1]),
    (MOULD | {"due": [3, 3]}, "resource_shortage", [0, 1], [], [1]),
    (
        MOULD | {"due": [4, 4], "changeovers": [[[0, 1], [1, 0]]] * 2, "initial": [{"family": 1}] * 2},
        "conflict",
        [0, 1],
        [0, 1],
        [1],
    ),
    ({"durations": [4, 4, 4]}, "conflict", [0, 1, 2], [0, 1], []),
    ({"rates": [1], "families": [0, 1], "changeovers": [[[0, 3], [3, 0]]]}, "conflict", [0, 1], [0], []),
]
# No quick argument shows that these do not fit.
UNDECIDED = Instance([4, 4, 4], [1, 2], [1] * 6, due=[6, 6, 5])


@pytest.mark.parametrize(("keys", "code", "jobs", "machines", "resources"), CASES, ids=[case[1] for case in CASES])
def test_each_proof_has_its_code(keys, code, jobs, machines, resources):
    with pytest.raises(InfeasibleError) as caught:
        exact_front(Instance(**BASE | keys))
    expected = reason.Reason(code, str(caught.value), *map(tuple, (jobs, machines, resources)))
    assert replace(caught.value.reason, advice=()) == expected


def test_each_proof_reaches_its_front():
    done = shell("bpm-exact", lines(*(Instance(**BASE | case[0]).to_dict() for case in CASES)))
    assert done.returncode == 1
    for front, (_, *expected) in zip(done.records("front"), CASES, strict=True):
        assert (front["status"], front["points"]) == ("infeasible", [])
        assert [front["reason"][key] for key in ("code", "jobs", "machines", "resources")] == expected
        assert front["reason"]["message"] in done.stderr


def code_of(solve, *arguments, **settings):
    with pytest.raises(NothingFoundError) as caught:
        solve(*arguments, **settings)
    return caught.value.reason.code


def test_finding_nothing_is_no_proof():
    stop = Event()
    stop.set()
    assert code_of(sgh, Instance([4, 4, 4], [1, 2], [1] * 6)) == "nothing_found"
    assert code_of(lns, UNDECIDED, iterations=10) == "nothing_found"
    assert code_of(exact_front, UNDECIDED, time_limit=1e-9) == "time_limit"
    assert code_of(exact_front, UNDECIDED, stop=stop) == code_of(lns, UNDECIDED, stop=stop) == "interrupted"
    (front,) = shell("bpm-lns --iterations 10", lines(UNDECIDED.to_dict())).records("front")
    assert (front["status"], front["reason"]["code"]) == ("unknown", "nothing_found")


def test_the_schema_the_manual_and_these_tests_have_every_code():
    others = [value.code for value in vars(reason).values() if isinstance(value, reason.Reason)]
    schema = json.loads(files("bpmstp_tools").joinpath("records.schema.json").read_text())
    assert schema["$defs"]["reason"]["properties"]["code"]["enum"] == [*reason.PROOFS, *others]
    page = (ROOT / "man/man5/bpm-records.5").read_text()
    assert [code for code in (*reason.PROOFS, *others) if f"\n.B {code}\n" not in page] == []
    assert {case[1] for case in CASES} == set(reason.PROOFS)
