import pytest

from bpmstp_tools import ImportSettings, InputError, exact_front, import_plant, import_prices
from bpmstp_tools.model.carbon import carbon_of
from tests.support import notices, raises_mentioning


def export(header, row):
    return header + "\n" + "".join(f"2025-06-02 {hour:02}:00,{row(hour)}\n" for hour in range(24))


def test_a_price_for_carbon_can_outweigh_a_cheap_night():
    bands = [{"hours": "00:00-05:00", "ct/kWh": 8}, {"hours": "05:00-24:00", "ct/kWh": 11}]
    carbon = [{"hours": "11:00-15:00", "g/kWh": 100}, {"hours": "all other times", "g/kWh": 600}]
    settings = ImportSettings(begin="2025-09-09", end="2025-09-09", carbon=carbon, carbon_price="90 EUR/t")
    instance = import_plant([{"duration": "3 h"}], [{"power": 50}], bands, settings)
    assert exact_front(instance).points[-1] == (14, pytest.approx(150 * 0.11 + 150 * 100 / 1e6 * 90))
    assert "format" not in instance.to_dict()
    assert tuple(import_prices(bands, settings).prices) == instance.prices


@pytest.mark.parametrize("price", [70, "70 EUR/t", "€70/tCO2e", "70 EUR per tonne", "7 ct/kg"])
def test_it_is_added_after_tax_and_not_to_what_is_sold(day, price):
    instance = day(carbon="310 g/kWh", carbon_price=price, price_factor=1.1, sell_price="6 ct/kWh")
    assert (set(instance.prices), instance.sell_prices) == ({24.17}, 6)
    assert instance.extra == {"carbon": 310, "carbon_price": 70}


def test_prices_stay_short_decimals(day):
    instance = day("hours,EUR/MWh\n24/7,0.1\n", carbon="851 lb/MWh", carbon_price=85.53)
    assert (instance.extra["carbon"], instance.prices[0]) == (386.007, 33.11518)


@pytest.mark.parametrize(
    ("carbon", "settings", "first"),
    [
        ("0.4 kg/kWh", {}, (400, 400)),
        ("400 gCO₂eq/kWh", {}, (400, 400)),
        ("hours,t CO2/MWh\n00:00-01:00,0.25\nall other times,0.5\n", {}, (250, 500)),
        (export("time,kg/MWh,Renewable (%)", lambda hour: f"{200 + hour},{hour}"), {}, (200, 201)),
        (export("time,Kg/M Wh,Renewable percentage", lambda hour: f'{200 + hour},"55,1"'), {}, (200, 201)),
        ("hours,direct g/kWh,LCA g/kWh\n24/7,80,95\n", {"columns": [("carbon", "LCA")]}, (95, 95)),
        (export("time,Fioul,Taux de Co2", lambda hour: f"{90 + hour},{30 + hour}"), {}, (30, 31)),
        (export("time,LOW_CARBON,CARBON_INTENSITY", lambda hour: f"{900 + hour},{30 + hour}"), {}, (30, 31)),
        (export("time,value", lambda hour: 1000), {"series_settings": [("unit", "carbon:lb/MWh")]}, (453.592,) * 2),
        (export("time,g/kWh", lambda hour: 10 * hour), {"slot_minutes": 120}, (5, 25)),
        (
            export("time,g/kWh", lambda hour: hour),
            {"begin": "2025-06-09", "end": "2025-06-09", "typical": True},
            (0, 1),
        ),
    ],
)
def test_an_amount_bands_or_a_series_in_any_unit(day, carbon, settings, first):
    instance = day(carbon=carbon, **settings)
    assert carbon_of(instance)[:2] == first
    assert set(instance.prices) == {20}


def test_of_two_measures_the_user_picks_one(day, caplog):
    header = "Datetime,Carbon Intensity gCO₂eq/kWh (direct),Carbon Intensity gCO₂eq/kWh (LCA),Low Carbon Percentage"
    both = export(header, lambda hour: f"{100 + hour},{150 + hour},60")
    with raises_mentioning(InputError, "--column carbon=HEADER", "(direct)", "(LCA)"):
        day(carbon=both)
    assert carbon_of(day(carbon=both, columns=[("carbon", "LCA")]))[0] == 150
    assert notices(caplog, "not used")


@pytest.mark.parametrize(
    ("settings", "facts"),
    [
        ({"carbon_price": 100}, ["--carbon-price", '--carbon "400 g/kWh"']),
        ({"carbon": 400, "carbon_price": "100 USD/t"}, ["USD/t", "convert"]),
        ({"carbon": 400, "carbon_price": "100 EUR/MWh"}, ["for each tonne"]),
        ({"carbon": 400, "carbon_price": -1}, ["negative"]),
        ({"carbon": 0.4}, ["kg/kWh", "unit"]),
        ({"carbon": "400 kW"}, ["g/kWh"]),
        ({"carbon": export("time,CO2", lambda hour: 0.4)}, ["--unit carbon:"]),
        ({"carbon": export("time,CO2 (tons/MWh)", lambda hour: 4)}, ["--unit carbon:"]),
        ({"carbon": export("time,CO2 (t)", lambda hour: 400)}, ["--unit carbon:"]),
        ({"carbon": export("time,g/kWh", lambda hour: hour - 1)}, ["carbon.csv:2", "negative"]),
        ({"carbon": export("time,g/kWh", lambda hour: hour), "end": "2025-06-03"}, ["no reading", "2025-06-03"]),
    ],
)
def test_what_is_unclear_is_refused(day, settings, facts):
    with raises_mentioning(InputError, *facts):
        day(**settings)
