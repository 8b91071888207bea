from fractions import Fraction

import pytest

from bpmstp_tools import InputError, Instance
from bpmstp_tools.importing.cells.moments import read_time
from tests.support import raises_mentioning


def period(start="2025-10-25T00:00+02:00", slots=169):
    """By default Saturday to Saturday, with 25 hours on Sunday."""
    return Instance([1], [1], [1] * slots, start=start, timezone="Europe/Berlin", slot_minutes=60)


@pytest.mark.parametrize(
    "text",
    [
        *("2025-10-28 06:00", "2025-10-28T05:00Z", "Tue 06:00", "tuesday 6am", "Di. 6 Uhr", "Tue 2025-10-28 06:00"),
        *("28.10.2025 06:00", "28.10. 06:00", "10/28/25 6:00 AM", "28/10 06:00", "28 Oct 06:00", "Oct 28, 06:00"),
        *("Tue 28 Oct 06:00", "45958.25", "45958,25"),
    ],
)
def test_ways_to_write_a_time(text):
    assert read_time(text, period(), day_end=True) == 24 + 25 + 24 + 6


@pytest.mark.parametrize("text", ["2025-10-26", "Sun", "26 Oct", "26-Oct", "26.10.", "45956"])
def test_a_day_alone_is_its_start_or_its_end(text):
    assert [read_time(text, period(), day_end=day_end) for day_end in (False, True)] == [24, 49]


def test_the_ends_of_a_week():
    assert [read_time("Sat 00:00", period(), day_end=day_end) for day_end in (False, True)] == [0, 169]
    assert read_time("Sat", period(), day_end=True) == 24
    assert read_time("Fri 24:00", period(), day_end=True) == 169
    assert read_time("18:30", period(slots=24), day_end=True) == Fraction(37, 2)


def test_the_period_tells_the_day_from_the_month_and_gives_the_year():
    november = period("2025-11-03T00:00+01:00")
    assert [read_time(text, november, day_end=False) for text in ("04/11/2025", "11/04/2025")] == [24, 24]
    assert read_time("04/11/2025", november, day_end=False, day_first=False) < 0
    assert read_time("2 Jan", period("2025-12-30T00:00+01:00"), day_end=False) == 72


@pytest.mark.parametrize(
    ("text", "instance", "facts"),
    [
        ("Sun 02:30", period(), ['"Sun 02:30"', "twice"]),
        ("Sun 02:30", period("2025-03-29T00:00+01:00"), ['"Sun 02:30"', "skipped"]),
        ("18:00", period(), ['"18:00"', "once", "Sat 2025-10-25 00:00 ... Sat 2025-11-01 00:00"]),
        ("Wed", period(slots=48), ['"Wed"', "not", "Sat 2025-10-25 00:00 ... Sun 2025-10-26 23:00"]),
        ("01/02/2026", period(), ["2026-02-01", "2026-01-02", "--day-first"]),
        ("2025-02-30", period(), ['"2025-02-30"', "date"]),
        ("soon", period(), ['"soon"', "time"]),
        ("Tue", Instance([1], [1], [1]), ['"Tue"', "no start"]),
    ],
)
def test_what_is_not_one_time(text, instance, facts):
    with raises_mentioning(InputError, *facts):
        read_time(text, instance, day_end=True)
