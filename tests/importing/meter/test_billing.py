import pytest

from bpmstp_tools import ImportSettings, InputError, exact_front, import_plant
from bpmstp_tools.model.billing import Billing, billing_of
from tests.support import notices, raises_mentioning


def test_a_day_bears_a_thirtieth_of_its_months_charge():
    bands = [{"hours": "00:00-05:00", "ct/kWh": 8}, {"hours": "05:00-24:00", "ct/kWh": 21}]
    settings = ImportSettings(
        begin="2025-09-09", end="2025-09-09", peak_charge="12 EUR/kW/month", peak_basis="repeating"
    )
    instance = import_plant([{"duration": "3 h"}], [{"power": 50}], bands, settings)
    assert exact_front(instance).points[-1][1] == pytest.approx(50 * 3 * 0.08 + 50 * 12 / 30)


@pytest.mark.parametrize(
    ("unit", "begin", "end", "period", "shares", "full"),
    [
        ("month", "2025-03-28", "2025-04-02", "month", [4 / 31, 2 / 30], [7, 7]),
        ("month", "2025-10-25 18:00", "2025-10-27 06:00", "month", [1.5 / 31], [7]),
        ("year", "2024-12-30", "2025-01-03", "year", [2 / 366, 3 / 365], [7, 7]),
        ("quarter", "2025-02-03", "2025-02-09", "quarter", [7 / 90], [7]),
        ("week", "2025-06-02", "2025-06-10", "week", [1, 2 / 7], [7, 7]),
        ("day", "2025-02-27", "2025-03-01", "month", [2 / 28, 1 / 31], [7 * 28, 7 * 31]),
    ],
)
def test_a_share_is_that_of_the_local_days(day, unit, begin, end, period, shares, full):
    once, repeating = (
        day(peak_charge=f"7 EUR/kW/{unit}", begin=begin, end=end, peak_basis=basis) for basis in (None, "repeating")
    )
    assert once.extra["billing"] == [{"period": period, "share": 1}] * len(shares)
    assert [it.share for it in billing_of(repeating)] == pytest.approx(shares)
    for instance in once, repeating:
        pairs = zip(instance.peak_charges, billing_of(instance), strict=True)
        assert [it.price * instance.cost_factor / own.share for it, own in pairs] == pytest.approx(full, rel=1e-12)
        assert instance.format == 3


def test_a_charge_has_one_band_in_all_its_seasons(day):
    table = "charge,months,EUR/kW/year\nGrid,Oct-Dec,50\nSummer,Jun-Aug,20\nGrid,Jan-Mar,50\n"
    for date, band in ("2025-02-03", 1), ("2025-07-07", 2), ("2025-11-03", 1):
        assert billing_of(day(peak_charge=table, begin=date, end=date)) == (Billing("year", 1, band),)


def test_a_charge_with_no_period_has_no_share(day, caplog):
    assert "billing" not in day(peak_charge="7 EUR/kW").extra
    with raises_mentioning(InputError, "billing period", "/month"):
        day(peak_charge="7 EUR/kW", peak_basis="repeating")
    with raises_mentioning(InputError, "--peak-basis", "--from"):
        day(peak_charge="7 EUR/kW/month", peak_basis="repeating", begin=None, end=None, timezone=None)
    with raises_mentioning(InputError, "--peak-basis", "weekly"):
        day(peak_basis="weekly")
    day(peak_basis="repeating")
    assert notices(caplog, "--peak-basis is not used")
