"""A plan's tables in the terminal: its bill, roster, carbon and load, what it leaves out, its changes and its rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from ..model.traits import Trait
from .batches import recipe_of, size_cell, with_whole_batches
from .bill import bill_lines, unavoidable_note
from .carbon import carbon_cells, carbon_titles
from .changes import CHANGE_TITLES, LIFTED_TITLE, changes, lifted_limits
from .left_out import left_out_cells, left_out_titles
from .load_table import LOAD_KEYS, load_cells
from .plan import Listing, Plan
from .roster import roster_cells, roster_titles
from .rows import Row
from .summary import late_phrase, row_cost, wait_phrase
from .table import Column, table_lines, table_width
from .terminal import DIM, Terminal
from .wording import rounded

# Before each job of a batch. Markdown and LaTeX would drop an indent.
_MEMBER = "+ "


def bill_table(plan: Plan, terminal: Terminal) -> Iterator[str]:
    if lines := bill_lines(plan):
        labels = Column("bill", [line.label if line.is_sum else f"  {line.label}" for line in lines], is_names=True)
        amounts = Column(plan.instance.currency or "cost", [plan.plant.money.bare(line.amount) for line in lines])
        yield from ("", *table_lines([labels, amounts], terminal, wraps=True))
    if note := unavoidable_note(plan.plant):
        yield from terminal.wrap(note)


def change_table(plan: Plan, terminal: Terminal) -> Iterator[str]:
    if rows := changes(plan):
        cells = zip(CHANGE_TITLES, *rows, strict=True)
        columns = [Column(title, own, is_names=True) for title, *own in cells if any(own)]
        yield from ("", *table_lines(columns, terminal, keys=2, wraps=True))
    if limits := lifted_limits(plan.plant):
        yield from ("", *table_lines([Column(LIFTED_TITLE, limits, is_names=True)], terminal, wraps=True))


def roster_table(plan: Plan, terminal: Terminal) -> Iterator[str]:
    if rows := list(roster_cells(plan)):
        cells = zip(roster_titles(plan), zip(*rows, strict=True), (True, True, True, False, False, True), strict=True)
        columns = [Column(title, own, is_names=is_names) for title, own, is_names in cells]
        yield from ("", *table_lines(columns, terminal, wraps=True))


def left_out_table(plan: Plan, terminal: Terminal) -> Iterator[str]:
    if rows := left_out_cells(plan):
        cells = zip(left_out_titles(plan), zip(*rows, strict=True), (True, True, False), strict=True)
        columns = [Column(title, own, is_names=is_names) for title, own, is_names in cells if any(own)]
        yield from ("", *table_lines(columns, terminal, wraps=True))


def carbon_table(plan: Plan, terminal: Terminal) -> Iterator[str]:
    if rows := list(carbon_cells(plan)):
        (title, *names), (unit, *tonnes) = zip(carbon_titles(plan), *rows, strict=True)
        yield from ("", *table_lines([Column(title, names, is_names=True), Column(unit, tonnes)], terminal, wraps=True))


def load_table(plan: Plan, terminal: Terminal) -> Iterator[str]:
    """It leaves out the columns that have nothing in them."""
    if rows := list(load_cells(plan)):
        filled = [(key, own) for key, *own in zip(LOAD_KEYS, *rows, strict=True) if any(own) or key == "slot"]
        yield from table_lines([Column(key, list(map(str, own))) for key, own in filled], terminal)


def job_table(plan: Plan, terminal: Terminal, by: Listing) -> Iterator[str]:
    """By order it has only the jobs, and their waits in place of their energy and cost.

    Otherwise it is a loading list: a batch has one row, and its jobs come under it.
    """
    plant = plan.plant
    listed = plan.listed(by)
    rows = list(
        _with_parts(
            (row for row in listed if row.kind == "job") if by == "order" else with_whole_batches(plant, listed)
        )
    )
    members = {member for row in rows for member in row.members}

    def cells(cell: Callable[[Row], str]) -> list[str]:
        """What a batch's own row says is not said again for its jobs."""
        return ["" if row in members else cell(row) for row in rows]

    steps = [plant.step_marks.get(row.job, "") if row.kind == "job" else "" for row in rows]
    figures = [_wait_column(plan, rows)] if by == "order" else _figure_columns(plan, cells)
    columns = [
        Column("step", steps, is_names=True),
        Column("job", [f"{_MEMBER}{row.label}" if row in members else row.label for row in rows], is_names=True),
        Column("machine", cells(lambda row: plant.machines[row.machine]), is_names=True),
        time_column("start", cells(lambda row: plant.times.brief(row.start, row.is_closing))),
        time_column("end", cells(lambda row: plant.times.brief(row.end, row.is_closing or row.end > row.start))),
        *(_batch_columns(plan, rows, by) if plan.batches else ()),
        *figures,
        Column("note", [", ".join(_notes(plan, row, row in members)) for row in rows], is_names=True),
    ]
    filled = [column for column in columns if any(column.cells) or column.title == "job"]
    # A loading list needs the room for its names more than for its energy.
    if members and not terminal.markup and table_width(filled) > terminal.columns:
        filled = [column for column in filled if column is not figures[0]]
    yield from table_lines(filled, terminal, keys=2 if any(steps) else 1, wraps=True)
    for footnote in () if by == "order" else _footnotes(plan, rows):
        yield from terminal.wrap(footnote, style=DIM)
    if plan.unplaced:
        first, *rest = (plant.jobs[job] for job in plan.unplaced)
        yield from terminal.wrap(f"not placed: {first}", *rest)


