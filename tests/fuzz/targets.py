"""What is fuzzed. A target draws one case from `chance`, tells it to `note`, and raises if the product fails it.

One that damages its input returns whether the input was still accepted.
"""

import inspect
import io
import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import bpmstp_tools as api
from bpmstp_tools import Front, InfeasibleError, InputError, Instance, NoScheduleError, NothingFoundError, Schedule
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.model.errors import PlanError
from bpmstp_tools.records.codec import encode
from tests import plants as plain
from tests import shops as plain_shops
from tests.exact.mid_plants import check_solvers
from tests.exact.mid_sites import check_site, check_small_site, check_tiny_site, some_horizons
from tests.fuzz import inputs
from tests.sites import UNTIED_KEYS, site, site_of_large_numbers
from tests.support import brute_force_front, lines

FORMULATIONS = "flow", "f1", "f2"
SOLVERS = [
    *("sgh", "sgs", "es", "ehs", "ch", "ch --faulty", "lns --iterations 200"),
    *(f"evolve --algorithm {name} --population 6 --generations 2" for name in ("nsga3", "moead")),
    *(f"exact --formulation {name} --time-limit 0.2" for name in FORMULATIONS),
]
PLANT_SOLVERS = ["lns --iterations 200", "exact --time-limit 0.2", "exact --time-limit 0.2 --stream --keep-going"]
FILTERS = [
    *("check", "front", "front --merge", "front --knee --budget 30", "front --deadline 2025-10-26T09:00"),
    *("metrics --bound", "metrics --point 9,99", "compare", "show", "show --csv", "show --csv --table jobs"),
    *("show --csv --activities --table jobs", "report -o page.html"),
    *("check --keep-going --strict", "front --keep-going", "compare --keep-going", "show --keep-going --latex"),
]
_OBJECTS = {"instance", "schedule", "schedules", "starts", "reason", "on_progress", "stop"}
PICTURES = [f"plot {picture} --format png --dpi 30" for picture in ("front", "gantt", "eaf")]
IMPORT_FLAGS = [
    *("", "", "", "--slot-minutes 15", "--slot-minutes 60 --unit EUR/MWh", "--timezone Europe/Berlin --day-first"),
    *("--decimal comma", "--stamps end", "--from 2025-10-25 --to 2025-10-25", "--price-column 2"),
]


def piped(command, data=b"", flags=()):
    """The output of a tool, run in this process. It may refuse the input, but what it writes must be valid."""
    name, *arguments = command.split()
    tool = import_module(f"bpmstp_tools.cli.tools.{name}").main
    written = []
    with suppress(InputError, NoScheduleError, PlanError):
        options = tool.parse([*arguments, *flags])
        options.files = [io.BytesIO(data)]
        written.extend(tool.run(options))
    output = b"".join(encode(item) for item in written if not isinstance(item, str | bytes | NoScheduleError | None))
    list(api.read_records(io.BytesIO(output)))
    return output


def records(chance, note):
    stream = chance.choice([inputs.RECORDS, inputs.PLANT_RECORDS, inputs.SHOP_RECORDS, inputs.LOAD_RECORDS])
    if stream is inputs.RECORDS and chance.random() < 0.2:
        stream = [*stream[:1], *map(json.loads, piped("compare", lines(*stream).encode()).splitlines())]
    data = lines(*stream).encode(chance.choice(["utf-8"] * 4 + ["utf-16"]))
    data = (
        inputs.damaged_bytes(chance, data)
        if chance.random() < 0.3
        else lines(*inputs.damaged_records(chance, stream)).encode()
    )
    note(data)
    for command in FILTERS + chance.sample(PICTURES, chance.random() < 0.05):
        note(command)
        piped(command, data)
    _solve_stream(chance, note, data)
    return bool(piped("front", data))


def tables(chance, note):
    if chance.random() < 0.5:
        files = {kind: text.encode() for kind, text in inputs.PLANT_TABLES.items()}
        flags = inputs.PLANT_FLAGS.split() + chance.choice([[], ["--now", "Sat 04:00"]])
    else:
        files = {kind: chance.choice(samples).encode() for kind, samples in inputs.TABLES.items()}
        flags = chance.choice(IMPORT_FLAGS).split()
    kind = chance.choice([*files, "prices"])
    files[kind] = inputs.damaged_bytes(chance, files[kind])
    note(files, flags)
    data = imported(files, flags)
    if 0 < len(data) < 2000:
        _solve_stream(chance, note, data)
    return bool(data)


def imported(files, flags):
    with tempfile.TemporaryDirectory() as folder:
        for kind, data in files.items():
            Path(folder, kind).write_bytes(data)
        return piped("import_", flags=[*flags, *(f"--{kind}={folder}/{kind}" for kind in files)])


def _solve_stream(chance, note, data):
    for command in chance.sample(PLANT_SOLVERS * 2 if b'"due"' in data else SOLVERS, 3):
        flags = chance.choice([[], [], ["--keep"], ["--horizon", chance.choice(["0", "6", "7:", "99", ":7"])]])
        after = chance.choice(FILTERS)
        note(command, flags, after)
        piped(after, piped(command, data, flags))


