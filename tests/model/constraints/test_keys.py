import pytest

from bpmstp_tools import InputError, Instance
from bpmstp_tools.model.constraints import CONSTRAINTS, KEYS
from bpmstp_tools.model.rules._rules import Fault
from bpmstp_tools.model.words.faults import WORDS
from tests.support import raises_mentioning


def test_every_fault_has_words():
    only_in_records = {Fault.HALF_PLACED, Fault.NO_SUCH_MACHINE}
    assert set(WORDS) == set(Fault) - {Fault.ALLOWED} - only_in_records


def test_an_instance_inherits_the_keys_of_every_constraint():
    assert [one.holder for one in CONSTRAINTS if not issubclass(Instance, one.holder)] == []
    assert sorted(KEYS) == sorted(key for one in CONSTRAINTS for key in one.keys)


def test_a_made_up_name_stays_the_same_with_every_key():
    off = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 2}
    keys = {key: [1] for key in ("release", "due", "late_costs", "job_rates")}
    keys |= {"modes": [[{"machine": 0}]], "pausable": [True], "families": [0], "changeovers": [[[0]]]}
    keys |= {"closed": [[[0, 1]]], "unattended": [[[0, 1]]], "standby": [{"idle_rate": 1, "off": [off]}]}
    assert Instance([1], [1], [1, 2], **keys).name == "i-2f50e6aaa586"


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        ({"release": [1]}, ["release ... 1", "2 jobs"]),
        ({"due": [1, "soon"]}, ['job "B"', "due[1]", '"soon"', "number"]),
        ({"late_costs": [-1, None]}, ['job "A"', "late_costs[0]", "-1", "negative"]),
        ({"pausable": [1, 0]}, ['job "A"', "pausable[0]", "1", "true", "false"]),
        ({"modes": [[{"machine": 1}], None]}, ['job "A"', "modes[0][0].machine", "1", "most 0"]),
        ({"modes": [[{"machine": 0, "duraton": 1}], None]}, ["modes[0][0]", '"duraton"', "duration"]),
        ({"modes": [[{"machine": 0}] * 2, None]}, ["modes[0]", "machine 0", "twice"]),
        ({"closed": [[1, 2]]}, ["machine 0", "closed[0][0]", "1", "span"]),
        ({"unattended": [[[2, 1]]]}, ["unattended[0][0][1]", "1", "least 2"]),
        ({"families": [0, None]}, ['job "B"', "families[1]", "null"]),
        ({"changeovers": [[[0]]]}, ["changeovers[0]", "key ... families"]),
        ({"changeovers": [[[0]]], "families": [0, 1]}, ["changeovers[0]", "1 by 1", "families ... 1"]),
        ({"changeovers": [[[0, 1], [1]]], "families": [0, 1]}, ["changeovers[0][1]", "2 by 2"]),
        ({"standby": [{"idle_rate": 1, "off": []}]}, ["machine 0", "standby[0].off", "empty"]),
        ({"standby": [{"idle_rate": 1, "off": [{"rate": 0}]}]}, ["standby[0].off[0].down_slots", "missing"]),
        ({"due": [1, 2], "extra": {"release": [0, 0]}}, ["extra", "release", "format 2"]),
    ],
)
def test_a_malformed_key_is_named(keys, facts):
    with raises_mentioning(InputError, *facts):
        Instance([1, 1], [1], [1, 1], jobs=["A", "B"], **keys)


def test_tables_that_would_not_fit_are_refused():
    with raises_mentioning(InputError, "60", "closed", "200,000 slots", "10,000,000"):
        Instance([1], [1] * 60, [1] * 200_000, closed=[[[at, at + 1]] for at in range(60)])
