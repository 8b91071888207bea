"""Wages, called-in shifts, fees, hot furnaces, breakdowns and moulds, from a planner's tables."""

import json
import shlex

import pytest

from bpmstp_tools import ImportSettings, InputError, import_plant
from tests.replanning.shops import table
from tests.support import notices, raises_mentioning, shell

TENDED = "job,hours,needs\nA,2,loader\n"
FURNACE = "machine,kW,idle power,warm-up,warm-up power,stays on\nOven,100,10,2 h,50,{}\nSaw,5,,,,\n"
MOULDS = "job,hours,mould\nA,2,M1\nB,2,M1\nC,1,M2\n"
CASES = "wages", "call-in", "unloading", "changeover cost", "late fee", "stays on", "breakdown", "mould"
CASES += "drop cost", "drop cost for all"


def day(jobs=TENDED, machines="machine,kW\nOven,100\n", **tables):
    """The record of two days by the hour, from Monday. A cost of 1 is 1 EUR."""
    settings = ImportSettings(
        begin="2025-06-02", end="2025-06-03", slot_minutes=60, **{k: table(v) for k, v in tables.items()}
    )
    return import_plant(table(jobs), table(machines), table("hours,EUR/kWh\n24/7,0.2"), settings).to_dict()


def loader(rows, header="wage (EUR/h)"):
    return day(resources=f"name,count,hours,{header}\n" + "".join(f"loader,{row}\n" for row in rows))["resources"][0]


@pytest.mark.parametrize("name", CASES)
def test_the_outside_cases(name, shared):
    folder = shared / "shops/tables"
    case = json.loads((folder / "cases.json").read_text())[name]
    (front,) = shell(f"bpm-import {shlex.join(case['flags'])} | bpm-exact", cwd=folder).records("front")
    found = {"fastest": front["points"][0][0], "cheapest": front["points"][-1][1]}
    assert {key: case[key] for key in found if key in case}.items() <= found.items()


@pytest.mark.parametrize("header", ["wage (EUR/h)", "Wage", "hourly rate", "Stundenlohn", "premium (EUR per hour)"])
def test_a_slot_has_the_mean_wage(header):
    assert loader(["1,00:00-02:30,40", "1,02:30-24:00,20"], header)["prices"][:4] == [40, 40, 30, 20]


@pytest.mark.parametrize(
    ("rows", "facts"),
    [
        (["1,06:00-14:00,20", "1,13:00-22:00,30"], ["overlap", "wage"]),
        (["1,06:00-14:00,20", "1,13:00-22:00,"], ["overlap", "wage"]),
        (["1,24/7,-3"], ["wage", "negative"]),
        (["1,24/7,20 USD"], ["USD", "EUR"]),
    ],
)
def test_a_doubtful_wage_is_named(rows, facts):
    with raises_mentioning(InputError, *facts):
        loader(rows)


def test_a_premium_in_per_cent_is_no_money():
    with raises_mentioning(InputError, "percentage"):
        loader(["1,24/7,25"], "premium (%)")


@pytest.mark.parametrize(
    ("rows", "charges"),
    [
        (["1,22:00-06:00,50"], [(50, None, [[0, 6]]), (50, None, [[22, 30]]), (50, None, [[46, 48]])]),
        (["2,24/7,", "1,Mon 06:00-14:00,50"], [(50, 2, [[6, 14]])]),
        (["1,Mon 06:00-14:00,80", "2,Mon 06:00-14:00,50"], [(50, None, [[6, 14]]), (30, 2, [[6, 14]])]),
        (["1,Mon 06:00-22:30,", "1,Mon 22:30-24:00,50"], [(50, None, [[22, 24]])]),
        (["1,,50"], [(50, None, [[0, 48]])]),
    ],
)
@pytest.mark.parametrize("header", ["call-in (EUR)", "call-out fee per person"])
def test_a_call_in_is_a_charge_each_time_that_its_hours_come_round(rows, charges, header, caplog):
    assert [(it["price"], it.get("paid"), it["spans"]) for it in loader(rows, header)["charges"]] == charges
    assert not notices(caplog, "twice")


