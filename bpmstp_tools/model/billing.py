"""The key `billing`: for each peak charge, the period that it is billed for, and how much of it the instance bears.

It only informs the views and the savings. A key of that name with another shape is the user's own.
"""

from datetime import date, timedelta
from typing import Any, Literal, NamedTuple, get_args

from .constraints.entries import members, optional
from .constraints.meter import MeterKeys
from .errors import InputError
from .fields.lists import listed
from .fields.scalars import LARGEST_NUMBER, Amount, number, whole

# The time after which the peak starts afresh. A price "for each day" on the month's peak has the period "month".
Period = Literal["day", "week", "month", "quarter", "year"]

_MONTHS: dict[Period, int] = {"month": 1, "quarter": 3, "year": 12}


class Billing(NamedTuple):
    """A charge's price is `share` of the full price for its `period`.

    Charges with the same `band` are one charge of the tariff, in whichever instance they stand.
    """

    period: Period | None = None
    share: Amount = 1
    band: int | None = None


def billing_of(instance: MeterKeys) -> tuple[Billing, ...]:
    """One for each peak charge. Where the instance does not say, a charge has no period and is borne whole."""
    count = len(instance.peak_charges or ())
    try:
        stated = tuple(map(_checked, listed(instance.extra.get("billing"), "billing")))
    except InputError:
        stated = ()
    return stated if len(stated) == count else (Billing(),) * count


def _checked(value: Any) -> Billing:
    if value is None:
        return Billing()
    period, share, band = members(value, "billing", Billing._fields, required=0)
    share = 1 if share is None else number(share, "billing.share", LARGEST_NUMBER)
    if period not in (None, *get_args(Period)) or share <= 0:
        raise InputError.at("billing", "has an unknown period, or no share")
    return Billing(period, share, optional(whole, band, "billing.band"))


def period_of(day: date, period: Period) -> tuple[date, date]:
    """The first day of the billing period that holds the `day`, and the first day of the next."""
    if period == "day":
        return day, day + timedelta(days=1)
    if period == "week":
        monday = day - timedelta(days=day.weekday())
        return monday, monday + timedelta(weeks=1)
    months = _MONTHS[period]
    first = day.month - 1 - (day.month - 1) % months
    years, following = divmod(first + months, 12)
    return date(day.year, first + 1, 1), date(day.year + years, following + 1, 1)
