"""The flags that say how to read a table reach every table, and several files of one kind go together."""

from argparse import ArgumentParser
from pathlib import Path

import pytest

from bpmstp_tools import InputError
from bpmstp_tools.cli.import_flags import configure
from bpmstp_tools.cli.tools.import_ import run
from bpmstp_tools.importing.settings import SERIES, TABLE_FLAGS
from tests.support import assert_mentions, raises_mentioning

configure(PARSER := ArgumentParser())


def hourly(header, first=0, count=4):
    return f"time,{header}\n" + "".join(f"2025-06-02 {hour:02}:00,{hour + 1}\n" for hour in range(first, first + count))


STOP = "machine,from,to\nSaw,2025-06-02 02:00,2025-06-02 03:00\n"
# For each flag: a plain table, and the role of its last column.
PLAIN = {
    "jobs": ("job,family,needs,duration (h)\nA,red,crane,1\nB,blue,,1\n", "duration (h)"),
    "machines": ("machine,power (W)\nSaw,5000\n", "power (W)"),
    "prices": (hourly("price (EUR/MWh)"), "price (EUR/MWh)"),
    "downtime": (STOP, "to"),
    "add-downtime": (STOP, "to"),
    "changeovers": ("from,to,time (min)\nred,blue,60\nblue,red,120\n", "time (min)"),
    "plan": ("job,machine,start\nA,Saw,2025-06-02 00:00\nB,Saw,2025-06-02 03:00\n", "start"),
    "resources": ("name,count\ncrane,2\n", "count"),
    "peak-charge": ("hours,price (EUR/kW)\n01:00-03:00,12\n", "price (EUR/kW)"),
    "later-prices": (hourly("price (ct/kWh)", 4), "price (ct/kWh)"),
    "sell-price": (hourly("price (ct/kWh)"), "price (ct/kWh)"),
    "add-price": (hourly("price (ct/kWh)"), "price (ct/kWh)"),
    "carbon": (hourly("carbon (kg/MWh)"), "carbon (kg/MWh)"),
    **dict.fromkeys(("base-load", "add-base-load", "solar", "cap"), (hourly("power (MW)"), "power (MW)")),
}


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """The records of a command line, with the four tables that each needs and any more, by their flags."""
    monkeypatch.chdir(tmp_path)

    def imported(tables, *flags):
        tables = {flag: PLAIN[flag][0] for flag in ("jobs", "machines", "prices", "resources")} | tables
        for flag, text in tables.items():
            Path(f"{flag}.csv").write_text(text)
        files = [f"--{flag}={flag}.csv" for flag in tables if flag in TABLE_FLAGS]
        instance, *plans = run(PARSER.parse_args([*files, "--timezone=Europe/Berlin", *flags]))
        return instance, *(list(plan.start) for plan in plans)

    return imported


@pytest.mark.parametrize("flag", TABLE_FLAGS)
def test_column_where_and_ignore_column_reach_every_table(imported, caplog, flag):
    text, role = PLAIN[flag]
    header, *rows = text.splitlines()
    lines = [f"{header.rpartition(',')[0]},Xq,Yq,Zq", *(f"{row},7,mine" for row in rows), f"{rows[0]}9,7,other"]
    plain = imported({flag: text})
    for scope in "", f"{flag}:":
        flags = f"--column={scope}{role}=Xq", f"--ignore-column={scope}Yq", f"--where={scope}Zq=mine"
        assert imported({flag: "\n".join(lines)}, *flags) == plain
    assert "Yq" not in caplog.text


@pytest.mark.parametrize("flag", [flag for flag in TABLE_FLAGS if PLAIN[flag][1] not in ("to", "start")])
def test_a_formula_reaches_every_table_of_amounts(imported, flag):
    text, role = PLAIN[flag]
    header, *rows = text.splitlines()
    lines = [f"{header.rpartition(',')[0]},Xq,Yq", *(f"{row},7" for row in rows)]
    assert imported({flag: "\n".join(lines)}, f"--column={role}=[Xq] + [Yq] - 7") == imported({flag: text})


@pytest.mark.parametrize("flag", SERIES)
def test_the_settings_of_a_series_reach_it_alone(imported, flag):
    text, role = PLAIN[flag]
    # An hour's end in London is its start in Berlin.
    rows = [f"2025-05-0{hour + 1} 09:00,{row}" for hour, row in enumerate(text.splitlines()[1:])]
    values = {"stamps": "end", "timezone": "Europe/London", "time-column": "b", "unit": role.partition("(")[2][:-1]}
    flags = [f"--{setting}={flag}:{value}" for setting, value in values.items()]
    table = {flag: "\n".join(["a,b,c", *rows])}
    # Either of the first two alone would move the series by an hour.
    assert imported(table, *flags) == imported(table, *flags[2:]) == imported({flag: text})


@pytest.mark.parametrize(
    ("flag", "pattern"),
    [
        ("jobs", "job,hours,due\nA,1,2025-06-02 0{1}:00\n"),
        ("machines", "machine,kW,hours\nSaw,5,0{0}:00-0{1}:00\n"),
        ("downtime", "from,to\n2025-06-02 0{0}:00,2025-06-02 0{1}:00\n"),
        ("resources", "name,hours\ncrane,0{0}:00-0{1}:00\n"),
        ("plan", "job,machine,start\nA,Saw,2025-06-02 0{0}:00\nB,Saw,2025-06-02 0{1}:00\n"),
        ("peak-charge", "hours,EUR/kW\n0{0}:00-0{1}:00,12\n"),
        ("cap", "from,to,kW\n2025-06-02 0{0}:00,2025-06-02 0{1}:00,90\n"),
        ("base-load", "hours,kW\n0{0}:00-0{1}:00,90\nall other times,10\n"),
        ("add-price", "hours,ct/kWh\n0{0}:00-0{1}:00,9\nall other times,1\n"),
    ],
)
def test_any_table_can_be_given_a_zone(imported, flag, pattern):
    assert imported({flag: pattern.format(0, 1)}, f"--timezone={flag}:UTC") == imported({flag: pattern.format(2, 3)})


