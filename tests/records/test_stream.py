import io
import json

import pytest

from bpmstp_tools import InputError, Instance, read_records, write_records
from bpmstp_tools.records.codec import encode
from tests.support import DEMO, lines, mentions, raises_mentioning

SCHEDULE = {"machine": [0, 0, 0], "start": [1, 5, 0]}


def read(*records):
    return list(read_records(io.StringIO(lines(*records))))


def rewritten(*records):
    file = io.BytesIO()
    write_records(read(*records), file)
    return [json.loads(line) for line in file.getvalue().splitlines()]


def test_full_records_and_unknown_keys_and_types_survive(caplog):
    names = {"jobs": ["a", "b", "ç"], "machines": ["m"], "currency": "EUR", "cost_factor": 0.5, "format": 1}
    clock = {"start": "2025-10-26T00:00+02:00", "timezone": "Europe/Berlin", "slot_minutes": 15}
    run = {"instance": "demo", "algorithm": "exact", "seed": 2**63, "mine": {"x": [None]}}
    claims = {"horizon": 10, "makespan": 7, "cost": 11.5, "status": "optimal", "bound": 11.5}
    partial = {"machine": [0, None, None], "start": [0, None, None], "makespan": 3, "cost": 4, "status": "partial"}
    front = {"points": [[7, 11.5]], "proven": True, "horizon": [7, 10], "bounds": [[10, 11.5]], "seconds": 0.01}
    front["status"] = "optimal"
    records = [
        DEMO | names | clock | {"site": None},
        {"type": "schedule"} | run | SCHEDULE | claims,
        {"type": "schedule"} | run | partial,
        {"type": "front"} | run | front,
        {"type": "note", "text": "hello"},
    ]
    assert rewritten(*records) == records
    assert not caplog.text


def test_the_least_that_a_script_would_write():
    instance, schedule, front, metrics = rewritten(
        {"durations": [3.0, 2.0, 1.0], "rates": [1.0], "prices": DEMO["prices"], "name": 61, "jobs": None},
        {"machine": [0.0, 0, 0], "start": [1.0, 5, 0], "cost": 23.000000000000004, "seed": None},
        {"type": " Front", "points": [[7.0, 23.0]]},
        {"type": None, "hypervolume": 0.5},
    )
    assert json.dumps(instance) == json.dumps(DEMO | {"name": "61"})
    assert (schedule["instance"], schedule["makespan"], schedule["cost"]) == ("61", 7, 23)
    assert (front["instance"], json.dumps(front["points"]), metrics["type"]) == ("61", "[[7, 23]]", "metrics")


