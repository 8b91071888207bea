"""Accounts for every column of a table: it has a role, whose header is honoured whole, or it is named."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from ...model.errors import log
from ...model.words.phrases import listing, shown
from ..cells.headers import Header, Qualifier, parse_header
from ..cells.stamps import clock_in
from ..cells.words import Words
from ..faults import Faults
from .layout import sample
from .row_filters import row_advice
from .table import Column, Table

Test = Callable[[Column], bool]
# What a column gives and, after a semicolon, what to do. It may come with the roles that the column may have,
# or be worded for the column.
Promise = str | tuple[str, ...] | Callable[[Table, Column], str | tuple[str, ...]]


@dataclass(frozen=True)
class Role:
    """What a column may hold. It is found by the test `fits`, or else by its own `words` in the header.

    A negated header gives the `opposite` role, and is an error if there is none. So is a qualifier that is not among
    those it `honours`. A role has one column, unless it `takes_many`, or `is_moment` and has a date and a time of day.
    So are the words that it is not, its `unless`. Any header will do for one that `is_label`.
    Of several columns that add up to it, the others may have the role `addend`.
    """

    name: str
    words: Words
    fits: Test | None = None
    opposite: str = ""
    honours: Qualifier = Qualifier.NONE
    unless: Words | None = None
    takes_many: bool = False
    is_moment: bool = False
    is_label: bool = False
    addend: str = ""


def headed(some: Words) -> Test:
    return lambda column: some.within(column.header)


def holds_clocks(column: Column) -> bool:
    cells = sample(column.cells)
    return 2 * sum(clock_in(cell) is not None and not cell.isdecimal() for cell in cells) > len(cells)


class Roles:
    """The columns of `table` by role. Those that --column gives come first, and `close` ends the search."""

    def __init__(self, table: Table, roles: Iterable[Role]) -> None:
        self.table, self.faults = table, Faults()
        self._roles = {role.name: role for role in roles}
        self._found: dict[int, str] = {}
        self._headers: dict[int, Header] = {}
        self._rivals: set[int] = set()
        self._reserved: set[int] = set()
        self._stopped_at: set[int] = set()
        self._offered: set[str] = set()
        for name in dict.fromkeys(table.given.values()):
            self.take(name, [column for column in table.columns if table.given.get(column.position) == name])

    @property
    def rest(self) -> list[Column]:
        """The columns that are still free."""
        return [it for it in self.unsettled if it.position not in self._reserved]

    @property
    def unsettled(self) -> list[Column]:
        """Those that have no role, and that no flag has passed over."""
        return [it for it in self.table.columns if it.position not in self._found and it.position not in self._rivals]

    def reserve(self, columns: Iterable[Column]) -> None:
        """No search finds these any more."""
        self._reserved.update(column.position for column in columns)

    def all(self, role: str) -> list[Column]:
        return [column for column in self.table.columns if self._found.get(column.position) == role]

    def get(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def header(self, column: Column) -> Header:
        return self._headers[column.position]

    def keep(self, rows: Iterable[int]) -> None:
        self.table = self.table.keep(rows)

    def replace(self, column: Column) -> None:
        """Puts it in place of the column that has its position."""
        columns = [column if it.position == column.position else it for it in self.table.columns]
        self.table = replace(self.table, columns=columns)

    def find(self, names: Iterable[str], tests: Mapping[str, Test] | None = None, but: Column | None = None) -> None:
        """Fills these roles in turn. `tests` replace a role's own, where the other tables give evidence."""
        for name in names:
            role = self._roles[name]
            fits = (tests or {}).get(name) or role.fits or headed(role.words)
            self.take(name, [it for it in self.rest if it is not but and sample(it.cells) and fits(it)])

    def find_pair(self, begins: Words, ends: Words, fits: Test) -> None:
        """Words such as "on" and "off" head a "from" or a "to" only where the other is there too."""
        sides = {name: self._roles[name] for name in ("from", "to")}
        plain = {name: list(filter(role.fits or headed(role.words), self.rest)) for name, role in sides.items()}
        free = [it for it in self.rest if it not in plain["from"] + plain["to"] and sample(it.cells) and fits(it)]
        found = {}
        for (name, role), some in zip(sides.items(), (begins, ends), strict=True):
            own = [it for it in free if some.within(it.header) and not parse_header(it.header, role.words).left_over]
            found[name] = self.all(name) or plain[name] or own
        if len(found["from"]) == len(found["to"]) == 1 and found["from"] != found["to"]:
            for name, columns in found.items():
                self.take(name, [column for column in columns if column in free])

    def take(self, name: str, columns: list[Column]) -> None:
        """A column that is empty is never at fault, and gives way to any other."""
        role = self._roles[name]
        for column in columns:
            is_given = column.position in self.table.given
            if not is_given and name in self.table.given.values() and not role.takes_many:
                self._rivals.add(column.position)
                continue
            header = self._headers[column.position] = parse_header(column.header, role.words)
            is_turned = header.is_negated and role.opposite and not header.left_over
            self._found[column.position] = role.opposite if is_turned else name
            if not role.is_label and sample(column.cells):
                self._account(column, role, header, is_given)
        for own in filter(None, (name, role.opposite)):
            self._release_empty(self._roles[own])
            self._refuse_several(self._roles[own], self.all(own))

    def _release_empty(self, role: Role) -> None:
        columns = sorted(self.all(role.name), key=lambda it: not sample(it.cells))
        for column in [] if role.takes_many else columns[1:]:
            if not sample(column.cells):
                del self._found[column.position]

    def _account(self, column: Column, role: Role, header: Header, is_given: bool) -> None:
        """--column overrules what a header says the column is, but not its unit."""
        said = [text for qualifier, text in header.qualifiers.items() if qualifier not in role.honours]
        said = [text for text in said if not role.words.are(text)]
        said += [word for word in header.left_over if role.unless and role.unless.are(word)]
        if header.is_negated and (header.left_over if role.opposite else not header.has_aside):
            said.append("a negation")
        where = f"{self.table.label}: the column {shown(column.name)}"
        if rates := [text for text in said if text.startswith("per ")]:
            ignore = self.table.ignoring(column)
            self.faults.add(
                f"{where} is {rates[0]}; give each row's whole {role.name} or, to go on without it, {ignore}"
            )
        elif header.is_negated and role.opposite not in ("", role.name) and said and not is_given:
            self.faults.add(
                f"{where} has a negation among other words; head it {shown(role.name)} or {shown(role.opposite)}"
            )
        elif said and not is_given:
            self.faults.add(
                f"{where} may not be the {shown(role.name)}, as it says {said[0]}; if it is, "
                f"{self.table.giving(role.name, column)}, and if not, {self.table.ignoring(column)}"
            )
        elif header.left_over and not is_given:
            log.warning(
                "%s is read as %s, but %s in its header is not understood; if the reading is wrong, %s",
                *(where, shown(self._found[column.position]), shown(" ".join(header.left_over))),
                f"give its role with --column, or {self.table.ignoring(column)}",
            )

    def _refuse_several(self, role: Role, columns: list[Column]) -> None:
        is_pair = role.is_moment and len(columns) == 2 and sum(map(holds_clocks, columns)) == 1
        if len(columns) > 1 and not (role.takes_many or is_pair):
            names, advice = listing(column.name for column in columns), self.table.giving(role.name)
            if role.addend and len(columns) == 2:
                flags = self.table.giving(role.addend, columns[0]), self.table.giving(role.name, columns[1])
                advice += f"; if they add up, {' and '.join(flags)}"
            self.faults.add(f"{self.table.label}: several columns could be the {role.name}: {names}; {advice}")

    def require(self, role: str) -> None:
        if not self.get(role) and role not in self._offered:
            names = listing(column.name for column in self.table.columns)
            advice = f"head one {shown(role)}, or {self.table.giving(role)}"
            what = shown(role) if role in ("from", "to") else role
            self.faults.add(f"{self.table.label}: no column holds the {what}; the columns are {names}; {advice}")

    def refuse(self, unread: Mapping[Test, Promise], but: Column | None = None) -> None:
        """Free columns that could change the plan. The first role of a promise that is still open is offered."""
        for column in self.rest:
            promises = (what for test, what in unread.items() if test(column))
            if column is not but and sample(column.cells) and (promise := next(promises, None)):
                promise = promise(self.table, column) if callable(promise) else promise
                text, *roles = (promise,) if isinstance(promise, str) else promise
                if role := next((it for it in roles if not self.get(it) and it not in self._offered), None):
                    self._offered.add(role)
                    text = f"{text.partition(';')[0]}; if it is the {shown(role)}, {self.table.giving(role, column)}"
                self.stop_at(column, text)

    def stop_at(self, column: Column, text: str, without: str = "to go on without it") -> None:
        """A fault, unless the column has one. `text` says what it gives and, after a semicolon, what to do."""
        if column.position not in self._stopped_at:
            self._stopped_at.add(column.position)
            ignore = f"{without}, {self.table.ignoring(column)}"
            self.faults.add(f"{self.table.label}: the column {shown(column.name)} {text}; {ignore}")

    @property
    def unused(self) -> list[Column]:
        return [column for column in self.table.columns if column.position not in self._found and any(column.cells)]

    def close(self, plan_shows_unused: bool = False) -> None:
        """Raises the faults, or names the columns that are not used. A plan can only show those with a header."""
        self.faults.check()
        table, unused = self.table, []
        for column in (it for it in self.unused if it.position not in table.filtered):
            if advice := row_advice(table, column):
                notice = f"all rows are read, though {shown(column.name)} may say which count"
                log.warning("%s: %s; %s", table.label, notice, advice)
            else:
                unused.append(column)
        if unused:
            is_shown = plan_shows_unused and all(column.header for column in unused)
            remark = "; the plan shows such columns, but does not keep to them" if is_shown else ""
            log.warning("%s: not used: %s%s", table.label, listing(column.name for column in unused), remark)
        listed = (f"{shown(it.name)}: {self._found.get(it.position, 'not used')}" for it in table.columns)
        log.info("%s: columns: %s", table.label, ", ".join(listed))
