"""Which jobs a job follows, by its order's steps or by name, and how long it may wait after them."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise

from ...model.constraints.steps import Link
from ...model.errors import InputError, log
from ...model.fields.limits import MAX_LINKS
from ...model.words.phrases import and_more, listing, shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.numbers import BadCell, is_missing
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.table import Column
from .amounts import Lengths
from .binding import Sign, is_empty, label_columns, names_other_rows, rows_by_cell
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
_LATER = Words("post next following danach nachlieg* nachlauf* folge* after_op after_operation after_this")
_EITHER_SIDE = Words("after nach apres despues dopo")
_BETWEEN_STEPS = _LATER | _EITHER_SIDE | _WAIT | Words("cool* dry* move transport* transfer transit abkuhl* trocken*")
_BEFORE = Words("successor* nachfolger*")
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
    Role("max wait after", _WAIT_WORDS | _LATER, lambda it: _is_longest_wait(it) and _LATER.within(it.header)),
    Role("wait after", _WAIT_WORDS | _LATER, lambda it: is_wait(it) and _LATER.within(it.header)),
    Role("max wait", _WAIT_WORDS, lambda it: _is_longest_wait(it) and not _EITHER_SIDE.within(it.header)),
    Role("min wait", _WAIT_WORDS, lambda it: _is_shortest_wait(it) and not _EITHER_SIDE.within(it.header)),
    Role("after", _AFTER | Words("step steps on start"), _is_after),
    Role("before", _BEFORE, lambda it: _BEFORE.within(it.header) and not duration_evidence(it)),
)
# The role of each wait before a job, and that of the same wait after one.
_WAITS = {"min wait": "wait after", "max wait": "max wait after"}


def has_links(roles: Roles) -> bool:
    return any(map(roles.get, ("step", "after", "before")))


def find_plain_waits(roles: Roles) -> None:
    """Among linked jobs, a wait is the least one. Where it is said to be "after", the user must say after what."""
    if has_links(roles) and not roles.get("min wait"):
        waits = [it for it in roles.rest if sample(it.cells) and is_wait(it)]
        roles.take("min wait", [it for it in waits if not _EITHER_SIDE.within(it.header)])
    roles.reserve(it for it in roles.rest if is_wait(it) and _EITHER_SIDE.within(it.header))


def holds_a_wait(roles: Roles) -> Sign:
    def sign(column: Column) -> str | None:
        is_time = (
            (duration_evidence(column) or is_wait(column))
            and not is_text(column)
            and not all(map(words.is_blank, sample(column.cells)))
        )
        return (
            _either_wait(roles, column)
            if is_time and has_links(roles) and _BETWEEN_STEPS.within(column.header)
            else None
        )

    return sign


def _either_wait(roles: Roles, column: Column) -> str:
    role = "max wait" if _LONGEST.within(column.header) else "min wait"
    return (
        f"may be a wait; if it comes after its row's step, {roles.table.giving(_WAITS[role], column)}, "
        f"and if before, {roles.table.giving(role, column)}"
    )


def names_jobs(roles: Roles) -> Sign:
    giving = roles.table.giving
    return names_other_rows(
        label_columns(roles),
        lambda it: (
            f"names other jobs; if they come first, {giving('after', it)}, and if they follow, {giving('before', it)}"
        ),
    )


def names_steps(roles: Roles) -> Sign:
    """Other steps of the row's own order, all later or all earlier, and not just those next to it."""
    order, step = roles.get("order") or roles.get("name"), roles.get("step")

    def sign(column: Column) -> str | None:
        if not (order and step) or duration_evidence(column):
            return None
        distances: set[int] = set()
        for rows in rows_by_cell(order.cells).values():
            steps = [loose_name(step.cells[row]) for row in rows]
            if all(map(str.isdecimal, steps)):
                rank = {name: at for at, name in enumerate(sorted(set(steps), key=int))}
            else:
                rank = {name: at for at, name in enumerate(steps)}
            for own, cell in zip(steps, (column.cells[row] for row in rows), strict=True):
                names = [] if is_empty(cell) else _BETWEEN_NAMES.split(cell)
                if not all(loose_name(name) in rank for name in names):
                    return None
                distances.update(rank[loose_name(name)] - rank[own] for name in names)
        if not distances or min(distances) <= 0 <= max(distances) or distances <= {1, -1}:
            return None
        role, side = ("before", "follow it") if min(distances) > 0 else ("after", "come before it")
        return f"names other steps of each row's order; if they {side}, {roles.table.giving(role, column)}"

    return sign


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
        shortest, longest = (self._waits(role, before, timeline) for role in _WAITS)
        follows: list[list[Link] | None] = [None] * len(self._rows)
        count = 0
        for row, others in enumerate(before):
            for at, other in (pair for pair in enumerate(others) if self._jobs[pair[1]]):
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
        before = self._rows_named()
        networks = self._routings.networks(before, self._jobs.get) if any(before) else {}
        after = self._roles.get("after")
        if networks and after and not self._table.chosen("after"):
            rows = [stages[0][0] for stages in networks.values()]
            log.warning(
                "%s: this order's steps also run one after another%s; if only the links in %s count, %s",
                *(self._table.place(rows[0]), and_more(rows), shown(after.name), self._table.giving("after", after)),
            )
        elif networks:
            self._routings.unchain(networks)
            # A link to a whole order means its first or last steps, which have changed.
            before = self._rows_named()
        for stages in self._routings.chains():
            filled = [stage for stage in stages if any(self._jobs[row] for row in stage)]
            for earlier, later in pairwise(filled):
                for row in later:
                    before[row] = list(dict.fromkeys(earlier + before[row]))
        return before

    def _rows_named(self) -> list[list[int]]:
        before: list[list[int]] = [[] for _ in self._table.lines]
        if column := self._roles.get("after"):
            before = self._table.read(column, "job to follow", self._named_rows)
        if column := self._roles.get("before"):
            successors = self._table.read(column, "job that follows", partial(self._named_rows, stage=0))
            for row, later in enumerate(successors):
                for other in later:
                    before[other] = list(dict.fromkeys([*before[other], row]))
        return before

    def _named_rows(self, cell: str, row: int, stage: int = -1) -> list[int]:
        """A whole order stands for that `stage` of it."""
        if found := self._find(cell, row, stage):
            return found
        if is_empty(cell) or _NOTHING.are(cell):
            return []
        for name in split_names(cell, lambda it: self._find(it, row, stage), _BETWEEN_NAMES):
            if not (own := self._find(name, row, stage)):
                known = self._names or []
                close = get_close_matches(name, known[:2000], 3) or known
                raise BadCell(
                    f"names no job{f' in {shown(name)}' * (name != cell)}; "
                    + (f"there are {listing(close, 8)}" if known else "name the jobs")
                )
            found += own
        return list(dict.fromkeys(found))

    def _find(self, name: str, row: int, stage: int) -> list[int]:
        """A step of the row's own order, a job, a whole order, or a number in a column such as "ID"."""
        if not name:
            return []
        if (step := self._roles.get("step")) and row in self._order_of:
            stages = self._routings.orders[self._order_of[row]]
            if own := [it for rows in stages for it in rows if loose_name(step.cells[it]) == loose_name(name)]:
                return own
        jobs, *columns = self._finders
        found = [self._rows[job] for job in jobs.find(name)] or next(
            filter(None, (it.find(name) for it in columns)), []
        )
        if len(found) > 1 and found[0] in self._order_of:
            edge = self._routings.orders[self._order_of[found[0]]][stage]
            return [it for it in found if it in edge] or found
        return list(dict.fromkeys(found))

    @cached_property
    def _finders(self) -> list[Names]:
        columns = label_columns(self._roles)
        return [Names(self._names or [""], 1), *(Names(column.cells, 0) for column in columns)]

    def _waits(self, role: str, before: list[list[int]], timeline: Timeline) -> list[list[Fraction | None]]:
        """By row, and by the row that it follows. Where both rows give one, the tighter counts."""
        waits = self._waits_before(role, before, timeline)
        if (column := self._roles.get(_WAITS[role])) is None:
            return waits
        table, tighter = self._table, max if role == "min wait" else min
        lengths = self._lengths(column)
        after = table.read(
            column,
            "wait",
            lambda cell, _: None if is_missing(cell) else lengths.read(cell).stated(timeline.slot_minutes),
        )
        followed = {other for others in before for other in others}
        if idle := [row for row, wait in enumerate(after) if wait and row not in followed]:
            log.warning("%s: no job follows it, so its wait is not used%s", table.place(idle[0]), and_more(idle))
        for own, others in zip(waits, before, strict=True):
            for at, other in enumerate(others):
                own[at] = tighter((it for it in (own[at], after[other]) if it is not None), default=None)
        return waits

    def _lengths(self, column: Column) -> Lengths:
        return Lengths(self._table, column, self._settings, re.sub(r"(?i)^min\W*(?=\w)", "", column.header))

    def _waits_before(self, role: str, before: list[list[int]], timeline: Timeline) -> list[list[Fraction | None]]:
        """A cell has one wait for them all, or lists one for each."""
        if (column := self._roles.get(role)) is None:
            return [[None] * len(others) for others in before]
        table, lengths = self._table, self._lengths(column)

        def read(cell: str, row: int) -> list[Fraction | None]:
            texts = cell.split(BETWEEN_LISTED)
            if len(texts) > 1 and (len(texts) != len(before[row]) or self._roles.get("step")):
                raise BadCell('must be one wait, or one for each job under "after" in a table with no steps')
            own = [None if is_missing(it) else lengths.read(it).stated(timeline.slot_minutes) for it in texts]
            return own if len(own) > 1 else own * max(len(before[row]), 1)

        waits = table.read(column, role, read)
        advice = f"if each wait comes after its step, {table.giving(_WAITS[role], column)}"
        if idle := [row for row, own in enumerate(waits) if any(own) and not before[row]]:
            followed = {other for others in before for other in others}
            if not any(any(own) and before[row] and row not in followed for row, own in enumerate(waits)):
                problem = f"is on a job that follows no other; a wait goes in the row of the later step; {advice}"
                raise table.fault(column, idle[0], role, problem)
            log.warning(
                "%s: follows no other job, so its %s is not used%s; %s",
                table.place(idle[0]),
                role,
                and_more(idle),
                advice,
            )
        elif not table.chosen(role) and parse_header(column.header, _WAIT_WORDS).left_over:
            log.warning(
                "%s: each step waits for its own %s before it starts; %s", table.label, shown(column.name), advice
            )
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
