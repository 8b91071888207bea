from fractions import Fraction

import pytest

from bpmstp_tools import InputError
from bpmstp_tools.importing.tables.arithmetic import Formula
from tests.support import assert_mentions, raises_mentioning

DAY = {"begin": "2025-06-02", "end": "2025-06-03", "slot_minutes": 15}
FLAT = "from,to,EUR/kWh\n00:00,24:00,0.2\n"
WORK = "[setup] + [piece] * [lot]"


@pytest.fixture
def minutes(plant):
    def minutes(jobs, formula=WORK, target="duration (min)", **settings):
        instance = plant(jobs, prices=FLAT, columns=((target, formula),), **DAY | settings)
        return [15 * duration for duration in instance.durations]

    return minutes


@pytest.fixture
def load(plant, save):
    def load(rows, *columns, **settings):
        lines = zip(["time", "2025-01-15 00:00", "2025-01-15 01:00"], rows.split(), strict=True)
        meter = save("".join(f"{time},{cells}\n" for time, cells in lines), "meter.csv")
        return plant(base_load=meter, columns=columns, **settings).base_load

    return load


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[a] + [b] * 2", 13),
        ("([a] + [b]) * 2", 20),
        ("[a] - [b] - 1", 3),
        ("-[a] / [b] / 2", Fraction(-7, 6)),
        ("CEIL([a] / [b])", 3),
        ("ceil((0.1 + 0.2) * 10)", 3),
        ("max([b] - [a],0) + min([a], 05, [b])", 3),
        ("[ c [kW] ] * .5", 2),
    ],
)
def test_arithmetic_is_exact(text, value):
    assert Formula(text).value({"a": Fraction(7), "b": Fraction(3), "c [kW]": Fraction(4)}) == value


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("round([lot])", '"round"'),
        ("[lot].real + 1", '"."'),
        ("setup + lot", "[header]"),
        ("[lot] ** 2", "lacks"),
        ("[lot] // 2", "lacks"),
        ("[lot] ^ 2", '"^"'),
        ("[lot] * 1e9", '"e"'),
        ("[lot] +", "lacks"),
        ("[lot] [setup]", "lacks"),
        ("[lot](2)", "lacks"),
        ("([lot]", "lacks"),
        ("[lot", '"["'),
        ("max(*[lot], 1)", "lacks"),
        ("[lot] + max", "lacks"),
        ("ceil([lot], 2)", "one value"),
        ("[lot] * 1,5", "point"),
        ("max([lot] * 1,5, 3)", "point"),
        ("max([lot],0,5)", "point"),
        ("[lots] * 2", '"lots"'),
        ("[lot] / ([setup] - 30)", "jobs.csv:2"),
        ("[lot] * 999999999 * 999999999", "too large"),
        pytest.param("[lot]" + " / 999999999999997" * 100, "digits", id="tiny"),
        pytest.param("(" * 5000 + "[lot]" + ")" * 5000, "too long", id="deep"),
        pytest.param("(" * 250 + "[lot]", "lacks", id="unclosed"),
        pytest.param("[" * 100_000, "too long", id="long"),
    ],
)
def test_a_faulty_formula_is_one_line(minutes, formula, cause):
    with raises_mentioning(InputError, "formula", cause) as caught:
        minutes("job,setup,lot\nA,30,4\n", formula)
    assert "\n" not in str(caught.value)


def test_the_longest_formula_is_worked_out(minutes):
    assert minutes("job,lot\nA,30\n", "-" * 298 + "[lot]") == [30]


@pytest.mark.parametrize(
    ("jobs", "formula", "target"),
    [
        ("job,setup,piece,lot\nA,30,0.5,120\n", WORK, "duration (min)"),
        ("job;setup;piece;lot\nA;30;0,05;1.200\n", WORK, "jobs:Duration (minutes)"),
        ("job,setup,piece,lot\nA,0:30,30 s,120 pcs\n", WORK, "duration (min)"),
        ("job,setup,piece,lot\nA,30 min,0:00:30,120\n", WORK, "duration (h)"),
        ("job,setup,piece,lot\nA,0:30,30,120\n", WORK + " / 60", "duration (min)"),
        ("job,setup (h),piece (s),lot\nA,30 min,30,120\n", "[setup (h)] + [piece (s)] * [lot] / 3600", "duration (h)"),
        ("job,setup (min),piece (min),lot\nA,30,0.5,120\n", "[setup (min)] + [piece (min)] * [lot]", "duration"),
        ("job,base,scrap\nA,75,20%\n", "[base] * (1 + [scrap])", "duration (min)"),
        ("job,Zeit\nA,90\n", "Zeit", "duration (min)"),
        ("job,x,x\nA,30,60\n", "[column 2] + [column 3]", "duration (min)"),
        ("job,[a] + [b]\nA,90\n", "[a] + [b]", "duration (min)"),
        ("job,x\nA,\n", "1.5", "duration (h)"),
    ],
)
def test_an_hour_and_a_half(minutes, caplog, jobs, formula, target):
    assert minutes(jobs, formula, target) == [90]
    assert len(caplog.records) == 1


