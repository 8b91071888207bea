from bpmstp_tools import InputError, Instance
from bpmstp_tools.model.scope import THESIS, Scope
from bpmstp_tools.model.traits import Trait
from tests.support import mentions, raises_mentioning


def test_a_method_refuses_only_the_keys_that_it_cannot_keep_to():
    windows = Scope(Trait.TIME_WINDOWS)
    due = Instance([1], [1], [1, 1], due=[1])
    assert windows.supports(due)
    assert not THESIS.supports(due)
    with raises_mentioning(InputError, "closed", "bpm-exact", "bpm-lns") as caught:
        windows.require(Instance([1], [1], [1, 1], due=[1], closed=[[[1, 2]]]))
    assert not mentions(str(caught.value), "due")
