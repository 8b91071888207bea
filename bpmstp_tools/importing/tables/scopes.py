"""Which tables of an import a flag's value is for: those that it names first, as in downtime:status, or any."""

from ...model.errors import InputError, log
from ...model.words.phrases import listing, shown
from ..settings import flag_of, is_table_name, reaches
from .table import Table


def scoped(text: str, tables: dict[str, Table], flag: str) -> tuple[list[str], str]:
    """The tables that the value of a `flag` is for, and the rest of it."""
    scope, colon, rest = text.partition(":")
    scope = scope.lower()
    if not (colon and is_table_name(scope)) or any(table.named(text) for table in tables.values()):
        return list(tables), text
    return reached(scope, tables, f"{flag} {shown(text)}"), rest.strip()


def reached(scope: str, tables: dict[str, Table], what: str) -> list[str]:
    """With a plan or prices alone, `what` may be meant for a table that is not here. A plan comes and goes, too."""
    names = [name for name in tables if reaches(scope, name)]
    if not names and "machines" in tables and scope != "plan":
        log.warning("%s is not used, as --%s names no table", what, scope)
    return names


def before_fees(names: list[str]) -> list[str]:
    """Files of fees have headers like those of the prices, so a flag is for them only where it fits no other."""
    return [name for name in names if flag_of(name) != "add-price"] or names


def having(tables: dict[str, Table], names: list[str], header: str, flag: str) -> list[str]:
    """Those of the tables `names` that have this column."""
    found = [name for name in names if tables[name].named(header)]
    if names and not found and "prices" in tables:
        choices = listing(dict.fromkeys(column.name for name in names for column in tables[name].columns))
        raise InputError(f"{flag} {shown(header)} names no column; the columns are {choices}")
    return before_fees(found)


def first_of_a_kind(tables: dict[str, Table], names: list[str]) -> list[str]:
    """The first, and the other files of its kind, such as those of --add-downtime."""
    return [name for name in names if tables[name].kind == tables[names[0]].kind]
