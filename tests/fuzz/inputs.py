"""Random input: sound instances at the edges, and sound files with a little damage."""

import json
from decimal import Decimal

import numpy as np

from tests.support import DEMO

NUMBERS = [0, 1, -1, 2, 3, 7, 0.5, -0.0, 1e-9, 5e-324, 1e13, 1e74, -1e74, 1e249, 1.7e308, 200_001]
NUMBERS += [sign * 2**power + step for sign in (1, -1) for power in (31, 32, 53, 63, 64) for step in (-1, 0)]
TEXTS = ["", " ", "3", "demo", "a\nb\x1b[2J", "=1+1", "$x_{$", "東京😀\u202e", "partial", "optimal", "front", "metrics"]
TEXTS += ["0001-01-01T00:00+23:59", "9999-12-31T23:59", "2025-10-26T02:30", "Pacific/Apia", "x" * 500]
JSON_VALUES = [
    *NUMBERS,
    *TEXTS,
    None,
    True,
    float("nan"),
    float("inf"),
    [],
    {},
    [[]],
    [None],
    [1, 1],
    [[1, 1]],
    {"a": 1},
]
PYTHON_VALUES = [*JSON_VALUES, 10**400, b"1", 1j, (), (3, 2), (0, 2**31 - 1), range(3), Decimal(2), object(), "\ud800"]
PYTHON_VALUES += [np.int8(3), np.float32(2), np.array(1), np.array([1, 2]), np.full((3, 2), -1, np.int32)]
SCRAPS = [*(bytes([byte]) for byte in b',;\n\r"\\\t -+:./0159[]{}#\0\xff'), b"", b"9" * 25, b"e999", b"e-400", b"24:00"]
SCRAPS += [b"NaN", b"null", b"\xef\xbb\xbf", b"\\ud800", b" h", b"0001", b"9999", b"Z", "²".encode(), "٣".encode()]
SCRAPS += [b"<", b">", b"</", b"&x;", b"Sun", b"-Fri", b"Feb", b"%"]

_RUN = {"instance": "demo", "algorithm": "mine", "seed": 1}
RECORDS = [
    DEMO
    | {"jobs": ["a", "b", "c"], "machines": ["m"], "cost_factor": 1, "currency": "EUR", "format": 1}
    | {"start": "2025-10-26T00:00+02:00", "timezone": "Europe/Berlin", "slot_minutes": 60},
    {"machine": [0, 0, 0], "start": [1, 5, 0]},
    _RUN
    | {"type": "schedule", "machine": [0, 0, 0], "start": [0, 3, 5], "horizon": 6, "status": "optimal", "bound": 9},
    {"machine": [0, None, 0], "start": [0, None, 5], "status": "partial", "algorithm": "faulty"},
    _RUN | {"points": [[6, 24], [7, 23]], "proven": True, "horizon": [0, 10], "bounds": [[6, 24]], "seconds": 1},
    {"points": [[7, 30]], "algorithm": "other", "fastest": [6, 40]},
    _RUN | {"type": "metrics", "points": 2, "hypervolume": 0.5, "gap": None, "seconds": 1},
    _RUN | {"type": "metrics", "algorithm": "other", "points": 1, "hypervolume": 0.25, "gap": 0.1},
]
_OFF = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 2}
PLANT_RECORDS = [
    RECORDS[0]
    | {"format": 2, "release": [1, None, 0], "due": [9, 7, None], "late_costs": [None, 0.5, None]}
    | {"job_rates": [None, 2, 3], "modes": [None, [{"machine": 0, "duration": 2, "rate": 1}], None]}
    | {"pausable": [True, False, None], "closed": [[[2, 3]]], "unattended": [[[9, 12]]], "families": [0, 0, 1]}
    | {"changeovers": [[[0, 1], [2, 0]]], "standby": [{"idle_rate": 1, "off": [_OFF]}]},
    {"machine": [0, 0, 0], "start": [1, 5, 8], "algorithm": "plan"},
]
_SHIFT = {"price": 3, "paid": 0.5, "spans": [[0, 4]]}
SHOP_RECORDS = [
    PLANT_RECORDS[0]
    | {"format": 4, "resources": [{"capacity": 3, "prices": [2, 0.5], "charges": [_SHIFT]}], "late_fees": [4, 1, None]}
    | {"needs": [[{"resource": 0, "slots": 1, "at": "end"}], None, None], "family_needs": [[{"resource": 0}], None]}
    | {"changeover_costs": [[[0, 1.5], [2, 0]]], "hot": [[[4, 6]]], "down": [[[9, 10]]], "drop_costs": [9, None, 0]},
    PLANT_RECORDS[1] | {"switches": [[[0, "on"], [9, 0]]]},
]
LOAD_RECORDS = [
    SHOP_RECORDS[0] | {"capacities": [0.3], "sizes": [0.1, 0.2, 0], "max_durations": [None, 3, 1]},
    {"machine": [0, 0, 0], "start": [3, 3, 8], "algorithm": "plan", "switches": [[[1, "on"], [9, 0]]]},
]
_POINTS = "".join(f"<Point><position>{at}</position><price.amount>{at}.5</price.amount></Point>" for at in (1, 2, 5))
_HOURS = "".join(f",{hour:02}:00" for hour in range(24))
_PERIOD = "<timeInterval><start>2025-10-24T22:00Z</start><end>2025-10-25T06:00Z</end></timeInterval>"
# Sound together, with PLANT_FLAGS.
PLANT_TABLES = {
    "jobs": "job,hours,release,due,late cost (EUR/h),kWh,machines,pausable,family,late fee,needs,drop cost\n"
    "A,2,Sat 02:00,Sat 12:00,5,30,Vac,yes,red,9,loader for last 1 h,70\nB,1.5,,2025-10-25,,,,,blue,,loader,\n",
    "resources": "name,count,hours,wage (EUR/h),call-in\nloader,1,06:00-22:00,20,\nloader,2,22:00-06:00,30,80\n",
    "machines": "oven,kW,hours,staffed,speed,idle power,warm-up,warm-up power,stays on\n"
    "Vac,10,Mon-Sat 01:00-22:00,24/7,100%,2,1 h,12,Sat 02:00-18:00\nAir,5,,Sat 06:00-14:00,0.5,,,,\n",
    "prices": 'band,months,days,hours,ct/kWh\nHT,Oct-Mar,Mon-Sat,"07:00-10:00, 17:00-20:00",31\nNT,,,other times,14\n',
    "add-price": "from,ct/kWh\n06:00,3\n22:00,1\n",
    "downtime": "machine,from,to\nVac,Sat 13:00,Sat 15:30\n",
    "changeovers": "min,red,blue\nred,0,90\nblue,60,0\n",
    "plan": "job,machine,start\nA,Vac,Sat 03:00\nB,Air,2025-10-25 07:00\n",
}
PLANT_FLAGS = "--from 2025-10-25 --to 2025-10-25 --slot-minutes 60 --timezone Europe/Berlin"
TABLES = {
    "jobs": [
        "3\n2\n1\n",
        "name,duration,quantity\nA,1:30,2\nB,2.5 h,1\nTotal,4,\n",
        'Auftrag;Dauer (min)\r\n"a;b";90,5\r\nc;60\r\n',
        '[{"name":"a","duration":2},{"name":"b","duration":"45 min"}]',
    ],
    "machines": ["1\n2\n", "name;power (W)\nA;1.200,5\nB;3 kW\n", "machine\tMW\tcount\nmill\t0.25\t2\n"],
    "prices": [
        "1\n5\n-2\n3.5\n9\n4\n",
        "start,price (EUR/MWh)\n" + "".join(f"2025-10-25T0{hour}:00+02:00,{hour * 7 % 5}.25\n" for hour in range(8)),
        "MTU (CET),EUR/MWh\n" + "".join(f"25.10.2025 0{h}:00 - 25.10.2025 0{h + 1}:00,{h - 2}\n" for h in range(6)),
        "date;hour;ct/kWh\n15 Jan 2025;1;4,5\n;2;5\n;3;1\n;4;2\n;5;-\n",
        f"Prices in EUR/MWh\ndate{_HOURS}\n2025-01-15{',1,2,3,4' * 6}\n2025-01-16{',4,3,2,1' * 6}\n",
        '{"unit":"EUR/MWh","time":[1736899200,1736902800,1736906400,1736910000],"price":[1,2,0,3]}',
        "<Document><TimeSeries><currency_Unit.name>EUR</currency_Unit.name><curveType>A03</curveType>"
        "<price_Measure_Unit.name>MWH</price_Measure_Unit.name>"
        f"<Period>{_PERIOD}<resolution>PT60M</resolution>{_POINTS}</Period></TimeSeries></Document>",
    ],
}