@pytest.mark.parametrize(
    ("jobs", "formula", "target", "facts"),
    [
        ("job,t\nA,2 h\n", "[t] * 60", "duration (min)", ["jobs.csv:2", "(h)"]),
        ("job,t\nA,2 h\nB,3\n", "[t] + 1", "duration (min)", ["jobs.csv:3", "no unit"]),
        ("job,t\nA,2 h\nB,3 kg\n", "[t] + 1", "duration (min)", ["jobs.csv:3", "converted"]),
        ("job,t\nA,soon\n", "[t] + 1", "duration (min)", ['"t"', '"soon"']),
        ("job,t (s)\nA,7200\n", "[t (s)] / 60", "duration", ["unit is not known"]),
        ("job,t,n\nA,0:45,4\n", "[t] * [n]", "duration (min)", ["minutes and seconds"]),
        ("job,t\nA,2\n", "t", "duration (kW)", ['"kW"', "min"]),
        ("job,t\nA,2\n", "[t] * 2", "duration (ticks)", ['"ticks"']),
        ("job,t\nA,2\n", "2", "duration (h)", ["[column 2]", "2.0"]),
        ("job,t,t\nA,2,3\n", "[t] * 2", "duration (h)", ["several", "[column 2]"]),
        ("job,t,unit\nA,120,min\n", "[t] / 60", "duration (h)", ['--ignore-column "unit"']),
        ("job,t\nA,500 ms\n", "[t] * 7", "duration (s)", ['"ms"']),
        ("job,weeks\nA,1\n", "[weeks] + 1", "duration", ["unit is not known"]),
        ("job,hours,t\nA,1,Mon\n", "t", "due (local)", ["time zone"]),
    ],
)
def test_what_is_in_doubt_is_refused(minutes, jobs, formula, target, facts):
    with raises_mentioning(InputError, *facts):
        minutes(jobs, formula, target)


def test_an_empty_term_counts_as_nothing_with_a_notice(minutes, caplog):
    assert minutes("job,setup,piece,lot\nA,,15,4\nB,30,,4\n", "[setup] + max([piece], 0) * [lot]") == [60, 30]
    assert_mentions(caplog.text, "jobs.csv:2", '"setup" has no value', "1 more row")


def test_an_empty_factor_leaves_no_value(minutes, caplog):
    with raises_mentioning(InputError, "jobs.csv:2", "missing"):
        minutes("job,setup,piece,lot\nA,30,,4\n")
    assert_mentions(caplog.text, "jobs.csv:2", "max([piece], 0)")
    assert minutes("job,a,b\nA,30,1\nB,90,2\nTotal,120,0\n", "[a] / [b]") == [30, 45]


def test_a_missing_price_or_reading_is_not_zero(prices, load):
    table = "time,spot,grid\n2025-01-15 00:00,10,2\n2025-01-15 01:00,20,2\n2025-01-15 02:00,,2\n"
    assert prices(table, columns=(("price (ct/kWh)", "[spot] + [grid]"),)).prices == [12, 22]
    with raises_mentioning(InputError, "no reading"):
        load("a,b 1,2 n/a,2", ("base-load:power (kW)", "[a] + [b]"))


def test_a_step_whose_pieces_are_all_made_is_left_out(week, caplog):
    jobs = "order,step,each,lot,made,due\nA,10,1,3,3,Tue\nA,20,1,3,1,\nA,30,1,3,0,\n"
    found = week(jobs, columns=(("duration (h)", "[each] * ([lot] - [made])"),))
    assert found == week("order,step,hours,due\nA,20,2,Tue\nA,30,3,\n")
    assert_mentions(caplog.text, "jobs.csv:2", "left out")


