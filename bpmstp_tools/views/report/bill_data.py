"""A plan's bill for the page: its lines, its parts for comparing what-ifs, and the way to it from the sheets."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...analysis.savings import peak_savings
from ..bill import BillLine, bill_lines, part_titles
from ..periodic import how_often
from ..plan import Plan
from ..plant import Plant
from ..reconciliation import Reconciler, bill_parts
from .axes import Data


class Part(NamedTuple):
    """Parts with one `name` share a row of the what-ifs' table. The `note` is what the bill says of it in brackets."""

    name: str
    note: str
    amount: float
    text: str


def bill_data(plan: Plan, reconciler: Reconciler) -> Data:
    bill = bill_lines(plan)
    parts = list(bill_parts(plan, bill))
    if past := plan.plant.past:
        parts.append(BillLine("done before the re-plan", plan.plant.money.shown(past.cost)))
    data = {
        "bill": _in_words(plan, bill),
        "parts": [tuple(part) for part in _named(plan, parts)],
        "fromSheets": _in_words(plan, reconciler.lines(plan, plan.blocks, bill)),
    }
    if plan.batches:
        # An order's sheet has each job's share of a batch, and the shares are rounded one by one.
        data["fromOrderSheets"] = _in_words(plan, reconciler.lines(plan, plan.rows, bill))
    return data


def periodic_notes(plant: Plant) -> list[str]:
    """How often each kind of its peak charges is paid."""
    nothing = [0] * len(plant.instance.peak_charges or ())
    return [f"There is a peak charge {how_often(kind)}." for kind in peak_savings(plant.instance, nothing, nothing)]


def _in_words(plan: Plan, lines: Iterable[BillLine]) -> list[tuple[str, str, bool]]:
    return [(line.label, plan.plant.money(line.amount), line.is_sum) for line in lines]


def _named(plan: Plan, parts: Iterable[BillLine]) -> Iterator[Part]:
    seen = Counter[str]()
    for part in parts:
        name, *notes = re.split(r" \(|\)", part.label)
        # It is the same part, whether or not a what-if also sells energy.
        name = part_titles(False)["bought"] if name == part_titles(True)["bought"] else name
        seen[name] += 1
        name += f" {seen[name]}" if seen[name] > 1 else ""
        note = " ".join("".join(notes).split())
        yield Part(name, note, float(part.amount), plan.plant.money(part.amount))
