import pytest

from bpmstp_tools import InputError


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
    ("table", "message"),
    [
        ("name,power\nA,-1\n", "negative"),
        ("name,power\nA,10 hp\n", 'the unit "hp"'),
        ("name,power (kVA)\nA,10\n", "not W, kW or MW"),
        ("name,power,speed (rpm)\nA,1,2\n", "is not a factor"),
        ("name,power,speed\nA,1,80\n", "is not a factor"),
        ("name,power,maintenance\nA,10,Tue\n", "--downtime"),
        ("name,Cost rate\nA,65\n", "Cost rate.*--column .power="),
        ("name,power\nA,95 W\nB,140\n", ":3: the power .140. has no unit"),
        ("name,power,count\nA,1,10001\n", "10,001 machines"),
        ("name,duration\nA,1\n", "no column holds the power"),
    ],
)
def test_faults(plant, table, message):
    with pytest.raises(InputError, match=message):
        plant(machines=table)


@pytest.mark.parametrize(
    ("warm_up", "said"), [("", "; idle power on 2 machines\n"), ("1 h", "on 2 machines, a warm-up on 1 machine\n")]
)
def test_the_summary_counts_idle_power_and_warm_up_apart(week, caplog, warm_up, said):
    week(machines=f"machine,kW,idle power,warm-up\nSaw 1,5,1,{warm_up}\nSaw 2,8,2,\n")
    assert said in caplog.text
