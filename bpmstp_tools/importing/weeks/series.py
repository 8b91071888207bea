"""What becomes of a dated series beside the prices, such as solar power, that does not cover every week."""

from collections.abc import Mapping
from typing import NamedTuple

from ...model.errors import InputError, log
from ..faults import UncoveredError
from ..meter.loads import has_dated_caps
from ..meter.site_series import FILLED_BY_TYPICAL, earlier, read_site_series, site_tables
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..shop.timeline import Timeline
from ..tables.table import Table
from .notices import held_back
from .periods import Week, named


class Fit(NamedTuple):
    """The names of the tables that are `moved` with the period, and the weeks that are `lacking` in some other."""

    moved: set[str]
    lacking: set[Week]


def fit_series(tables: dict[str, Table], tariffs: Mapping[Week, Tariff], settings: ImportSettings) -> Fit:
    """A series moves if it covers the period of --from and --to, and none of the other weeks. Else it stays."""
    fit, others = Fit(set(), set()), [week for week in tariffs if week.days != 0]
    first, first_tariff = next(iter(tariffs.items()))
    for flag, table in site_tables(tables):
        gaps = {week: gap for week, tariff in tariffs.items() if (gap := _gap(flag, table, tariff, settings))}
        if not gaps:
            continue
        can_move = first.days is not None and all(week in gaps for week in others)
        if can_move and not _gap(flag, table, earlier(first_tariff, first.days or 0), settings):
            fit.moved.add(table.name)
            _notice_move(table)
        elif flag == "cap":
            log.warning("%s: its rows keep their dates, so there is no cap in %s", table.label, named(list(gaps)))
        elif len(gaps) == len(tariffs):
            raise InputError(f"--each-week: --{flag} covers none of the weeks, nor --from to --to: {gaps[first]}")
        else:
            fit.lacking.update(gaps)
            cure = "; to let its other dates stand in, add --typical"
            can_fill = flag in FILLED_BY_TYPICAL and not settings.typical
            log.warning(
                "%s: does not cover %s, which --each-week skips%s", table.label, named(list(gaps)), cure * can_fill
            )
    return fit


def _gap(flag: str, table: Table, tariff: Tariff, settings: ImportSettings) -> str | None:
    """Why the table does not cover the slots of the `tariff`. Dated caps cover those in which any of them falls."""
    with held_back():
        try:
            values = read_site_series(flag, table, tariff, Timeline(tariff, settings), settings)
        except UncoveredError as error:
            return str(error)
        return "has no cap" if set(values) == {None} and has_dated_caps(table, settings) else None


def _notice_move(table: Table) -> None:
    sun = ", whatever the season; for each week's own sun, give a whole year, with --typical if it is another"
    log.warning(
        "%s: covers the period of --from and --to and no other week, so every week has its values%s",
        *(table.label, sun * (table.name == "solar")),
    )
