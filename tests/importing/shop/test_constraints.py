"""The columns and tables of format 2. The prices are by the hour from Friday 24 October 2025, over a clock change."""

import pytest

from bpmstp_tools import InputError, Schedule
from bpmstp_tools.model.constraints import as_json
from tests.support import notices, raises_mentioning

WEEKEND = {"prices": "from,to,EUR/kWh\n00:00,24:00,0.2\n", "begin": "2025-10-24", "end": "2025-10-27"}
WEEKEND |= {"timezone": "Europe/Berlin", "slot_minutes": 60}
OVENS = "oven,kW,qty\nVac,100,1\nAir,50,2\n"


@pytest.fixture
def keys(plant, save):
    def keys(jobs="job,hours\nA,2\n", machines=OVENS, **tables):
        files = {flag: save(text, f"{flag}.csv") for flag, text in tables.items()}
        instance = plant(jobs, machines, **WEEKEND, **files)
        return {key: as_json(entries) for key, entries in instance.constraints.items()}

    return keys


def test_empty_columns_constrain_nothing(keys):
    assert keys("job,hours,due,machines,pausable\nA,2,,,\n", "oven,kW,hours,speed\nVac,1,24/7,100%\n") == {}


def test_release_and_due_times(keys, caplog):
    jobs = "job,hours,arrives,ship date\nA,1,2025-10-25,2025-10-25\nB,1,Fri 06:30,Mon 06:30\nC,1,20.10.2025,\n"
    assert keys(jobs) == {"release": [24, 7, 0], "due": [48, 79, None]}
    assert len(notices(caplog, "jobs.csv:3", '"Fri 06:30"', "rounded")) == caplog.text.count("rounded") == 1
    assert notices(caplog, "release ... 3 jobs ... due ... 2 jobs")


def test_a_late_cost_is_money(plant):
    instance = plant("job,hours,due,late cost (EUR/day)\nA,2,Fri 01:00,120\n", "10\n", **WEEKEND | {"slot_minutes": 15})
    assert Schedule(instance, [0], [8]).cost == 10 * 2 * 0.2 + 3 * 5


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        ("job,hours,power\nA,2,30\nB,1,\n", {"job_rates": [30, None]}),
        ("job,minutes,energy (MWh)\nA,90,0.3\n", {"job_rates": [150]}),
        ("job,hours,can pause\nA,2,yes\nB,1,Nein\n", {"pausable": [True, False]}),
        (
            "job,hours,furnace\nA,2,vac\nB,1,Air #2; Vac\nC,1,any\n",
            {"modes": [[{"machine": 0}], [{"machine": 0}, {"machine": 2}], None]},
        ),
        ("job,hours,line\nA,2,10\nB,1,20\n", {}),
        (
            "job,Vac (h),Air (h),kWh\nA,2,4,100\nB,,1,\n",
            {
                "job_rates": [50, None],
                "modes": [
                    [{"machine": 0}, *({"machine": at, "duration": 4, "rate": 25} for at in (1, 2))],
                    [{"machine": 1}, {"machine": 2}],
                ],
            },
        ),
    ],
)
def test_what_a_job_needs(keys, jobs, expected):
    assert keys(jobs) == expected


def test_shifts_follow_the_clocks(keys):
    machines = 'oven,kW,hours,staffed\nA,1,"Mon-Fri 06:00-22:00; Sat 06:00-14:00",\nB,1,24/7,Sat 22:00-06:00\n'
    found = keys(machines=machines)
    assert found["closed"] == [[[0, 6], [22, 30], [38, 79], [95, 97]], None]
    assert found["unattended"] == [None, [[0, 46], [55, 97]]]


def test_speed_and_standby(keys):
    found = keys("job,hours\nA,3\n", "oven,kW,speed,idle power,warm-up,warm-up power\nA,9,150%,2,2 h,12\nB,9,,,,\n")
    assert found["modes"] == [[{"machine": 0}, {"machine": 1, "duration": 3}]]
    off = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 2, "up_rate": 12}
    assert found["standby"] == [{"idle_rate": 2, "off": [off]}, None]