def test_a_setting_that_reaches_nothing_is_named(imported, caplog):
    imported({}, "--where=downtime:status=open", "--unit=add-price-2:ct/kWh")
    assert_mentions(caplog.text, '"downtime:status" is not used', "--add-price-2 names no table")
    with raises_mentioning(InputError, '--column "jobs:ROLE (min)=HEADER"'):
        imported({}, "--unit=jobs:min")


def test_a_flag_that_fits_the_prices_leaves_the_fees_alone(imported):
    prices = "time,spot (EUR/MWh),price (EUR/MWh)\n2025-06-02 00:00,10,1\n2025-06-02 01:00,20,2\n"
    tables = {"prices": prices, "add-price": "fee,price (EUR/MWh)\nGrid,5\n"}
    assert imported(tables, "--ignore-column=price (EUR/MWh)")[0].prices == (15, 25)
    assert imported(tables, "--column=price=spot")[0].prices == (15, 25)


def test_each_file_of_a_flag_has_a_number(imported):
    tables = {"one": hourly("fee"), "two": "fee,net,gross\nGrid,100,119\nLevy,100,119\n"}
    files = "--add-price=one.csv", "--add-price=1000", "--add-price=two.csv"
    with raises_mentioning(InputError, "--unit add-price-1:EUR/MWh"):
        imported(tables, *files)
    flags = "--unit=add-price-1:ct/kWh", "--unit=add-price:EUR/MWh", "--stamps=add-price-1:start"
    assert imported(tables, *files, *flags, "--column=add-price-3:price=net")[0].prices == (1211, 1222, 1233, 1244)


def test_files_of_downtime_go_together(imported):
    header = "machine,from,to,kind\n"
    tables = {
        "downtime": f"{header}Saw,Mon 00:00,Mon 01:00,firm\nSaw,Mon 01:00,Mon 02:00,perhaps\n",
        "more": f"{header}Saw,Mon 01:00,Mon 02:00,perhaps\n,Mon 03:00,Mon 04:00,firm\n",
        "none": "machine,from,to\n",
    }
    (instance,) = imported(tables, "--add-downtime", "more.csv", "none.csv", "--where=kind=firm")
    assert instance.closed == (((0, 1), (3, 4)),)


def test_base_loads_add_up(imported, plant):
    tables = {"base-load": hourly("kW"), "hall": hourly("load (W)")}
    assert imported(tables, "--add-base-load", "hall.csv", "10 kW")[0].base_load == (11.001, 12.002, 13.003, 14.004)
    assert plant(base_load=0.1, add_base_load=[0.2, {"kW": [1, 2]}]).base_load == (1.3, 2.3)
    assert plant(add_base_load={"kW": [1, 2]}, add_prices=iter([1, 2])).prices == (103, 53)


def test_a_repeated_flag_still_overrides(imported, caplog):
    assert imported({}, "--base-load=5", "--base-load=7")[0].base_load == 7
    assert_mentions(caplog.text, '"5" is not used', "--add-base-load")


def test_flags_add_to_the_lists_and_replace_the_formulas_of_a_settings_file(imported):
    Path("site").mkdir()
    Path("site/hall.csv").write_text(hourly("L1"))
    Path("site/week.toml").write_text(
        'add-base-load = ["hall.csv", 20, 20]\n[column]\n"power (kW)" = "[L1] * 2"\n"duration (h)" = "[t] * 2"\n'
    )
    flags = "--settings=site/week.toml", "--add-base-load=100", "--column=duration (min)=[t] * 180"
    (instance,) = imported({"jobs": "job,t\nA,1\n"}, *flags)
    assert (instance.base_load, instance.durations) == ((142, 144, 146, 148), (3,))


def test_a_second_column_for_a_role_is_never_dropped(imported, caplog):
    jobs = {"jobs": "job,a,b\nA,1,2\n"}
    with raises_mentioning(InputError, "keep one", '--column "jobs:duration (h)=[a] + [b]"'):
        imported(jobs, "--column=duration (h)=a", "--column=duration (h)=b")
    with raises_mentioning(InputError, "keep one"):
        imported({"cap": "hours,a,b\n00:00-24:00,1,2\n"}, "--column=cap:power=a", "--column=cap:power=b")
    imported(jobs, "--column=quantity=a", "--column=duration=a")
    assert_mentions(caplog.text, "two roles", '--column "jobs:quantity=[a]"')
    rows = "".join(f"2025-06-02 0{hour}:00,2025-06-01 0{hour}:00,5\n" for hour in range(3))
    imported({"prices": f"a,b,EUR/MWh\n{rows}"}, "--column=time=a", "--column=time=b")
    assert_mentions(caplog.text, '"b" is not used as the time')


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        ("duraton=family", 'did you mean "duration"?'),
        ("deadline=family", 'did you mean "due"?'),
        ("xyz=family", "add -v"),
        ("job:due=family", '"job" is none of the tables'),
        ("resources:xyz=count", "those of --resources are"),
    ],
)
def test_an_unknown_role_gets_a_short_answer(imported, value, advice):
    with raises_mentioning(InputError, advice) as caught:
        imported({}, f"--column={value}")
    assert len(str(caught.value)) < 200


def test_a_role_and_a_header_the_wrong_way_round(imported):
    with raises_mentioning(InputError, '"due=Truck"'):
        imported({"jobs": "job,hours,Truck\nA,1,Mon\n"}, "--column=Truck=due")