def amounts(chance, count, signed):
    """Rates or prices of one style: many ties, decimals, noise, one outlier, or wildly different sizes."""
    unit = chance.choice([1, 1, 1, 0.01, 10**6, 1e-30, 1e30])
    base = 10 ** chance.randint(3, 15)
    draw = chance.choice(
        [
            lambda: chance.randint(0, 2),
            lambda: chance.randint(1, 9),
            lambda: chance.randint(1, 9),
            lambda: float(f"{chance.randint(0, 99) * unit:.6g}"),
            lambda: round(chance.uniform(0, 400), 2),
            lambda: chance.randint(0, base),
            lambda: base + chance.randint(0, 3),
            lambda: base if chance.random() < 0.2 else chance.randint(0, 5),
            lambda: float(f"{chance.randint(1, 9)}e{chance.randint(-70, 70)}"),
            chance.random,
        ]
    )
    negative = chance.choice([0, 0, 0.3, 1]) if signed else 0
    return [-draw() if chance.random() < negative else draw() for _ in range(count)]


def instance_fields(chance, most_jobs):
    """From roomy to barely feasible, and a little beyond."""
    machines = chance.randint(1, max(3, most_jobs // 4))
    longest = chance.choice([1, 2, 3, 4, max(4, most_jobs // 2)])
    durations = [chance.randint(1, longest) for _ in range(chance.randint(0, most_jobs))]
    least = max(*durations, -(-sum(durations) // machines), 1) if durations else 1
    slots = max(least + chance.choice([-1, 0, 0, 1, 2, 3, most_jobs]), 1)
    return {"durations": durations, "rates": amounts(chance, machines, False), "prices": amounts(chance, slots, True)}


def damaged_bytes(chance, data):
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randint(0, len(data)), chance.randint(0, len(data))
        scrap = data[other : other + 30] if chance.random() < 0.2 else chance.choice(SCRAPS)
        data = data[:at] + scrap + data[at + chance.choice([0, 0, 1, 1, 3, 20]) :]
    return data


def damaged_records(chance, records):
    """With a few values replaced, dropped or repeated."""
    records = json.loads(json.dumps(records))
    for _ in range(chance.randint(1, 3)):
        holder, key = chance.choice(list(_places(records)))
        if (kind := chance.random()) < 0.15:
            del holder[key]
        elif kind < 0.25 and isinstance(holder, list):
            holder.insert(chance.randrange(len(holder)), holder[key])
        else:
            alike = {int: NUMBERS, float: NUMBERS, str: TEXTS}.get(type(holder[key]), JSON_VALUES)
            holder[key] = json.loads(json.dumps(chance.choice(alike if kind < 0.8 else JSON_VALUES)))
    return records


def _places(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
