"""People, tools and moulds that machines share: their names, and the cells that say who needs which."""

import re
from dataclasses import replace
from datetime import tzinfo

from ...model.constraints.resources import Need, Resource
from ...model.errors import log
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import is_compound_time
from ..cells.numbers import BadCell, is_missing, is_number, with_plain_spaces
from ..cells.words import Words, folded
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Roles, Test
from ..tables.table import Column, Table
from .amounts import Lengths
from .costs import Costs
from .entries import Names, loose_name, split_names
from .kinds import duration_evidence, is_text
from .rota import Crew, Rota, read_amount
from .timeline import Timeline

CHANGE = words.CHANGEOVER | Words("chang* swap* set setting *wechsel")
_BETWEEN_NEEDS = re.compile(r"\s*(?:[;+&\n]|(?<![0-9]),|,(?![0-9]))\s*|\s+(?:and|und|et)\s+(?![0-9]+ ?min)", re.I)
_BETWEEN_TOOLS = re.compile(r"\s*[;,+&\n]\s*")
_AMOUNT = r"[0-9]+(?:[.,][0-9]+)?"
_NEED = re.compile(
    rf"(?:(?P<amount>{_AMOUNT})(?: ?[x×] ?| )|(?:an?|one|eine?n?) )?(?P<name>.+?)(?:(?: [x×] ?|: "
    rf"?)(?P<after>{_AMOUNT}))?"
    r"(?: (?:(?:for|für|fuer|pendant|durante|per|voor) (?:the |die )?|\()?"
    r"(?:first |ersten |(?P<last>last |final |letzten ))?"
    r"(?P<length>[0-9][0-9.,:]* ?(?:[^\W\d].*?)?(?<![0-9])|[0-9]+:[0-9]{2}|[0-9]+ ?h ?[0-9]{2})\)?)?",
    re.IGNORECASE,
)
_NOTHING = Words("none no nobody keine? keiner nein niemand aucun")


def _key(name: str) -> str:
    """The same for "loader" and "Loaders", or "Kran" and "Kräne"."""
    text = loose_name(name)
    return re.sub("(?<=[a-z]{3})(?:e?s|e?n|e)$", "", folded(text)) if text.isalpha() else text


