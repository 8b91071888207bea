"""A column that is empty this week is never refused, and changes nothing."""

import pytest

OF_JOBS = (
    "ID,order,step,after,min wait,max wait,release,due,late cost (EUR/h),late fee,drop cost,power (kW),energy (kWh),"
    "profile,machines,excluded machines,pausable,not pausable,family,needs,tool,quantity,cycle time (s),cavities,"
    "lot size,size,max duration,setup time,start,kWh/t,completed quantity,status"
)
OF_MACHINES = (
    "quantity,hours,staffed,closed,unstaffed,days,from,to,speed,idle power,warm-up,warm-up power,stays on,set up for,"
    "changeover needs,capacity,group,maintenance,valid from"
)


def beside(table, headers):
    first, *rows = table.splitlines()
    return "\n".join([f"{first},{headers}", *(row + "," * len(headers.split(",")) for row in rows)])


@pytest.mark.parametrize("headers", [OF_JOBS, "step", "order,step", "lot size", "cycle time", "quantity,count"])
def test_of_jobs(plant, headers):
    instance = plant(beside("name,duration\nA,1 h\nB,2 h", headers))
    assert (instance.jobs, instance.durations.tolist(), dict(instance.constraints)) == (("A", "B"), [1, 2], {})


def test_of_steps(week):
    jobs = beside("order,step,duration\nA,10,1 h\nA,20,1 h", OF_JOBS.replace("order,step,", ""))
    assert week(jobs) == {"follows": [None, [{"job": 0}]]}


def test_of_machines(week):
    assert week(machines=beside("name,power (kW)\nSaw,5", OF_MACHINES)) == {}


def test_of_the_other_tables(week, save):
    found = week(
        "job,hours,family,needs\nA,1,red,crane\nB,1,blue,\n",
        downtime=beside("machine,from,to\nSaw 1,Mon 01:00,Mon 02:00", "date,duration,status,repeat"),
        changeovers=beside("from,to,time\nred,blue,1 h\nblue,red,2 h", "machine,cost"),
        resources=save(beside("name\ncrane", "count,hours,wage,call-in"), "resources.csv"),
    )
    assert found["closed"] == [[[1, 2]], None]
    assert found["changeovers"] == [[[0, 1], [2, 0]]] * 2
    assert found["resources"] == [{"name": "crane", "capacity": 1}]
