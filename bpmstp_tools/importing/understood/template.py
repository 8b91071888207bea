"""Empty tables to fill in, and the settings that go with them."""

from typing import NamedTuple

from .headers import Units, headers
from .tables import Setting


class Line(NamedTuple):
    """One of a file of settings, below its `remark`. Unless it `is_on`, it is there as a comment."""

    flag: str
    value: Setting
    remark: str = ""
    is_on: bool = True


def _table(flag: str, remark: str, is_on: bool = True) -> Line:
    return Line(flag, [list(headers(flag, Units()).values())], remark, is_on)


TEMPLATE = (
    _table(
        "jobs",
        "A job needs a name and a duration. A time is like 2025-11-03 06:00, and a list like Saw 1; Saw 2.\n"
        'A profile is like "180 kW for 2 h, then 70 kW", and needs are like "crane; 2 loaders for 30 min".',
    ),
    _table("machines", "A machine needs a name and a power. Hours are like Mon-Fri 06:00-22:00; Sat 06:00-14:00."),
    _table("prices", "A row for each price. Or name the market's export here, or your tariff's bands, as they are."),
    _table("downtime", "When machines are out of service. A row with no machine is for all."),
    _table("changeovers", 'From one family of jobs to another. "any" stands for every family.'),
    _table("resources", "The crews and tools that jobs need. Rows of one name add up, so a row can be a shift."),
    Line("timezone", "Europe/Berlin", "The zone of the plan, and of times that name none.", False),
    Line(
        "from",
        "2025-11-03",
        "The period to plan, if it is not that of all the prices. --each-week repeats it in every week of them.",
        False,
    ),
    Line("to", "2025-11-09", "", False),
    Line("slot-minutes", 15, "The length of a slot, if it is not that of the prices.", False),
    Line("loads", True, "A machine with a capacity takes several jobs of one family at once, by their size.", False),
    Line("add-price", "3.5 ct/kWh", "Fees on top of the prices, and then a factor for tax.", False),
    Line("price-factor", "1.19", "", False),
    Line(
        "peak-charge", "119 EUR/kW/year", "The price of the highest load, and the peak that is already paid for.", False
    ),
    Line("peak-so-far", "350 kW", "", False),
    Line("peak-basis", "repeating", "Charge this plan only its share of the billing period's days.", False),
    _table("cap", 'The most to take from the grid. An amount such as "400 kW" works too, here and below.', False),
    _table("base-load", "What the rest of the site draws.", False),
    _table("solar", "What the site makes itself.", False),
    _table("sell-price", "What power that is fed in earns.", False),
    _table("carbon", 'The carbon of power from the grid, such as "400 g/kWh", and a price for it.', False),
    Line("carbon-price", "100 EUR/t", "", False),
    _table("plan", "A plan to check and to cost. With --now, it is planned again.", False),
)
