"""Which jobs a job follows, by its order's steps or by name, and how long it may wait after them."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from ...model.constraints.steps import Link
from ...model.errors import InputError, log
from ...model.fields.limits import MAX_LINKS
from ...model.words.phrases import and_more, listing, shown
from ..cells import words
from ..cells.numbers import BadCell, is_missing
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.roles import Role, Roles
from ..tables.table import Column
from .amounts import Lengths
from .entries import BETWEEN_LISTED, Names, loose_name, split_names
from .kinds import duration_evidence, is_text
from .lots import Lot, holding_pieces
from .steps import Routings
from .timeline import Timeline

_AFTER = Words("after predecessor* preceding depends depends_on dependenc* precedence follows vorganger* nach apres")
_WAIT = Words(
    "start_within wait waiting lag gap queue *wartezeit *liegezeit *abstand ubergangszeit attente espera attesa "
    "wachttijd"
)
_LONGEST = Words("start_within max* longest most hochst*")
_SHORTEST = Words("min minim* shortest least mindest*")
_WAIT_WORDS = _WAIT | _LONGEST | _SHORTEST | words.DURATION | Words("before since")
_NOTHING = Words("none keine aucun")
_BETWEEN_NAMES = re.compile(r"\s*[;,+&\n|]\s*|\s+(?:and|und|et)\s+", re.IGNORECASE)


def _is_after(column: Column) -> bool:
    is_headed = (
        _AFTER.within(column.header) and not _WAIT.within(column.header) and not words.NEEDS.within(column.header)
    )
    return is_headed and not duration_evidence(column)


def is_wait(column: Column) -> bool:
    last_waits = replace(column, cells=[cell.rpartition(BETWEEN_LISTED)[2] for cell in column.cells])
    return _WAIT.within(column.header) and not is_text(last_waits)


def _is_longest_wait(column: Column) -> bool:
    return is_wait(column) and _LONGEST.within(column.header)


def _is_shortest_wait(column: Column) -> bool:
    return is_wait(column) and _SHORTEST.within(re.sub(r"[(\[]min[)\]]", "", column.header))


LINK_ROLES = (
    Role("max wait", _WAIT_WORDS, _is_longest_wait, unless=Words("after next nach danach")),
    Role("min wait", _WAIT_WORDS, _is_shortest_wait, unless=Words("after next nach danach")),
    Role("after", _AFTER | Words("step steps on start"), _is_after),
)


class Links:
    """`lots` has the lot of each job, and `names` its name."""

    def __init__(
        self, roles: Roles, routings: Routings, lots: list[Lot], names: list[str] | None, settings: ImportSettings
    ) -> None:
        self._roles, self._table, self._routings, self._settings = roles, roles.table, routings, settings
        self._rows, self._lots, self._names = [lot.row for lot in lots], lots, names
        self._jobs: dict[int, list[int]] = defaultdict(list)
        self._cut: dict[int, str] = {}
        for job, row in enumerate(self._rows):
            self._jobs[row].append(job)

    def follows(self, timeline: Timeline, padding: Callable[[int], Fraction]) -> list[list[Link] | None]:
        """For each job. `padding` gives the most by which a row's duration is rounded up."""
        before = self._rows_before()
        shortest, longest = (self._waits(role, before, timeline) for role in ("min wait", "max wait"))
        follows: list[list[Link] | None] = [None] * len(self._rows)
        count = 0
        for row, others in enumerate(before):
            for at, other in enumerate(others):
                least, most = self._rounded(row, shortest[row][at], longest[row][at], padding(other), timeline)
                followed = self._followed(row, other)
                if (count := count + sum(map(len, followed))) > MAX_LINKS:
                    raise InputError(f"{self._table.label}: has more links among jobs than the limit of {MAX_LINKS:,}")
                for job, earlier in zip(self._jobs[row], followed, strict=True):
                    follows[job] = [*(follows[job] or ()), *(Link(it, least, most) for it in earlier)] or None
        for row, text in list(self._cut.items())[:1]:
            log.warning("%s: %s; see --slot-minutes%s", self._table.place(row), text, and_more(list(self._cut)))
        return follows

    def _followed(self, row: int, other: int) -> list[list[int]]:
        """For each job of the `row`, those of the `other` row that it follows.

        Within an order, a lot follows those that have its pieces. Of as many copies, each follows its like.
        """
        own, earlier = self._jobs[row], self._jobs[other]
        is_one_order = self._order_of.get(row, -1) == self._order_of.get(other)
        if is_one_order and self._roles.get("lot size"):
            lots, earlier_lots = ([self._lots[job] for job in jobs] for jobs in (own, earlier))
            return [earlier[holding_pieces(earlier_lots, lots, at)] for at in range(len(own))]
        return [[job] for job in earlier] if is_one_order and len(own) == len(earlier) else [earlier] * len(own)

    @cached_property
    def _order_of(self) -> dict[int, int]:
        return {row: at for at, stages in enumerate(self._routings.orders) for stage in stages for row in stage}

    def _rows_before(self) -> list[list[int]]:
        before: list[list[int]] = [[] for _ in self._table.lines]
        if column := self._roles.get("after"):
            before = self._table.read(column, "job to follow", self._named_rows)
        for stages in self._routings.orders:
            filled = [stage for stage in stages if any(self._jobs[row] for row in stage)]
            for earlier, later in pairwise(filled):
                for row in later:
                    before[row] = list(dict.fromkeys(earlier + before[row]))
        return before

    def _named_rows(self, cell: str, row: int) -> list[int]:
        if found := self._find(cell, row):
            return found
        if is_missing(cell) or _NOTHING.are(cell) or cell == "0":
            return []
        for name in split_names(cell, lambda it: self._find(it, row), _BETWEEN_NAMES):
            if not (own := self._find(name, row)):
                known = self._names or []
                close = get_close_matches(name, known[:2000], 3) or known
                raise BadCell(
                    f"names no job{f' in {shown(name)}' * (name != cell)}; "
                    + (f"there are {listing(close, 8)}" if known else "name the jobs")
                )
            found += own
        return list(dict.fromkeys(found))

    def _find(self, name: str, row: int) -> list[int]:
        """A step of the row's own order, a job, a whole order, or a number in a column such as "ID"."""
        if not name:
            return []
        if step := self._roles.get("step"):
            stages = self._routings.orders[self._order_of[row]]
            if own := [it for stage in stages for it in stage if loose_name(step.cells[it]) == loose_name(name)]:
                return own
        jobs, *columns = self._finders
        found = [self._rows[job] for job in jobs.find(name)] or next(
            filter(None, (it.find(name) for it in columns)), []
        )
        if len(found) > 1 and found[0] in self._order_of:
            last = self._routings.orders[self._order_of[found[0]]][-1]
            return [it for it in found if it in last] or found
        return list(dict.fromkeys(found))

    @cached_property
    def _finders(self) -> list[Names]:
        labels = words.CODE | words.NAME | words.JOB
        columns = self._roles.all("order") + self._roles.all("id")
        columns += [it for it in self._roles.unused if labels.within(it.header)]
        return [Names(self._names or [""], 1), *(Names(column.cells, 0) for column in columns)]

    def _waits(self, role: str, before: list[list[int]], timeline: Timeline) -> list[list[Fraction | None]]:
        """By row, and by the row that it follows. A cell has one wait for them all, or lists one for each."""
        if (column := self._roles.get(role)) is None:
            return [[None] * len(others) for others in before]
        table = self._table
        lengths = Lengths(table, column, self._settings, re.sub(r"(?i)^min\W*(?=\w)", "", column.header))

        def read(cell: str, row: int) -> list[Fraction | None]:
            texts = cell.split(BETWEEN_LISTED)
            if len(texts) > 1 and (len(texts) != len(before[row]) or self._roles.get("step")):
                raise BadCell('must be one wait, or one for each job under "after" in a table with no steps')
            own = [None if is_missing(it) else lengths.read(it).stated(timeline.slot_minutes) for it in texts]
            return own if len(own) > 1 else own * max(len(before[row]), 1)

        waits = table.read(column, role, read)
        if idle := [row for row, own in enumerate(waits) if any(own) and not before[row]]:
            followed = {other for others in before for other in others}
            if not any(any(own) and before[row] and row not in followed for row, own in enumerate(waits)):
                problem = "is on a job that follows no other; a wait goes in the row of the later step"
                raise table.fault(column, idle[0], role, problem)
            log.warning("%s: follows no other job, so its %s is not used%s", table.place(idle[0]), role, and_more(idle))
        return waits

    def _rounded(
        self, row: int, shortest: Fraction | None, longest: Fraction | None, padding: Fraction, timeline: Timeline
    ) -> tuple[int | None, int | None]:
        """The job before truly ends `padding` sooner than its last slot does."""
        place = self._table.place(row)
        least = timeline.whole(shortest, True, place, what="the min wait") if shortest else 0
        if longest is None:
            return least or None, None
        timeline.whole(longest, False, place, what="the max wait")
        if (most := math.floor(longest - padding)) < math.floor(longest) and (minutes := timeline.slot_minutes):
            self._cut[row] = (
                f"the max wait is cut to {most * minutes} min, as the step before is padded by "
                f"{float(padding * minutes):.3g} min to fill its last slot"
            )
        if shortest and longest < shortest:
            raise InputError(f"{place}: the max wait is shorter than the min wait; mend one")
        if most < least:
            raise InputError(
                f"{place}: in slots of {timeline.slot_minutes} min, no start keeps to the max wait after the job "
                "before; "
                "give shorter --slot-minutes"
            )
        return least or None, min(most, timeline.slots)
