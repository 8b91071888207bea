"""One machine."""

from dataclasses import dataclass

from ..constraints import Constrained
from ..constraints.calendars import Calendar
from ..constraints.changeovers import Matrix
from ..constraints.initial import Initial
from ..constraints.resources import Need
from ..constraints.standby import Standby
from ..fields.scalars import Amount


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
        )
