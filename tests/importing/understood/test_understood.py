import json
import tomllib
from pathlib import Path

import pytest

from bpmstp_tools import InputError, Instance, Schedule, lns, replan
from bpmstp_tools.cli.tools.show import main as show
from bpmstp_tools.views.sheet import csv_lines
from tests.replanning import shops
from tests.support import ROOT, notices, raises_mentioning

EXAMPLES = ROOT / "examples/plant"
TABLES = {
    "jobs": "job,hours\nA,2\n",
    "machines": "machine,kW\nSaw,5\nMill,8\n",
    "prices": "from,to,EUR/kWh\n00:00,24:00,0.2\n",
}
PERIOD = "--from", "2025-06-02", "--to", "2025-06-03", "--timezone", "Europe/Berlin", "--slot-minutes", "60"


def files(**tables):
    """The flags for these tables, and for a small shop's others."""
    flags = []
    for name, text in (TABLES | tables).items():
        Path(f"{name}.csv").write_text(text, "utf-8")
        flags += [f"--{name.replace('_', '-')}", f"{name}.csv"]
    return flags


def column(rows, header):
    return [row[header] for row in rows]


def test_cells_are_the_values_that_were_understood(round_trip, caplog):
    jobs = "Auftrag;Rüst;Stück;Termin;Maschine;Status;Platz\nWelle;30;45;03/06/25;saw;open;7\nAlt;5;5;;;done;8\n"
    flags = "--column", "duration (min)=[Rüst] + 2 * [Stück]", "--where", "Status=open", "--ignore-column", "Platz"
    tables = round_trip(*files(jobs=jobs), *PERIOD, *flags, "--day-first", "--add-price", "5 ct/kWh")
    (job,) = tables["jobs"]
    assert {header: cell for header, cell in job.items() if not header.startswith("note: ")} == {
        "name": "Welle",
        "duration (h)": "2",
        "machines": "Saw",
        "due": "2025-06-04 00:00+02:00",
    }
    assert job["note: Status"] == "open"
    assert "note: Platz" not in job
    assert tables["prices"][1] == {"start": "2025-06-02 01:00+02:00", "price (EUR/kWh)": "0.25"}
    assert len(caplog.messages) == 1


def test_steps_name_the_jobs_that_they_follow_and_keep_their_own_columns(round_trip):
    jobs = "order,step,hours,due,late cost (EUR/day),customer\n7,10,1,Tue,48,Ek\n7,20,2,,,Ek\n"
    rows = round_trip(*files(jobs=jobs), *PERIOD)["jobs"]
    assert column(rows, "after") == ["", "7 step 10"]
    assert column(rows, "late cost (EUR/h)") == ["", "2"]
    assert list(rows[0])[-3:] == ["note: order", "note: step", "note: customer"]


def test_waits_that_differ_are_listed(round_trip):
    jobs = 'job,duration,after,max wait\nNuts and bolts,90 min,,\n"B, red",2 h,,\nC,1 h,"Nuts and bolts; B, red",3 h\n'
    last = round_trip(*files(jobs=jobs), *PERIOD)["jobs"][-1]
    assert (last["after"], last["max wait (h)"]) == ("Nuts and bolts; B, red", "2; 3")


def test_a_list_of_waits_needs_one_for_each_job(imported):
    with raises_mentioning(InputError, "jobs.csv:3", "one for each job"):
        imported(*files(jobs="job,hours,after,min wait (h)\nA,1,,\nB,1,A,1; 2\n"), *PERIOD)


@pytest.mark.parametrize(
    ("machines", "slow"), [("machine,kW,speed\nSaw,5,2\nMill,8,1\n", "Mill"), ("kW,speed\n5,2\n8,1\n", "1")]
)
def test_a_duration_and_a_power_may_depend_on_the_machine(round_trip, machines, slow):
    jobs = 'job,hours,energy (kWh),profile\nA,6,10,\nB,3,,"40 kW for 1 h, then 10 kW"\n'
    rows = round_trip(*files(jobs=jobs, machines=machines), *PERIOD)["jobs"]
    assert column(rows, "duration (h)") == ["3", "2"]
    assert column(rows, f"duration on {slow} (h)") == ["6", "3"]
    assert column(rows, f"power on {slow}") == ["1.666667 kW", "40 kW for 1 h, then 10 kW"]


