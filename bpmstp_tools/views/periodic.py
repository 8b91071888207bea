"""The words for the part of a saving that does not come again with every plan: that in the peak charges."""

from collections.abc import Callable, Iterable, Iterator

from ..model.fields.scalars import Amount
from ..model.words.phrases import counted
from ..records.savings import PeakSaving
from .wording import percent

# Whole weeks of Monday to Friday span at least this share of a quarter or a year.
_NEARLY_ALL = 0.85


def how_often(part: PeakSaving) -> str:
    """It follows the word "charge"."""
    often = f"once a {part.period}" if part.period else "once in its billing period"
    if part.is_share:
        return f"that is billed {often}; only this plan's share of the {part.period or 'period'} is counted"
    return f"that comes {often}, and not with every plan"


def periodic_sentences(parts: Iterable[PeakSaving], money: Callable[[Amount], str]) -> Iterator[str]:
    """For one plan's saving."""
    for part in parts:
        if part.saving:
            change = "less" if part.saving > 0 else "more"
            yield f"that includes {money(abs(part.saving))} {change} for a peak charge {how_often(part)}"


def total_sentences(parts: Iterable[PeakSaving], money: Callable[[Amount], str], noun: str) -> Iterator[str]:
    """For the total of several instances, each of which is a `noun`."""
    for part in parts:
        amount = f"{money(abs(part.saving))} {'more' if part.saving < 0 else 'less'}"
        if part.period:
            periods = counted(part.periods or 1, part.period)
            yield f"the peak charge counts once a {part.period}, in full, on the highest peak: {amount} in {periods}"
            if part.spanned is not None and part.spanned < _NEARLY_ALL:
                yield (
                    f"the {noun}s span only {percent(part.spanned, 0)} of that time, so the total is no real bill: "
                    "it has the whole peak charge, but only a part of the energy"
                )
        else:
            yield f"a peak charge has no billing period, so it counts for each {noun}: {amount}"