def tiny(chance, note):
    """Every solver against the brute force."""
    fields = inputs.instance_fields(chance, 4)
    while (len(fields["rates"]) * len(fields["prices"])) ** len(fields["durations"]) > 20_000:
        fields["durations"].pop()
    note(fields)
    instance = Instance(**fields)
    scaled = instance.scaled
    optimal = brute_force_front(fields["durations"], scaled.rates.tolist(), scaled.prices.tolist())
    starts = _heuristic_schedules(chance, note, instance)
    assert all(any(m <= one.makespan and cost <= one.scaled_cost for m, cost in optimal) for one in starts)
    for formulation in FORMULATIONS:
        front = _exact(chance, note, instance, starts, formulation=formulation, time_limit=20)
        assert (front is None) == (not optimal), f"the optimal front is {optimal}"
        if front and not scaled.change:
            found = [(one.makespan, one.scaled_cost) for one in front.schedules]
            assert not front.proven or found == optimal, f"{found} is called proven, but the optimal front is {optimal}"
            assert front.proven or formulation != "flow", f"{found} was left unproven"
            _check_bounds(front, [(makespan, instance.money(int(cost))) for makespan, cost in optimal])


def plants(chance, note):
    """Every constraint, against the brute force."""
    note(record := plain.plant(chance.getrandbits(40)))
    instance, optimal, starts = Instance(**record), plain.brute_force_front(record), []
    with suppress(NoScheduleError):
        starts = api.lns(instance, iterations=chance.choice([1, 300]), seed=chance.randrange(100)).schedules
    assert all(one.cost == plain.placement_cost(record, one.machine.tolist(), one.start.tolist()) for one in starts)
    front = _exact(chance, note, instance, starts, time_limit=20)
    assert list(front.points if front else ()) == optimal
    assert not front or front.proven


def sites(chance, note):
    """Tiny sites with all keys mixed, against the brute force: the whole front, one horizon or a shard."""
    seed, threads = chance.getrandbits(40), chance.choice([1, 2])
    make = chance.choice([site, site_of_large_numbers])
    record = make(seed)
    horizons = chance.choice([None, some_horizons(seed, 3, len(record["prices"]))])
    # HiGHS alone proves only sites whose numbers are within its range.
    without = chance.choice([[], [Method.ENUMERATION]]) if make is site else []
    note(f"{make.__name__}({seed})", threads, horizons, without)
    return not Instance(**record).scaled.change and check_tiny_site(record, without, threads, horizons)


def shops(chance, note):
    """Tiny shops, with the keys of format 4 among all the others or only among those that tie no machines.

    Half of them have loads.
    """
    seed, threads = chance.getrandbits(40), chance.choice([1, 2])
    keys = chance.choice([(), (), (plain_shops.UNTIED_KEYS, UNTIED_KEYS)])
    make = chance.choice([plain_shops.shop, plain_shops.batch_shop])
    record = make(seed, *keys)
    horizons = chance.choice([None, some_horizons(seed, 3, len(record["prices"]))])
    without = chance.choice([[], [Method.ENUMERATION]])
    # HiGHS alone cannot tell a full load from one that is over in the last digit.
    if any(size and size != round(size, 6) for size in record.get("sizes", ())):
        without = []
    note(f"{make.__name__}({seed}, *{keys})", threads, horizons, without)
    return check_tiny_site(record, without, threads, horizons)


def small_sites(chance, note):
    """One horizon or a shard of a site that is built round a plan. Finding nothing is a fault."""
    seed, threads = chance.getrandbits(40), chance.choice([1, 2])
    is_shop, has_loads = chance.random() < 0.5, chance.random() < 0.4
    note(f"small_site_with_schedule({seed})", threads, "as a shop" * is_shop, "with loads" * has_loads)
    check_small_site(seed, threads, time_limit=10, is_shop=is_shop, has_loads=has_loads)


def mid_sites(chance, note):
    """Untidy sites of 5 to 40 jobs, against the judge: the whole front, one horizon or a shard."""
    seed, time_limit, threads = chance.getrandbits(40), chance.choice([0.1, 0.5, 2]), chance.choice([1, 2, 3])
    is_whole = chance.random() < 1 / 3
    is_shop, has_loads = chance.random() < 0.5, chance.random() < 0.4
    note(f"mid_site({seed})", time_limit, threads, "whole front" if is_whole else "some horizons", is_shop, has_loads)
    return bool(check_site(seed, time_limit, threads, is_whole, is_shop=is_shop, has_loads=has_loads))


def mid_plants(chance, note):
    """Untidy plants of 5 to 40 jobs, against the judge of true costs. Returns whether there was a schedule."""
    seed = chance.getrandbits(40)
    limits = {"iterations": chance.choice([50, 2000]), "time_limit": chance.choice([0.1, 0.5, 2])}
    threads = chance.choice([1, 1, 2, 3])
    note(f"mid_plant({seed})", limits, threads)
    return any(check_solvers(seed, threads=threads, **limits))


