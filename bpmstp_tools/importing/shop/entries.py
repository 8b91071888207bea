"""The rows of a table of jobs or machines as named things: quantities become copies."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from functools import cached_property

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.numbers import BadCell, is_missing, parse_number
from ..settings import ImportSettings
from ..tables.roles import Roles
from ..tables.table import Column, Table
from .kinds import Kind

# A larger quantity is more often the pieces in one order, whatever it is called.
_MANY_COPIES = 20
BETWEEN_LISTED = "; "
_BETWEEN_NAMES = re.compile(r"\s*[,;/|+&\n]\s*|\s+(?:or|and|oder|und|ou|et|o|y)\s+", re.IGNORECASE)


def copies(
    roles: Roles,
    kind: Kind,
    settings: ImportSettings,
    names: list[str] | None = None,
    counts: list[int] | None = None,
    but: Container[int] = (),
) -> tuple[list[int], list[str] | None]:
    """The row of each thing, and its name if the rows have `names` or a column of them. Namesakes are numbered.

    `counts` are how many things each row is, where its quantity does not say that. The rows `but` are none.
    """
    table, name = roles.table, roles.get("name")
    names, quantity = names or (name.cells if name else None), None if counts else roles.get("quantity")
    counts = counts or (_quantities(table, quantity, kind, settings) if quantity else [1] * len(table.lines))
    counts = [0 if row in but else count for row, count in enumerate(counts)]
    if not 0 < sum(counts) <= kind.most:
        advice = f"; if {shown(quantity.name)} does not count them, {table.ignoring(quantity)}" if quantity else ""
        raise InputError(f"{table.label}: {sum(counts):,} {kind.thing}s; there must be 1 to {kind.most:,}{advice}")
    rows = [row for row, count in enumerate(counts) for _ in range(count)]
    if names is None:
        return rows, None
    # A colour code is not part of a name. An accent is one character, however the system stored it.
    cleaned = (unicodedata.normalize("NFC", re.sub(r"\x1b\[[0-9;]*m", "", cell)) for cell in names)
    row_names = [own or f"{kind.thing} on line {line}" for own, line in zip(cleaned, table.lines, strict=True)]
    if sum(len(row_names[row]) for row in rows) > 200 * kind.most:
        raise InputError(f"{table.label}: the names are over the limit of {200 * kind.most:,} characters in all")
    return rows, numbered([row_names[row] for row in rows])


def _quantities(table: Table, column: Column, kind: Kind, settings: ImportSettings) -> list[int]:
    mark = table.decimal_mark(column, settings)

    def count(cell: str, _: int) -> int:
        value, unit = parse_number(cell.lstrip("x×"), mark) if cell else (Fraction(1), "")
        if value < 0 or value != int(value) or not (unit in ("", "x") or words.QUANTITY.are(unit)):
            raise BadCell("is not a count")
        return int(value)

    counts = table.read(column, "quantity", count)
    is_plain = table.chosen("quantity") or words.RUNS.within(column.header)
    for rows, notice in (
        ([row for row, cell in enumerate(column.cells) if is_missing(cell)], "no quantity, so 1"),
        ([row for row, count in enumerate(counts) if not count], "a quantity of 0, so left out"),
        (
            [row for row, count in enumerate(counts) if count > (_MANY_COPIES if is_plain else kind.usual_copies)],
            f"each of the quantity is scheduled apart; if not meant, {table.ignoring(column)}",
        ),
    ):
        if rows:
            log.warning("%s: %s%s", table.place(rows[0]), notice, and_more(rows))
    return counts


def numbered(names: list[str]) -> list[str]:
    totals = Counter(names)
    latest: Counter[str] = Counter()
    unique = []
    for name in names:
        own = name
        while totals[name] > 1 and own in totals:
            latest[name] += 1
            own = f"{name} #{latest[name]}"
        unique.append(own)
    return unique


class Names:
    """Finds jobs or machines by name, as a person types it or a spreadsheet saves it. A name stands for its copies.

    `labels` are other columns, such as an ID or a group, with a cell for each thing. `hints` has, by loose name, the
    advice that would make an unknown name known.
    """

    def __init__(self, names: Sequence[str] | None, count: int, labels: Sequence[Sequence[str]] = ()) -> None:
        self.all = list(names or map(str, range(count)))
        self.are_named = bool(names)
        self.hints: dict[str, str] = {}
        self._labelled: dict[str, set[frozenset[int]]] = defaultdict(set)
        for cells in labels:
            members = defaultdict(set)
            for index, cell in enumerate(cells):
                for label in [] if is_missing(cell) else [cell, *re.split("[,;|]", cell)]:
                    members[loose_name(label)].add(index)
            for label, own in members.items():
                self._labelled[label].add(frozenset(own))

    @cached_property
    def _found(self) -> list[dict[str, list[int]]]:
        """By the exact name, by the loose one, and by that without a copy's number."""
        found: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
        for index, name in enumerate(self.all):
            keys = name, loose_name(name), loose_name(re.sub(r" #\d+$", "", name))
            for own, key in zip(found, keys, strict=True):
                own[key].append(index)
        return found

    def hint(self, name: str) -> str:
        """The end of an error on an unknown name, or ""."""
        return self.hints.get(loose_name(name), "")

    def members(self, cell: str) -> list[int]:
        """Those of that name, or else with that label. A label that two columns give to different ones finds none."""
        groups = self._labelled.get(loose_name(cell), ()) if cell else ()
        return self.find(cell) or (sorted(*groups) if len(groups) == 1 else [])

    def listed(self, cell: str) -> list[int]:
        """The members of each name in a list, or none if one of the names is not known."""
        found = list(map(self.members, self.split(cell)))
        return sorted(set().union(*found)) if all(found) else []

    def split(self, cell: str) -> list[str]:
        """The names in a list. Spaces part them only where each part is a name."""
        names = split_names(cell, self.members)
        are_lists = [not self.members(name) and all(map(self.members, name.split())) for name in names]
        return [
            it for name, is_list in zip(names, are_lists, strict=True) for it in (name.split() if is_list else [name])
        ]

    def find(self, cell: str) -> list[int]:
        exact, loose, copies = self._found
        for found, key in (
            (exact, unmarked(cell)),
            (exact, cell),
            (loose, loose_name(cell)),
            (copies, loose_name(cell)),
        ):
            if key in found:
                return found[key]
        return []


