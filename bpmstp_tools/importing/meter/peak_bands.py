"""Which rows of a table of peak charges share one peak, and the number that such a charge has in every week."""

from ...model.errors import log
from ..tables.table import Table
from .peak_table import PeakRow, PeakTable
from .peak_tiers import with_tiers_as_steps


def charges_in(read: PeakTable, first: int) -> list[PeakRow]:
    """A row for each charge, with its `band`. A charge that does not fall in the period has no slots.

    The band is the number of its first row, counted from `first`, unless the table numbers its charges itself.
    """
    falling = [row for row in read.rows if row.slots.any()]
    present = _joined(with_tiers_as_steps(falling, read.unread), read.unread)
    absent = [row for row in read.rows if not row.slots.any()]
    found = []
    for row in present:
        # Another season's row may be the first of this charge.
        alike = [other for other in absent if _share_a_peak(other, row)]
        absent = [other for other in absent if not _share_a_peak(other, row)]
        found.append(row._replace(band=first + min(it.row for it in (row, *alike))))
    found = [row for row in found + absent if row.price.amount or row.is_dated]
    if _numbers_its_charges(read.rows):
        return [row._replace(band=int(row.charge or 0), is_numbered=True) for row in found]
    return found


def _numbers_its_charges(rows: list[PeakRow]) -> bool:
    """Each has a number for a name, which no other price or tier has."""
    names = {row.charge or "" for row in rows}
    if not all(name.isascii() and name.isdecimal() and len(name) < 7 for name in names):
        return False
    return len(set(map(int, names))) == len({(row.charge, row.price, row.limits) for row in rows})


def _share_a_peak(one: PeakRow, other: PeakRow) -> bool:
    """Rows of one name and one price that do not overlap do. Weekly bands need no name for that."""
    is_alike = (one.price, one.limits, one.charge) == (other.price, other.limits, other.charge)
    # Bands that fill the whole time between them would not be bands if they had one peak.
    may_join = bool(one.charge) or not (one.is_dated or (one.slots | other.slots).all())
    return is_alike and may_join and not (one.slots & other.slots).any()


def _joined(rows: list[PeakRow], table: Table) -> list[PeakRow]:
    found: list[PeakRow] = []
    for row in rows:
        at = next((at for at, other in enumerate(found) if _share_a_peak(other, row)), None)
        if at is None:
            found.append(row)
            continue
        found[at] = found[at]._replace(slots=found[at].slots | row.slots)
        if row.price.amount and not row.charge:
            log.warning(
                '%s: has the price of line %d, so they share one peak; if not, name them apart in a column "charge"',
                *(table.place(row.row), table.lines[found[at].row]),
            )
    return found
