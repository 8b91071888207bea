"""Shops with more orders than time: whether bpm-exact gives a plan, or advice that gives one when it is followed."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bpmstp_tools import Instance
from bpmstp_tools.model.feasibility.capacity import open_slots

from ..last_horizon import NO_SCHEDULE
from ..runs import EXACT, Bench, Run
from ..tables import Cells, figure, label, table, target
from ..tight_shops import drawn_shape, tight_shop

SHOPS, LEAST_HELPED, SECONDS = 20, 19, 5
LEAST_OVERLOAD, MOST_OVERLOAD = 0.02, 0.2
# With so wide a gap, a run ends at its first plan.
_ANY_PLAN = "--abs-gap 1e15"


def measure(bench: Bench) -> Iterator[str]:
    yield (
        f"`{EXACT} --time-limit {SECONDS}` at the last horizon of a tight shop with further jobs. They overload the "
        "machines' hours in the odd shops, and add to the work of the shop's own plan in the even ones. "
        "To follow the advice, the jobs that it names are taken out, and the same command runs on the rest."
    )
    overloads = {seed: random.Random(seed).uniform(LEAST_OVERLOAD, MOST_OVERLOAD) for seed in range(1, SHOPS + 1)}
    shops = {overloaded_shop(seed, overload): overload for seed, overload in overloads.items()}
    results = [_follow(bench, shop, shops[shop]) for shop in bench.rows(shops)]
    yield table([cells for cells, _ in results])
    helped, most_missed = sum(is_helped for _, is_helped in results), SHOPS - LEAST_HELPED
    wanted = target(f"all but {most_missed}", len(results) - helped <= most_missed)
    yield table([[*label("shops that come to a plan", f"{helped} of {len(results)}"), *wanted]])


def overloaded_shop(seed: int, overload: float) -> Instance:
    """Its further jobs are copies of its own, with no links and no due times."""
    shop, draw = tight_shop(f"overloaded-{seed}", drawn_shape(seed), seed).instance, random.Random(seed)
    full = int(open_slots(shop, range(shop.machine_count))[-1]) if seed % 2 else shop.work
    jobs = list(range(shop.job_count))
    while shop.durations[jobs].sum() < (1 + overload) * full:
        jobs.append(draw.randrange(shop.job_count))
    more = [None] * (len(jobs) - shop.job_count)
    keys: dict[str, Any] = {key: [*getattr(shop, key), *more] for key in ("follows", "due")}
    return replace(replace(shop, follows=None).restricted(jobs, range(shop.machine_count)), **keys)


def _follow(bench: Bench, shop: Instance, overload: float) -> tuple[Cells, bool]:
    first = second = _run(bench, shop)
    reason = first.front.reason
    remedies = {remedy.change: remedy for remedy in reason.advice} if reason else {}
    named = remedies["leave_out"].jobs if "leave_out" in remedies else ()
    if named:
        second = _run(
            bench, shop.restricted(sorted(set(range(shop.job_count)) - set(named)), range(shop.machine_count))
        )
    cells = [
        *label("shop", shop.name),
        *figure("overload, %", 100 * overload, 0),
        *label("status", first.front.status),
        *figure("seconds", first.timing.seconds, 1),
        *label("jobs named", f"{len(named)} of {shop.job_count}"),
        *label("other advice", ", ".join(sorted(remedies.keys() - {"leave_out"})) or "-"),
        *label("a plan", "yes" if second.front.points else "no"),
    ]
    return cells, bool(second.front.points)


def _run(bench: Bench, shop: Instance) -> Run:
    command = bench.limited(f"{EXACT} --horizon {shop.slot_count} {_ANY_PLAN}", SECONDS)
    return bench.attempt(command, shop, excused=NO_SCHEDULE)
