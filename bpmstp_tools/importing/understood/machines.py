"""The tables of machines, downtime, changeovers and resources.

An instance has only slots, and numbers for its families. So weekly hours and names come from the readers.
"""

from collections import Counter
from functools import reduce
from operator import and_

from ..plant import Reading
from ..shop.changeovers import Changeovers
from ..shop.shifts import Period
from .cells import Cells, number, weekly
from .headers import Cell, Sheet, header, sheet


def machines_sheet(cells: Cells, reading: Reading) -> Sheet:
    """A machine whose hours change within the period has a row for each part."""
    instance, machines = cells.instance, reading.shop.machines
    firsts, rows = machines.first_families(), []
    for index, periods in enumerate(machines.periods(reading.timeline)):
        machine = instance.machine_at(index)
        row: dict[str, Cell] = {
            "name": instance.entry("machines", index),
            "power": number(machine.rate),
            "changeover needs": cells.needs(machine.changeover_needs),
            "capacity": number(machine.capacity),
        }
        if machine.initial and machine.initial.family is not None:
            row["set up for"] = firsts[index]
        if standby := machine.standby:
            row["idle power"] = number(standby.idle_rate)
            row["warm-up"] = cells.length(standby.off[0].up_slots)
            row["warm-up power"] = number(standby.off[0].up_rate)
        else:
            row["stays on"] = None
        # A machine whose rows all hold at other times is closed throughout.
        for slots, hours in periods or [Period((0, 0), {})]:
            rows.append({role: weekly(own) for role, own in hours.items()} | row | _valid(cells, *slots))
    return sheet("machines", rows, cells.units, {role: header(role, zone) for role, zone in machines.zones().items()})


def _valid(cells: Cells, first: int, end: int) -> dict[str, Cell]:
    """An edge of the whole period is no limit."""
    is_cut_short = end < cells.instance.slot_count
    return {"valid from": cells.time(first) if first else None, "valid to": cells.time(end) if is_cut_short else None}


def downtime_sheet(cells: Cells, reading: Reading) -> Sheet:
    """What is closed beside the weekly hours, and what is down."""
    instance, shop = cells.instance, reading.shop
    weekly_closed = shop.machines.constraints(reading.timeline, shop.resources)["closed"]
    closed = [Counter(instance.entry("closed", at)) - Counter(own) for at, own in enumerate(weekly_closed)]
    for_all = reduce(and_, closed)
    everyone = "" if shop.machines.finder.find("all") else "all"
    spans = [(span, everyone) for span in for_all.elements()]
    for machine, name in enumerate(cells.machines):
        own = *(closed[machine] - for_all).elements(), *instance.machine_at(machine).down
        spans += [(span, name) for span in own]
    rows = [{"machine": name, "from": cells.time(first), "to": cells.time(end)} for (first, end), name in sorted(spans)]
    return sheet("downtime", rows, cells.units)


def changeovers_sheet(cells: Cells, reading: Reading) -> Sheet:
    if (table := reading.tables.get("changeovers")) is None:
        return []
    rows = [
        {
            "from": row.before or "any",
            "to": row.after or "any",
            "time": cells.length(row.slots),
            "cost": cells.money(row.cost),
            "machine": cells.machine_list(row.machines) if len(row.machines) != len(cells.machines) else None,
        }
        for row in Changeovers(table, reading.shop.machines.finder, reading.timeline, reading.costs).listed()
    ]
    return sheet("changeovers", rows, cells.units)


def resources_sheet(cells: Cells, reading: Reading) -> Sheet:
    """A tool that no table had listed gets a row too."""
    crews, zone = reading.shop.resources.crews(reading.timeline, reading.costs)
    names = [resource.name for resource in cells.instance.resources or ()]
    rows: list[dict[str, Cell]] = [
        {
            "name": names[crew.resource],
            "count": number(crew.headcount),
            **{role: weekly(hours) for role, hours in crew.hours.items()},
            "wage": cells.hourly(crew.wage),
            "call-in": cells.money(crew.call_in),
            **_valid(cells, *crew.valid),
        }
        for crew in crews
    ]
    rows += [{"name": name, "count": 1} for name in names[len({crew.resource for crew in crews}) :]]
    return sheet("resources", rows, cells.units, {role: header(role, zone) for crew in crews for role in crew.hours})
