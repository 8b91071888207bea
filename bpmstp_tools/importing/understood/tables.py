"""All that an import understood, by the flags that read it again."""

import re

from ..cells.money import find_unit
from ..plans import asked_for
from ..plant import Reading
from ..shop.jobs import Jobs
from ..shop.plan_table import read_plan
from .cells import Cells
from .headers import Sheet
from .jobs import jobs_sheet
from .machines import changeovers_sheet, downtime_sheet, machines_sheet, resources_sheet
from .meter import before_the_period, prices_and_meter
from .plan import plan_sheet

# A flag's table, or its value.
Setting = Sheet | str | int | bool
# The point in 1.234 could part thousands. Without such a number, a spreadsheet may save the tables with either mark.
_THREE_DECIMALS = re.compile(r"\b[1-9][0-9]{0,2}\.[0-9]{3}\b")


def understood(reading: Reading, name: str | None, now: str | None) -> dict[str, Setting]:
    """`name` and `now` are as those flags gave them. The readers are asked again, and may repeat their notices."""
    instance, settings, jobs = reading.instance, reading.costs.settings, reading.shop.jobs
    assert isinstance(jobs, Jobs)
    cells = Cells(instance, reading.tariff.unit, jobs.size_unit)
    found = {
        "name": name,
        "jobs": jobs_sheet(cells, jobs.families() or jobs.row_names()),
        "machines": machines_sheet(cells, reading),
        "downtime": downtime_sheet(cells, reading),
        "changeovers": changeovers_sheet(cells, reading),
        "resources": resources_sheet(cells, reading),
        "loads": settings.loads,
        **prices_and_meter(cells, reading),
        "peak-basis": settings.peak_basis if reading.peak_rows else None,
        "unit": cells.units.price if find_unit([cells.units.price]) != reading.tariff.unit else None,
        "timezone": instance.timezone,
        "slot-minutes": reading.tariff.slot_minutes,
    }
    if instance.estimated_from == 0:
        found |= before_the_period(cells, reading)
    request = None if now is None else asked_for(instance, now, settings)
    if table := reading.tables.get("plan"):
        plan = read_plan(table, instance, settings, request.time if request else None)
        found["plan"] = plan_sheet(cells, plan, plans_again=request is not None)
    if request:
        found["now"] = str(cells.time(request.time))
        if frozen := request.frozen_until - request.time:
            found["freeze"] = f"{cells.length(frozen)} {cells.units.time}"
        if request.move_cost:
            found["move-cost"] = f"{cells.money(request.move_cost)} {cells.units.money}".strip()
    if _THREE_DECIMALS.search(str(found)):
        found["decimal"] = "point"
    return {flag: value for flag, value in found.items() if value}
