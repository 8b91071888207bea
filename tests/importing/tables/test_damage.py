import random

import pytest

from bpmstp_tools import InputError
from tests.support import further, raises_mentioning

SAMPLES = {
    "jobs": [b"name,duration,qty\nA,1:30,2\nB,2.5 h,1\nTotal,4,\n"],
    "machines": [b"name;power (W)\nA;1.200,5\nB;3 kW\n"],
    "prices": [
        b"MTU (CET),EUR/MWh\n26.10.2025 01:00 - 26.10.2025 02:00,5\n26.10.2025 02:00 - 26.10.2025 03:00,-6\n",
        b"date;hour;ct/kWh\n15 Jan 2025;1;4,5\n;2;5\n;3;-\n",
        b'{"unit":"EUR/MWh","time":[1736899200,1736902800],"price":[1,2]}',
    ],
}
SCRAPS = [*(bytes([byte]) for byte in b',;\n"\t -:.0[{#\0\xff'), b"", b"9" * 25, b"1e999", b"24:00", "²".encode()]


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("seed", [1, *further([2, 3])])
def test_a_damaged_file_is_read_or_refused_and_nothing_else(plant, kind, seed):
    chance = random.Random(seed)
    refused = 0
    for _ in range(50):
        data = chance.choice(SAMPLES[kind])
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data = data[:at] + chance.choice(SCRAPS) + data[at + chance.randrange(4) :]
        try:
            plant(**{kind: data})
        except InputError:
            refused += 1
    assert 0 < refused < 50


def test_a_time_that_a_json_object_has_twice_is_not_dropped(prices):
    hours = ",".join(f'"2025-10-26 0{hour}:00": {10 + row}' for row, hour in enumerate([0, 1, 2, 2, 3]))
    with raises_mentioning(InputError, "prices.csv", '"2025-10-26 02:00"', "once"):
        prices("{" + hours + "}")
