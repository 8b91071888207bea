"""--column and its short forms: the roles that the user gives to columns and to formulas."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.words.phrases import joined, listing, shown
from ..cells.words import same_name
from ..settings import ImportSettings, role_and_unit
from .arithmetic import HEADER
from .formulas import is_formula, parsed, with_formula, with_unit
from .roles import Role
from .scopes import before_fees, having, scoped
from .table import VALUE_ROLES, Column, Table, quoted

_MOST_GUESSES, _MOST_LISTED = 3, 15


class _Given(NamedTuple):
    """What one flag says of one table: that `value`, a column or a formula, has the `role`, perhaps in a `unit`."""

    flag: str
    role: Role
    unit: str
    value: str


class GivenRoles:
    """`roles` are those that each of the `tables` can have. A formula may use the columns that only `whole` has."""

    def __init__(
        self,
        tables: dict[str, Table],
        whole: dict[str, Table],
        roles: Mapping[str, tuple[Role, ...]],
        settings: ImportSettings,
    ) -> None:
        self._tables, self._whole, self._roles, self._settings = tables, whole, roles, settings

    def applied(self) -> dict[str, Table]:
        settings = self._settings
        short_forms = {
            "prices:price": settings.price_column,
            "prices:time": settings.time_column,
            "jobs:duration": settings.duration_column,
            "machines:power": settings.power_column,
            **{f"{name}:time": own for name in self._tables if (own := settings.of_series(name).time_column)},
        }
        flags = [(f"--{role.partition(':')[2]}-column", role, header) for role, header in short_forms.items() if header]
        given: dict[str, list[_Given]] = {name: [] for name in self._tables}
        for flag, target, value in flags + [("--column", *pair) for pair in settings.columns]:
            for name, role in self._meant(flag, target, value).items():
                given[name].append(_Given(flag, role, role_and_unit(target)[1], value))
        return {name: self._with_roles(name, own) for name, own in given.items()}

    def _meant(self, flag: str, target: str, value: str) -> dict[str, Role]:
        """By table. A role that several tables have goes to those with just that header, or the formula's headers."""
        tables, text = self._tables, role_and_unit(target)[0]
        names, wanted = scoped(text, tables, flag)
        roles = {name: role for name in names for role in self._roles[name] if _is_called(role, wanted)}
        if names and not roles and "machines" in tables:
            raise InputError(f"--column: {self._no_role(wanted, value, names)}")
        may_be_absent = "machines" not in tables and wanted == text
        if len(roles) == 1 and not may_be_absent:
            return roles
        plain = [name for name in roles if not is_formula(value, self._whole[name])]
        is_one_term = HEADER.fullmatch(value) and any(tables[it].named(value) for it in roles if it not in plain)
        if roles and (is_one_term or not plain):
            return {name: roles[name] for name in self._having_all(list(roles), target, value)}
        first = before_fees(plain)
        if len(first) == 1 and tables[first[0]].matching(value) and not may_be_absent:
            return {first[0]: roles[first[0]]}
        return {name: roles[name] for name in having(tables, plain, value, flag)}

    def _having_all(self, names: list[str], target: str, formula: str) -> list[str]:
        """Those of the tables `names` that have all the columns of the formula."""
        headers, tables = parsed(formula).headers, self._whole
        found = before_fees([name for name in names if all(map(tables[name].named, headers))])
        if len(found) > 1 and not headers:
            scopes = joined([quoted(f"{name}:{target}={formula}") for name in found], "or")
            raise InputError(f"--column {shown(target)} fits several tables; write {scopes}")
        if found or "prices" not in tables:
            return found
        # A table that has the first one goes on to name the one that it lacks.
        return having(tables, names, headers[0], "--column: in the formula,")[:1]

    def _no_role(self, wanted: str, value: str, names: list[str]) -> str:
        """The roles that it may stand for, or else those of the one table that is meant."""
        if ":" in wanted:
            return f"{shown(wanted.partition(':')[0])} is none of the tables: {', '.join(names)}"
        if any(_is_called(role, value) for name in names for role in self._roles[name]) and any(
            self._tables[name].named(wanted) for name in names
        ):
            return f"{shown(wanted)} is no role; the role comes first, as in {quoted(f'{value}={wanted}')}"
        holding = (name for name in names if self._tables[name].named(value) or self._has_term(name, value))
        meant = next(holding, None) or ("jobs" if "jobs" in names else names[0])
        roles = self._roles[meant]
        every = list(dict.fromkeys(role.name for role in roles))
        guesses = get_close_matches(wanted.lower(), every, _MOST_GUESSES, 0.75)
        guesses = guesses or [role.name for role in roles if role.words.are(wanted)]
        if 0 < len(guesses) <= _MOST_GUESSES:
            return f"{shown(wanted)} is no role; did you mean {joined(list(map(shown, guesses)), 'or')}?"
        if len(every) > _MOST_LISTED:
            log.info("the roles of --%s: %s", meant, ", ".join(every))
            return f"{shown(wanted)} is no role; add -v to list the {len(every)} of --{meant}, such as {every[0]}"
        return f"{shown(wanted)} is no role; those of --{meant} are {', '.join(every)}"

    def _has_term(self, name: str, formula: str) -> bool:
        return any(f"[{column.name}]" in formula for column in self._whole[name].columns)

    def _with_roles(self, name: str, given: list[_Given]) -> Table:
        table, whole = self._tables[name], self._whole[name]
        columns = {it.value: table.pick(it.value, it.flag) for it in given if not is_formula(it.value, whole)}
        given = _one_for_each_role(table, given, columns)
        table = replace(table, given=_plain_roles(table, given, columns))
        own = self._settings if name == "prices" else self._settings.of_series(name)
        for it in given:
            usual = (own.unit or "") if it.role.name in VALUE_ROLES else ""
            if usual and it.unit and not same_name(usual, it.unit):
                raise InputError(f"{table.label}: --unit says {shown(usual)}, and --column {shown(it.unit)}; give one")
            if it.value not in columns:
                table = with_formula(table, it.role.name, it.unit or usual, it.value, whole, self._settings)
            elif it.unit:
                _refuse_bare_number(table, it)
                table = with_unit(table, it.role.name, it.unit, columns[it.value])
        return table


