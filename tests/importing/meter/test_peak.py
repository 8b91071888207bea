"""Peak charges as a bill has them: billing periods, bands, tiers, and rows of which only one applies."""

import pytest

from bpmstp_tools import ImportSettings, InputError, exact_front, import_plan, import_plant, replan
from bpmstp_tools.views.bill import bill_lines
from bpmstp_tools.views.plan import Plan
from tests.support import notices, raises_mentioning

# Two days of January and one of February.
MONTH_END = {"begin": "2025-01-30", "end": "2025-02-01"}
JANUARY, FEBRUARY = ((0, 48),), ((48, 72),)


def charges(instance):
    return [(round(it.price * instance.cost_factor, 6), it.paid, it.spans) for it in instance.peak_charges or ()]


@pytest.mark.parametrize(
    "charge",
    [
        "6 EUR/kW/month",
        "6 EUR per kW per month",
        "6 €/kW-mo",
        "6 EUR/Monat/kW",
        "6 € je kW und Monat",
        "item,Monthly demand (EUR/kW)\nGrid,6\n",
        "item,EUR/kW,billed\nGrid,6,monthly\n",
        "item,EUR/kW,per\nGrid,6,month\n",
        "Posten;Preis;Einheit\nMonatsleistungspreis;6;EUR/kW\n",
        "poste;€/kW/mois\nPuissance;6\n",
    ],
)
def test_each_month_has_its_own_peak_and_only_the_first_a_peak_so_far(day, charge):
    assert charges(day(peak_charge=charge, peak_so_far=90, **MONTH_END)) == [(6, 90, JANUARY), (6, None, FEBRUARY)]


@pytest.mark.parametrize("unit", ["EUR/kW/year", "EUR/kW/a", "EUR/kWa", "EUR/kW p.a."])
def test_a_yearly_charge_begins_anew_only_at_new_year(day, unit):
    assert charges(day(peak_charge=f"70 {unit}", peak_so_far=9, **MONTH_END)) == [(70, 9, None)]
    new_year = day(peak_charge=f"70 {unit}", peak_so_far=9, begin="2025-12-31", end="2026-01-01")
    assert charges(new_year) == [(70, 9, ((0, 24),)), (70, None, ((24, 48),))]


@pytest.mark.parametrize("charge", ["20 ct/kW/day", "20 ct/day/kW", "item,ct/kW,unit\nDemand,20,per day\n"])
def test_a_price_for_each_day_counts_the_days_of_its_month(day, charge):
    assert charges(day(peak_charge=charge, **MONTH_END)) == [(6.2, None, JANUARY), (5.6, None, FEBRUARY)]


def test_a_month_ends_on_the_local_clock_and_a_slot_across_it_counts_for_both(day):
    spring = day(peak_charge="1 EUR/kW/month", begin="2025-03-30", end="2025-04-01")
    assert [it.spans for it in spring.peak_charges] == [((0, 47),), ((47, 71),)]
    across = day(peak_charge="1 EUR/kW/month", begin="2025-01-31 21:00", end="2025-02-01 03:00", slot_minutes=120)
    assert [it.spans for it in across.peak_charges] == [((0, 2),), ((1, 3),)]


def test_the_summary_gives_each_charge_with_its_days(day, caplog):
    day(peak_charge="6 EUR/kW/month", peak_so_far=90, **MONTH_END)
    assert notices(
        caplog, "6 EUR/kW on the peak above 90 kW in 48 h between Thu 2025-01-30", "0 kW in 24 h between Sat"
    )


def test_a_charge_with_no_period_is_named_at_a_months_end(day, caplog):
    assert charges(day(peak_charge="6 EUR/kW", **MONTH_END)) == [(6, None, None)]
    assert notices(caplog, "no billing period", "/month")


@pytest.mark.parametrize(
    "table",
    [
        "hours,Day rate EUR/kW\n24/7,4\n",
        "hours,Tag Leistung EUR/kW\n24/7,4\n",
        "band,days,hours,EUR/kW\nDay,daily,00:00-24:00,4\n",
    ],
)
def test_a_band_called_day_is_no_price_for_each_day(day, table):
    assert charges(day(peak_charge=table)) == [(4, None, None)]


