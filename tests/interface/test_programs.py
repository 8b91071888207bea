"""What a program in Python needs: a model by names, records as dicts, progress, and a way to stop."""

import json
import pickle
import threading
from pathlib import Path

import numpy as np
import pytest

from bpmstp_tools import Front, InputError, Instance, Model, Schedule, exact_front, generate, lns, read_records
from bpmstp_tools.model.constraints import KEYS
from bpmstp_tools.model.recording.keys import OPTIONAL
from tests.support import DEMO, notices, raises_mentioning

STANDBY = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 4}]}


def test_a_model_is_built_by_objects_and_names():
    model = Model(prices=[1, 5, 2, 3, 9, 4])
    oven = model.add_machine("oven", rate=2)
    cut = model.add_job("cut", duration=2)
    bake = model.add_job("bake", duration=1, machines=[oven], after=[cut], due=6)
    front = exact_front(model.instance())
    assert front.points == ((3, 16),)
    assert [front.schedules[0].start[job] for job in (cut, bake)] == [0, 2]


def test_a_model_reaches_every_key():
    site = {"start": "2025-10-20T06:00", "timezone": "CET", "slot_minutes": 30, "cost_factor": 0.5, "currency": "EUR"}
    site |= {"base_load": 1, "solar": [0, 2], "sell_prices": 1, "cap": 9, "estimated_from": 4}
    model = Model(np.arange(8), "week", extra={"customer": "Acme"}, **site)
    saw = model.add_machine("saw", 1, closed=[[0, 1]], unattended=[[6, 8]], down=[[7, 8]])
    model.add_machine("oven", 2, standby=STANDBY, free_from=1, set_up_for="red", is_on=True, hot=[[1, 2]], capacity=5)
    model.add_resource("tool", 1)
    crew = model.add_resource("crew", [2, 1], prices=[3, 4])
    model.add_call_in(crew, 9, paid=1, spans=[[4, 8]])
    model.add_family_need("blue", "tool")
    model.add_job("cut", 2, machines="saw", needs=["tool"], family="blue", release=1, pausable=True, columns={"a": "b"})
    costs = {"late_cost": 2, "late_fee": 6, "drop_cost": 9}
    bake = model.add_job("bake", 1, rate=[3, 1], latest_start=5, due=6, size=2.5, max_duration=3, **costs)
    model.add_mode(bake, "oven", duration=2, rate=4)
    model.add_link("cut", bake, min_wait=1, max_wait=3)
    model.add_need(bake, crew, amount=2, slots=1, at="end")
    model.add_changeover("red", "blue", 1)
    model.add_changeover("red", "blue", 2, machines=[saw], cost=8)
    model.add_changeover_need("oven", crew)
    model.add_peak_charge(3, paid=1, spans=[[0, 4]])
    model.set_planned(bake, "oven", 4, move_cost=5)
    model.set_history(0, 7, [{"name": "old", "machine": "oven", "start": -2, "end": 0}], peak=3)
    record = model.instance().to_dict()
    assert record == site | {
        "type": "instance",
        "format": 4,
        "name": "week",
        "capacities": [None, 5],
        "sizes": [None, 2.5],
        "max_durations": [None, 3],
        "hot": [None, [[1, 2]]],
        "down": [[[7, 8]], None],
        "late_fees": [None, 6],
        "drop_costs": [None, 9],
        "family_needs": [[{"resource": 0, "amount": 1}], None, None],
        "changeover_costs": [[[0, 0, 0], [0, 0, 0], [cost, 0, 0]] for cost in (8, 0)],
        "customer": "Acme",
        "prices": list(range(8)),
        "machines": ["saw", "oven"],
        "rates": [1, 2],
        "closed": [[[0, 1]], None],
        "unattended": [[[6, 8]], None],
        "standby": [None, STANDBY],
        "initial": [None, {"slot": 1, "family": 2, "on": True}],
        "changeovers": [[[0, 0, 0], [0, 0, 0], [slots, 0, 0]] for slots in (2, 1)],
        "changeover_needs": [None, [{"resource": 1, "amount": 1}]],
        "resources": [
            {"name": "tool", "capacity": 1},
            {
                "name": "crew",
                "capacity": [2, 1],
                "prices": [3, 4],
                "charges": [{"price": 9, "paid": 1, "spans": [[4, 8]]}],
            },
        ],
        "jobs": ["cut", "bake"],
        "durations": [2, 1],
        "modes": [[{"machine": 0}], [{"machine": 1, "duration": 2, "rate": 4}]],
        "needs": [[{"resource": 0}], [{"resource": 1, "amount": 2, "slots": 1, "at": "end"}]],
        "families": [0, 1],
        "release": [1, None],
        "pausable": [True, None],
        "job_columns": {"a": ["b", ""]},
        "job_rates": [None, [3, 1]],
        "latest_start": [None, 5],
        "due": [None, 6],
        "late_costs": [None, 2],
        "follows": [None, [{"job": 0, "min_wait": 1, "max_wait": 3}]],
        "planned": [None, {"machine": 1, "start": 4, "move_cost": 5}],
        "peak_charges": [{"price": 3, "paid": 1, "spans": [[0, 4]]}],
        "history": {"now": 0, "jobs": [{"name": "old", "machine": 1, "start": -2, "end": 0}], "cost": 7, "peak": 3},
    }
    assert record.keys() >= {*KEYS, *OPTIONAL["instance"]}


