from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from bpmstp_tools.importing.cells.numbers import BadCell
from bpmstp_tools.importing.cells.weekly_text import parse_hours
from tests.support import raises_mentioning

HOUR = 3600


def instant(text):
    return int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp())


def week(text, kind="shifts", monday="2025-11-03", beside=()):
    """Stretches in hours from Monday 00:00."""
    begin = instant(monday)
    stretches = getattr(parse_hours(text, beside), kind)(begin, begin + 168 * HOUR, None)
    return [((start - begin) / HOUR, (stop - begin) / HOUR) for start, stop in stretches]


def daily(days, *times):
    return [(24 * day + start, 24 * day + stop) for day in days for start, stop in times]


@pytest.mark.parametrize(
    "text",
    [
        "Mon-Fri 06:00-22:00; Sat 06:00-14:00",
        "Monday to Friday 6am-10pm, Saturday 6 a.m. to 2 p.m.",
        "06:00\u201322:00 weekdays, 06:00\u201314:00 Sat",
        "M-F 0600-2200 / Sat 0600-1400 / Sun closed",
        "Mon-Sat 6-14; Mon, Tue, Wed-Fri 14:00-21:59 (except public holidays)",
        "Mo.-Fr. 6.00 bis 22.00 Uhr\nSa 6-14 Uhr",
        "du lundi au vendredi de 6h à 22h, samedi 6h00-14h00",
        "L-V 6:00-22:00; S 6:00-14:00",
        "lun-ven 6-22, sab 6-14",
        "ma t/m vr 06:00-22:00 en za 06:00-14:00",
        "mån-fre kl. 06-22, lör 06-14",
        "ma-pe 6-22, la 6-14",
        "pon-pt od 6:00 do 22:00; sob 6:00-14:00",
        "Po-Pá 6-22; So 6-14",
        "segunda-feira a sexta-feira 6-22; sábado 6-14",
    ],
)
def test_spellings_of_one_week(text):
    assert week(text) == week(text, "band") == daily(range(5), (6, 22)) + daily([5], (6, 14))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("24/7", [(0, 168)]),
        ("24/5", [(0, 120)]),
        ("Mon-Fri 24h", [(0, 120)]),
        ("24/7, Sun closed", [(0, 144)]),
        ("closed", []),
        ("Sat-Mon", [(0, 24), (120, 168)]),
        ("Sun 22:00 - Fri 22:00", [(0, 118), (166, 168)]),
        ("Mon 06:00-Sat 00:00", [(6, 120)]),
        ("Tue 6:00-12:00; 12:30-17:00", [(30, 36), (36.5, 41)]),
        ("Mon 4-9 pm", [(16, 21)]),
        ("Mon 11-2pm", [(11, 14)]),
        ("Mon noon-midnight", [(12, 24)]),
        ("Mon 6h-24h", [(6, 24)]),
        ("Mon 06:00-06:00", [(6, 30)]),
        ("Sat, Sun and bank holidays", [(120, 168)]),
        ("Mon 6-8; holidays 10-12", [(6, 8)]),
        ("23:00-24:00 and weekends", [*daily(range(4), (23, 24)), (119, 168)]),
        ("Oct-Mar Mon 6-8, Tue 6-8; Apr-Sep Wed 6-8", daily([0, 1], (6, 8))),
        ("Apr-Sep Mon 6-8, Tue 6-8", []),
        ("5 Nov - 31 Mar", [(48, 168)]),
        ("Oct 1st to Nov 4th", [(0, 48)]),
        ("01.04.-03.11. 6-8", [(6, 8)]),
        ("oct-mar lun-mar", [(0, 48)]),
    ],
)
def test_shifts(text, expected):
    assert week(text) == expected


def test_a_shift_runs_into_the_next_morning_and_a_band_stays_in_its_days():
    assert week("Mon-Fri 22:00-06:00") == daily(range(5), (22, 30))
    assert week("Mon-Fri 22:00-06:00", "band") == [(0, 6), *daily(range(4), (22, 30)), (118, 120)]
    assert week("Sun 22:00-06:00") == [(0, 6), (166, 168)]


@pytest.mark.parametrize(
    ("text", "day", "hours"),
    [
        ("22:00-06:00", "2025-03-29", 7),
        ("22:00-06:00", "2025-10-25", 9),
        ("02:00-03:00", "2025-03-29", 0),
        ("02:00-02:30", "2025-10-25", 1),
    ],
)
def test_hours_follow_the_clocks(text, day, hours):
    noon = instant(f"{day} 12:00")
    stretches = parse_hours(text).shifts(noon, noon + 24 * HOUR, ZoneInfo("Europe/Berlin"))
    assert sum(stop - start for start, stop in stretches) == hours * HOUR


def test_other_cells_tell_the_language():
    assert week("So", beside=["Mo-Fr"]) == [(144, 168)]
    assert week("So", beside=["Po-Pá"]) == [(120, 144)]


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("So", ["in full"]),
        ("Mon-Fri 9-5", ["24-hour clock"]),
        ("Mon-Fri 06:00", ["range", "start", "end"]),
        ("Mon-Fri 06:00-25:00", ['"25:00"']),
        ("daily except Sunday", ['"except"']),
        ("two shifts", ['"two"']),
        ("Sat-Sun; 22:00-06:00", ["which days"]),
        ("Sun closed", ["open hours"]),
        ("", ["no days"]),
    ],
)
def test_what_is_unclear_is_refused(text, facts):
    with raises_mentioning(BadCell, *facts):
        parse_hours(text)