def test_each_band_has_its_own_peak_so_far_and_a_floor_holds_in_every_month(day):
    table = "hours,EUR/kW/month,peak so far (MW),minimum (kW)\n08:00-20:00,9,0.3,50\nother times,2,,\n"
    assert charges(day(peak_charge=table, peak_so_far=70, begin="2025-01-31", end="2025-02-01")) == [
        (9, 300, ((8, 20),)),
        (9, 50, ((32, 44),)),
        (2, 70, ((0, 8), (20, 24))),
        (2, None, ((24, 32), (44, 48))),
    ]


def test_a_tariff_gives_its_own_peaks_so_far(day):
    tariff = "Zeiten;ct/kWh;EUR/kW;bisherige Spitze (kW)\n00:00-17:00;20;3;110\n17:00-24:00;30;3;80\n"
    assert charges(day(tariff)) == [(3, 110, ((0, 17),)), (3, 80, ((17, 24),))]


def test_a_band_that_begins_next_month_has_no_peak_so_far(day):
    table = "months,EUR/kW/month\nFeb-Apr,5\n"
    assert charges(day(peak_charge=table, peak_so_far=90, **MONTH_END)) == [(5, None, FEBRUARY)]


def test_a_charge_at_all_times_leaves_the_other_times_their_own(day):
    table = "hours,EUR/kW\n,1\n06:00-24:00,7\nother times,2\n"
    assert charges(day(peak_charge=table)) == [(1, None, None), (7, None, ((6, 24),)), (2, None, ((0, 6),))]


@pytest.mark.parametrize("season", ["1 Feb,30 Sep", "Feb,Sep", "01.02.,30.09.", "01/02,30/09", "February 1,June 30"])
def test_a_season_may_stand_in_two_columns(day, season):
    table = f"from,until,hours,EUR/kW\n{season},10:00-12:00,5\n"
    assert charges(day(peak_charge=table, **MONTH_END)) == [(5, None, ((58, 60),))]
    tariff = f"from,until,hours,ct/kWh\n{season},10:00-12:00,5\n,,other times,0\n"
    assert [slot for slot, price in enumerate(day(tariff, **MONTH_END).prices) if price] == [58, 59]


def test_rows_of_from_and_to_share_a_peak_by_their_name(day):
    table = (
        "charge,from,to,price (EUR/kW),peak so far (kW)\n"
        "1,2025-01-30 08:00,2025-01-30 10:00,5,40\n1,2025-01-31 08:00,2025-02-01 00:00,5,40\n"
        "2,2025-02-01 00:00,2025-02-02 00:00,5,40\n3,,,0,\n"
    )
    expected = [(5, 40, ((8, 10), (32, 48))), (5, 40, FEBRUARY), (0, None, None)]
    assert charges(day(peak_charge=table, **MONTH_END)) == expected


TIERS = [
    "up to (kW),EUR/kW\n50,4\n200,6\n,9\n",
    "block,above (MW),EUR/kW\nC,0.2,9\nB,0.05,6\nA,0,4\n",
    "Stufe;von kW;bis kW;EUR/kW\n1;0;50;4\n2;51;200;6\n3;201;;9\n",
    "item,price\nFirst 50 kW,4 EUR/kW\nNext 150 kW,6 EUR/kW\nAll additional kW,9 EUR/kW\n",
    "demand,EUR/kW\n0-50 kW,4\n50-200 kW,6\n> 200 kW,9\n",
    "Leistung;EUR/kW\nbis 50 kW;4\nbis 200 kW;6\nüber 200 kW;9\n",
    "threshold,EUR/kW\n0 kW,4\n50 kW,6\n200 kW,9\n",
]


@pytest.mark.parametrize("table", TIERS)
def test_a_tier_charges_its_rise_in_price_above_its_start(day, table):
    assert sorted(charges(day(peak_charge=table)), key=lambda it: it[1] or 0) == [
        (4, None, None),
        (2, 50, None),
        (3, 200, None),
    ]


