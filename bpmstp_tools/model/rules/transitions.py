"""A standby machine's power states, and the transitions between them.

`constraints/standby.py` makes each machine's table. The checker, the walk, the LNS and the bound all read that.
"""

from typing import NamedTuple

from ..fields.scalars import Amount
from ..fields.spans import Span

# The states, as in _tables.pxd. Off state k is state FIRST_OFF + k.
ON, FIRST_OFF = 0, 1


class Transition(NamedTuple):
    """From one state to another in so many slots, or one slot in the same state. The machine draws `rate` meanwhile.

    It may not take any of the `barred` slots.
    """

    source: int
    target: int
    slots: int
    rate: Amount
    barred: tuple[Span, ...] = ()