def test_a_model_is_of_the_lowest_format_and_can_grow():
    model = Model([1, 2])
    assert model.instance().job_count == 0
    model.add_machine("saw", 1)
    model.add_job("cut", 1)
    assert model.instance().format == 1
    model.add_job("trim", 1, due=2)
    assert (model.instance().format, model.instance().job_count) == (2, 2)


def test_a_model_refuses_a_wrong_name_and_stays_as_it_was(caplog):
    model = Model([1, 2])
    saw, stranger = model.add_machine("saw", 1), Model([1]).add_machine("saw", 1)
    for keys, facts in (
        ({"machines": ["oven"]}, ['"oven"', "add_machine"]),
        ({"machines": [stranger]}, ['"saw"', "this model"]),
        ({"after": [saw]}, ['"saw"', "no job"]),
    ):
        with raises_mentioning(InputError, *facts):
            model.add_job("cut", 1, **keys)
    model.add_job("cut", 1, family="red")
    with raises_mentioning(InputError, '"cut"', "already"):
        model.add_job("cut", 1)
    with raises_mentioning(InputError, "families"):
        model.add_changeover(saw, "red", 1)
    model.add_changeover("red", "bleu", 1)
    assert model.instance().job_count == 1
    assert notices(caplog, '"bleu"', "not used")
    model.add_job("trim", 1, due=-1)
    with raises_mentioning(InputError, '"trim"', "-1"):
        model.instance()


@pytest.mark.parametrize("number", [1, 2, 3])
def test_dicts_are_the_stored_records(number):
    path = Path(__file__).with_name(f"format-{number}.jsonl")
    for line, record in zip(path.read_bytes().splitlines(), read_records(path), strict=True):
        if not isinstance(record, dict):
            stored, more = json.loads(line), [record.instance] if isinstance(record, Schedule) else []
            written = type(record).from_dict(stored, *more).to_dict()
            assert written == record.to_dict() == json.loads(json.dumps(written))
            assert written.items() >= stored.items()


def test_a_dict_is_checked_as_a_record_is(caplog):
    instance = Instance.from_dict(DEMO | {"due": [1, 1, 1]})
    assert notices(caplog, '"due"', "format")
    assert exact_front(instance).ignored == ("due",)
    with raises_mentioning(InputError, '"instance"', '"front"'):
        Front.from_dict(DEMO)
    with raises_mentioning(InputError, '"other"', '"demo"'):
        Schedule.from_dict({"instance": "other", "machine": [0] * 3, "start": [0, 3, 5]}, instance)


@pytest.mark.parametrize(
    "own", [{"status": "done"}, {"status": "optimal"}, {"reason": "a test"}, {"reason": {"code": 1}}, {"ignored": 3}]
)
def test_a_fronts_key_of_another_shape_stays_the_users_own(own):
    front = Front.from_dict({"points": []} | own)
    assert (front.extra, front.status, front.reason, front.ignored) == (own, "unknown", None, ())
    assert front.to_dict().items() >= own.items()


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"durations": [1, 0, 1]}, "durations"),
        ({"rates": 1}, "rates"),
        ({"timezone": "Nowhere"}, "timezone"),
        ({"format": 9}, "format"),
        ({"format": 2, "due": [1]}, "due"),
        ({"format": 2, "modes": [[{"machine": 7}]] * 3}, "modes"),
        ({"format": 2, "changeovers": [[[0]]]}, "changeovers"),
        ({"format": 3, "needs": [[{"resource": 0}]] * 3}, "needs"),
        ({"format": 3, "follows": [[{"job": 0}]] * 3}, "follows"),
    ],
)
def test_an_error_has_its_field(keys, field):
    with pytest.raises(InputError) as caught:
        Instance.from_dict(DEMO | keys)
    assert pickle.loads(pickle.dumps(caught.value)).field == field


@pytest.mark.parametrize("solve", [exact_front, lns])
def test_progress_comes_in_the_callers_thread_until_it_stops_the_run(solve):
    seen, stop = [], threading.Event()

    def on_progress(front):
        assert threading.current_thread() is threading.main_thread()
        seen.append(front)
        if len(seen) == 3:
            stop.set()

    last = solve(next(generate("routes")), time_limit=3600, on_progress=on_progress, stop=stop)
    assert len(seen) >= 3 and last.status == "feasible"
    for earlier, later in zip(seen, [*seen[1:], last], strict=True):
        assert earlier.points == tuple(schedule.point for schedule in earlier.schedules)
        assert Front([*earlier.points, *later.points]).points == later.points
        assert (earlier.algorithm, bool(earlier.bounds)) == (last.algorithm, solve is exact_front)


@pytest.mark.parametrize("solve", [exact_front, lns])
def test_the_callers_own_error_ends_the_run_and_comes_back(solve):
    def on_progress(front):
        if front.seconds > 0.2:
            raise InputError("mine")

    with pytest.raises(InputError, match="mine"):
        solve(next(generate("routes")), time_limit=3600, on_progress=on_progress)