def _is_called(role: Role, name: str) -> bool:
    return same_name(role.name.replace("-", ""), name.replace("-", ""))


def _one_for_each_role(table: Table, given: list[_Given], columns: dict[str, Column]) -> list[_Given]:
    """A meter's registers become the formula of their sum. Any other role has several only if it reads them all."""
    found: list[_Given] = []
    for role in dict.fromkeys(it.role for it in given):
        distinct = {columns.get(it.value) or it.value: it for it in given if it.role is role}
        own = list(distinct.values())
        is_amount = role.name in VALUE_ROLES
        if len(own) == 1 or ((role.takes_many or role.is_moment or role.opposite) and not is_amount):
            found += own
            continue
        terms = " + ".join(table.term(it) if isinstance(it, Column) else f"({it})" for it in distinct)
        units = {it.unit for it in own}
        if table.kind in ("base-load", "solar") and is_amount and len(units) == 1:
            found.append(own[0]._replace(value=terms))
            continue
        formula = table.computing(role.name, own[0].unit, terms.replace("{", "{{").replace("}", "}}"))
        advice = f" or, for their sum, in their place {formula}" * (
            len(units) == 1 and (is_amount or not role.is_label)
        )
        raise InputError(
            f"{table.label}: several columns are given as the {role.name}: {listing(it.value for it in own)}; "
            f"keep one{advice}"
        )
    return sorted(found, key=lambda it: given.index(it) if it in given else len(given))


def _plain_roles(table: Table, given: list[_Given], columns: dict[str, Column]) -> dict[int, str]:
    """By position, for the columns that stay as they are."""
    roles: dict[int, str] = {}
    for it in given:
        if (column := columns.get(it.value)) and not it.unit:
            if earlier := roles.get(column.position):
                log.warning(
                    "%s: %s is given two roles, and is only the %s; for the %s too, %s",
                    *(table.label, shown(column.name), it.role.name, earlier),
                    table.computing(earlier, "", "{}", column),
                )
            roles[column.position] = it.role.name
    return roles


def _refuse_bare_number(table: Table, given: _Given) -> None:
    if given.value.isdecimal() and not table.named(given.value):
        raise InputError(
            f"{table.label}: the {given.role.name} {shown(given.value)} could be a column or a number; "
            f"write [column {given.value}] or {given.value}.0"
        )