def test_downtime(keys):
    table = "machine,from,to,why\nVac,Fri 08:30,Fri 10:15,seal\n,2025-10-25,2025-10-25,holiday\nAir #1,Mon 20:00,,\n"
    assert keys(downtime=table)["closed"] == [[[8, 11], [24, 48]], [[24, 48], [93, 97]], [[24, 48]]]
    assert keys(downtime="machine,from,to\n") == {}
    titled = "Maintenance,,\n,,\nmachine,from,to\nVac,Fri 08:00,Fri 10:00\n"
    assert keys(downtime=titled)["closed"] == [[[8, 10]], None, None]


@pytest.mark.parametrize(
    ("table", "second"),
    [
        ("min,red,blue\nred,-,90\nblue,60,\n", [[0, 1], [2, 0]]),
        ("min,red,blue,remark\nred,-,90,purge\nblue,60,,\n", [[0, 1], [2, 0]]),
        ("from,to,time,machine\nred,blue,2 h,\nblue,red,1 h,\nred,blue,3 h,Air\n", [[0, 1], [3, 0]]),
        ("from,to,hours\nany,any,1\nRed,Blue,2\n", [[0, 1], [2, 0]]),
    ],
)
def test_changeovers(keys, table, second):
    found = keys("job,hours,colour\nA,1,blue\nB,1,red\nC,1,Blue\n", changeovers=table)
    assert found == {"families": [0, 1, 0], "changeovers": [[[0, 1], [2, 0]], second, second]}


def test_one_workbook_holds_all_the_tables(plant, save, workbook, caplog):
    book = workbook(
        Orders=[["job", "hours", "family", "machines"], ["A", 1, "x", "Vac"], ["B", 1, "y"]],
        Furnaces=[["furnace", "kW"], ["Vac", 9]],
        Downtime=[["machine", "from", "to"], ["Vac", "Fri 01:00", "Fri 02:00"]],
        Changeovers=[["h", "x", "y"], ["x", 0, 1], ["y", 2, 0]],
    )
    assert list(plant(book, book, **WEEKEND).constraints) == ["modes"]
    assert notices(caplog, '"Downtime"', "--downtime")
    instance = plant(book, book, downtime=save(book, "shop.xlsx"), changeovers=save(book, "shop.xlsx"), **WEEKEND)
    assert (instance.closed, instance.changeovers) == ((((1, 2),),), (((0, 1), (2, 0)),))


@pytest.mark.parametrize(
    ("tables", "facts"),
    [
        ({"jobs": "job,hours,machines\nA,1,Vak\n"}, ["jobs.csv:2", '"Vak" ... "Vac"']),
        ({"jobs": "job,hours,due\nA,1,soon\n"}, ["jobs.csv:2", "due", '"soon"']),
        ({"jobs": "job,hours,due,penalty\nA,1,Mon,5\n"}, ["jobs.csv:2", '"5"', "hour", "day"]),
        ({"jobs": "job,hours,due,late cost (USD/h)\nA,1,Mon,5\n"}, ["jobs.csv:2", "USD ... EUR"]),
        ({"jobs": "job,Vac,Air\nA,,\nB,1 h,\n"}, ["jobs.csv:2", "no machine", "duration"]),
        ({"machines": "oven,kW,hours\nA,1,days only\n"}, ["machines.csv:2", '"days only"', '"days"']),
        ({"downtime": "machine,from,to\nVac,Mon,Fri\n"}, ["downtime.csv:2", "ends ... starts"]),
        ({"changeovers": "h,x,y\nx,0,1\ny,1,0\n"}, ["changeovers.csv", "column", '"family"']),
        (
            {"jobs": "job,h,family\nA,1,x\nB,1,z\n", "changeovers": "h,x,y\nx,0,1\ny,1,0\n"},
            ["changeovers.csv", "family", '"z"'],
        ),
    ],
)
def test_faults(keys, tables, facts):
    with raises_mentioning(InputError, *facts):
        keys(**tables)
