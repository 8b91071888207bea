"""Seeded instances of format 4: the sites of sites.py, with all that a shop pays, can leave out and loads together."""

import copy
import math
import random
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from tests.plants import entry
from tests.sites import SITE_KEYS, TWO_JOBS, WARM_UP, Record, at, judge, limit_over, mode_on, site, standby_by_slot

UNTIED_KEYS = ["wages", "changeover_costs", "late_fees", "down", "hot"]
SHOP_KEYS = [*UNTIED_KEYS, "charges", "at", "family_needs", "drop_costs"]
_JOB_KEYS = ["durations", "release", "due", "late_costs", "job_rates", "modes", "pausable", "families", "needs"]
_JOB_KEYS += ["follows", "planned", "latest_start", "late_fees", "drop_costs"]
# Sizes, and capacities that some of them fill exactly. Sums of floats would misjudge the decimal ones.
_VOLUMES = [
    ([None], [1, 2, 2, 3]),
    ([None, 0, 1, 2, 3], [0, 3, 3, 4, 5]),
    ([0, 0.1, 0.1, 0.2, 0.2], [0.3, 0.3, 0.4, 0.1 + 0.2]),
    ([0, 0.1, 0.3, 0.1 + 0.2], [0.4, 0.6, 0.6, 0.7]),
    ([1 / 3, 1 / 3, 2 / 3, 0.5], [1, 1, 2 / 3, 0.9999999999999999]),
]


def shop(seed: int, keys: Sequence[str] = SHOP_KEYS, site_keys: Sequence[str] = SITE_KEYS, **size: int) -> Record:
    """A tiny instance, with each of `keys` in about half of them and a few of format 3. It may have no schedule."""
    draw = random.Random(f"shop {seed}")
    record = site(seed, keys=draw.sample(list(site_keys), draw.randint(1, len(site_keys))), **size)
    slots = len(record["prices"])

    def spans(_: int) -> list[list[int]]:
        return [
            [first, first + draw.choice([0, 1, 1, 2, 9])]
            for first in draw.choices(range(slots), k=draw.choice([1, 1, 2]))
        ]

    _add_keys(draw, record, [key for key in keys if draw.random() < 0.45] or [draw.choice(keys)], spans, spans)
    for resource in record.get("resources", []):
        resource.setdefault("capacity", draw.choice([1, 1, 2, 2.5, 100]) if keys != UNTIED_KEYS else 100)
    return record


def shop_around(seed: int, record: Record, plan: Record) -> None:
    """Add some of the keys to a site, such that its `plan` still holds. Its limits are often as tight as that plan."""
    draw, slots = random.Random(f"shop around {seed}"), range(len(record["prices"]))

    def timeline(machine: int) -> list[tuple[bool, Any]]:
        return standby_by_slot(record, machine, plan["switches"][machine]) if entry(record, "standby", machine) else []

    def hot(machine: int) -> list[list[int]]:
        return [[slot, slot + 1] for slot, (is_on, _) in enumerate(timeline(machine)) if is_on and draw.random() < 0.5]

    def down(machine: int) -> list[list[int]]:
        spans = [[first, first + draw.randint(1, 3)] for first in draw.choices(slots, k=3)]
        others = [None] * len(record["rates"])
        alone = ([*others[:machine], [span], *others[machine + 1 :]] for span in spans)
        return [key[machine][0] for key in alone if judge(record | {"down": key}, **plan) == outcome]

    outcome, keys = judge(record, **plan), [key for key in SHOP_KEYS if draw.random() < 0.6] or ["wages"]
    _add_keys(draw, record, keys, hot, down)
    for resource in record.get("resources", []):
        resource["capacity"] = 1000
    use, slack = judge(record, **plan).use, draw.choice([0, 0, 1])
    for index, resource in enumerate(record.get("resources", [])):
        resource["capacity"] = limit_over(draw, [use[index, slot] for slot in slots], slack)


def batch_shop(seed: int, keys: Sequence[str] = SHOP_KEYS, site_keys: Sequence[str] = SITE_KEYS, **size: int) -> Record:
    """A tiny shop of two to four jobs, which can often share a load. It may have no schedule."""
    draw = random.Random(f"batch shop {seed}")
    jobs = size.get("jobs") or draw.choice([2, 3, 3, 4])
    size = {"jobs": jobs} | ({"slots": 6} if jobs > 3 else {}) | size
    record = shop(draw.getrandbits(40), keys, site_keys, **size)
    sizes, capacities = draw.choice(_VOLUMES)
    record["capacities"] = [draw.choice(capacities) if draw.random() < 0.7 else None for _ in record["rates"]]
    record["capacities"][draw.randrange(len(record["rates"]))] = draw.choice(capacities)
    if sizes != [None]:
        record["sizes"] = draw.choices(sizes, k=jobs)
    if draw.random() < 0.4:
        record["max_durations"] = [draw.choice([None, own, own, own + 1, 2]) for own in record["durations"]]
    if "families" in record:
        # The highest family stays, as it gives family_needs its length.
        common = max(record["families"])
        record["families"] = [common if draw.random() < 0.6 else own for own in record["families"]]
    elif draw.random() < 0.2:
        record["families"] = draw.choices([0, 0, 1], k=jobs)
    if "job_rates" not in record and draw.random() < 0.4:
        record["job_rates"] = [draw.choice([None, 0, 1, 2.5, 4]) for _ in range(jobs)]
    return record