def time_column(title: str, times: Sequence[str]) -> Column:
    """Clock times are set left, and slots right."""
    if all(time.lstrip("-").isdecimal() for time in times if time):
        return Column(title, times)
    longest = max(map(len, times))
    return Column(title.ljust(longest), [time.ljust(longest) for time in times])


def _with_parts(rows: Iterable[Row]) -> Iterator[Row]:
    """A batch's jobs come straight after it, and so do its or a job's pauses."""
    for row in rows:
        yield row
        yield from row.members
        yield from (Row("paused", None, "", row.machine, *span, drawing=()) for span in row.pauses)


def _batch_columns(plan: Plan, rows: Sequence[Row], by: Listing) -> list[Column]:
    plant = plan.plant
    sizes = Column("size", [size_cell(plant, row) for row in rows])
    if by == "order":
        return [Column("load", [str(row.batch or "") for row in rows]), sizes]
    dues = ["" if row.due is None or row.members else plant.times.brief(row.due, True) for row in rows]
    recipes = [recipe_of(plant, row) if row.members else "" for row in rows]
    return [Column("recipe", recipes, is_names=True), sizes, time_column("due", dues)]


def _figure_columns(plan: Plan, cells: Callable[[Callable[[Row], str]], list[str]]) -> list[Column]:
    energies = cells(lambda row: "" if row.energy is None else rounded(row.energy))
    return [
        Column("kWh" if plan.plant.price_unit else "energy", energies),
        Column(plan.instance.currency or "cost", cells(lambda row: row_cost(plan.plant, row))),
    ]


def _wait_column(plan: Plan, rows: Sequence[Row]) -> Column:
    waits = ["; ".join(wait_phrase(plan.plant, wait) for wait in plan.waits.get(row.job, ())) for row in rows]
    return Column("wait", waits, is_names=True)


def _notes(plan: Plan, row: Row, is_member: bool) -> Iterator[str]:
    """A batch has the status, and each of its jobs its own move and lateness."""
    if row.status in ("done", "running") and not is_member:
        yield row.status
    if row.members:
        return
    if row.moved_from:
        yield "moved"
    if late := late_phrase(plan.plant, row):
        yield f"{late} ({plan.plant.money.bare(row.late_cost)})" if row.late_cost else late


def _footnotes(plan: Plan, rows: Sequence[Row]) -> Iterator[str]:
    if any(row.is_estimated for row in rows):
        yield "est. marks a cost at estimated prices"
    if any(row.late_cost for row in rows):
        whose = "a load's or a job's" if any(row.members for row in rows) else "a late job's"
        yield f"{whose} cost includes that of being late, which is in brackets"
    if plan.plant.solar.any() or plan.plant.base_load.any() or plan.instance.peak_charges:
        yield "each row has only its own energy, at the grid's prices, so the rows do not add up to the bill"
    elif Trait.WAGES in plan.instance.traits or plan.instance.changeover_costs:
        yield "wages, shifts and changeover costs are in the bill, and not in the rows"