def test_tiers_begin_anew_each_month(day):
    table = "up to (kW),EUR/kW/month\n50,4\n,6\n"
    expected = [(4, 80, JANUARY), (4, None, FEBRUARY), (2, 80, JANUARY), (2, 50, FEBRUARY)]
    assert charges(day(peak_charge=table, peak_so_far=80, **MONTH_END)) == expected


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("up to (kW),EUR/kW\n50,6\n,4\n", ["peak_charge.csv:3", "cheaper", "--peak-charge"]),
        ("from (kW),to (kW),EUR/kW\n0,50,4\n30,90,6\n", ["peak_charge.csv:3", "line 2"]),
        ("hours,EUR/kW,Grenze (kW)\n24/7,4,100\n", ['"Grenze (kW)"', "--column", "--ignore-column"]),
        ("band,EUR/kW\nOff-peak,4\n", ['"Off-peak"', "no times", '"peak-charge:label=band"']),
        ("hours,EUR/kW,this month\n24/7,4,310\n", ['"this month"', '"peak so far"', "--ignore-column"]),
        ("Tarif;EUR/kW\nBasis;25\nKomfort;35\n", ["exclude", "--where"]),
        ("name,ct/kW,period\nDemand,12,day\n", ['"day"', "no times"]),
        ("hours of use,EUR/kW\nunder 2500,15\nover 2500,95\n", ["exclude", "--where"]),
        ("connection,EUR/kW\nLow voltage,15\nMedium voltage,11\n", ["exclude", "--where"]),
        ("name,hours,EUR/kW\nTariff A,08:00-20:00,15\nTariff B,08:00-20:00,11\n", ["exclude", "--where"]),
        ("tier,EUR/kW\n1,15\n2,17\n", ["exclude", "--where"]),
    ],
)
def test_rows_that_cannot_be_added_are_refused(day, table, facts):
    with raises_mentioning(InputError, *facts):
        day(peak_charge=table)


@pytest.mark.parametrize("dates", [("year", "2024", "2025"), ("valid from", "2023-01-01", "2025-06-01")])
def test_only_the_price_that_is_valid_is_charged(day, dates):
    assert charges(day(peak_charge="{},EUR/kW\n{},15\n{},17\n".format(*dates))) == [(17, None, None)]


def test_the_flags_in_the_refusal_pick_a_row_or_add_them_up(day):
    table = "level,EUR/kW\nRegional,15\nLocal,11\n"
    with raises_mentioning(InputError, '"peak-charge:level=Regional"', '"peak-charge:label=level"'):
        day(peak_charge=table)
    assert charges(day(peak_charge=table, where=(("peak-charge:level", "Regional"),))) == [(15, None, None)]
    both = day(peak_charge=table, columns=(("peak-charge:label", "level"),))
    assert charges(both) == [(15, None, None), (11, None, None)]


@pytest.fixture
def week():
    """One job of 400 kW for an hour, which arrives in November. October has paid for 500 kW."""
    settings = ImportSettings(
        begin="2025-10-29", end="2025-11-04", slot_minutes=60, peak_charge="12 EUR/kW/month", peak_so_far="500 kW"
    )
    jobs = [["job", "hours", "release", "due"], ["Melt", "1", "2025-11-03", ""], ["Cast", "2", "", "2025-10-30"]]
    return import_plant(jobs, [["machine", "kW"], ["F", "400"]], [["hours", "ct/kWh"], ["24/7", "20"]], settings)


PLAN = [["job", "machine", "start"], ["Melt", "F", "2025-11-03 00:00"], ["Cast", "F", "2025-10-29 00:00"]]


def test_a_week_across_the_months_end_costs_what_the_bill_says(week):
    cheapest = exact_front(week, 168).schedules[-1]
    assert cheapest.cost == pytest.approx(3 * 400 * 0.2 + 400 * 12)
    assert [(line.label, line.amount) for line in bill_lines(Plan(cheapest))] == [
        ("energy cost", 240),
        ("peak charge, Wed 29 Oct 00:00 to Fri 31 Oct 24:00 (400 kW; 500 kW paid for)", 0),
        ("peak charge, Sat 1 Nov 00:00 to Tue 4 Nov 24:00 (400 kW)", 4800),
        ("total", 5040),
    ]


@pytest.mark.parametrize(
    ("now", "done"), [("2025-10-31 12:00", 160), ("2025-11-02 12:00", 160), ("2025-11-03 00:30", 4960)]
)
def test_a_replan_across_the_months_end_keeps_the_bill(week, now, done):
    left, old = replan(week, now, PLAN)
    assert (left.history["cost"], old.cost) == pytest.approx((done, 5040 - done))
    assert import_plan(PLAN, week).cost == pytest.approx(5040)