def loads_around(seed: int, record: Record, plan: Record) -> None:
    """Add jobs to a site or a shop that join the jobs of its `plan` in loads, and add them to the plan, which holds."""
    draw, jobs = random.Random(f"loads around {seed}"), len(record["durations"])
    for host in draw.choices(range(jobs), k=draw.randint(1, jobs // 2 + 1)):
        _add_companion(draw, record, host, plan["machine"][host])
        for key in "machine", "start":
            plan[key] = [*plan[key], plan[key][host]]
    places = list(zip(plan["machine"], plan["start"], strict=True))
    record["sizes"] = draw.choices(draw.choice(_VOLUMES)[0], k=len(places))
    loads = {place: [job for job, own in enumerate(places) if own == place] for place in places}
    record["capacities"] = []
    for machine in range(len(record["rates"])):
        own = [load for (host, _), load in loads.items() if host == machine]
        totals = [sum(at(entry(record, "sizes", job, 1), 0) for job in load) for load in own]
        has_capacity = any(len(load) > 1 for load in own) or (own and draw.random() < 0.5)
        record["capacities"].append(_just_over(max(totals)) * draw.choice([1, 1, 2]) if has_capacity else None)
    if draw.random() < 0.5:
        durations = [max(mode_on(record, job, place[0])["duration"] for job in loads[place]) for place in places]
        record["max_durations"] = [draw.choice([None, duration, duration + 1]) for duration in durations]
    _raise_limits(draw, record, plan)


def _add_companion(draw: random.Random, record: Record, host: int, machine: int) -> None:
    """A job that can share the host's load, as it is no longer and has no tighter times."""
    job, mode = len(record["durations"]), mode_on(record, host, machine)
    for key in record.keys() & _JOB_KEYS:
        record[key] = [*record[key], copy.deepcopy(record[key][host])]
    if draw.random() < 0.25:
        return
    record["durations"][job] = draw.randint(1, mode["duration"])
    for own in entry(record, "modes", job, []):
        if own["machine"] == machine:
            own.pop("duration", None)
    for key in "job_rates", "needs", "drop_costs":
        if key in record and draw.random() < 0.5:
            record[key][job] = copy.deepcopy(draw.choice(record[key]))
    for key in "release", "due", "modes", "follows", "planned", "latest_start":
        if key in record and draw.random() < 0.4:
            record[key][job] = None
    for links in filter(None, record.get("follows", [])):
        links += [link | {"job": job} for link in links if link["job"] == host and draw.random() < 0.5]


def _raise_limits(draw: random.Random, record: Record, plan: Record) -> None:
    """The cap and the resources' capacities, where the plan is now above them."""
    slots, resources = range(len(record["prices"])), record.get("resources", [])
    outcome = judge(record | {"cap": None, "resources": [own | {"capacity": 10**6} for own in resources]}, **plan)
    rows = [(own, "capacity", [outcome.use[index, slot] for slot in slots]) for index, own in enumerate(resources)]
    for holder, key, totals in [(record, "cap", outcome.net_load), *rows]:
        if key in holder and any(totals[slot] > at(holder[key], slot) for slot in slots):
            holder[key] = limit_over(draw, totals, 0)


def _just_over(total: Decimal) -> float:
    """The least float that shows as at least `total`."""
    nearest = float(total)
    return nearest if at(nearest, 0) >= total else math.nextafter(nearest, math.inf)


def _add_keys(
    draw: random.Random, record: Record, keys: Sequence[str], hot: Callable[[int], Any], down: Callable[[int], Any]
) -> None:
    """The resources that it adds have no capacity yet."""
    jobs, machines, slots = (range(len(record[key])) for key in ("durations", "rates", "prices"))
    price = max(round(max(map(abs, record["prices"])) * max(record["rates"]) / 8), 1)

    def money() -> float:
        return price * draw.choice([0, 0.25, 1, 3, 8])

    def each(owners: Sequence[int], make: Callable[[int], Any]) -> list[Any]:
        return [make(owner) if draw.random() < 0.7 else None for owner in owners]

    def need() -> Record:
        return {"resource": draw.randrange(2), "amount": draw.choice([1, 1, 1, 0.5, 2])}

    def charge() -> Record:
        first = draw.choice(slots)
        spans = {"spans": [[first, first + draw.randint(1, len(slots) // 2)]]} if draw.random() < 0.8 else {}
        return {"price": money(), "paid": draw.choice([0, 0, 0.5, 1])} | spans

    for key, make in ("down", down), ("hot", hot):
        if key in keys:
            record[key] = each(machines, make)
    if "late_fees" in keys:
        record["late_fees"] = each(jobs, lambda _: money())
        record.setdefault("due", [None if fee is None else draw.choice(slots) for fee in record["late_fees"]])
    if "drop_costs" in keys:
        is_all = draw.random() < 0.5
        record["drop_costs"] = [3 * money() for _ in jobs] if is_all else each(jobs, lambda _: 3 * money())
    if {"changeover_costs", "family_needs"} & set(keys):
        record.setdefault("families", draw.choices(range(3), k=len(jobs)))
        first = [(initial or {}).get("family", 0) for initial in record.get("initial", [])]
        families = range(1 + max(record["families"] + first))
    if "changeover_costs" in keys:
        record["changeover_costs"] = each(machines, lambda _: [[money() for _ in families] for _ in families])
    if "family_needs" in keys:
        record["family_needs"] = each(families, lambda _: [need()])
    if {"wages", "charges", "at"} & set(keys):
        record.setdefault("needs", each(jobs, lambda _: [need() | draw.choice([{}, {"slots": 1}, {"slots": 2}])]))
    if "needs" in record or "family_needs" in record:
        record.setdefault("resources", [{"name": "crew"}, {"name": "mould"}])
    for own in filter(None, record["needs"]) if "at" in keys else ():
        own[-1] |= {"at": draw.choice(["end", "end", "start"]), "slots": draw.randint(1, 2)}
    for resource in record.get("resources", []):
        if "wages" in keys:
            resource["prices"] = [money() for _ in range(draw.randint(1, len(slots)))]
        if "charges" in keys:
            resource["charges"] = [charge() for _ in range(draw.randint(0, 3))]


_BOTH = {"needs": [[{"resource": 0}]] * 2}
_OVEN = {"durations": [2], "rates": [2], "standby": [WARM_UP]}
_MOULD = {"families": [0, 0], "changeovers": [[[0, 1], [1, 0]]] * 2, "initial": [{"family": 1}] * 2}
_ORDER = {"rates": [2], "drop_costs": [30, 1]}
_SHIFT = {"price": 12, "paid": 1, "spans": [[0, 2]]}
_UNLOADING = {"needs": [[{"resource": 0, "slots": 1, "at": "end"}], None]}
# Each is a record and its front.
WORKED_CASES = [
    (TWO_JOBS | keys, front)
    for keys, front in [
        (_BOTH | {"resources": [{"capacity": 2, "prices": [5, 5, 0]}]}, [(2, 30), (5, 26), (6, 20)]),
        (_BOTH | {"resources": [{"capacity": 2, "charges": [_SHIFT]}]}, [(2, 22), (4, 20), (5, 16), (6, 12)]),
        (_UNLOADING | {"resources": [{"capacity": [0, 0, 0, 2]}]}, [(4, 20), (5, 16), (6, 12)]),
        ({"rates": [2], "families": [0, 1], "changeover_costs": [[[0, 9], [1, 0]]]}, [(4, 21), (5, 17), (6, 13)]),
        ({"rates": [2], "due": [2, 2], "late_fees": [7, 3]}, [(4, 23), (5, 19), (6, 15)]),
        (_MOULD | {"resources": [{"capacity": 1}], "family_needs": [[{"resource": 0}], None]}, [(5, 22), (6, 18)]),
        (_OVEN | {"down": [[[0, 2]]]}, [(5, 28), (6, 24)]),
        (_OVEN | {"closed": [[[0, 2]]]}, [(4, 20)]),
        (_OVEN | {"initial": [{"on": True}], "hot": [[[0, 6]]]}, [(2, 16)]),
        ({"rates": [2], "drop_costs": [20, 6]}, [(0, 26), (2, 10)]),
        ({"rates": [2], "due": [2, 2], "drop_costs": [None, 6]}, [(2, 10)]),
        (_ORDER | {"follows": [None, [{"job": 0}]]}, [(0, 31), (2, 5)]),
        (_ORDER | {"follows": [None, [{"job": 0, "max_wait": 2}]]}, [(0, 31), (4, 20), (5, 16), (6, 12)]),
    ]
]
_KILN = {"rates": [2], "capacities": [2]}
LOAD_CASES = [
    (TWO_JOBS | keys, front)
    for keys, front in [
        ({"capacities": [2, None]}, [(2, 4)]),
        ({"capacities": [10, 12], "sizes": [6, 6]}, [(2, 6)]),
        ({"capacities": [2, 2], "families": [0, 1]}, [(2, 10)]),
        (_KILN | {"durations": [3, 1]}, [(3, 12)]),
        (_KILN | {"durations": [3, 1], "max_durations": [None, 2]}, [(4, 20), (5, 16)]),
        (_KILN | {"job_rates": [[5, 1], [3, 2]]}, [(2, 7)]),
        (_KILN | {"release": [2, None], "due": [None, 2], "late_costs": [None, 1]}, [(4, 18), (5, 15), (6, 12)]),
        (_KILN | {"capacities": [5], "sizes": [6, 1]}, []),
    ]
]
