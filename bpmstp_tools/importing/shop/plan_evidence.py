"""What the cells of a plan's row and of a job say about whether they are one job."""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from ...replanning.identities import REMOVED, Identity
from ..cells import words
from ..cells.numbers import is_missing
from ..cells.words import Words, folded
from ..tables.layout import is_value, sample
from .entries import loose_name

_NUMBER = Words("id uid no nr num number nummer numero # code ref reference key")
_ORDER = Words(
    "job task work production sales purchase order *order wo mo po so fa *auftrag ordre commande of orden pedido "
    "ordine commessa zlecenie zakazka opdracht"
)
_ID = Words("id uid uuid *auftragsn* orderid jobid orderno jobno")
_CUSTOMER = Words("customer client buyer kunde kundenn* auftraggeber cliente klant klient kund asiakas zakaznik клиент")
# These change as the week goes on, whichever job they are of.
_PASSING = words.STATUS | Words("progress priorit* prio rank seq sequence row index idx unnamed reihenfolge rang")


class Evidence(Enum):
    """What a column says. Where an ID or an owner differs, the jobs do. A detail may change, a label seldom."""

    ID = auto()
    OWNER = auto()
    LABEL = auto()
    DETAIL = auto()


class Listed(NamedTuple):
    """A job as a plan lists it. It `has_begun` if it is not still to start, and `is_closed` if done or cancelled.

    `overrun` gives the slots by which the row ends later than a job would, for a plan with no fingerprints.
    """

    source: str
    identity: Identity
    has_begun: bool = False
    is_closed: bool = False
    is_cancelled: bool = False
    overrun: Callable[[int], int] = lambda _: 0


class Traits(NamedTuple):
    """Of a row or a job. A cell is None where the row does not have that column, and so is an unknown fingerprint."""

    ids: tuple[str | None, ...]
    owners: tuple[str | None, ...]
    labels: tuple[str | None, ...]
    figures: tuple[str | None]
    details: tuple[str | None, ...]

    def is_apart_from(self, other: "Traits") -> bool:
        pairs = zip(self.ids + self.owners, other.ids + other.owners, strict=True)
        return any(one and two and one != two for one, two in pairs)

    def has_id_of(self, other: "Traits") -> bool:
        """An order's number may be the same where a line's ID is not."""
        are_equal = [one == two for one, two in zip(self.ids, other.ids, strict=True) if one and two]
        return bool(are_equal) and all(are_equal)

    def has_cells_of(self, other: "Traits") -> bool:
        """Whatever their fingerprints. The lots of a row differ so, by their pieces."""
        return (self.labels, self.details[1:]) == (other.labels, other.details[1:])

    def agreement(self, other: "Traits") -> int:
        """How many of the members they agree in, from the first on."""
        for count, (own, others) in enumerate(zip(self, other, strict=True)):
            if any(one != two and None not in (one, two) for one, two in zip(own, others, strict=True)):
                return count
        return len(self)


# The agreement of those that may differ from their figures on, only in their details, or in nothing.
SAME_LABELS, SAME_FIGURES, SAME = 3, 4, 5


def is_id(header: str) -> bool:
    """Of the job or its order. A bare "No." may count the rows, and a part's number is shared."""
    has_id = _ID.within(header) or (_ORDER.within(header) and _NUMBER.within(header))
    return has_id and _has_only(header, _ID | _ORDER | _NUMBER)


def _has_only(header: str, some: Words) -> bool:
    return all(map(some.are, folded(header).split()))


class Columns:
    """The job table's own columns that the plan has too, by what they say."""

    def __init__(self, rows: Sequence[Identity], jobs: Sequence[Identity]) -> None:
        self.headers: dict[Evidence | None, list[str]] = {kind: [] for kind in (*Evidence, None)}
        for header in dict.fromkeys(header for job in jobs for header in job.cells):
            of_rows = [it.cells[header] for it in rows if header in it.cells and it.fingerprint != REMOVED]
            if any(header in it.cells for it in rows):
                self.headers[_evidence(header, of_rows, [it.cells.get(header, "") for it in jobs])].append(header)

    def traits(self, identity: Identity) -> Traits:
        def cells(kind: Evidence) -> tuple[str | None, ...]:
            return tuple(_plain(identity.cells[it]) if it in identity.cells else None for it in self.headers[kind])

        figures, _, details = identity.fingerprint.partition("-")
        ids, owners, labels, own_details = map(cells, Evidence)
        return Traits(ids, owners, labels, (figures or None,), (details or None, *own_details))

    def difference(self, row: Identity, job: Identity) -> str | None:
        """The most telling column in which they differ."""
        headers = (it for kind in Evidence for it in self.headers[kind] if it in row.cells)
        return next((it for it in headers if _plain(row.cells[it]) != _plain(job.cells.get(it, ""))), None)


def _evidence(header: str, of_rows: list[str], of_jobs: list[str]) -> Evidence | None:
    if is_id(header):
        return Evidence.ID
    if (_CUSTOMER | _ORDER).within(header) and _has_only(header, _CUSTOMER | _ORDER | _NUMBER | words.NAME):
        return Evidence.OWNER
    if _PASSING.within(header) or (words.CODE.are(header) and counts_rows(of_jobs)) or header == "#":
        return None
    is_text = not any(map(is_value, sample(of_rows + of_jobs))) or _NUMBER.within(header)
    if is_text:
        return Evidence.LABEL if all(map(_plain, of_rows)) else Evidence.DETAIL
    # A column that has changed throughout, such as dates that a spreadsheet has rewritten, tells nothing.
    return Evidence.DETAIL if set(map(_plain, of_rows)) & set(map(_plain, of_jobs)) else None


def counts_rows(cells: Iterable[str]) -> bool:
    return all(cell == str(number) for number, cell in enumerate(dict.fromkeys(map(_plain, cells)), 1))


def _plain(cell: str) -> str:
    """A spreadsheet cuts a long number to one like 1.2E+12, which says nothing."""
    return "" if is_missing(cell) or re.fullmatch(r"[0-9](?:[.,][0-9]+)?E\+[0-9]+", cell) else loose_name(cell)