def larger(chance, note):
    """Too large for the brute force: no schedule of any solver may beat a bound of another."""
    jobs = chance.choice([8, 12, 20, 40, 100])
    fields = inputs.instance_fields(chance, jobs)
    if chance.random() < 0.5:
        machines = chance.randint(1, 5)
        fields = plain.plant(chance.getrandbits(40), jobs, machines, chance.randint(3, 6) * jobs // machines + 6)
    note(fields)
    instance = Instance(**fields)
    starts = _heuristic_schedules(chance, note, instance)
    first = chance.randint(0, instance.slot_count)
    variants = [{}, {"horizon": (first, first + chance.randint(0, 5))}, {"gap": chance.choice([1e-9, 0.01, 0.9])}]
    if instance.job_count <= 8 and not instance.constraints:
        variants.append({"formulation": chance.choice(FORMULATIONS[1:])})
    fronts, points = [], [one.point for one in starts]
    for settings in variants:
        with suppress(NothingFoundError):
            front = _exact(chance, note, instance, starts, time_limit=0.5, **settings)
            last = settings.get("horizon", (0, math.inf))[1]
            assert front or all(makespan > last for makespan, _ in points), "called infeasible, but has a schedule"
            fronts += [front] if front else []
            points += front.points if front else ()
    for front in fronts:
        _check_bounds(front, points)


def _heuristic_schedules(chance, note, instance):
    found = []
    for solve in [api.lns] + ([] if instance.constraints else [api.sgs_es, api.ehs, api.ch_front, api.evolve]):
        settings = {api.evolve: {"population": 6, "generations": 2}, api.lns: {"iterations": 500}}.get(solve, {})
        settings |= {} if solve is api.ch_front else {"seed": chance.randrange(100)}
        note(solve.__name__, settings)
        with suppress(NoScheduleError):
            found += solve(instance, **settings).schedules
    return found


def _exact(chance, note, instance, starts, **settings):
    """The front, which must pass the reader's checks too; or None if the instance is called infeasible."""
    settings |= {"seed": chance.randrange(100), "threads": chance.choice([1, 1, 2, 3])}
    is_warm = chance.random() < 0.3
    note("exact_front", settings, "warm" if is_warm else "cold")
    try:
        front = api.exact_front(instance, starts=starts if is_warm else (), **settings)
    except InfeasibleError:
        return None
    list(api.read_records(io.BytesIO(b"".join(map(encode, (instance, *front.schedules, front))))))
    return front


def _check_bounds(front, points):
    bounds = [*front.bounds, *((one.horizon, one.bound) for one in front.schedules)]
    for horizon, bound in bounds:
        cheapest = min((cost for makespan, cost in points if makespan <= horizon), default=math.inf)
        assert bound <= cheapest, f"the bound {bound} at horizon {horizon} is above a cost of {cheapest}"


def arguments(chance, note):
    """A public function or class, with one or two wrong arguments."""
    instance = Instance([3, 2, 1], [1, 2], [1, 5, 2, 3, 9, 4])
    schedule = Schedule(instance, [0, 1, 1], [0, 0, 2])
    sound = {"instance": instance, "schedule": schedule, "machine": [0, 1, 1], "start": [0, 0, 2], "points": [(1, 2)]}
    sound |= {"durations": [3, 2, 1], "rates": [1], "prices": [1, 2], "population": 4, "generations": 1}
    sound |= {"iterations": 50}
    solvers = [api.sgh, api.sgs, api.sgs_es, api.ehs, api.ch_front, api.ch_sweep, api.evolve, api.exact_front, api.lns]
    function = chance.choice([Instance, Schedule, Front, api.exchange_search, *solvers])
    # Any value is true or false, and only the package makes deadlines.
    names = [name for name in inspect.signature(function).parameters if name not in ("ch", "faulty", "deadline")]
    own = {Instance: ["start"], Front: ["instance"]}.get(function, [])
    given = {name: sound[name] for name in names if name in sound and name not in own}
    for name in chance.sample(names, chance.randint(1, 2)):
        value = chance.choice([*inputs.PYTHON_VALUES, instance, schedule])
        is_list = isinstance(given.get(name), list) and chance.random() < 0.5
        given[name] = [*given[name][1:], value] if is_list else value
    if any(given.get(key, sound[key]) is not sound[key] for key in ("generations", "iterations")):
        given["time_limit"] = 0.05
    note(function.__name__, given)
    is_mistyped = any(name not in sound or given[name] is not sound[name] for name in given.keys() & _OBJECTS)
    with suppress(InputError, NoScheduleError, *([TypeError] if is_mistyped else [])):
        result = function(**given)
        for record in result if isinstance(result, Iterator) else [result]:
            encode(record)


TARGETS = {
    target.__name__: target
    for target in (records, tables, tiny, plants, mid_plants, sites, shops, small_sites, mid_sites, larger, arguments)
}
