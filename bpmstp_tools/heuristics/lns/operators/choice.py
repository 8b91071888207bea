"""The operators, and the share of the work that each gets."""

from typing import NamedTuple

from ....model.instance import Instance
from ....model.traits import Trait
from ._in_gaps import GapInsertion, PushInsertion
from ._operator import Operator
from ._segments import SegmentExchange
from ._timed import TimedInsertion


class Shares(NamedTuple):
    """They count against those of the other operators that support the instance."""

    without_steps: float
    with_steps: float


OPERATORS: dict[type[Operator], Shares] = {
    SegmentExchange: Shares(20, 20),
    GapInsertion: Shares(0.5, 0.6),
    PushInsertion: Shares(0.12, 0.3),
    TimedInsertion: Shares(0.35, 0.08),
}


def shares_for(instance: Instance) -> dict[type[Operator], float]:
    has_steps = Trait.STEPS in instance.traits
    return {
        operator: shares.with_steps if has_steps else shares.without_steps
        for operator, shares in OPERATORS.items()
        if operator.supports(instance)
    }
