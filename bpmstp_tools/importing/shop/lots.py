"""A lot size cuts a row's quantity into jobs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.fields.limits import MAX_JOBS
from ...model.words.phrases import and_more
from ..cells.numbers import BadCell
from ..settings import ImportSettings
from ..tables.roles import Roles
from .cycles import read_counts, read_pieces


class Lot(NamedTuple):
    """What one job makes: so many `pieces`, if the table counts them, which are that `share` of its row's."""

    row: int
    pieces: Fraction | None = None
    share: Fraction | int = 1


def read_lots(roles: Roles, settings: ImportSettings) -> list[list[Lot]]:
    """Each row's. All are full but the last, and a row with no lot size is one lot. A row of no pieces has none."""
    table, column = roles.table, roles.get("lot size")
    if not (column or roles.get("cycle time")):
        return [[Lot(row)] for row in range(len(table.lines))]
    pieces, limits = read_pieces(roles, settings), read_counts(roles, column, "lot size", settings)
    if (
        count := sum(math.ceil(own / most) for own, most in zip(pieces, limits, strict=True) if own and most)
    ) > MAX_JOBS:
        raise InputError(f"{table.label}: the lot sizes make {count:,} jobs, over the limit of {MAX_JOBS:,}")

    if done := [row for row, own in enumerate(pieces) if own == 0]:
        log.warning("%s: a quantity of 0, so left out%s", table.place(done[0]), and_more(done))

    def cut(_: str, row: int) -> list[Lot]:
        whole, most = pieces[row], limits[row]
        if whole == 0:
            return []
        if most is None:
            return [Lot(row, whole)]
        if whole is None:
            raise BadCell("has no quantity beside it")
        full, rest = divmod(whole, most)
        return [Lot(row, most, most / whole)] * full + [Lot(row, rest, rest / whole)] * bool(rest)

    return table.read(column or roles.all("cycle time")[0], "lot size", cut)


def holding_pieces(earlier: Sequence[Lot], later: Sequence[Lot], at: int) -> slice:
    """Of two steps of one order: the `earlier` lots that have some of the pieces of the `later` one `at` that place."""
    first, full = at * later[0].share, Fraction(earlier[0].share)
    return slice(math.floor(first / full), math.ceil((first + later[at].share) / full))
