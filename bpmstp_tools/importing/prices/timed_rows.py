"""Which of a price table's time columns count, and which rows they give a time."""

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, listing, shown
from ..cells import words
from ..tables.table import Column, Table
from .time_columns import Form, TimeColumn


def main_columns(table: Table, found: list[TimeColumn]) -> list[TimeColumn]:
    """The one or two columns that every row needs: a date and time, or a date and then a time of day."""
    chosen = table.chosen("time")

    def best(*forms: Form) -> list[TimeColumn]:
        fitting = [times for times in found if times.form in forms]
        variety = {times: len(set(times.spans)) for times in fitting}

        def rank(times: TimeColumn) -> tuple[bool, ...]:
            # A time of publication repeats, where the time of delivery does not.
            is_varied = 3 * variety[times] >= 2 * max(variety.values())
            is_start, is_absolute = words.START.within(times.column.header), times.is_absolute
            return (
                times.column is chosen,
                is_varied,
                is_absolute and not times.is_end,
                is_start,
                is_absolute,
                not times.is_end,
            )

        return [max(fitting, key=rank)] if fitting else []

    moments, split = best(Form.MOMENT), best(Form.DATE) + best(Form.CLOCK, Form.COUNT)
    if moments and len(split) == 2 and moments[0].column is not chosen:
        is_poorer = 3 * len(set(moments[0].spans)) < 2 * len(set(zip(*(times.spans for times in split), strict=True)))
        return split if is_poorer or any(times.column is chosen for times in split) else moments
    return moments or split


def notice_spare_times(table: Table, main: list[TimeColumn]) -> None:
    """Of the columns that are given as the time, and are not among the `main` ones."""
    for column in table.without([times.column for times in main]).columns:
        if table.given.get(column.position) == "time":
            names = listing(times.column.name for times in main)
            log.warning("%s: %s is not used as the time, which is in %s", table.label, shown(column.name), names)


def timed_rows(table: Table, main: list[TimeColumn], price: Column) -> list[int]:
    """The rows that have a time. Others must be totals or notes. A date that is typed once holds for the rows below."""
    if len(main) == 2:
        dates = main[0]
        for row in range(1, len(table.lines)):
            if not dates.column.cells[row] and main[1].spans[row]:
                dates.spans[row] = dates.spans[row - 1]
    kept, skipped = [], []
    for row, spans in enumerate(zip(*(times.spans for times in main), strict=True)):
        if all(spans):
            kept.append(row)
            continue
        faulty = main[spans.index(None)].column
        label = faulty.cells[row] or next((c.cells[row] for c in table.columns if c.cells[row][:1].isalpha()), "")
        # Below the last price and an empty line, there is only a summary.
        is_below = bool(kept) and table.lines[row] - table.lines[kept[-1]] > row - kept[-1] and label[:1].isalpha()
        is_summary = words.TOTAL.begin(label) or words.STATISTIC.within(label) or is_below
        if not is_summary and any(map(str.isdigit, price.cells[row])):
            raise table.fault(faulty, row, "time", "is not a date or a time; write it like 2025-10-25 14:00")
        skipped.append(row)
    if skipped:
        log.warning("%s: skipped as a total or a note%s", table.place(skipped[0]), and_more(skipped))
    if not kept:
        raise InputError(f"{table.label}: no row has both a date and a time")
    return kept