@pytest.mark.parametrize(
    ("record", "facts"),
    [
        (DEMO | {"durations": [3, True]}, ['instance "demo"', "durations[1]", "true", "number"]),
        (DEMO | {"prices": [1, "2.5"]}, ['instance "demo"', "prices[1]", '"2.5"', "number", "quotes"]),
        (DEMO | {"prices": [1, None]}, ['instance "demo"', "prices[1]", "null", "number"]),
        (DEMO | {"durations": [1.5]}, ['instance "demo"', "durations[0]", "1.5", "whole"]),
        (DEMO | {"durations": [0]}, ['instance "demo"', "durations[0]", "0", "least 1"]),
        (DEMO | {"rates": [1, -2]}, ['instance "demo"', "rates[1]", "-2", "negative"]),
        (DEMO | {"rates": [2]}, ['instance "demo"', "earlier", "name"]),
        (DEMO | {"format": 5}, ["format", "5 ... 4"]),
        ({"duration": [1], "rates": [1], "prices": [1]}, ["instance", "durations", "missing", '"duration"']),
        ({"foo": 1}, ["record", '["foo"]']),
        (SCHEDULE | {"start": [1, 5]}, ["schedule", "start ... 2", "3 jobs"]),
        (SCHEDULE | {"start": [1, 3, 0]}, ["schedule", "start[1]", "3", "job 1 ... job 0", "overlaps"]),
        (SCHEDULE | {"start": [1, 9, 0]}, ["schedule", "start[1]", "9", "11", "10 slots"]),
        (SCHEDULE | {"start": [1, 5, -1]}, ["schedule", "start[2]", "-1", "least 0"]),
        (SCHEDULE | {"machine": [1, 1, 1]}, ["schedule", "machine[0]", "1", "range"]),
        (SCHEDULE | {"makespan": 6}, ["schedule", "makespan", "6 ... 7"]),
        (SCHEDULE | {"cost": 22.999}, ["schedule", "cost", "22.999 ... 23"]),
        (SCHEDULE | {"instance": "x"}, ["schedule", "instance", '"x"']),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_a_bad_value_names_its_line_record_and_field(record, facts):
    with raises_mentioning(InputError, *facts) as fault:
        read(DEMO, record)
    assert str(fault.value).startswith("<stream>:2: ")


def test_a_wrong_cost_does_not_hide_behind_a_prohibitive_price():
    instance = {"durations": [1], "rates": [1], "prices": [0.5, 1e12]}
    with raises_mentioning(InputError, "cost", "0.25 ... 0.5"):
        read(instance, {"machine": [0], "start": [0], "cost": 0.25})


def test_a_scripts_float_sum_may_cancel():
    instance = {"durations": [3], "rates": [1], "prices": [0.1, 0.2, -0.3]}
    assert read(instance, {"machine": [0], "start": [0], "cost": 0.1 + 0.2 - 0.3})[1].cost == 0


@pytest.mark.parametrize(
    ("fields", "facts"),
    [
        ({"price": 1}, ['"price" ... "prices"']),
        ({"slotMinutes": 15}, ['"slotMinutes" ... "slot_minutes"']),
        *(
            ({key: []}, ["break", "bpm-records(5)"])
            for key in ("deadlines", "power", "maxPower", "job-release", "DUE_DATES")
        ),
        ({"due": [1, 1, 1]}, ['"due"', '"format": 2']),
        ({"format": 2, "due": [9, 9, 9], "colour": "red"}, ['"colour"', "passed on"]),
        ({"type": "instanse"}, ['"instanse" ... "instance"']),
        ({"type": "problem"}, ['"problem" ... "instance"']),
        ({"prices": [1, 1e20]}, ["digits", "rounded"]),
    ],
    ids=str,
)
def test_a_doubt_is_named_once(caplog, fields, facts):
    read(DEMO | fields, DEMO | fields)
    assert [mentions(message, *facts) for message in caplog.messages] == [True]


def test_a_schedule_finds_its_instance_far_back_and_in_another_file(tmp_path):
    filler = [DEMO | {"name": f"filler {index}", "prices": list(range(5000))} for index in range(20)]
    (tmp_path / "instances").write_text(lines(DEMO, *filler))
    *_, schedule = read_records(tmp_path / "instances", io.StringIO(lines(SCHEDULE | {"instance": "demo"})))
    assert schedule.point == (7, 23)


def test_an_integer_beyond_64_bits_can_be_written_and_read_again():
    instance, file = Instance([1], [1], [10**30]), io.StringIO()
    write_records([instance], file)
    assert list(read_records(io.StringIO(file.getvalue()))) == [instance]


def test_wrong_arguments_are_named():
    with raises_mentioning(InputError, "source", "path", "file"):
        list(read_records([DEMO]))
    with pytest.raises(TypeError, match="not list"):
        write_records([[DEMO]], io.BytesIO())


def test_the_format_is_2_exactly_when_there_is_a_constraint():
    own, constrained, bare = (
        read(DEMO | keys)[0] for keys in ({"due": ["soon"]}, {"format": 2, "due": [9, 9, None]}, {"format": 2})
    )
    assert (own.due, own.extra, constrained.due) == (None, {"due": ["soon"]}, (9, 9, None))
    assert [json.loads(encode(one)).get("format", 1) for one in (own, constrained, bare)] == [1, 2, 1]