def split_names(cell: str, is_name: Callable[[str], object], between: re.Pattern[str] = _BETWEEN_NAMES) -> list[str]:
    """Those in a list. Between semicolons, a name stays whole even if it has a comma or an "and"."""
    parts = [cell] if is_name(cell) else map(str.strip, cell.split(BETWEEN_LISTED.strip()))
    return [name for part in parts for name in ([part] if is_name(part) else between.split(part)) if name]


def unmarked(cell: str) -> str:
    """Without the apostrophes that our CSV puts before whatever a spreadsheet could run as a formula."""
    return re.sub(r"""(^|[;\n])'(?=[\s"']*[=+\-@＝＋－＠])""", r"\1", cell)


def loose_name(name: str) -> str:
    """Without the apostrophe that marks text, letter case, spaces, control characters or the zeros round a number."""
    name = re.sub(r"(^|[;\n])'+", r"\1", unicodedata.normalize("NFKC", name))
    name = re.sub(r"\\x[0-9a-f]{2}|\\u[0-9a-f]{4}|\\[nrt]", "", name)
    name = "".join(char for char in name.casefold() if char.isprintable() and char not in " _")
    return str(Fraction(name.replace(",", "."))) if re.fullmatch(r"[0-9]{1,15}(?:[.,][0-9]{1,15})?", name) else name
