import pytest

from bpmstp_tools import InputError, Instance
from bpmstp_tools.model.constraints import CONSTRAINTS, KEYS
from bpmstp_tools.model.rules._rules import Fault
from bpmstp_tools.model.words.faults import WORDS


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
    ("keys", "message"),
    [
        ({"release": [1]}, "release has 1 entries for 2 jobs"),
        ({"due": [1, "soon"]}, 'job "B": due[1] is "soon", not a number'),
        ({"late_costs": [-1, None]}, 'job "A": late_costs[0] is -1; it cannot be negative'),
        ({"pausable": [1, 0]}, 'job "A": pausable[0] is 1, not true or false'),
        ({"modes": [[{"machine": 1}], None]}, 'job "A": modes[0][0].machine is 1; it must be at most 0'),
        ({"modes": [[{"machine": 0, "duraton": 1}], None]}, 'modes[0][0] has the key "duraton"'),
        ({"modes": [[{"machine": 0}] * 2, None]}, "names machine 0 twice"),
        ({"closed": [[1, 2]]}, "machine 0: closed[0][0] is 1, not a span"),
        ({"unattended": [[[2, 1]]]}, "unattended[0][0][1] is 1; it must be at least 2"),
        ({"families": [0, None]}, 'job "B": families[1] is null'),
        ({"changeovers": [[[0]]]}, "needs the key families"),
        ({"changeovers": [[[0]]], "families": [0, 1]}, "is 1 by 1, and the families go up to 1"),
        ({"changeovers": [[[0, 1], [1]]], "families": [0, 1]}, "must be 2 by 2"),
        ({"standby": [{"idle_rate": 1, "off": []}]}, "machine 0: standby[0].off is empty"),
        ({"standby": [{"idle_rate": 1, "off": [{"rate": 0}]}]}, "standby[0].off[0].down_slots is missing"),
        ({"due": [1, 2], "extra": {"release": [0, 0]}}, "extra has the key release"),
    ],
)
def test_a_malformed_key_is_named(keys, message):
    with pytest.raises(InputError) as error:
        Instance([1, 1], [1], [1, 1], jobs=["A", "B"], **keys)
    assert message in str(error.value)


def test_tables_that_would_not_fit_are_refused():
    with pytest.raises(InputError, match="60 different sets of closed and unattended spans"):
        Instance([1], [1] * 60, [1] * 200_000, closed=[[[at, at + 1]] for at in range(60)])
