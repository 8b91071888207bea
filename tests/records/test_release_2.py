"""Release 2 rounded this instance's prices to 0, so it left the machine off where idling earns money."""

import io

import pytest

from bpmstp_tools import InputError, read_records
from tests.support import lines, raises_mentioning

OFF = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 0, "up_rate": 0}
# The job alone. Idling in the two slots of negative prices earns 21.
STATED = 2
PLANT = {
    **{"format": 2, "durations": [1], "rates": [2, 100 / 7], "prices": [1, -3, 4, -4]},
    **{"due": [4], "late_costs": [5000], "standby": [{"idle_rate": 3, "off": [OFF]}, None]},
}


def read(plant, *costs):
    schedules = [{"machine": [0], "start": [0], "cost": cost} for cost in costs]
    return [schedule.cost for schedule in list(read_records(io.StringIO(lines(plant, *schedules))))[1:]]


def test_the_cost_that_release_2_stated_is_corrected_with_one_notice(caplog):
    assert read(PLANT, STATED, STATED, -19) == [-19, -19, -19]
    assert caplog.text.count("release 2") == 1


@pytest.mark.parametrize(("plant", "cost"), [(PLANT, STATED + 1), (PLANT | {"rates": [2, 14]}, STATED)])
def test_any_other_wrong_cost_is_refused(plant, cost):
    with raises_mentioning(InputError, "cost", f"{cost} ... -19"):
        read(plant, cost)
