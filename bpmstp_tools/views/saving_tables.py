"""The records of bpm-savings for people: a row for each instance, and the two bills side by side."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from ..model.costs.decimals import EXACT, as_number
from ..model.fields.scalars import Amount
from ..model.words.phrases import counted
from ..records.savings import PARTS, Outcome, Saving
from .bill import adding_up, part_titles
from .carbon import TONNE_PLACES
from .periodic import how_often, periodic_sentences, total_sentences
from .rivals import RIVAL_TITLES
from .table import Column, table_lines
from .terminal import BOLD, DIM, Terminal
from .text import printable
from .wording import half_up, is_made_up, percent, rounded


class Tally(NamedTuple):
    """The savings of single instances, and their total. A lone instance is shown without its total."""

    singles: list[Saving]
    total: Saving | None

    @property
    def days(self) -> list[int] | None:
        """The day on which each begins, as an ordinal. None unless each has a day of its own."""
        days = [datetime.fromisoformat(saving.start).toordinal() for saving in self.singles if saving.start]
        return days if len(set(days)) == len(self.singles) > 1 else None

    @property
    def noun(self) -> str:
        """What its instances are to a planner."""
        return "week" if self.days and len({day % 7 for day in self.days}) == 1 else "instance"

    @property
    def whole(self) -> Saving:
        return self.total or self.singles[0]

    @property
    def headline(self) -> str:
        if self.total:
            return f"the total of {counted(self.total.instances or 0, self.noun)} {saving_sentence(self.total)}"
        name = self.whole.instance
        return f"{f'instance {name}' if name and not is_made_up(name) else 'the plan'} {saving_sentence(self.whole)}"

    def notes(self) -> Iterator[str]:
        """On the total or, if it has none, on its one instance."""
        if not (total := self.total):
            yield from periodic_sentences(self.whole.periodic, Amounts(self.whole))
            return
        yield from total_sentences(total.periodic, Amounts(total), self.noun)
        if total.skipped:
            yield f"the total lacks {counted(total.skipped, self.noun)} that had no plan to compare"


class PartSaving(NamedTuple):
    """One part of both bills, rounded so that each bill adds up as it is shown."""

    title: str
    before: Decimal
    after: Decimal

    @property
    def saving(self) -> Decimal:
        return EXACT.subtract(self.before, self.after)


class Amounts:
    """The money of savings records, which come without their instances. Amounts in a currency have its cents."""

    def __init__(self, saving: Saving) -> None:
        self.currency = printable(saving.currency or "")
        amounts = [amount for side in (saving.before, saving.after) for amount in side.bill.values()]
        self.places = 2 if self.currency or any(amount != int(amount) for amount in amounts) else 0

    def bare(self, amount: Amount | Decimal) -> str:
        return f"{half_up(amount, self.places):z,f}"

    def __call__(self, amount: Amount | Decimal) -> str:
        return f"{self.bare(amount)} {self.currency}".rstrip()

    def saved(self, saving: Saving) -> Amount:
        """The difference of the two costs as they are shown."""
        before, after = (half_up(side.cost, self.places) for side in (saving.before, saving.after))
        return as_number(EXACT.subtract(before, after))


def tallies_of(savings: Sequence[Saving]) -> list[Tally]:
    """One for each run of bpm-savings in the stream."""
    found, singles = [], []
    for saving in savings:
        if saving.instances is None:
            singles.append(saving)
        else:
            found.append(Tally(singles, None if len(singles) == 1 and not saving.skipped else saving))
            singles = []
    return [*found, Tally(singles, None)] if singles else found


def part_savings(saving: Saving) -> list[PartSaving]:
    """The parts that either plan pays."""
    parts = [part for part in PARTS if saving.before.bill[part] or saving.after.bill[part]]
    places = Amounts(saving).places
    sides = (
        adding_up([side.bill[part] for part in parts], side.cost, places) for side in (saving.before, saving.after)
    )
    return list(map(PartSaving, map(part_titles(can_sell="sold" in parts).__getitem__, parts), *sides))


def saving_sentence(saving: Saving) -> str:
    money = Amounts(saving)
    amount = money(abs(saved := money.saved(saving)))
    if saving.before.cost:
        amount += f" ({percent(abs(saving.saving / saving.before.cost))} of the bill)"
    rival = reference_title(saving)
    return f"saves {amount} against {rival}" if saved >= 0 else f"costs {amount} more than {rival}"


def reference_title(saving: Saving) -> str:
    return RIVAL_TITLES.get(saving.before.algorithm or "", "the plans before")


def saving_blocks(savings: Sequence[Saving], terminal: Terminal) -> Iterator[Iterator[str]]:
    for tally in tallies_of(savings):
        if len(tally.singles) > 1:
            yield _instance_table(tally.singles, terminal)
        elif tally.singles:
            yield _bills(Tally(tally.singles, None), terminal)
        if tally.total:
            yield _bills(tally, terminal)


def _bills(tally: Tally, terminal: Terminal) -> Iterator[str]:
    yield from terminal.wrap(tally.headline, style=BOLD)
    yield from _bill_table(tally.whole, terminal)
    for note in tally.notes():
        yield from terminal.wrap(note)


def _instance_table(singles: Sequence[Saving], terminal: Terminal) -> Iterator[str]:
    money = max(map(Amounts, singles), key=lambda amounts: amounts.places)
    columns = [
        Column("instance", [saving.instance or "" for saving in singles], is_names=True),
        Column("before", [money.bare(saving.before.cost) for saving in singles]),
        Column("after", [money.bare(saving.after.cost) for saving in singles]),
        Column("saving", [money.bare(money.saved(saving)) for saving in singles]),
        Column("%", [percent(it.saving / abs(it.before.cost) if it.before.cost else None) for it in singles]),
    ]
    notes = [f"before is {title}" for title in dict.fromkeys(map(reference_title, singles))]
    if len(currencies := dict.fromkeys(saving.currency for saving in singles)) > 1:
        columns.append(Column("in", [saving.currency or "" for saving in singles], is_names=True))
    elif money.currency:
        notes.append(f"money is in {next(iter(currencies))}")
    notes = ["; ".join(notes)]
    if parts := [part for saving in singles for part in saving.periodic if part.saving]:
        columns.append(Column("in peak", [money.bare(saving.in_peak_charges) for saving in singles]))
        notes += dict.fromkeys(f"'in peak' is the part of the saving in a peak charge {how_often(it)}" for it in parts)
    if all(side.peak is not None for saving in singles for side in (saving.before, saving.after)):
        columns.append(Column("peak before", [rounded(saving.before.peak or 0) for saving in singles]))
        columns.append(Column("after", [rounded(saving.after.peak or 0) for saving in singles]))
    yield from table_lines(columns, terminal)
    for note in notes:
        yield from terminal.wrap(note, style=DIM)


def _bill_table(saving: Saving, terminal: Terminal) -> Iterator[str]:
    money, before, after = Amounts(saving), saving.before, saving.after
    rows = [(f"  {it.title}", *map(money.bare, (it.before, it.after, it.saving))) for it in part_savings(saving)]
    total = f"total ({money.currency})" if money.currency else "total"
    rows.append((total, *map(money.bare, (before.cost, after.cost, money.saved(saving)))))
    rows += _measures(before, after, has_units=bool(money.currency))
    titles = (
        "",
        reference_title(saving).removeprefix("the "),
        "new plan" + "s" * ((saving.instances or 0) > 1),
        "saving",
    )
    cells = zip(titles, *rows, strict=True)
    yield from table_lines([Column(title, own, is_names=not title) for title, *own in cells], terminal)


def _measures(before: Outcome, after: Outcome, has_units: bool) -> Iterator[tuple[str, str, str, str]]:
    """The rows that are not money."""
    for title, first, second, places in (
        ("from the grid (kWh)" if has_units else "energy", before.kwh, after.kwh, None),
        ("peak (kW)" if has_units else "peak", before.peak, after.peak, None),
        ("carbon (t)", before.carbon, after.carbon, TONNE_PLACES),
    ):
        if first is not None and second is not None:
            places = places or max(len(rounded(amount).partition(".")[2]) for amount in (first, second))
            was, is_now = half_up(first, places), half_up(second, places)
            yield title, f"{was:z,f}", f"{is_now:z,f}", f"{EXACT.subtract(was, is_now):z,f}"
    if before.finish and after.finish:
        yield "finish", before.finish[:16], after.finish[:16], ""
    elif before.makespan is not None and after.makespan is not None:
        yield "makespan", str(before.makespan), str(after.makespan), ""
