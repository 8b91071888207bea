"""What all the plans of one instance share: its names, its times and money, its past, its orders and its meter."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..model.carbon import carbon_of
from ..model.constraints.batches import has_batches, size_of
from ..model.constraints.calendars import Calendar
from ..model.constraints.meter import by_slot, caps_by_slot, is_capped
from ..model.costs.bill import bill
from ..model.fields.scalars import Amount
from ..model.fields.spans import Span, covered, spans_of
from ..model.instance import Instance
from ..model.traits import Trait
from ..replanning.identities import Identity, identities_of
from .orders import Order, orders_of
from .own_columns import Columns, identity_columns, own_columns
from .past import past_of
from .times import Times
from .wording import Money, price_unit, rounded

Floats = NDArray[np.float64]

# The job table's columns that name a batch's recipe, the likelier first.
_RECIPE_HEADERS = "recipe", "rezept", "family", "familie"


def has_peak(instance: Instance) -> bool:
    """Whether it is a plant's, whose peak matters, and not the thesis's bare problem."""
    return bool(instance.currency or instance.machines or instance.format > 1) or carbon_of(instance) is not None


class Plant:
    """Jobs that have ended are numbered on from the instance's last job."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.times = Times(instance)
        self.money = Money(instance)
        self.past = past_of(instance)
        self.now = self.past.now if self.past else 0
        self.has_peak = has_peak(instance)
        self.has_carbon = carbon_of(instance) is not None
        self.price_unit = price_unit(instance)
        self.has_batches = has_batches(instance)
        # Where "load" means a batch, the site's load is called its power.
        self.load_word = "power" if self.has_batches else "load"
        self.load_title = f"{self.load_word} (kW)" if self.price_unit else self.load_word

    @cached_property
    def jobs(self) -> list[str]:
        names = self.instance.jobs or map(str, range(self.instance.job_count))
        return [*names, *(job.name for job in (self.past.jobs if self.past else ()))]

    @cached_property
    def machines(self) -> list[str]:
        return list(self.instance.machines or map(str, range(self.instance.machine_count)))

    @cached_property
    def machine_titles(self) -> list[str]:
        """For where a bare number would say nothing."""
        return self.machines if self.instance.machines else [f"machine {name}" for name in self.machines]

    @cached_property
    def own_columns(self) -> Columns:
        return own_columns(self.instance)

    @cached_property
    def identities(self) -> list[Identity]:
        return identities_of(self.instance)

    @cached_property
    def csv_columns(self) -> tuple[Columns, Columns]:
        """The last columns of a plan's CSV: the job table's own, and those by which a re-plan knows each job."""
        return self.own_columns, identity_columns(self.instance)

    @cached_property
    def recipe_header(self) -> str | None:
        headers = {header.strip().casefold(): header for header in self.own_columns}
        return next((headers[word] for word in _RECIPE_HEADERS if word in headers), None)

    @cached_property
    def sizes(self) -> dict[int | None, Amount | None]:
        """By job. Empty if no machine has a capacity. The history may lack an ended job's."""
        if not self.has_batches:
            return {}
        sizes = [size_of(self.instance, job) for job in range(self.instance.job_count)]
        return dict(enumerate([*sizes, *(job.size for job in (self.past.jobs if self.past else ()))]))

    @cached_property
    def orders(self) -> list[Order]:
        return orders_of(self.instance, self.past)

    @cached_property
    def order_of(self) -> dict[int | None, Order]:
        return {job: order for order in self.orders for job in order.jobs}

    @cached_property
    def step_marks(self) -> dict[int | None, str]:
        """C2 is the second step of order C."""
        marks = {job: f"{order.mark}{step}" for order in self.orders for step, job in enumerate(order.jobs, 1)}
        if "identities" not in (self.instance.history or {}):
            return dict(marks.items())
        return {job: self.identities[job].mark or mark for job, mark in marks.items()}

    @property
    def estimated_from(self) -> int | None:
        """None if no price is an estimate."""
        slot = self.instance.estimated_from
        return slot if slot is not None and slot < self.instance.slot_count else None

    @cached_property
    def unavoidable(self) -> Amount:
        """The bill of the site with no machine drawing anything."""
        return bill(self.instance, ()).unavoidable if self.instance.rules.site_arrays else 0

    @cached_property
    def base_load(self) -> Floats:
        return np.array(by_slot(self.instance, "base_load"), np.float64)

    @cached_property
    def solar(self) -> Floats:
        return np.array(by_slot(self.instance, "solar"), np.float64)

    @cached_property
    def cap(self) -> Floats | None:
        """Not a number where there is none."""
        return np.array(caps_by_slot(self.instance), np.float64) if is_capped(self.instance) else None

    def power(self, load: float) -> str:
        return f"{rounded(load)} kW" if self.price_unit else rounded(load)

    def energy(self, energy: float) -> str:
        return f"{rounded(energy)} kWh" if self.price_unit else rounded(energy)

    def idle_spans(self, machine: int) -> tuple[list[Span], list[Span]]:
        """When it is closed or down, and when it is open but unattended."""
        instance = self.instance
        if Trait.CALENDARS not in instance.traits:
            return [], []
        closed = covered(Calendar.of(instance, machine).closed, instance.slot_count)
        unattended = covered(instance.entry("unattended", machine), instance.slot_count)
        return spans_of(closed), spans_of(unattended & ~closed)