def test_a_machine_that_no_such_job_uses_has_its_column_too(round_trip):
    machines = "machine,kW,speed\nSaw,5,2\nMill,8,1\nKiln,9,1\n"
    jobs = "job,hours,machines\nA,2,Saw; Mill\nB,1,Mill; Kiln\n"
    rows = round_trip(*files(jobs=jobs, machines=machines), *PERIOD)["jobs"]
    assert column(rows, "duration on Kiln (h)") == ["", ""]


def test_a_power_on_one_machine_leaves_the_others_their_own(imported):
    (instance,) = imported(*files(jobs="job,hours,power on Mill\nA,1,3 kW\nB,1,\n"), *PERIOD)
    assert instance["modes"] == [[{"machine": 0}, {"machine": 1, "rate": 3}], None]


def test_weekly_hours_stay_weekly_and_downtime_is_dated(round_trip):
    machines = (
        "Maschine;kW;Betriebszeit;Pause (UTC);idle power\nSaw;5;Mo-Mi, Fr 6-22 Uhr;10:00-11:00;1\nMill;8;Nov-Jun Sa;;\n"
    )
    downtime = "machine,from,to\nsaw,Mon 08:00,Mon 09:30\n,Tue 12:00,Tue 13:00\n"
    tables = round_trip(*files(machines=machines, downtime=downtime), *PERIOD)
    assert column(tables["machines"], "hours") == ["Mon-Wed, Fri 06:00-22:00", "1 November-31 June Sat"]
    assert column(tables["machines"], "closed (UTC)") == ["Mon-Sun 10:00-11:00", ""]
    assert [list(row.values()) for row in tables["downtime"]] == [
        ["Saw", "2025-06-02 08:00+02:00", "2025-06-02 10:00+02:00"],
        ["all", "2025-06-03 12:00+02:00", "2025-06-03 13:00+02:00"],
    ]


def test_hours_that_change_have_a_row_for_each_part(round_trip):
    machines = "machine,kW,hours,valid from,valid to\nSaw,5,6-14,,2.6.2025\nSaw,5,6-22,3.6.2025,\nOld,8,,,30.5.2025\n"
    resources = "name,count,valid from\nfitter,1,\nfitter,2,2025-06-03\n"
    flags = files(jobs="job,hours,needs\nA,2,fitter\n", machines=machines, resources=resources)
    tables = round_trip(*flags, *PERIOD, "--day-first")
    assert [(row["name"], row["hours"], row["valid from"], row["valid to"]) for row in tables["machines"]] == [
        ("Saw", "Mon-Sun 06:00-14:00", "", "2025-06-03 00:00+02:00"),
        ("Saw", "Mon-Sun 06:00-22:00", "2025-06-03 00:00+02:00", ""),
        ("Old", "", "", "2025-06-02 00:00+02:00"),
    ]
    assert column(tables["resources"], "valid from") == ["", "2025-06-03 00:00+02:00"]


def test_a_matrix_becomes_a_list_even_if_its_families_are_numbers(round_trip):
    flags = files(jobs="job,hours,family\nA,1,1\nB,1,2\n", changeovers="from/to,1,2\n1,0,1\n2,2,0\n")
    rows = round_trip(*flags, *PERIOD)["changeovers"]
    assert [",".join(row.values()) for row in rows] == ["1,1,0", "1,2,1", "2,1,2", "2,2,0"]


def test_a_cap_has_a_row_for_each_run_and_a_peak_charge_for_each_span(round_trip):
    cap, peak = "hours,kW\n10:00-12:00,50\n", "hours,EUR/kW\n17:00-19:00,4\n"
    tables = round_trip(*files(cap=cap, peak_charge=peak), *PERIOD, "--base-load", "1,125 kW", "--decimal", "comma")
    assert column(tables["cap"], "from") == ["2025-06-02 10:00+02:00", "2025-06-03 10:00+02:00"]
    assert [(row["charge"], row["price (EUR/kW)"]) for row in tables["peak-charge"]] == [("1", "4")] * 2
    assert tomllib.loads(Path("plain/settings.toml").read_text())["base-load"] == "1.125 kW"