class Resources:
    """Those of --resources, and then each tool that it lacks, of which there is one."""

    def __init__(self, table: Table | None, settings: ImportSettings) -> None:
        self._settings, self._table = settings, table
        self._names: list[str] = []
        self._numbers: dict[str, int] = {}
        self._needed: set[int] = set()
        if table:
            self._rota = Rota(table, settings)
            self._of_rows = self._rota.read_names(self._listed)
        self._listed_count = len(self._names)

    def refuse_naming(self, machines: Names) -> None:
        if self._table:
            self._rota.refuse_naming(machines)

    def find(self, name: str) -> int | None:
        return self._numbers.get(loose_name(name), self._numbers.get(_key(name)))

    def _has(self, name: str) -> bool:
        return self.find(name) is not None

    def crews(self, timeline: Timeline, costs: Costs) -> tuple[list[Crew], tzinfo | None]:
        """The rows of --resources, and the zone that their table names."""
        return (self._rota.crews(self._of_rows, timeline, costs), self._rota.zone) if self._table else ([], None)

    def _listed(self, name: str) -> int:
        if is_missing(name):
            raise BadCell("is no name")
        if self.find(name) is None:
            self._numbers[loose_name(name)] = self._numbers[_key(name)] = len(self._names)
            self._names.append(name)
        return self._numbers.get(loose_name(name), self._numbers[_key(name)])

    def is_named_in(self, column: Column) -> bool:
        """By its header, over counts, or by its cells."""
        cells = sample(column.cells, 20)
        if self.heading(column) is not None:
            return all(is_number(cell) or is_compound_time(cell) or words.is_yes_or_no(cell) for cell in cells)
        return any(map(self._names_one, cells))

    def _names_one(self, cell: str) -> bool:
        parts = map(_NEED.fullmatch, _BETWEEN_NEEDS.split(with_plain_spaces(cell)))
        return any(self.find(name) is not None for name in (cell, *(part["name"] for part in parts if part)))

    def find_needs(self, roles: Roles, role: str, fits: Test) -> None:
        """Among the columns that are left, by their cells. Unless the header `fits` the role, the user must say."""
        table = roles.table
        for column in roles.rest if self._table else ():
            cells = [cell for cell in sample(column.cells) if not (_NOTHING.are(cell) or words.NO.are(cell))]
            if not (count := sum(map(self._names_one, cells))) or not is_text(column):
                continue
            header = parse_header(column.header, words.NEEDS)
            is_plain = not (header.is_negated or header.qualifiers or words.MADE_ON.within(column.header))
            said = f"{table.label}: the column {shown(column.name)} names resources"
            doubt = f"{said}; if it is the {shown(role)}, {table.giving(role, column)}"
            if count == len(cells) and is_plain and fits(column):
                log.warning("%s, so it is read as %s; if it is not, %s", said, shown(role), table.ignoring(column))
                roles.take(role, [column])
            elif 2 * count > len(cells):
                roles.faults.add(f"{doubt}, and if not, {table.ignoring(column)}")
            else:
                log.warning("%s", doubt)

    def heading(self, column: Column) -> int | None:
        """The one that its header names."""
        name = re.sub(r"\s*[(\[].*", "", column.header)
        plain = (words.NEEDS | words.QUANTITY).rest(name)
        return next((found for it in (name, plain) if it and (found := self.find(it)) is not None), None)

    def needs(self, table: Table, column: Column, timeline: Timeline | None) -> list[list[Need]]:
        """Each row's. With no `timeline`, a need has no length."""
        heading, mark = self.heading(column), table.decimal_mark(column, self._settings)
        lengths = Lengths(table, column, self._settings)

        def length(text: str | None, row: int) -> int | None:
            if text and timeline is None:
                raise BadCell("has a time, but what a changeover needs, it needs throughout")
            return timeline.length(lengths.read(text, least=1), table.place(row), text) if text and timeline else None

        def need(text: str, row: int) -> Need:
            if heading is not None and (words.is_yes(text) or is_number(text) or is_compound_time(text)):
                is_time = is_compound_time(text) or duration_evidence(Column(column.header, 0, [text]))
                amount = "" if is_time or not is_number(text) else text
                return Need(heading, read_amount(amount, mark), length(text if is_time else None, row))
            if (resource := self.find(text)) is not None:
                return Need(resource)
            parts = _NEED.fullmatch(text)
            if parts is None or (resource := self.find(parts["name"])) is None:
                raise BadCell(self._unknown(parts["name"] if parts else text))
            taken = read_amount(parts["amount"] or parts["after"], mark)
            return Need(resource, taken, length(parts["length"], row), "end" if parts["last"] else None)

        def read(cell: str, row: int) -> list[Need]:
            if is_missing(cell) or _NOTHING.are(cell) or words.NO.are(cell):
                return []
            texts = split_names(with_plain_spaces(cell), self._has, _BETWEEN_NEEDS)
            return [need(text, row) for text in texts]

        needs = table.read(column, "need", read)
        self._needed.update(need.resource for own in needs for need in own)
        return needs

    def _unknown(self, name: str) -> str:
        if self._table is None:
            return f"names {shown(name)}; say how many there are in a table for --resources, of name, count and hours"
        return f"names {shown(name)}, which --resources lacks; it has {listing(self._names[: self._listed_count], 12)}"

    def without_blanks(self, tools: Column) -> Column:
        """An export's 0 or False is no tool, unless it is listed, or the tools are numbered from 0."""
        kept = {"0"} if "1" in tools.cells else set()
        blanks = {
            it for it in set(tools.cells) - kept if (words.is_blank(it) or _NOTHING.are(it)) and self.find(it) is None
        }
        return replace(tools, cells=["" if cell in blanks else cell for cell in tools.cells])

    def tools(self, column: Column, rows: list[int]) -> list[list[Need]]:
        """Each row's. `rows` has that of each job: a tool that only one job has, and no table lists, is no limit."""
        names = [
            split_names(cell, self._has, _BETWEEN_TOOLS)
            for cell in ("" if is_missing(cell) else cell for cell in column.cells)
        ]
        seen: set[str] = set()
        for name in (name for row in rows for name in names[row]):
            if loose_name(name) in seen and self.find(name) is None:
                self._numbers[loose_name(name)] = len(self._names)
                self._names.append(name)
            seen.add(loose_name(name))
        needs = [[Need(found) for found in map(self.find, own) if found is not None] for own in names]
        self._needed.update(need.resource for own in needs for need in own)
        return needs

    def all(self, timeline: Timeline, costs: Costs) -> list[Resource]:
        """Once all needs are read."""
        listed = self._rota.resources(self._names, self._of_rows, timeline, costs) if self._table else []
        if self._table and (idle := [name for at, name in enumerate(self._names) if at not in self._needed]):
            advice = 'say what does under "needs" in the jobs, or under "changeover needs" in the machines'
            log.warning("%s: nothing needs %s; %s", self._table.label, listing(idle, 8), advice)
        return listed + [Resource(name, 1) for name in self._names[len(listed) :]]
