"""The shifts that are paid for because they have begun."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ..model.constraints.meter import PeakCharge
from ..model.constraints.resources import Resource
from ..model.costs.bill import charged_peak
from ..model.costs.decimals import as_decimal, as_number
from ..model.costs.stretch import Stretch
from ..model.costs.usage import resource_usages
from ..model.instance import Instance


class PaidShifts:
    """The charges of the `week`'s resources, as far as they are due by `now`.

    The people of a shift that is under way have been called in, for all that the plan has for them in it.
    `stretches` are the past's and the plan's.
    """

    def __init__(self, week: Instance, now: int, stretches: Sequence[Stretch]) -> None:
        self._week, self._now = week, now
        is_charged = any(resource.charges for resource in week.resources or ())
        self._uses = [usage.totals for usage in resource_usages(week, stretches)] if is_charged else []

    def resources(self, left: Sequence[Resource]) -> list[Resource]:
        """Those of the new instance, in which what is due counts as paid for."""
        return [
            resource._replace(charges=resource.charges and tuple(self._paid(index, it) for it in resource.charges))
            for index, resource in enumerate(left)
        ]

    def entries(self) -> list[dict[str, Any]]:
        """For the history: each charge that is due, with how many it has called in, and what that costs."""
        found = []
        for index, resource in enumerate(self._week.resources or ()):
            for place, charge in enumerate(resource.charges or ()):
                if count := as_decimal(self._paid(index, charge).paid or 0) - as_decimal(charge.paid or 0):
                    cost = count * as_decimal(charge.price) * as_decimal(self._week.cost_factor)
                    found.append(
                        {"resource": index, "charge": place, "count": as_number(count), "cost": as_number(cost)}
                    )
        return found

    def _paid(self, resource: int, charge: PeakCharge) -> PeakCharge:
        end = max([self._now, *(end for first, end in charge.spans or () if first < self._now)])
        reached = as_number(charged_peak(charge, self._uses[resource][:end]) or Decimal(0))
        return charge._replace(paid=max(charge.paid or 0, reached) or charge.paid)
