"""The sizes above which input is refused."""

from ..errors import LimitError

MAX_JOBS = 100_000
MAX_MACHINES = 10_000
MAX_SLOTS = 200_000
MAX_MACHINE_SLOTS = 200_000_000
# For a table with a row for each calendar, resource, peak charge or state of a machine, and a column for each slot.
MAX_TABLE_CELLS = 10_000_000
MAX_RESOURCES = 10_000
MAX_PEAK_CHARGES = 1_000
# Of all the resources together. One has no more than MAX_PEAK_CHARGES.
MAX_RESOURCE_CHARGES = 10_000
# The most resource needs of one job, or of one machine's changeovers.
MAX_NEEDS = 100
MAX_LINKS = 400_000
MAX_RECORD_BYTES = 64 << 20
# Parsing makes an object of each value. An instance or a front at the limits above has fewer.
MAX_VALUES = 2_000_000
# How deep lists and objects may nest in a record. Deeper ones could be read, but not written again.
MAX_DEPTH = 100


def check_size(jobs: int, machines: int, slots: int) -> None:
    """Refuse an instance of this size, before anything is allocated for it."""
    for count, limit, what in (
        (jobs, MAX_JOBS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (slots, MAX_SLOTS, "slots"),
        (machines * slots, MAX_MACHINE_SLOTS, "machine-slots"),
    ):
        if count > limit:
            raise LimitError(f"{count:,} {what} is over the limit of {limit:,}; split the problem or use longer slots")


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(f"{count:,} {what} is over the limit of {limit:,}")


def check_rows_by_slot(rows: int, slots: int, key: str) -> None:
    _check_table(rows, slots, f"entries in {key}", "merge some")


def check_calendar_count(calendars: int, slots: int) -> None:
    _check_table(calendars, slots, "different sets of closed and unattended spans", "give machines the same hours")


def check_state_count(states: int, slots: int) -> None:
    """`states` are the most that one machine has."""
    _check_table(states, slots, "families by power states on one machine", "merge families")


def _check_table(rows: int, slots: int, what: str, cure: str) -> None:
    if rows * slots > MAX_TABLE_CELLS:
        raise LimitError(
            f"{rows:,} {what}, over {slots:,} slots, pass the limit of {MAX_TABLE_CELLS:,} in all; "
            f"{cure}, or use longer slots"
        )
