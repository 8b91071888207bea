"""The operators, and the share of the work that each gets."""

from typing import NamedTuple

from ....model.instance import Instance
from ....model.traits import Trait
from ._drag import Drag
from ._in_gaps import BatchInsertion, CrossExchange, GapInsertion, PushInsertion
from ._operator import Operator
from ._segments import SegmentExchange
from ._timed import TimedInsertion


class Shares(NamedTuple):
    """They count against those of the other operators that support the instance."""

    without_steps: float
    with_steps: float
    with_optional_jobs: float
    with_batches: float

    def of(self, traits: Trait) -> float:
        if Trait.BATCHES in traits:
            return self.with_batches
        if Trait.OPTIONAL_JOBS in traits:
            return self.with_optional_jobs
        return self.with_steps if Trait.STEPS in traits else self.without_steps


OPERATORS: dict[type[Operator], Shares] = {
    SegmentExchange: Shares(20, 20, 20, 0),
    GapInsertion: Shares(0.5, 0.6, 0.25, 0.4),
    PushInsertion: Shares(0.12, 0.3, 0.7, 0.4),
    TimedInsertion: Shares(0.35, 0.08, 0.05, 0.05),
    CrossExchange: Shares(0, 0, 0.2, 0),
    BatchInsertion: Shares(0, 0, 0, 0.1),
    Drag: Shares(0, 0, 0, 0.1),
}


def shares_for(instance: Instance) -> dict[type[Operator], float]:
    return {
        operator: shares.of(instance.traits) for operator, shares in OPERATORS.items() if operator.supports(instance)
    }
