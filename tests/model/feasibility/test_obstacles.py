import pytest

from bpmstp_tools import InfeasibleError, Instance, exact_front
from tests.support import raises_mentioning

TIMEOUT = 60
BASE = {"durations": [2, 1], "rates": [1], "prices": [1, 2, 9, 9, 3, 1]}
NAMES = {"jobs": ["Shaft", "Gear"], "machines": ["Oven"], "start": "2025-10-20T06:00", "slot_minutes": 30}
SLOW = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 5, "up_rate": 2}]}


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        (
            {"due": [2, 2]},
            ["jobs 0 and 1", "3 slots ... 2 slots", "slot 0 ... slot 2", "machine 0", "late cost"],
        ),
        (
            {"due": [2, 2]} | NAMES,
            ['"Shaft"', '"Gear"', "1.5 h ... 1 h", "Mon 2025-10-20 06:00 ... Mon 2025-10-20 07:00", '"Oven"'],
        ),
        (
            {"durations": [3], "closed": [[[2, 4]]]},
            ["job 0 ... 3 slots", "machine 0 ... 2 slots", "pausable"],
        ),
        ({"release": [2, 0], "due": [3, None]}, ["job 0", "slot 4", "due ... slot 3", "late cost"]),
        ({"modes": [None, []]}, ["no machine", "run job 1"]),
        (
            {"unattended": [[[0, 5]]]},
            ["job 0", "2 slots", "slot 0 ... slot 6", "machine 0", "staffed"],
        ),
        (
            {"release": [5, 9]},
            ["job 0 ... job 1", "2 slots ... 1 slot", "slot 5 ... slot 6", "release", "longer period"],
        ),
        ({"standby": [SLOW]}, ["job 0", "machine 0", "warm up"]),
        (
            {"durations": [1, 2, 2, 1], "rates": [1, 1], "modes": [None, *[[{"machine": 1}]] * 3], "due": [3] * 4},
            ["jobs 1 and 2", "4 slots ... 3 slots", "slot 0 ... slot 3", "machine 1"],
        ),
        (
            {"durations": [1, 2, 2, 1], "prices": [1] * 8, "closed": [[[3, 4]]], "due": [8, 5, 5, 8]},
            ["jobs 1 and 2", "4 slots", "slot 0 ... slot 5", "machine 0 ... 4 slots", "order", "late cost", "pausable"],
        ),
    ],
)
def test_no_schedule_is_explained(keys, facts, monkeypatch):
    # The search for the few jobs that conflict gives up after a moment, and then names more jobs.
    monkeypatch.setattr("bpmstp_tools.exact.solver._CONFLICT_SECONDS", TIMEOUT)
    monkeypatch.setattr("bpmstp_tools.exact.conflict._SECONDS_A_PROOF", TIMEOUT)
    with raises_mentioning(InfeasibleError, *facts):
        exact_front(Instance(**BASE | keys))
