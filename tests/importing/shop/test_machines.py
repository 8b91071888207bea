import pytest

from bpmstp_tools import InputError
from tests.support import mentions, notices, raises_mentioning


@pytest.mark.parametrize(
    "table",
    [
        "name,power\nA,7.5\nB,1200\n",
        "machine,kW\nA,7.5\nB,1200\nTotal,1207.5\n",
        'name,power\nA,7.5\nB,"1,200"\n',
        "Maschine;Nennleistung\nA;7,5\nB;1.200\n",
        "name,power (W)\nA,7500\nB,1200000\n",
        "name,PowerMW\nA,0.0075\nB,1.2\n",
        "name,power\nA,7500 W\nB,1.2 MW\n",
        "name,power\n,W\nA,7500\nB,1200000\n",
        "name,power,unit\nA,7.5,kW\nB,1.2,MW\n",
        "name,consumption (kWh/h),year\nA,7.5,2001\nB,1200,2015\n",
        "name,power (kW),rate (EUR/h)\nA,7.5,80\nB,1200,95\n",
    ],
)
def test_powers_are_in_kilowatts(plant, table):
    instance = plant(machines=table)
    assert (instance.machines, instance.rates) == (("A", "B"), (7.5, 1200))


def test_bare_column_with_decimal_commas(plant):
    assert plant(machines="7,5\n11\n").rates == (7.5, 11)


def test_quantities(plant):
    instance = plant(machines="machine,power,number of machines\nOld,9,1\nNew,4,2\n")
    assert (instance.machines, instance.rates) == (("Old", "New #1", "New #2"), (9, 4, 4))


def test_an_ambiguous_number_is_settled_by_the_flag(plant):
    table = "name\tpower\nA\t1.500\n"
    with pytest.raises(InputError, match="--decimal"):
        plant(machines=table)
    assert plant(machines=table, decimal="point").rates == (1.5,)
    assert plant(machines=table, decimal="comma").rates == (1500,)


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("name,power\nA,-1\n", ["machines.csv:2", '"-1"', "negative"]),
        ("name,power\nA,10 hp\n", ["machines.csv:2", "unit", '"hp"']),
        ("name,power (kVA)\nA,10\n", ['"power (kVA)"', "W", "kW", "MW"]),
        ("name,power,speed (rpm)\nA,1,2\n", ["machines.csv:2", '"2"', "factor", '--ignore-column "speed (rpm)"']),
        ("name,power,speed\nA,1,80\n", ["machines.csv:2", '"80"', "factor"]),
        ("name,power,maintenance\nA,10,Tue\n", ['"maintenance"', "--downtime"]),
        ("name,Cost rate\nA,65\n", ['"Cost rate"', '--column "power=HEADER"']),
        ("name,power\nA,95 W\nB,140\n", ["machines.csv:3", '"140"', "no unit"]),
        ("name,power,count\nA,1,10001\n", ["10,001 machines", "10,000"]),
        ("name,duration\nA,1\n", ['"duration"', '--column "power=HEADER"']),
    ],
)
def test_faults(plant, table, facts):
    with raises_mentioning(InputError, *facts):
        plant(machines=table)


@pytest.mark.parametrize("warm_up", ["", "1 h"])
def test_the_summary_counts_idle_power_and_warm_up_apart(week, caplog, warm_up):
    week(machines=f"machine,kW,idle power,warm-up\nSaw 1,5,1,{warm_up}\nSaw 2,8,2,\n")
    (summary,) = notices(caplog, "idle power ... 2 machines")
    assert mentions(summary, "warm-up") == mentions(summary, "warm-up ... 1 machine") == bool(warm_up)