@pytest.mark.parametrize(("day", "estimates"), [("2025-06-02", 22), ("2025-06-04", 24)])
def test_estimated_prices_stay_estimates(round_trip, day, estimates):
    prices = "time,EUR/MWh\n2025-06-02 00:00,80\n2025-06-02 01:00,70\n"
    tables = round_trip(*files(prices=prices), "--from", day, "--to", day, "--later-prices", "90 EUR/MWh")
    assert column(tables["prices"], "price (EUR/MWh)") == ["80", "70"]
    assert column(tables["later-prices"], "price (EUR/MWh)") == ["90"] * estimates


def test_bare_numbers_stay_slots(round_trip):
    tables = round_trip(*files(jobs="2\n", machines="3\n", prices="1\n-2\n"), "--peak-charge", "3")
    assert tables == {
        "jobs": [{"duration (slots)": "2"}],
        "machines": [{"power (kW)": "3"}],
        "prices": [{"price": "1"}, {"price": "-2"}],
    }


def test_a_shared_drop_cost_comes_back_to_the_digit(round_trip):
    jobs = "order,step,hours,drop cost (EUR)\nX,1,1,100\nX,1,1,\nX,1,1,\n"
    assert column(round_trip(*files(jobs=jobs), *PERIOD)["jobs"], "drop cost (EUR)") == ["33.3333333"] * 3


def test_text_is_no_formula_and_comes_back(round_trip):
    jobs = "job,hours,after,machine,remark\n=1+1,1,,@Säge,-x\n+B,1,,,\nC,1,=1+1; +B,,\n"
    rows = round_trip(*files(jobs=jobs, machines="machine,kW\n@Säge,5\n"), *PERIOD)["jobs"]
    assert [rows[0][header] for header in ("name", "machines", "note: remark")] == ["'=1+1", "'@Säge", "'-x"]
    assert rows[2]["after"] == "'=1+1;' +B"


def test_a_note_binds_nothing_whatever_it_looks_like(imported):
    jobs = "job,hours,note: due,Maschine\nA,1,Mon 09:00,Saw\n"
    (instance,) = imported(*files(jobs=jobs), *PERIOD, "--column", "note=Maschine")
    assert instance["job_columns"] == {"due": ["Mon 09:00"], "Maschine": ["Saw"]}
    assert not instance.keys() & {"due", "modes"}


def test_a_plan_keeps_its_news(round_trip):
    plan = "job,machine,start,actual end,status\nA,saw,Mon 06:00,Mon 08:30,fertig\nB,Mill,Mon 13:00,,\nC,,,,storniert\n"
    flags = files(jobs="job,hours\nA,2\nB,1\nC,1\n", plan=plan)
    rows = round_trip(*flags, *PERIOD, "--now", "Mon 12:00", "--freeze", "90min", "--move-cost", "5")["plan"]
    assert column(rows, "status") == ["done", "", "cancelled"]
    assert rows[0]["actual end"] == "2025-06-02 08:30+02:00"
    settings = tomllib.loads(Path("plain/settings.toml").read_text())
    assert [settings[key] for key in ("now", "freeze", "move-cost")] == ["2025-06-02 12:00+02:00", "1.5 h", "5 EUR"]


@pytest.mark.parametrize(
    ("flags", "days"),
    [
        (
            [f"--{it}={EXAMPLES / it}.csv" for it in ("jobs", "machines")] + [f"--prices={EXAMPLES}/day-ahead.csv"],
            ["Sun"],
        ),
        (["--settings", EXAMPLES / "moulding/week.toml"], ["Mon", "Tue"]),
        (["--settings", EXAMPLES / "heat-treatment/week.toml"], ["Tue"]),
    ],
)
def test_the_examples_with_a_plan_and_planned_again(imported, round_trip, caplog, flags, days):
    def save_a_plan(record):
        instance = Instance.from_dict(record)
        schedule = lns(instance, instance.slot_count, iterations=1, threads=1).schedules[-1]
        Path("plan.jsonl").write_text(f"{json.dumps(record)}\n{json.dumps(schedule.to_dict())}\n")
        Path("plan.csv").write_bytes(b"".join(show.run(show.parse(["--csv", "plan.jsonl"]))))

    round_trip(*flags, folder="week")
    assert len(caplog.messages) == 1
    again = flags
    save_a_plan(imported(*flags)[0])
    assert round_trip(*flags, "--plan", "plan.csv", folder="planned")["plan"]
    for day in days:
        if day != days[0]:
            save_a_plan(imported(*again)[0])
        again = *flags, "--plan", "plan.csv", "--now", f"{day} 15:00", "--freeze", "2h"
        assert round_trip(*again, folder=day)["plan"]


