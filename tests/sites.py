"""Seeded instances of format 3, and a plain judge and a brute force for formats 3 and 4.

They share nothing with the package.
A record here is the arguments of an Instance. All sums are exact, in the decimals that the record shows.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, Decimal, localcontext
from functools import cache, partial, wraps
from itertools import count, product
from typing import Any, NamedTuple

from tests.plants import ALL_KEYS, entry, is_staffed, is_within, mid_plant_with_schedule, plant

Record = dict[str, Any]
Switches = Sequence[Sequence[Sequence[Any]] | None]
TIED_KEYS = ["solar", "sell_prices", "cap", "peak_charges", "needs", "changeover_needs", "follows"]
UNTIED_KEYS = ["base_load", "profiles", "initial", "planned", "latest_start"]
SITE_KEYS = TIED_KEYS + UNTIED_KEYS
ON = "on"
# The machine of a job that does not run.
LEFT_OUT = -1


def with_every_digit(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def exact(*arguments: Any, **options: Any) -> Any:
        with localcontext(prec=200):
            return function(*arguments, **options)

    return exact


def at(series: Any, index: int) -> Decimal | None:
    if isinstance(series, list):
        series = series[index] if index < len(series) else series[-1]
    return None if series is None else Decimal(str(series))


class Work(NamedTuple):
    """One job in one place, or a whole load. `draws` has each slot for which it holds the machine."""

    machine: int
    start: int
    end: int
    draws: dict[int, Decimal]
    use: Counter
    penalty: Decimal


class Layout(NamedTuple):
    """All jobs in their places. For each machine, `draws` has the slots of its jobs and changeovers."""

    works: Sequence[Work]
    draws: list[dict[int, Decimal]]
    use: Counter
    fees: list[Decimal]


class Outcome(NamedTuple):
    """`net_load` is by slot, and `use` by (resource, slot)."""

    makespan: int
    cost: Decimal
    net_load: list[Decimal]
    use: Counter


def can_begin(record: Record, machine: int, slot: int) -> bool:
    return is_staffed(record, machine, slot) and not is_within(record, "down", machine, slot)


def mode_on(record: Record, job: int, machine: int) -> Record | None:
    """With its `duration` and its `rate`. None if the job cannot run on that machine."""
    plain = {"duration": record["durations"][job], "rate": entry(record, "job_rates", job, record["rates"][machine])}
    modes = entry(record, "modes", job, [{"machine": machine}])
    return next((plain | mode for mode in modes if mode["machine"] == machine), None)


def work_at(record: Record, job: int, machine: int, start: int, load_duration: int = 0) -> Work | None:
    """In a load, the job is worked on for the whole `load_duration`."""
    if machine in (None, LEFT_OUT):
        cost = entry(record, "drop_costs", job)
        return None if cost is None else Work(LEFT_OUT, 0, 0, {}, Counter(), at(cost, 0))
    mode = mode_on(record, job, machine)
    is_in_window = entry(record, "release", job, 0) <= start <= entry(record, "latest_start", job, start)
    if not mode or not is_in_window or not can_begin(record, machine, start):
        return None
    duration, profile = max(mode["duration"], load_duration), mode["rate"]
    if duration > entry(record, "max_durations", job, duration):
        return None
    draws, use, worked, slot = {}, Counter(), 0, start
    while worked < duration:
        is_closed = is_within(record, "closed", machine, slot) or is_within(record, "down", machine, slot)
        if slot >= len(record["prices"]) or (is_closed and not entry(record, "pausable", job)):
            return None
        draws[slot] = Decimal(0) if is_closed else at(profile, worked)
        for need in entry(record, "needs", job, []):
            from_its_end = duration - 1 - worked if need.get("at") == "end" else worked
            if not is_closed and from_its_end < need.get("slots", duration):
                use[need["resource"], slot] += at(need.get("amount", 1), 0)
        worked += not is_closed
        slot += 1
    late = max(slot - entry(record, "due", job, slot), 0)
    if late and entry(record, "late_costs", job) is None and entry(record, "late_fees", job) is None:
        return None
    penalty = late * at(entry(record, "late_costs", job, 0), 0) + bool(late) * at(entry(record, "late_fees", job, 0), 0)
    if (old := entry(record, "planned", job)) and [old["machine"], old["start"]] != [machine, start]:
        penalty += at(old["move_cost"], 0)
    return Work(machine, start, slot, draws, use, penalty)


@with_every_digit
def load_at(record: Record, jobs: Sequence[int], machine: int, start: int) -> dict[int, Work] | None:
    """The work of each of the jobs, if they alone start there. None if they may not."""
    capacity, modes = entry(record, "capacities", machine), [mode_on(record, job, machine) for job in jobs]
    size = sum(at(entry(record, "sizes", job, 1), 0) for job in jobs)
    is_overfull = len(jobs) > 1 if capacity is None else size > at(capacity, 0)
    if is_overfull or None in modes or len({entry(record, "families", job) for job in jobs}) > 1:
        return None
    duration = max(mode["duration"] for mode in modes)
    works = {job: work_at(record, job, machine, start, duration) for job in jobs}
    return None if None in works.values() else works


def all_loads(record: Record) -> list[dict[int, Work]]:
    """Every set of jobs on every machine and at every start where it may run. A job that is alone is a load too."""
    found = []
    for machine, start in product(range(len(record["rates"])), range(len(record["prices"]))):
        # Any part of a load that may run may run as well, so loads can be grown by one job at a time.
        loads: list[dict[int, Work]] = [{}]
        for job in range(len(record["durations"])):
            loads += [grown for load in loads if (grown := load_at(record, [*load, job], machine, start))]
        found += loads[1:]
    return found


def as_one(works: Sequence[Work]) -> Work:
    """A load, from the works of its jobs."""
    use: Counter = Counter()
    for work in works:
        use |= work.use
    draws = {slot: max(work.draws[slot] for work in works) for slot in works[0].draws}
    return works[0]._replace(draws=draws, use=use, penalty=sum(work.penalty for work in works))


def works_at(record: Record, machine: Sequence[int], start: Sequence[int]) -> list[Work] | None:
    """The work of each job of a schedule. None if a job or a load may not start where it does."""
    places, works = list(zip(machine, start, strict=True)), []
    for job, place in enumerate(places):
        if place[0] in (None, LEFT_OUT):
            works.append(work_at(record, job, *place))
        else:
            load = load_at(record, [other for other, own in enumerate(places) if own == place], *place)
            works.append(load and load[job])
    return None if None in works else works


def keeps_waits(record: Record, works: Mapping[int, Work]) -> bool:
    """Among the jobs that have these works."""
    for job, work in works.items():
        for link in entry(record, "follows", job, []):
            if link["job"] in works:
                runs, before_runs = (one.machine != LEFT_OUT for one in (work, works[link["job"]]))
                if runs != before_runs and (runs or "max_wait" in link):
                    return False
                wait = work.start - works[link["job"]].end
                if runs and not link.get("min_wait", 0) <= wait <= link.get("max_wait", wait):
                    return False
    return True


def lay_out(record: Record, works: Sequence[Work]) -> Layout | None:
    """None if the machines or the resources cannot do it."""
    layout = Layout(works, [{} for _ in record["rates"]], Counter(), [])
    for machine, draws in enumerate(layout.draws):
        initial, matrix = entry(record, "initial", machine, {}), entry(record, "changeovers", machine)
        free, family = initial.get("slot", 0), initial.get("family")
        for start in sorted({work.start for work in works if work.machine == machine}):
            jobs = [job for job, work in enumerate(works) if (work.machine, work.start) == (machine, start)]
            load, own_family = as_one([works[job] for job in jobs]), entry(record, "families", jobs[0])
            begin = start - (matrix[family][own_family] if matrix and family is not None else 0)
            if begin < free or not all(can_begin(record, machine, slot) for slot in range(begin, start)):
                return None
            for slot in range(begin, start):
                draws[slot] = at(entry(record, "standby", machine, {}).get("idle_rate", 0), 0)
                for need in entry(record, "changeover_needs", machine, []):
                    layout.use[need["resource"], slot] += at(need.get("amount", 1), 0)
            for need in entry(record, "family_needs", own_family, []):
                for slot in range(free if own_family == family else begin, load.end):
                    layout.use[need["resource"], slot] += at(need.get("amount", 1), 0)
            if family is not None and (costs := entry(record, "changeover_costs", machine)):
                layout.fees.append(at(costs[family][own_family], 0))
            draws |= load.draws
            layout.use.update(load.use)
            free, family = load.end, own_family
    if any(used > at(record["resources"][index]["capacity"], slot) for (index, slot), used in layout.use.items()):
        return None
    return layout


def standby_by_slot(record: Record, machine: int, switches: Sequence[Sequence[Any]]) -> list[tuple[bool, Any]] | None:
    """For each slot, whether the machine is on and what it draws with no job. None if it cannot switch like that."""
    standby, initial = record["standby"][machine], entry(record, "initial", machine, {})
    state = ON if initial.get("on") else 0
    timeline, warming = [(False, 0)] * initial.get("slot", 0), set()

    def rest_until(slot: int) -> bool:
        is_ahead = len(timeline) <= slot
        rate = standby["idle_rate"] if state == ON else standby["off"][state]["rate"]
        timeline.extend([(state == ON, rate)] * (slot - len(timeline)))
        return is_ahead

    for slot, target in switches:
        if not rest_until(slot) or [state, target].count(ON) != 1:
            return None
        if target == ON:
            warming.update(range(slot, slot + standby["off"][state]["up_slots"]))
            timeline += [(False, standby["off"][state]["up_rate"])] * standby["off"][state]["up_slots"]
        else:
            timeline += [(False, standby["off"][target]["down_rate"])] * standby["off"][target]["down_slots"]
        state = target
    if not rest_until(len(record["prices"])) or not (state == 0 or ends_hot(record, machine)):
        return None
    for slot, (is_on, _) in list(enumerate(timeline))[initial.get("slot", 0) :]:
        if is_within(record, "down", machine, slot) and (is_on or slot in warming):
            return None
        if is_within(record, "hot", machine, slot) and not is_on:
            return None
    return timeline


def ends_hot(record: Record, machine: int) -> bool:
    last = len(record["prices"]) - 1
    return is_within(record, "hot", machine, last) and entry(record, "initial", machine, {}).get("slot", 0) <= last


def base_at(record: Record, slot: int) -> Decimal:
    return at(record.get("base_load", 0), slot) - at(record.get("solar", 0), slot)


def slot_cost(record: Record, slot: int, load: Decimal) -> Decimal | None:
    """None above the cap."""
    cap = at(record.get("cap"), slot)
    if cap is not None and load > cap:
        return None
    return load * at(record["prices"] if load > 0 else record.get("sell_prices", 0), slot)


def raised_peaks(record: Record, excesses: tuple[Decimal, ...], slot: int, load: Decimal) -> tuple[Decimal, ...]:
    """For each peak charge, the most by which a load so far has been above what is paid."""
    raised = []
    for charge, excess in zip(record.get("peak_charges", []), excesses, strict=True):
        counts = any(first <= slot < end for first, end in charge.get("spans", [[slot, slot + 1]]))
        raised.append(max(excess, load - at(charge.get("paid", 0), 0)) if counts else excess)
    return tuple(raised)


def whole_cost(record: Record, layout: Layout, energy_cost: Decimal, excesses: tuple[Decimal, ...]) -> Decimal:
    charges = zip(record.get("peak_charges", []), excesses, strict=True)
    cost = energy_cost + sum(at(charge["price"], 0) * excess for charge, excess in charges)
    for index, resource in enumerate(record.get("resources", [])):
        use = {slot: amount for (own, slot), amount in layout.use.items() if own == index}
        cost += sum(amount * at(resource.get("prices", 0), slot) for slot, amount in use.items())
        for charge in resource.get("charges", []):
            counted = [
                use.get(slot, 0) for span in charge.get("spans", [[0, len(record["prices"])]]) for slot in range(*span)
            ]
            cost += at(charge["price"], 0) * max(max(counted, default=0) - at(charge.get("paid", 0), 0), 0)
    return (cost + sum(layout.fees) + sum(work.penalty for work in layout.works)) * at(record.get("cost_factor", 1), 0)


@with_every_digit
def judge(
    record: Record, machine: Sequence[int], start: Sequence[int], switches: Switches | None = None
) -> Outcome | None:
    """None if the schedule breaks a rule. A standby machine that is given no switches makes none."""
    works = works_at(record, machine, start)
    if works is None or not keeps_waits(record, dict(enumerate(works))) or not (layout := lay_out(record, works)):
        return None
    loads = [base_at(record, slot) for slot in range(len(record["prices"]))]
    for host, draws in enumerate(layout.draws):
        timeline = [(True, 0)] * len(loads)
        if entry(record, "standby", host):
            timeline = standby_by_slot(record, host, (switches and switches[host]) or [])
        if timeline is None or not all(timeline[slot][0] for slot in draws):
            return None
        for slot, (_, rate) in enumerate(timeline):
            loads[slot] += draws.get(slot, at(rate, 0))
    costs = [slot_cost(record, slot, load) for slot, load in enumerate(loads)]
    if None in costs:
        return None
    excesses = (Decimal(0),) * len(record.get("peak_charges", []))
    for slot, load in enumerate(loads):
        excesses = raised_peaks(record, excesses, slot, load)
    makespan = max((work.end for work in works), default=0)
    return Outcome(makespan, whole_cost(record, layout, sum(costs), excesses), loads, layout.use)


class Power(NamedTuple):
    """A machine is in `state` once it has drawn `rate` for `slots` more."""

    state: int | str
    slots: int = 0
    rate: Any = 0


def at_once(standby: Record, state: int | str) -> set[int | str]:
    """The states that it reaches in no time."""
    if state != ON and standby["off"][state]["up_slots"]:
        return {state}
    return {state, ON, *(index for index, off in enumerate(standby["off"]) if not off["down_slots"])}


def power_steps(record: Record, machine: int, slot: int, power: Power, draw: Decimal | None) -> set:
    """Each (draw, Power after it) that the machine has in the slot. With a `draw` for a job, it must be on."""
    standby = entry(record, "standby", machine)
    if not standby or slot < entry(record, "initial", machine, {}).get("slot", 0):
        return {(draw or 0, power)}
    is_down = is_within(record, "down", machine, slot)
    if draw is not None or is_within(record, "hot", machine, slot):
        can_be_on = not is_down and not power.slots and ON in at_once(standby, power.state)
        return {(at(standby["idle_rate"], 0) if draw is None else draw, Power(ON))} if can_be_on else set()
    begun = [power] if power.slots else []
    for state in () if power.slots else at_once(standby, power.state):
        if state == ON:
            begun.append(Power(ON, 1, standby["idle_rate"]))
            begun += [Power(index, off["down_slots"], off["down_rate"]) for index, off in enumerate(standby["off"])]
        else:
            off = standby["off"][state]
            begun += [Power(state, 1, off["rate"]), Power(ON, off["up_slots"], off["up_rate"])]
    begun = [one for one in begun if not (is_down and one.state == ON)]
    return {(at(rate, 0), Power(state, slots - 1, rate if slots > 1 else 0)) for state, slots, rate in begun if slots}


def is_off_in_time(record: Record, machine: int, power: Power) -> bool:
    if not (standby := entry(record, "standby", machine)) or ends_hot(record, machine):
        return True
    is_ever_free = entry(record, "initial", machine, {}).get("slot", 0) <= len(record["prices"])
    return is_ever_free and not power.slots and 0 in at_once(standby, power.state)


def layouts(record: Record) -> Iterator[Layout]:
    jobs = range(len(record["durations"]))
    loads = all_loads(record) + [{job: work} for job in jobs if (work := work_at(record, job, LEFT_OUT, 0))]
    choices: list[dict[int, Work]] = [{}]
    for job in jobs:
        own = [load for load in loads if min(load) == job]
        choices = [chosen for chosen in choices if job in chosen] + [
            chosen | load
            for chosen, load in product(choices, own)
            if not chosen.keys() & load
            and not any(_overlap(other, load[job]) for other in chosen.values())
            and keeps_waits(record, chosen | load)
        ]
    return filter(None, (lay_out(record, [chosen[job] for job in jobs]) for chosen in choices))


def _overlap(one: Work, other: Work) -> bool:
    return one.machine == other.machine and one.start < other.end and other.start < one.end


@with_every_digit
def brute_force_front(record: Record) -> list[tuple[int, float]]:
    """Every placement, each with the best of all ways to switch the machines together."""
    machines = range(len(record["rates"]))
    steps_of, cost_of = cache(partial(power_steps, record)), cache(partial(slot_cost, record))
    peaks_of, base_of = cache(partial(raised_peaks, record)), cache(partial(base_at, record))
    first_powers = tuple(Power(ON if entry(record, "initial", host, {}).get("on") else 0) for host in machines)

    @cache
    def ways(draws_by_slot: tuple[tuple[Decimal | None, ...], ...]) -> dict:
        """After the first slots, with these draws of jobs: the least energy cost for each (powers, excesses)."""
        if not draws_by_slot:
            return {(first_powers, (Decimal(0),) * len(record.get("peak_charges", []))): Decimal(0)}
        slot, found = len(draws_by_slot) - 1, {}
        for (powers, excesses), so_far in ways(draws_by_slot[:-1]).items():
            for steps in product(*map(steps_of, machines, [slot] * len(machines), powers, draws_by_slot[-1])):
                load = base_of(slot) + sum(draw for draw, _ in steps)
                if (cost := cost_of(slot, load)) is not None:
                    key = tuple(power for _, power in steps), peaks_of(excesses, slot, load)
                    found[key] = min(so_far + cost, found.get(key, so_far + cost))
        return found

    points = set()
    for layout in layouts(record):
        by_slot = tuple(tuple(draws.get(slot) for draws in layout.draws) for slot in range(len(record["prices"])))
        makespan = max((work.end for work in layout.works), default=0)
        for (powers, excesses), cost in ways(by_slot).items():
            if all(map(partial(is_off_in_time, record), machines, powers)):
                points.add((makespan, whole_cost(record, layout, cost, excesses)))
    front: list[tuple[int, Decimal]] = []
    for makespan, cost in sorted(points):
        if not front or cost < front[-1][1]:
            front.append((makespan, cost))
    return [(makespan, float(cost)) for makespan, cost in front]


def site(
    seed: int,
    jobs: int | None = None,
    machines: int | None = None,
    slots: int | None = None,
    keys: Sequence[str] = SITE_KEYS,
) -> Record:
    """A tiny instance, with each of `keys` in about half of them and some of format 2. It may have no schedule."""
    draw = random.Random(f"site {seed}")
    jobs, machines, slots = (
        jobs or draw.randint(2, 3),
        machines or draw.choice([1, 2, 2, 2]),
        slots or draw.randint(6, 8),
    )
    chosen = [key for key in keys if draw.random() < 0.45] or [draw.choice(keys)]
    plant_keys = [key for key in ALL_KEYS if key in ("standby", "changeovers") or draw.random() < 0.5]
    record = plant(seed, jobs, machines, slots, plant_keys)
    record["durations"] = [draw.choice([1, 1, 2, 2, 3]) for _ in range(jobs)]
    for standby in filter(None, record.get("standby", [])):
        del standby["off"][2:]

    def series(*values: Any) -> Any:
        return draw.choice(values[1:]) if draw.random() < 0.3 else draw.choices(values, k=draw.randint(1, slots + 1))

    def some(**members: Any) -> Record:
        return {key: value for key, value in members.items() if draw.random() < 0.5}

    def each(owners: int, make: Callable[[], Any], share: float = 0.7) -> list[Any]:
        return [make() if draw.random() < share else None for _ in range(owners)]

    def peak_charge() -> Record:
        spans = [[first, first + draw.randint(0, 4)] for first in draw.choices(range(slots), k=draw.randint(1, 2))]
        return {"price": draw.choice([0, 1, 2.5, 12])} | some(paid=draw.choice([0, 1.5, 3]), spans=spans)

    def needs(**more: Any) -> list[Record]:
        resources = draw.choices([0, 1], k=draw.choice([1, 1, 2]))
        return [{"resource": index} | some(amount=draw.choice([0, 0.5, 1, 1, 2]), **more) for index in resources]

    def initial() -> Record:
        return some(slot=draw.randint(0, 2), family=draw.randint(0, 2), on=draw.random() < 0.8)

    def planned() -> Record:
        place = {"machine": draw.randrange(machines), "start": draw.randrange(slots)}
        return place | {"move_cost": draw.choice([0, 0.75, 3, 20])}

    can_sell = "solar" in keys
    makers = {
        "base_load": lambda: series(-1.5 if can_sell else 0, 0, 1, 0.5, 2),
        "solar": lambda: series(0, 0, 1, 2.5, 4, 7),
        "sell_prices": lambda: series(-2, 0, 1, 0.5, 3, 12),
        "cap": lambda: series(None, 3, 3.5, 4, 5, 6) if draw.random() < 0.9 else [*[None] * (slots - 1), -0.5],
        "peak_charges": lambda: [peak_charge() for _ in range(draw.choice([1, 1, 2]))],
        "needs": lambda: each(jobs, lambda: needs(slots=draw.randint(0, 2))),
        "changeover_needs": lambda: each(machines, needs),
        "follows": lambda: _tiny_links(draw, jobs),
        "initial": lambda: each(machines, initial),
        "planned": lambda: each(jobs, planned),
        "latest_start": lambda: each(jobs, lambda: draw.randint(1, slots), 0.5),
    }
    record |= {key: makers[key]() for key in chosen if key in makers}
    if "needs" in record or "changeover_needs" in record:
        record["resources"] = [{"name": name, "capacity": series(0, 1, 1, 1.5, 2, 2)} for name in ("crew", "tool")]
    if "profiles" in chosen:
        _add_profiles(draw, record, lambda: draw.choice([0, 1, 2, 2.5, 4]))
    return record


def _tiny_links(draw: random.Random, jobs: int) -> list[list[Record] | None]:
    """Chains, joins and splits, in an order that is not that of the jobs."""
    order, follows = draw.sample(range(jobs), jobs), [None] * jobs
    for place, job in enumerate(order):
        for before in order[:place]:
            if draw.random() < 0.5:
                shortest = draw.choice([0, 0, 1, 2])
                link = {"job": before} | ({"min_wait": shortest} if shortest else {})
                link |= {"max_wait": shortest + draw.randint(0, 2)} if draw.random() < 0.4 else {}
                follows[job] = [*(follows[job] or []), link]
    return follows


def _add_profiles(draw: random.Random, record: Record, rate: Callable[[], float]) -> None:
    def profile() -> list[float]:
        return [rate() for _ in range(draw.randint(1, 4))]

    record["job_rates"] = [
        profile() if job == 0 or draw.random() < 0.6 else None for job in range(len(record["durations"]))
    ]
    for modes in filter(None, record.get("modes", [])):
        if draw.random() < 0.5:
            draw.choice(modes)["rate"] = profile()


def site_of_large_numbers(seed: int, **size: int) -> Record:
    """A tiny site in large whole numbers, which often differ only in the last.

    Its powers, prices and peak prices each have a size of their own, and the solar may dwarf the machines.
    In half of the sites, some numbers are far smaller than the others of their kind.
    """
    draw = random.Random(f"large numbers {seed}")
    keys = [*SITE_KEYS, "solar", "sell_prices", "peak_charges", "peak_charges"]
    record, spread = site(seed, keys=keys, **size), draw.choice([0, 1, 3, 3, 1000])
    digits, small_share = draw.randint(0, 9), draw.choice([0, 0.3])
    power, price = 2 * 10**digits, 10 ** draw.randint(0, min(11 - digits, 7))
    factors = dict.fromkeys(["rates", "job_rates", "rate", "idle_rate", "up_rate", "down_rate"], power)
    factors |= dict.fromkeys(["base_load", "cap", "paid"], power) | dict.fromkeys(["prices", "sell_prices"], price)
    factors |= dict.fromkeys(["late_costs", "move_cost"], draw.choice([8, power * price]))
    factors |= dict.fromkeys(["amount", "capacity"], draw.choice([2, 2, power]))
    factors |= {
        "solar": power * draw.choice([1, 1, 100, 10**4]),
        "price": price * 10 ** draw.choice([0, 0, 2, 4, 6, 8]),
    }

    def enlarged(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {name: enlarged(member, name) for name, member in value.items()}
        if isinstance(value, list):
            return [enlarged(entry, key) for entry in value]
        if not value or key not in factors:
            return value
        factor = max(factors[key] // 10 ** draw.randint(1, 8), 1) if draw.random() < small_share else factors[key]
        return round(value * factor) + draw.randint(0, min(spread, factor // 2))

    return enlarged(record, "")


def random_switches(draw: random.Random, record: Record, machine: Sequence[int], start: Sequence[int]) -> Switches:
    """Ones that often suit the placement, and are often not the cheapest."""
    slots, found = len(record["prices"]), []
    for host in range(len(record["rates"])):
        standby, initial = entry(record, "standby", host), entry(record, "initial", host, {})
        if not standby:
            found.append(None)
            continue
        best: list[list[Any]] = []
        for _ in range(12):
            times = sorted(draw.choices(range(slots + 1), k=2 * draw.randint(0, 2) + bool(initial.get("on"))))
            targets = [ON if back % 2 else draw.randrange(len(standby["off"])) for back in range(len(times))][::-1]
            best = [list(switch) for switch in zip(times, [*targets[:-1], 0], strict=False)]
            timeline = standby_by_slot(record, host, best)
            if timeline and all(timeline[begin][0] for own, begin in zip(machine, start, strict=True) if own == host):
                break
        found.append(best)
    return found


def mid_site(seed: int, keys: Sequence[str] = SITE_KEYS) -> Record:
    """An instance of 5 to 40 untidy jobs that has a schedule. Its limits are often as tight as that schedule."""
    return mid_site_with_schedule(seed, keys)[0]


def mid_site_with_schedule(seed: int, keys: Sequence[str] = SITE_KEYS) -> tuple[Record, Record]:
    """The same, and the `machine`, `start` and `switches` that it was built around."""
    record, (machine, start) = next(one for one in map(mid_plant_with_schedule, count(10 * seed)) if one[1])
    return _site_around(random.Random(f"mid site {seed}"), record, machine, start, keys)


def small_site_with_schedule(seed: int) -> tuple[Record, Record]:
    """The same with two to five jobs, so that a search mostly ends with a proof. The plan often ends early.

    In a third of them the rates have more digits than the solver keeps, and the plan meets any cap exactly.
    """
    draw = random.Random(f"small site {seed}")
    jobs, machines, slots = draw.randint(2, 5), draw.randint(1, 3), draw.randint(10, 16)
    has_long_decimals = draw.random() < 1 / 3
    while True:
        record = plant(draw.getrandbits(40), jobs, machines, slots)
        if has_long_decimals:
            record["rates"] = [round(draw.uniform(0.5, 3), 13) for _ in range(machines)]
            record["prices"] = [round(price + draw.random(), 6) for price in record["prices"]]
        for _ in range(50):
            machine, start = draw.choices(range(machines), k=jobs), draw.choices(range(slots - 3), k=jobs)
            works = works_at(record, machine, start)
            if works and lay_out(record, works) and _can_switch_for(record, works):
                return _site_around(draw, record, machine, start, SITE_KEYS, is_cap_exact=has_long_decimals)


def _can_switch_for(record: Record, works: list[Work]) -> bool:
    machine, start = [work.machine for work in works], [work.start for work in works]
    return judge(record, machine, start, _plain_switches(record, works)) is not None


@with_every_digit
def _site_around(
    draw: random.Random,
    record: Record,
    machine: list[int],
    start: list[int],
    keys: Sequence[str],
    is_cap_exact: bool = False,
) -> tuple[Record, Record]:
    """Add some of `keys` to a plant, such that its plan still holds."""
    share = draw.choice([0.25, 0.5, 0.9])
    chosen = [key for key in keys if draw.random() < share] or [draw.choice(keys)]
    slack = draw.choice([0, 0, 0.2, 1])
    works = works_at(record, machine, start)
    _add_site_keys(draw, record, chosen, works, slack)
    schedule = {"machine": machine, "start": start, "switches": _plain_switches(record, works)}
    outcome = judge(record, **schedule)
    for index, resource in enumerate(record.get("resources", [])):
        use = [outcome.use[index, slot] for slot in range(len(record["prices"]))]
        resource["capacity"] = limit_over(draw, use, slack)
    if "cap" in chosen:
        record["cap"] = float(max(outcome.net_load)) if is_cap_exact else limit_over(draw, outcome.net_load, slack)
    return record, schedule


def _add_site_keys(draw: random.Random, record: Record, chosen: list[str], works: list[Work], slack: float) -> None:
    """All but the limits, which are loose at first."""
    slots, machines = len(record["prices"]), range(len(record["rates"]))
    power = max(round(max(record["rates"])), 2)
    price = max(map(abs, record["prices"]))

    def series(low: float, high: float) -> list[float]:
        values = [round(draw.uniform(low, high), 2) for _ in range(0, slots, 4)]
        return [values[slot // 4] for slot in range(slots)]

    def needs(**members: Any) -> list[Record] | None:
        need = {"resource": draw.randrange(3), "amount": draw.choice([1, 1, 2, 0.5])} | members
        return [need] if draw.random() < 0.6 else None

    def room() -> int:
        return draw.randint(0, 1 + round(slack * 10))

    def links(work: Work) -> list[Record] | None:
        ended = [(job, work.start - other.end) for job, other in enumerate(works) if other.end <= work.start]
        nearest = sorted(ended, key=lambda pair: pair[1])[:4]
        found = []
        for job, wait in draw.sample(nearest, min(draw.choice([0, 1, 1, 2]), len(nearest))):
            longest = {"max_wait": wait + room()} if draw.random() < 0.3 else {}
            found.append({"job": job, "min_wait": min(wait, draw.randint(0, 2))} | longest)
        return found or None

    def peak_charge() -> Record:
        evenings = {"spans": [[first, first + 4] for first in range(8, slots, 12)]} if draw.random() < 0.4 else {}
        return {"price": round(price * draw.choice([1, 5, 30]), 2), "paid": draw.choice([0, power])} | evenings

    def planned(work: Work) -> Record:
        move_cost = round(price * power * draw.choice([0.1, 2]), 1)
        return {"machine": work.machine, "start": work.start + draw.choice([0, 0, 1]), "move_cost": move_cost}

    makers = {
        "base_load": lambda: series(0, power),
        "solar": lambda: [max(value, 0) for value in series(-2 * power, 3 * power)],
        "sell_prices": lambda: series(-price / 4, price),
        "peak_charges": lambda: [peak_charge() for _ in range(draw.randint(1, 2))],
        "needs": lambda: [needs(**draw.choice([{}, {"slots": 1}, {"slots": 2}])) for _ in works],
        "changeover_needs": lambda: [needs() for _ in machines],
        "follows": lambda: list(map(links, works)),
        "initial": lambda: [_initial_before(draw, record, machine, works) for machine in machines],
        "planned": lambda: [planned(work) if draw.random() < 0.6 else None for work in works],
        "latest_start": lambda: [work.start + room() if draw.random() < 0.2 else None for work in works],
    }
    record |= {key: makers[key]() for key in chosen if key in makers}
    if "needs" in record or "changeover_needs" in record:
        record["resources"] = [{"name": name, "capacity": 1000} for name in ("crew", "crane", "tool")]
    if "profiles" in chosen:
        _add_profiles(draw, record, lambda: round(draw.uniform(0, 2 * power), 1))


def _initial_before(draw: random.Random, record: Record, machine: int, works: list[Work]) -> Record:
    starts = sorted((work.start, job) for job, work in enumerate(works) if work.machine == machine)
    if not starts:
        return {}
    (begin, job), initial = starts[0], {"on": draw.random() < 0.5}
    if matrix := entry(record, "changeovers", machine):
        family = draw.randrange(len(matrix))
        change = range(begin - matrix[family][record["families"][job]], begin)
        if change.start >= 0 and all(is_staffed(record, machine, slot) for slot in change):
            begin, initial["family"] = change.start, family
    warm_up = entry(record, "standby", machine, {"off": [{"up_slots": 0}]})["off"][0]["up_slots"]
    initial["on"] |= begin < warm_up
    return initial | {"slot": draw.randint(0, begin if initial["on"] else begin - warm_up)}


def _plain_switches(record: Record, works: list[Work]) -> Switches | None:
    """Each standby machine is on from its first job or changeover to its last."""
    if not any(record.get("standby", [])):
        return None
    found = []
    for machine, draws in enumerate(lay_out(record, works).draws):
        standby = entry(record, "standby", machine)
        own = [[min(draws) - standby["off"][0]["up_slots"], ON], [max(draws) + 1, 0]] if standby and draws else []
        found.append(own[bool(entry(record, "initial", machine, {}).get("on")) :] if standby else None)
    return found


def limit_over(draw: random.Random, totals: Sequence[Any], slack: float) -> float | list[float]:
    """One number, or one for each shift of eight slots."""

    def over(part: Sequence[Any]) -> float:
        highest = Decimal(max(part))
        return float((highest + abs(highest) * at(slack, 0)).quantize(Decimal("0.001"), ROUND_CEILING))

    if draw.random() < 0.6:
        return over(totals)
    return [over(totals[slot // 8 * 8 :][:8]) for slot in range(len(totals))]


TWO_JOBS = {"durations": [2, 2], "rates": [2, 3], "prices": [1, 1, 4, 4, 2, 2]}
_LOADER = {"resources": [{"name": "loader", "capacity": 1}], "needs": [[{"resource": 0, "slots": 1}]] * 2}
_FAMILIES = {"families": [0, 1], "changeovers": [[[0, 1], [1, 0]]] * 2}
WARM_UP = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 4}]}
# Each is a record and its front.
WORKED_CASES = [
    (TWO_JOBS | keys, front)
    for keys, front in [
        ({"cap": 4}, [(4, 20), (5, 16), (6, 12)]),
        ({"cap": 4, "base_load": [0, 2, 0]}, [(4, 22), (5, 18), (6, 14)]),
        ({"cap": 1}, []),
        ({"peak_charges": [{"price": 3}]}, [(2, 25), (5, 22), (6, 18)]),
        ({"peak_charges": [{"price": 3, "paid": 4}]}, [(2, 13), (6, 12)]),
        ({"peak_charges": [{"price": 9, "spans": [[0, 1]]}]}, [(2, 55), (3, 25), (5, 22), (6, 18)]),
        ({"solar": [0, 0, 4, 4, 0], "sell_prices": 1}, [(2, 2), (4, 0)]),
        ({"job_rates": [[4, 1], [4, 1]], "cap": 5}, [(3, 13)]),
        (_LOADER, [(3, 16), (6, 12)]),
        ({"follows": [None, [{"job": 0, "min_wait": 1}]]}, [(5, 16), (6, 12)]),
        ({"follows": [None, [{"job": 0, "max_wait": 0}]]}, [(4, 20)]),
        (_FAMILIES | {"initial": [{"slot": 1, "family": 1}, {"family": 1}]}, [(3, 25), (4, 22), (5, 18), (6, 14)]),
        ({"latest_start": [0, 0], "cap": 4}, []),
        ({"planned": [{"machine": 0, "start": 2, "move_cost": 20}, None]}, [(2, 30), (4, 20)]),
        ({"standby": [WARM_UP, None], "cap": 5}, [(3, 29), (5, 24), (6, 18)]),
    ]
]
