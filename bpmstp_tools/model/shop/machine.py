"""One machine."""

from dataclasses import dataclass

from ..constraints import Constrained
from ..constraints.calendars import Calendar
from ..constraints.changeovers import CostMatrix, Matrix
from ..constraints.initial import Initial
from ..constraints.resources import Need
from ..constraints.standby import Standby
from ..fields.scalars import Amount
from ..fields.spans import Span


@dataclass(frozen=True)
class Machine:
    """`rate` is what it draws for a job that has no rate of its own."""

    index: int
    rate: Amount
    calendar: Calendar
    changeovers: Matrix | None
    standby: Standby | None
    initial: Initial | None = None
    changeover_needs: tuple[Need, ...] = ()
    changeover_costs: CostMatrix | None = None
    down: tuple[Span, ...] = ()
    hot: tuple[Span, ...] = ()
    capacity: Amount | None = None

    @classmethod
    def of(cls, instance: Constrained, index: int) -> "Machine":
        return cls(
            index=index,
            rate=instance.rates[index],
            calendar=Calendar.of(instance, index),
            changeovers=instance.entry("changeovers", index),
            standby=instance.entry("standby", index),
            initial=instance.entry("initial", index),
            changeover_needs=instance.entry("changeover_needs", index) or (),
            changeover_costs=instance.entry("changeover_costs", index),
            down=instance.entry("down", index) or (),
            hot=instance.entry("hot", index) or (),
            capacity=instance.entry("capacities", index),
        )
