"""The savings record: two plans' bills side by side, for one instance or added up over several."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self, get_args

from ..model.bare import iso_time
from ..model.billing import Period
from ..model.constraints.entries import as_json, members, optional
from ..model.costs.decimals import difference
from ..model.errors import InputError
from ..model.fields.lists import listed
from ..model.fields.scalars import Amount, number, text, whole
from ..model.front import LARGEST_COST
from ..model.recording.keys import as_plain
from ..model.words.phrases import shown

SAVINGS = "savings"
# The parts of a Bill, each as one sum.
PARTS = (
    "bought", "sold", "peak_charges", "wages", "call_ins", "changeover_costs", "lateness", "late_fees", "moves",
    "drop_costs",
)  # fmt: skip


class Outcome(NamedTuple):
    """What a plan costs and draws. The parts in `bill` add up to `cost`.

    kwh: the energy that is bought from the grid. peak: the highest net load. carbon: in tonnes, if that is known.
    algorithm, makespan, finish: the plan's run, and when it ends, in slots and on the clock. A total has only the run.
    """

    cost: Amount
    bill: Mapping[str, Amount]
    kwh: Amount
    peak: Amount | None = None
    carbon: Amount | None = None
    algorithm: str | None = None
    makespan: int | None = None
    finish: str | None = None


class PeakSaving(NamedTuple):
    """The part of a saving that lies in the peak charges of one kind of billing `period`.

    With `is_share`, the plan bears only its days' share of those charges. A total has the number of `periods`, and
    the share of their days that is `spanned` from its first instance to its last.
    """

    saving: Amount
    period: Period | None = None
    is_share: bool = False
    periods: int | None = None
    spanned: Amount | None = None


class Saving(NamedTuple):
    """What the plan `after` saves against the plan `before`, which is the user's own or the baseline.

    One for a single `instance` has its name. A total has the number of its `instances`, and of those `skipped` for
    lack of a plan. `start` is the time of the first slot, and `currency` that of the costs. `periodic` has the parts
    of the saving that lie in peak charges.
    """

    before: Outcome
    after: Outcome
    periodic: tuple[PeakSaving, ...] = ()
    instance: str | None = None
    instances: int | None = None
    skipped: int | None = None
    currency: str | None = None
    start: str | None = None

    @property
    def saving(self) -> Amount:
        return difference(self.before.cost, self.after.cost)

    @property
    def in_peak_charges(self) -> Amount:
        """That part of the saving."""
        return difference(self.before.bill["peak_charges"], self.after.bill["peak_charges"])

    def to_dict(self) -> dict[str, Any]:
        """Its record, for json.dumps."""
        given = as_json(self)
        figures: dict[str, Any] = {key: _with_nulls(given.pop(key)) for key in ("before", "after")}
        figures |= {"saving": self.saving, "periodic": given.pop("periodic")}
        return as_plain({"type": SAVINGS, **given, **figures})

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """The saving of a `record` as json.loads gives it."""
        before, after, periodic, instance, instances, skipped, currency, start = members(
            record, SAVINGS, cls._fields, required=2, allows_others=True
        )
        return cls(
            _outcome(before, "before"),
            _outcome(after, "after"),
            tuple(_peak_saving(part, f"periodic[{at}]") for at, part in enumerate(listed(periodic or [], "periodic"))),
            optional(text, instance, "instance"),
            optional(whole, instances, "instances"),
            optional(whole, skipped, "skipped"),
            optional(text, currency, "currency"),
            optional(_time, start, "start"),
        )


def is_saving(record: object) -> bool:
    """A record of this type with no plans in it is the user's own."""
    return isinstance(record, dict) and record["type"] == SAVINGS and "before" in record and "after" in record


def _with_nulls(outcome: dict[str, Any]) -> dict[str, Any]:
    """A program can count on these two keys."""
    return outcome | {key: outcome.get(key) for key in ("peak", "carbon")}


def _amount(value: Any, field: str) -> Amount:
    return number(value, field, LARGEST_COST)


def _time(value: Any, field: str) -> str:
    return iso_time(text(value, field), field)


def _outcome(value: Any, field: str) -> Outcome:
    cost, bill, kwh, peak, carbon, algorithm, makespan, finish = members(
        value, field, Outcome._fields, required=3, allows_others=True
    )
    amounts = members(bill, f"{field}.bill", PARTS, required=0, allows_others=True)
    return Outcome(
        _amount(cost, f"{field}.cost"),
        {part: _amount(amount or 0, f"{field}.bill.{part}") for part, amount in zip(PARTS, amounts, strict=True)},
        _amount(kwh, f"{field}.kwh"),
        optional(_amount, peak, f"{field}.peak"),
        optional(_amount, carbon, f"{field}.carbon"),
        optional(text, algorithm, f"{field}.algorithm"),
        optional(whole, makespan, f"{field}.makespan"),
        optional(_time, finish, f"{field}.finish"),
    )


def _peak_saving(value: Any, field: str) -> PeakSaving:
    saving, period, is_share, periods, spanned = members(
        value, field, PeakSaving._fields, required=1, allows_others=True
    )
    if period not in (None, *get_args(Period)):
        raise InputError.at(f"{field}.period", f"is {shown(period)}, not one of {', '.join(get_args(Period))}")
    return PeakSaving(
        _amount(saving, f"{field}.saving"),
        period,
        bool(is_share),
        optional(whole, periods, f"{field}.periods"),
        optional(_amount, spanned, f"{field}.spanned"),
    )
