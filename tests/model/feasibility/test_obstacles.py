import pytest

from bpmstp_tools import InfeasibleError, Instance, exact_front

BASE = {"durations": [2, 1], "rates": [1], "prices": [1, 2, 9, 9, 3, 1]}
NAMES = {"jobs": ["Shaft", "Gear"], "machines": ["Oven"], "start": "2025-10-20T06:00", "slot_minutes": 30}
SLOW = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 5, "up_rate": 2}]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"due": [2, 2]},
            "jobs 0 and 1 need 3 slots between slot 0 and slot 2, and machine 0 has only 2 slots; a late",
        ),
        (
            {"due": [2, 2]} | NAMES,
            'jobs "Shaft" and "Gear" need 1.5 h between Mon 2025-10-20 06:00 and Mon 2025-10-20 07:00, and machine '
            '"Oven" has only 1 h',
        ),
        (
            {"durations": [3], "closed": [[[2, 4]]]},
            "job 0 takes 3 slots, and the longest open stretch of machine 0 is 2 slots; make it pausable",
        ),
        ({"release": [2, 0], "due": [3, None]}, "can end at slot 4 at the earliest, but is due at slot 3; a late cost"),
        ({"modes": [None, []]}, "no machine can run job 1"),
        (
            {"unattended": [[[0, 5]]]},
            "job 0 takes 2 slots, and whenever it could start between slot 0 and slot 6, nobody",
        ),
        ({"release": [5, 9]}, "has more than 1 slot; an earlier release or a longer period would help; nor does job 1"),
        ({"standby": [SLOW]}, "leaves machine 0 no time to warm up"),
        (
            {"durations": [1, 2, 2, 1], "rates": [1, 1], "modes": [None, *[[{"machine": 1}]] * 3], "due": [3] * 4},
            "jobs 1 and 2 need 4 slots between slot 0 and slot 3, and machine 1 has only 3 slots",
        ),
        (
            {"durations": [1, 2, 2, 1], "prices": [1] * 8, "closed": [[[3, 4]]], "due": [8, 5, 5, 8]},
            "jobs 1 and 2 need 4 slots between slot 0 and slot 5, and machine 0 has 4 slots, but in no order "
            "do they all "
            "fit; a late cost on one of them or pausable jobs",
        ),
    ],
)
def test_no_schedule_is_explained(keys, message):
    with pytest.raises(InfeasibleError) as error:
        exact_front(Instance(**BASE | keys))
    assert message in str(error.value)