def test_tables_that_would_give_another_instance_get_no_settings(imported):
    # The CSV spells a control character out.
    with raises_mentioning(InputError, "no settings.toml", "jobs"):
        imported(*files(jobs='job,hours\n"A\tB",1\n'), *PERIOD, "--understood", "plain")
    assert {path.name for path in Path("plain").iterdir()} == {"jobs.csv", "machines.csv", "prices.csv"}


def test_a_plan_with_faults_is_left_out(imported, caplog):
    records = imported(*files(plan="job,machine,start\nA,Lathe,Mon 06:00\n"), *PERIOD, "--understood", "plain")
    assert notices(caplog, "without the plan")
    assert imported("--settings", "plain/settings.toml") == records
    assert not Path("plain/plan.csv").exists()


def test_prices_may_have_dates_and_no_unit(round_trip):
    flags = files(jobs="job,hours,due,late cost per day\nA,1,Mon,48\n", prices="1\n2\n", cap="9\n8\n")
    tables = round_trip(*flags, "--from", "2025-06-02", "--slot-minutes", "60")
    assert column(tables["jobs"], "late cost (/h)") == ["2"]
    assert tables["prices"] == [{"price": "1"}, {"price": "2"}]


def test_no_file_is_replaced(imported):
    flags = *files(), *PERIOD
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with raises_mentioning(InputError, "jobs.csv", "new folder"):
        imported(*flags, "--understood", ".")
    with raises_mentioning(InputError, "cannot write to jobs.csv"):
        imported(*flags, "--understood", "jobs.csv")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_same_import_may_be_run_again_and_gives_each_notice_once(imported, caplog):
    flags = *files(jobs="job,hours\nA,1.5\n"), *PERIOD, "--understood", "plain"
    first = imported(*flags)
    assert len(notices(caplog, "rounded up")) == len(notices(caplog, "1 job")) == 1
    assert imported(*flags) == first


@pytest.mark.parametrize("flags", [("--shop", "shop.txt"), ("--benchmark", "."), ("--template", "empty")])
def test_only_a_plant_has_tables_to_write(imported, flags):
    with raises_mentioning(InputError, "--understood", flags[0]):
        imported(*flags, "--understood", "plain")


@pytest.mark.parametrize("end", ["2025-06-02", "2025-01-31"])
def test_rows_keep_their_dates_of_validity(round_trip, end):
    machines = f"machine,kW,hours,valid from,valid to\nSaw,5,06:00-14:00,,{end}\nSaw,5,14:00-22:00,2025-06-03,\n"
    crew = f"name,hours,call-in (EUR),valid to\nfitter,,,\nfitter,06:00-14:00,50,{end}\n"
    tables = round_trip(*files(machines=f"{machines}Mill,8,,,{end}\n", resources=crew), *PERIOD)
    assert "2025-06-03 00:00+02:00" in column(tables["machines"], "valid from")


def test_a_replan_keeps_its_identities_and_its_news(round_trip):
    before = (
        "job,hours,customer,drop cost\nHub,2,Ames,\nHub,6,Byrd,\nHub,1,Cole,\nRim,1,Dunn,\nRim,2,Eads,\nPin,1,Fox,9\n"
    )
    week = shops.shop(before, TABLES["machines"], timezone="Europe/Berlin")
    rows = shops.saved(Schedule(week, [0, 0, 0, 1, 1, None], [0, 2, 20, 22, 30, None]))
    rows = shops.saved(replan(week, "Mon 01:00", shops.edited(rows, "Hub #3", status="cancelled"))[1])
    rows = shops.edited(shops.edited(rows, "Hub #2", status="stopped", remaining="3 h"), "Rim #1", start="")
    plan = "\n".join(csv_lines([list(rows[0]), *(list(row.values()) for row in rows)]))
    jobs = before.replace("Hub,2,Ames", "Hub,2,Gay").replace("Rim,2,Eads,\n", "")
    tables = round_trip(*files(jobs=jobs, plan=plan), *PERIOD, "--now", "Mon 06:00")
    assert {row["name"]: row["job serial"] for row in tables["plan"]} == {
        "Hub #1": "1",
        "Hub #2": "2",
        "Rim #1": "4",
        "Rim #2": "5",
        "Pin": "6",
    }
