from bpmstp_tools import Instance
from bpmstp_tools.model.constraints import Mode
from bpmstp_tools.model.constraints.calendars import Calendar
from bpmstp_tools.model.constraints.time_windows import TimeWindow
from bpmstp_tools.model.shop.job import Job
from bpmstp_tools.model.shop.machine import Machine


def test_a_job_has_its_own_entries_and_the_defaults():
    keys = {"release": [None, 1], "due": [None, 3], "job_rates": [None, 7], "modes": [None, [{"machine": 0}]]}
    instance = Instance([1, 2], [5], [1] * 4, pausable=[None, True], families=[0, 4], **keys)
    assert instance.job_at(0) == Job(1, None, None, TimeWindow(0, None, None), False, 0)
    assert instance.job_at(1) == Job(2, 7, (Mode(0),), TimeWindow(1, 3, None), True, 4)


def test_a_machine_has_its_own_entries_and_the_defaults():
    instance = Instance([1], [5, 6], [1] * 4, closed=[None, [[1, 2]]], families=[0], changeovers=[None, [[3]]])
    assert instance.machine_at(0) == Machine(0, 5, Calendar((), ()), None, None)
    assert instance.machine_at(1) == Machine(1, 6, Calendar(((1, 2),), ()), ((3,),), None)
