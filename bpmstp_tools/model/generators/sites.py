"""Made-up sites, whose machines share a meter, a crew or orders: the suite "sites" (format 3).

What a site shares is given for each machine, so that more machines make a larger site of the same tightness.
"""

import math
from functools import partial

from .draw import Draw, Fields, PlantRecipe
from .plants import MOULD_COUNT, daily_dues, moulds, own_power, standby

# In EUR/MWh: what the grid adds to the market's price.
_FEE = 60
# In EUR/kW: a year's charge on the peak.
_YEARLY_CHARGE = 120


def fee(draw: Draw) -> Fields:
    return {"prices": [round(price + _FEE, 2) for price in draw.fields["prices"]]}


def base_load(draw: Draw, night: float, day: float) -> Fields:
    """`night` and `day` are the base load in kW for each machine. Weekends are like nights."""
    levels = (day if is_day else night for is_day in draw.in_hours(6, 18, days=5))
    return {"base_load": [round(draw.recipe.machines * level * (0.9 + 0.2 * draw.random())) for level in levels]}


def _solar(draw: Draw, most: float) -> Fields:
    """Up to `most` kW for each machine, at noon of a clear day. It sells without the fee, and never at a loss."""
    skies = [0.35 + 0.65 * draw.random() for _ in range(0, draw.recipe.slots, draw.day)]
    solar = []
    for slot in range(draw.recipe.slots):
        hour = (slot % draw.day + 0.5) * 24 / draw.day
        height = max(1 - ((hour - 13) / 8) ** 2, 0) ** 2
        solar.append(round(most * draw.recipe.machines * skies[slot // draw.day] * height))
    return {"solar": solar, "sell_prices": [max(round(price - _FEE, 2), 0) for price in draw.fields["prices"]]}


def _cap(draw: Draw, share: float) -> Fields:
    """A cap that leaves, above the highest base load, `share` of what all machines draw, and room for any one job."""
    rates = draw.fields.get("job_rates", draw.rates)
    all_machines = draw.recipe.machines * sum(rates) / len(rates)
    return {"cap": math.ceil(max(draw.fields["base_load"]) + max(share * all_machines, *rates))}


def _charge(draw: Draw, euros: float) -> int:
    """Convert a peak charge in EUR/kW to the unit of a rate times a price."""
    return round(euros * 60_000 / draw.recipe.slot_minutes)


def weekly_peak(draw: Draw) -> Fields:
    return {"peak_charges": [{"price": _charge(draw, _YEARLY_CHARGE / 52)}]}


def _evening_peak(draw: Draw) -> Fields:
    """A second charge, from 17:00 to 21:00 on weekdays."""
    weekdays = (day for day in range(-(-draw.recipe.slots // draw.day)) if day % 7 < 5)
    spans = [[day * draw.day + hour * draw.day // 24 for hour in (17, 21)] for day in weekdays]
    charge = {"price": _charge(draw, 1.6), "paid": 20 * draw.recipe.machines, "spans": spans}
    return {"peak_charges": [*draw.fields["peak_charges"], charge]}


def _yearly_peak(draw: Draw) -> Fields:
    """A peak above the year's highest so far costs the whole year's charge."""
    return {"peak_charges": [{"price": _charge(draw, _YEARLY_CHARGE), "paid": 80 * draw.recipe.machines}]}


def _heating(draw: Draw) -> Fields:
    """A load heats up for one to two hours, and then holds at less than half of that power."""
    profiles = []
    for _ in draw.durations:
        power, slots = draw.whole(100, 200), draw.whole(draw.day // 24, draw.day // 12)
        profiles.append([power] * slots + [round(power * (0.3 + 0.15 * draw.random()))])
    return {"job_rates": profiles}


def _unattended(draw: Draw) -> Fields:
    return {"unattended": draw.off_hours((6, 22), (6, 14))}


def _closed(draw: Draw) -> Fields:
    return {"closed": draw.off_hours((6, 22), (6, 14))}


def _shift(draw: Draw, name: str, night: float, day: float) -> Fields:
    """A crew with `night` or `day` people for each machine, rounded up."""
    people = (math.ceil(draw.recipe.machines * (day if is_day else night)) for is_day in draw.in_hours(6, 22))
    return {"name": name, "capacity": list(people)}


def loaders(draw: Draw, night: float, day: float) -> Fields:
    """A crew of loaders, one of whom every job needs in its first slot."""
    needs = [[{"resource": 0, "slots": 1}]] * draw.recipe.jobs
    return {"resources": [_shift(draw, "loaders", night, day)], "needs": needs}


def _fixtures(draw: Draw) -> Fields:
    """Fixtures, one of which every fourth job holds from start to end."""
    resources = draw.fields["resources"]
    fixtures = {"name": "fixtures", "capacity": math.ceil(draw.recipe.machines / 4)}
    needs = [
        [*own, {"resource": len(resources)}] if job % 4 == 0 else own for job, own in enumerate(draw.fields["needs"])
    ]
    return {"resources": [*resources, fixtures], "needs": needs}


def _families(draw: Draw) -> Fields:
    matrix = [[draw.whole(1, 3) * (before != after) for after in range(8)] for before in range(8)]
    return {"families": [draw.whole(0, 7) for _ in draw.durations], "changeovers": [matrix] * draw.recipe.machines}


def _setters(draw: Draw, night: float, day: float) -> Fields:
    """A crew of setters, one of whom every changeover needs."""
    resources = draw.fields.get("resources", [])
    return {
        "resources": [*resources, _shift(draw, "setters", night, day)],
        "changeover_needs": [[{"resource": len(resources)}]] * draw.recipe.machines,
    }


def _scarce_moulds(draw: Draw) -> Fields:
    """One copy of each mould for every 16 presses. A job takes the less used of two moulds, so none is overloaded."""
    work, families = [0] * MOULD_COUNT, []
    for duration in draw.durations:
        mould = min((draw.whole(0, MOULD_COUNT - 1) for _ in range(2)), key=work.__getitem__)
        work[mould] += duration
        families.append(mould)
    copies = math.ceil(draw.recipe.machines / 16)
    return moulds(draw, families) | {
        "resources": [{"name": f"mould {mould}", "capacity": copies} for mould in range(MOULD_COUNT)],
        "needs": [[{"resource": mould}] for mould in families],
    }


def _routes(draw: Draw) -> Fields:
    """Orders of four steps. Each step can take two of the machines, and may have to cool first."""
    machines = range(draw.recipe.machines)
    return {
        "modes": [[{"machine": machine} for machine in draw.some_of(machines, 2)] for _ in draw.durations],
        "follows": [
            [{"job": job - 1, "min_wait": draw.whole(0, 2)}] if job % 4 else None for job in range(draw.recipe.jobs)
        ],
    }


def _stages(draw: Draw, waits: tuple[Fields, ...]) -> Fields:
    """Orders with one step more than `waits`. Each step can take three of its stage's machines, at unlike speeds.

    An order comes in on the first three days, and is due three to five days later.
    """
    steps, machines = len(waits) + 1, draw.recipe.machines
    edges = [stage * machines // steps for stage in range(steps + 1)]
    stages = [range(edges[stage], max(edges[stage + 1], edges[stage] + 1)) for stage in range(steps)]
    releases = [draw.day * draw.whole(0, 2) for _ in range(0, draw.recipe.jobs, steps)]
    fields: Fields = {"modes": [], "follows": [], "release": [], "due": []}
    for job, duration in enumerate(draw.durations):
        order, step = divmod(job, steps)
        speeds = {machine: 0.85 + 0.3 * draw.random() for machine in draw.some_of(stages[step], 3)}
        due = min(releases[order] + draw.day * draw.whole(3, 5), draw.recipe.slots)
        fields["modes"].append([{"machine": at, "duration": round(duration / speed)} for at, speed in speeds.items()])
        fields["follows"].append([{"job": job - 1, **waits[step - 1]}] if step else None)
        fields["release"].append(None if step else releases[order])
        fields["due"].append(due if step == steps - 1 else None)
    return fields


_usual_load = partial(base_load, night=7.5, day=15)
_CAPPED = fee, own_power, _usual_load, partial(_cap, share=0.6)
_PEAK = fee, _usual_load, weekly_peak, _evening_peak
_SOLAR = (
    fee,
    own_power,
    partial(base_load, night=4.5, day=10),
    partial(_solar, most=70),
    partial(Draw.windows, shortest=2, longest=5),
)
_HEAT_UP = fee, _heating, _usual_load, _yearly_peak, _unattended
_CREW = fee, partial(loaders, night=1 / 8, day=1 / 4), _fixtures
_SETTER = fee, _families, partial(_setters, night=0, day=1 / 5)
_COLD_START = fee, standby, _usual_load, weekly_peak
_MOULDS = fee, _scarce_moulds, daily_dues, partial(_setters, night=1 / 16, day=3 / 16)
_HARDEN_TEMPER = fee, partial(_stages, waits=({"min_wait": 2, "max_wait": 8},)), _unattended
_WHOLE_SITE = (
    fee,
    partial(_stages, waits=({"min_wait": 1}, {"min_wait": 1, "max_wait": 16})),
    partial(base_load, night=4.5, day=10),
    partial(_solar, most=18),
    partial(_cap, share=0.55),
    weekly_peak,
    partial(loaders, night=1 / 8, day=1 / 8),
    _closed,
)

SITES = [
    PlantRecipe("capped", 60, 6, 672, 15, (4, 40), _CAPPED),
    PlantRecipe("peak", 60, 6, 168, 60, (2, 12), _PEAK),
    PlantRecipe("solar", 50, 5, 168, 60, (2, 12), _SOLAR),
    PlantRecipe("heat-up", 36, 5, 672, 15, (12, 44), _HEAT_UP),
    PlantRecipe("crew", 80, 8, 168, 60, (2, 12), _CREW),
    PlantRecipe("setter", 40, 5, 168, 60, (3, 14), _SETTER),
    PlantRecipe("cold-start", 30, 4, 168, 60, (3, 12), _COLD_START),
    PlantRecipe("moulds", 125, 16, 240, 30, (4, 30), _MOULDS),
    PlantRecipe("routes", 120, 10, 168, 60, (2, 8), (fee, _routes)),
    PlantRecipe("harden-temper", 48, 6, 672, 15, (8, 32), _HARDEN_TEMPER),
    PlantRecipe("whole-site", 150, 15, 672, 15, (4, 24), _WHOLE_SITE),
]
