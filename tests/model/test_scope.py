import pytest

from bpmstp_tools import InputError, Instance
from bpmstp_tools.model.scope import THESIS, Scope
from bpmstp_tools.model.traits import Trait


def test_a_method_refuses_only_the_keys_that_it_cannot_keep_to():
    windows = Scope(Trait.TIME_WINDOWS)
    due = Instance([1], [1], [1, 1], due=[1])
    assert windows.supports(due)
    assert not THESIS.supports(due)
    with pytest.raises(InputError, match=r"cannot keep to closed; use bpm-exact, .* or bpm-lns"):
        windows.require(Instance([1], [1], [1, 1], due=[1], closed=[[[1, 2]]]))
