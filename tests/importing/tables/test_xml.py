import pytest

from bpmstp_tools import InputError
from tests.support import raises_mentioning


def period(start, end, resolution, points):
    listed = "".join(f"<Point><position>{at}</position><price.amount>{it}</price.amount></Point>" for at, it in points)
    times = f"<timeInterval><start>2025-06-02T{start}Z</start><end>2025-06-02T{end}Z</end></timeInterval>"
    return f"<Period>{times}<resolution>{resolution}</resolution>{listed}</Period>"


def document(*series, curve="A03"):
    about = "<currency_Unit.name>EUR</currency_Unit.name><price_Measure_Unit.name>MWH</price_Measure_Unit.name>"
    about += f"<curveType>{curve}</curveType>"
    body = "".join(f"<TimeSeries><mRID>{at}</mRID>{about}{one}</TimeSeries>" for at, one in enumerate(series))
    return f'<?xml version="1.0"?><Publication_MarketDocument xmlns="urn:x">{body}</Publication_MarketDocument>'


QUARTERS = period("00:00", "01:00", "PT15M", [(1, 1.125), (3, -2)])


def test_points_that_are_left_out_repeat_the_one_before(prices):
    tariff = prices(document(QUARTERS, period("01:00", "02:00", "PT60M", [(1, 7)])))
    assert (tariff.prices, tariff.slot_minutes, tariff.unit.label) == ([1.125] * 2 + [-2] * 2 + [7] * 4, 15, "EUR/MWh")
    with raises_mentioning(InputError, "no price", "2025-06-02 00:15 ... 2025-06-02 00:30"):
        prices(document(QUARTERS, curve="A01"))


def test_two_series_for_one_time_are_asked_about(prices):
    both = document(QUARTERS, period("00:00", "01:00", "PT60M", [(1, 7)]))
    with pytest.raises(InputError, match=r"--where .resolution="):
        prices(both)
    assert prices(both, where=(("resolution", "PT60M"),)).prices == [7]


def test_any_repeated_element_is_a_row(prices):
    rows = "".join(f'<row at="2025-06-02T0{hour}:00"><price>{hour}.500</price></row>' for hour in range(5))
    assert prices(f"<export><unit>EUR/MWh</unit>{rows}</export>").prices == [0.5, 1.5, 2.5, 3.5, 4.5]


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "1">]><a><p>&b;</p></a>', ["prices.csv", "entity"]),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><a>&b;</a>', ["prices.csv", "entity"]),
        (document(QUARTERS)[:-9], ["prices.csv:1", "valid XML"]),
        (document(QUARTERS.replace("PT15M", "soon")), ["TimeSeries", "time", "position"]),
        ("<?xml version='1.0'?><Ack><Reason><text>No matching data</text></Reason></Ack>", ["No matching data"]),
        ("<!DOCTYPE html><html></html>", ["web page"]),
    ],
)
def test_faults(prices, text, facts):
    with raises_mentioning(InputError, *facts):
        prices(text)
