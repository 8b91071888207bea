"""Jobs and machines as people type them."""

import pytest

from bpmstp_tools import InputError


@pytest.mark.parametrize(
    "table",
    [
        "Gear box 1.5 h\nPart 2 30min",
        "Monday\n- Gear box: 1:30\n- Part 2: 1/2 h",
        "1. Gear box - 1 hour and 30 minutes\n2. Part 2 - 0 days 00:30:00",
        "Gear box=6\nPart 2=2",
        "job,hours,minutes\nGear box,1,30\nPart 2,,30",
        "job;duration\nGear box;1½ h\nPart 2;0,5 h",
        "job,duration (h)\nGear box,1 1/2\nPart 2,½",
        "job,duration (half hours)\nGear box,3\nPart 2,1",
        "job,duration (30 min slots)\nGear box,3\nPart 2,1",
        "job,length (m),time (min)\nGear box,4,90\nPart 2,2,30",
        "load,hours\nGear box,1.5\nPart 2,0.5",
    ],
)
def test_jobs(plant, table):
    instance = plant(table, slot_minutes=15)
    assert (instance.jobs, instance.durations.tolist()) == (("Gear box", "Part 2"), [6, 2])


@pytest.mark.parametrize(
    "table",
    [
        "Line 1 45 kW\nLine 2: 1.2 MW",
        "name,Power (K W)\nLine 1,45\nLine 2,1200",
        "name,MWe\nLine 1,0.045\nLine 2,1.2",
        "name,energy per hour (kWh)\nLine 1,45\nLine 2,1200",
        "name,power,power factor\nLine 1,45,0.9\nLine 2,1200,0.8",
    ],
)
def test_machines(plant, table):
    instance = plant(machines=table)
    assert (instance.machines, instance.rates) == (("Line 1", "Line 2"), (45, 1200))


def test_a_vague_header_is_a_quantity_only_over_small_counts(plant, caplog):
    assert plant("job,hours,number\nA,1,2\nB,1,1").jobs == ("A #1", "A #2", "B")
    assert '"number" is read as the quantity' in caplog.text
    assert plant("job,hours,number\nA,1,4711\nB,1,4712").jobs == ("A", "B")


def test_numbered_names_are_not_decimals(plant):
    assert plant("Job 1,5 h\nJob 2,3 h").durations.tolist() == [5, 3]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Job 1\nJob 2\nJob 3", "no column holds the duration"),
        ("A 2 h\nB\nC 1 h\nD 1 h", "csv:2: the duration is missing"),
        ("Gear 2,5 h\nShaft 1,5 h", "a decimal mark"),
        ("job,duration (h:mm)\nA,2.30", "could be hours and minutes"),
        ("job,duration (mm:ss)\nA,30:00", "could be hours and minutes"),
        ("job,hours,after\nA,2,B", "names no job"),
    ],
)
def test_what_is_unclear_is_refused(plant, table, message):
    with pytest.raises(InputError, match=message):
        plant(table)