def test_empty_cells_give_no_constraint(week, caplog):
    jobs = "job,hours,value,share\nA,1,800,0.5\nB,1,,\nC,1,700,\n"
    found = week(jobs, columns=(("drop cost (EUR)", "[value] * [share]"),))
    assert found == {"drop_costs": [400, None, None]}
    assert_mentions(caplog.text, "jobs.csv:4", "has no drop cost")


def test_columns_of_other_units_are_not_added_in_silence(minutes, caplog):
    assert minutes("job,a (h),b (min)\nA,15,30\n", "[a (h)] + [b (min)]") == [45]
    assert_mentions(caplog.text, '"a (h)" is in h', "unconverted")


def test_its_columns_have_no_other_role_unless_they_are_given_one(plant, caplog):
    jobs, duration = "job,hours each,quantity\nA,0.5,2\n", ("duration (h)", "[hours each] * [quantity]")
    assert plant(jobs, columns=(duration,), ignore_columns=("quantity",)).durations.tolist() == [1]
    assert plant(jobs, columns=(duration,)).durations.tolist() == [1]
    assert plant(jobs, columns=(duration, ("quantity", "quantity"))).durations.tolist() == [1, 1]
    assert "not used" not in caplog.text


def test_a_formula_goes_to_the_table_that_has_its_columns(plant):
    instance = plant("job,hours\nA,1\n", "machine,V,A\nSaw,400,20\n", columns=(("power (W)", "[V] * [A]"),))
    assert (instance.rates, instance.job_rates) == ((8,), None)
    instance = plant("job,hours,power [W]\nA,1,3000\n", "machine,W\nSaw,400\n", columns=(("power (kW)", "[W]"),))
    assert (instance.rates, instance.job_rates) == ((400,), (3,))
    with raises_mentioning(InputError, '"machines:power (kW)=7.5"'):
        plant(columns=(("power (kW)", "7.5"),))


def test_a_price_in_parts(prices):
    table = "time,spot (ct/kWh),grid (ct/kWh)\n2025-01-15 00:00,10.1,0.2\n2025-01-15 01:00,-3,0.2\n"
    formula = "[spot (ct/kWh)] + [grid (ct/kWh)]"
    with raises_mentioning(InputError, '--column "price=[A] + [B]"'):
        prices(table)
    with raises_mentioning(InputError, "keep one", f'--column "prices:price={formula}"'):
        prices(table, columns=(("price", "spot (ct/kWh)"), ("price", "grid (ct/kWh)")))
    tariff = prices(table, columns=(("prices:price", formula),))
    assert (tariff.prices, tariff.unit.label) == ([10.3, -2.8], "ct/kWh")
    assert prices(table, columns=(("price", f"10 * ({formula})"),), unit="EUR/MWh").prices == [103, -28]


def test_registers_that_are_named_together_add_up(load):
    both = ("base-load:power", "HT"), ("base-load:power", "NT")
    assert load("HT(Wh),NT(Wh) 0,4000 7000,500", *both) == (4, 7.5)
    assert load("HT,NT ,4 7,", *both, series_settings=(("unit", "base-load:MW"),)) == (4000, 7000)
    assert load("HT,NT 1,4 7,2", ("power (kW)", "HT"), ("power (kW)", "[NT] * 2")) == (9, 11)
    assert load("HT(kW),NT(kW) 1,4 7,2", both[0], both[0]) == (1, 7)
    assert load("1.8.1,1.8.2 1,4 7,2", ("power (kWh)", "1.8.1"), ("power (kWh)", "1.8.2")) == (5, 9)
    with raises_mentioning(InputError, "--unit base-load:kW"):
        load("HT,NT 1,4 7,2", *both)
    assert load("HT(kWh),NT(Wh) 1,4 7,2", *both) == (1.004, 7.002)
    with raises_mentioning(InputError, "give one"):
        load("x 1 2", ("base-load:power (W)", "x"), series_settings=(("unit", "base-load:kW"),))
    with raises_mentioning(InputError, '--column "base-load:power=[HT(kW)] + [NT(kW)]"'):
        load("HT(kW),NT(kW) 1,4 7,2")


def test_a_sum_of_counters_is_a_running_total(plant, save):
    rows = "".join(f"2025-01-15 0{hour}:00,{50 + 3 * hour},{20 + hour**2}\n" for hour in range(3))
    meter = save(f"time,counter 1,counter 2\n{rows}", "meter.csv")
    assert plant(base_load=meter, columns=(("power (kWh)", "[counter 1] + [counter 2]"),)).base_load == (4, 6)
