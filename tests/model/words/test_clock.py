import math

import pytest

from bpmstp_tools import InputError, Instance
from bpmstp_tools.importing.cells.moments import read_time
from bpmstp_tools.model.words.clock import Clock
from tests.support import raises_mentioning


def instance(start="2025-10-26T00:00+02:00", timezone="Europe/Berlin", slot_minutes=60, slots=25):
    return Instance([1], [1], [1] * slots, start=start, timezone=timezone, slot_minutes=slot_minutes)


def clock(*settings, **named):
    return Clock.of(instance(*settings, **named))


@pytest.mark.parametrize(
    ("start", "timezone", "times"),
    [
        ("2025-10-26T01:00+02:00", "Europe/Berlin", ["01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"]),
        ("2025-10-25T23:00Z", "Europe/Berlin", ["01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"]),
        ("2025-03-30T00:00", "Europe/Berlin", ["00:00+01:00", "01:00+01:00", "03:00+02:00", "04:00+02:00"]),
        ("2025-10-26T01:00+02:00", None, ["01:00+02:00", "02:00+02:00", "03:00+02:00", "04:00+02:00"]),
        ("2025-10-26T01:00", None, ["01:00", "02:00", "03:00", "04:00"]),
    ],
)
def test_slots_are_real_time_shown_in_the_zone(start, timezone, times):
    assert [clock(start, timezone).stamp(slot)[11:] for slot in range(4)] == times


def test_only_a_repeated_time_is_labelled_with_its_offset():
    assert [clock().label(slot)[15:] for slot in range(1, 5)] == ["01:00", "02:00+02:00", "02:00+01:00", "03:00"]


@pytest.mark.parametrize(
    ("text", "slots"),
    [
        ("2025-10-26 01:59", 1),
        ("2025-10-26T02:00+02:00", 2),
        ("2025-10-26 02:30 +01:00", 3),
        ("2025-10-26 6:00", 7),
        ("2025-10-26 05:00:00Z", 7),
        ("2025-10-26 24:00", 25),
        ("2025-10-26", 25),
        ("Sun 06:00", 7),
        ("18:00", 19),
        ("2025-10-25 23:30", -1),
    ],
)
def test_a_time_counts_the_slots_that_have_ended(text, slots):
    assert math.floor(read_time(text, instance(), day_end=True)) == slots


@pytest.mark.parametrize(
    ("settings", "text", "facts"),
    [
        ({}, "2025-10-26 02:30", ['"2025-10-26 02:30"', "twice", "offset"]),
        ({"start": "2025-03-30T00:00"}, "2025-03-30 02:30", ['"2025-03-30 02:30"', "skipped"]),
        ({"slots": 48}, "18:00", ['"18:00"', "date"]),
        ({"start": "2025-03-30T00:00", "timezone": None}, "2025-03-30 05:00Z", ['"2025-03-30 05:00Z"', "--timezone"]),
    ],
)
def test_a_time_that_is_not_one_instant_is_refused(settings, text, facts):
    with raises_mentioning(InputError, *facts):
        read_time(text, instance(**settings), day_end=True)


@pytest.mark.parametrize("text", ["2025-13-01 10:00", "24:30", "9999-12-31 24:00"])
def test_unclear_times_are_not_guessed(text):
    with pytest.raises(InputError):
        read_time(text, instance(), day_end=True)


def test_ticks_stay_on_round_local_times_across_the_change():
    assert clock().ticks(25, 5) == [(0, "Sun 26 Oct"), (7, "06:00"), (13, "12:00"), (19, "18:00"), (25, "Mon 27 Oct")]


def test_a_slot_beyond_the_calendar_is_an_input_error():
    with raises_mentioning(InputError, "slot 1", "calendar", "slot_minutes"):
        clock(slot_minutes=1e30).stamp(1)