def test_a_shift_that_partly_overlaps_the_days_crew_is_never_too_cheap(caplog):
    charges = loader(["1,Mon 06:00-22:00,", "1,Mon 20:00-24:00,50"], "call-in")["charges"]
    assert charges == [{"price": 50, "paid": 1, "spans": [[20, 22]]}, {"price": 50, "spans": [[22, 24]]}]
    assert notices(caplog, "overlap", "twice")


def test_a_need_may_be_at_the_end():
    needs = day("job,hours,needs\nA,4,2 loaders for 1 h; loader for last 15 min", resources="name,count\nloader,2")
    assert needs["needs"] == [[{"resource": 0, "amount": 2, "slots": 1}, {"resource": 0, "slots": 1, "at": "end"}]]


def test_a_late_fee_is_paid_once_on_an_orders_last_step():
    record = day("order,step,hours,due,late fee (EUR),late fee (EUR/h)\n7,Cut,1,Mon,15,2\n7,Bend,1,,,")
    assert (record["late_fees"], record["late_costs"]) == ([None, 15], [None, 2])


def test_changeovers_may_have_only_a_cost():
    record = day(
        "job,hours,family\nA,1,red\nB,1,blue", changeovers="from,to,cost (EUR)\nany,any,5\nred,blue,30\nTotal,,35"
    )
    assert (record["changeover_costs"], record.get("changeovers")) == ([[[0, 30], [5, 0]]], None)


def test_with_changeovers_a_mould_is_held_for_its_campaign():
    held, alone = day(MOULDS, changeovers="time\n1 h"), day(MOULDS)
    assert (held["family_needs"], held.get("needs")) == ([[{"resource": 0}], None], None)
    assert (alone.get("family_needs"), alone["needs"]) == (None, [[{"resource": 0}]] * 2 + [None])


def test_jobs_of_one_family_with_two_moulds_are_two_campaigns():
    record = day("job,hours,family,mould\nA,1,red,M1\nB,1,red,M2\nC,1,blue,M1\nD,1,red,M2", changeovers="time\n1 h")
    assert record["families"] == [0, 1, 2, 1]
    assert record["family_needs"] == [[{"resource": resource}] for resource in (0, 1, 0)]
    assert record["changeovers"] == [[[0, 0, 1], [0, 0, 1], [1, 1, 0]]]


@pytest.mark.parametrize(("more", "first_row"), [("", [3, 2, 0]), ("\nnone,M1,1 h", [1, 2, 0])])
def test_a_machine_set_up_for_none_needs_a_first_changeover(more, first_row):
    changeovers = "from,to,time\nM1,M2,2 h\nM2,M1,1 h\nM9,M1,3 h" + more
    record = day(MOULDS, "machine,kW,set up for\nP1,5,none", changeovers=changeovers)
    assert (record["initial"], record["changeovers"][0][2]) == ([{"family": 2}], first_row)


@pytest.mark.parametrize(
    ("hours", "hot", "initial"),
    [("yes", [[0, 48]], [{"on": True}, None]), ("Mon 06:30-22:00", [[6, 22]], None), ("no", None, None)],
)
def test_a_furnace_stays_on(hours, hot, initial):
    record = day("job,hours\nA,2", FURNACE.format(hours))
    assert (record.get("hot"), record.get("initial")) == (hot and [hot, None], initial)


def test_a_breakdown_cools_a_furnace_and_a_holiday_only_closes_it(caplog):
    downtime = "machine,from,to\nOven,Mon 06:00,Mon 10:00\nSaw,Mon 06:00,Mon 10:00\n,Tue 00:00,Tue 06:00"
    record = day("job,hours\nA,2", FURNACE.format("24/7"), downtime=downtime)
    assert record["down"] == [[[6, 10]], None]
    assert record["closed"] == [[[24, 30]], [[6, 10], [24, 30]]]
    assert record["hot"] == [[[0, 6], [12, 48]], None] and notices(caplog, '"Oven"', "warms up again")
