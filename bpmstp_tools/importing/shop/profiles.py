"""Load profiles, such as "180 kW for 2 h, then 70 kW"."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from ...model.fields.series import shortest
from ..cells import words
from ..cells.measures import power_unit
from ..cells.numbers import BadCell, is_missing, parse_number, with_plain_spaces
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Role
from ..tables.table import Column, Table
from .amounts import Lengths

_PROFILE = Words("*profile *profil perfil profilo *profiel curve *kurve *verlauf lastgang")
_THEN = r"(?:and |und )?(?:then|after that|afterwards|dann|danach|anschlie(?:ß|ss)end|puis|ensuite|luego|poi|daarna)"
_BETWEEN_PHASES = re.compile(rf"\s*(?:(?:[;|+\n→]|->|(?<![0-9]),|,(?![0-9]))\s*(?:{_THEN}\b)?|\b{_THEN}\b)\s*", re.I)
_POWER = re.compile(r"(?<![0-9.,:])([0-9][0-9.,]*) ?([kM]?W)\b", re.IGNORECASE)
_FILLER = re.compile(
    r"(?i)\b(?:for|at|the|first|rest|remainder|für|fuer|bei|mit|lang|pendant|à|durante|voor|x)\b|[@×()/]|:(?![0-9])"
)
# A slot's mean has so many decimals.
_DECIMALS = 4


class Phase(NamedTuple):
    """So many kW for so many `slots`, which are not rounded. The last lasts to the job's end."""

    power: Fraction
    slots: Fraction | None


def _is_profile(column: Column) -> bool:
    """A column "profile" may also name a section or a recipe."""
    cells = list(map(with_plain_spaces, sample(column.cells, 20)))
    if any(len(_POWER.findall(cell)) > 1 for cell in cells):
        return (_PROFILE | words.POWER).within(column.header)
    is_of_power = words.POWER.within(column.header) or any(map(_POWER.search, cells))
    return _PROFILE.within(column.header) and is_of_power


PROFILE = Role("profile", _PROFILE | words.POWER, _is_profile)


def read_profiles(
    table: Table, column: Column, slot_minutes: int | None, settings: ImportSettings
) -> list[list[Phase]]:
    """Each row's phases, if it has any."""
    lengths, mark = Lengths(table, column, settings, ""), table.decimal_mark(column, settings)
    problem = 'is not like "180 kW for 2 h, then 70 kW"'

    def phase(text: str) -> Phase:
        if (size := power_unit(column.header, whole=False)) and re.fullmatch("[0-9.,]+", text):
            return Phase(Fraction(parse_number(text, mark).value) * size, None)
        if len(powers := _POWER.findall(text)) != 1:
            raise BadCell(problem)
        power = Fraction(parse_number(powers[0][0], mark).value) * (power_unit(powers[0][1]) or 1)
        if not (rest := " ".join(_FILLER.sub(" ", _POWER.sub(" ", text)).split())):
            return Phase(power, None)
        try:
            length = lengths.read(rest, least=1)
        except BadCell:
            raise BadCell(problem) from None
        return Phase(power, length.stated(slot_minutes))

    def read(cell: str, _: int) -> list[Phase]:
        texts = [] if is_missing(cell) else _BETWEEN_PHASES.split(with_plain_spaces(cell))
        phases = [phase(text) for text in texts if text]
        if any(it.slots is None for it in phases[:-1]):
            raise BadCell(f"{problem}: each power but the last needs its time")
        return phases

    return table.read(column, "profile", read)


def slot_means(phases: list[Phase], duration: Fraction) -> float | tuple[float, ...]:
    """The rate in each worked slot of a job of that many slots. The last slot may be only partly worked."""
    energies, begin = [Fraction(0)] * math.ceil(duration), Fraction(0)
    for at, phase in enumerate(phases, 1):
        end = duration if phase.slots is None or at == len(phases) else min(begin + phase.slots, duration)
        for slot in range(math.floor(begin), math.ceil(end)):
            energies[slot] += phase.power * (min(end, Fraction(slot + 1)) - max(begin, Fraction(slot)))
        begin = end
    rates: float | tuple[float, ...] = shortest([round(float(energy), _DECIMALS) for energy in energies])
    return rates
