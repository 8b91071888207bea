"""Seeded instances of format 4: the sites of sites.py, with all that a shop pays and can leave out."""

import random
from collections.abc import Callable, Sequence
from typing import Any

from tests.plants import entry
from tests.sites import SITE_KEYS, TWO_JOBS, WARM_UP, Record, judge, limit_over, site, standby_by_slot

UNTIED_KEYS = ["wages", "changeover_costs", "late_fees", "down", "hot"]
SHOP_KEYS = [*UNTIED_KEYS, "charges", "at", "family_needs", "drop_costs"]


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
