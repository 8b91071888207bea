"""What each job takes and draws on each machine: its duration, its rate and its modes."""

import math
from fractions import Fraction
from typing import Any

from ...model.bare import slot_length
from ...model.constraints import Mode
from ...model.errors import log
from ...model.fields.series import Series
from ...model.words.phrases import and_more, shown
from ..cells.measures import energy_unit, power_unit
from ..cells.words import folded
from ..settings import ImportSettings
from ..tables.roles import Roles
from .amounts import read_powers
from .cycles import PER_PIECE
from .durations import Durations
from .kinds import cell_units
from .lots import Lot
from .profiles import Phase, read_profiles, slot_means

# A rate that comes from a division has this many digits, so that costs still compare exactly.
_RATE_DIGITS = 7


def read_work(
    roles: Roles,
    durations: dict[Lot, dict[int | None, Fraction]],
    lengths: Durations,
    slot_minutes: int | None,
    settings: ImportSettings,
) -> dict[str, dict[Lot, Any]]:
    """An energy or a profile is spread over the job's slots, so that rounding does not overstate it.

    A row's lots share its energy where they share its time, as their `lengths` say.
    """
    table, hours = roles.table, slot_length(slot_minutes) / 60
    powers, energies = (_read_amounts(roles, role, settings) for role in ("power", "energy"))
    profiles: list[list[Phase]] = [[] for _ in table.lines]
    if column := roles.get("profile"):
        profiles = read_profiles(table, column, slot_minutes, settings)
    is_per_piece = any(PER_PIECE.within(column.header) for column in roles.all("energy"))
    by_machine = {at: read_profiles(table, it, slot_minutes, settings) for at, it in lengths.power_columns().items()}

    def rate(lot: Lot, duration: Fraction, machine: int | None = None) -> Series | None:
        row = lot.row
        if machine in by_machine and (phases := by_machine[machine][row]):
            return slot_means(phases, duration) if len(phases) > 1 else float(phases[0].power)
        if profiles[row]:
            return slot_means(profiles[row], duration)
        if (energy := energies[row]) is not None:
            energy *= float((lot.pieces or 1) if is_per_piece else lot.share if lengths.goes_by_pieces[row] else 1)
            return float(f"{energy / (math.ceil(duration) * hours):.{_RATE_DIGITS}g}")
        return powers[row]

    found: dict[str, dict[Lot, Any]] = {"durations": {}, "job_rates": {}, "modes": {}}
    for lot, exact in durations.items():
        least = min(exact.values())
        slots, usual_rate = math.ceil(least), rate(lot, least)
        if None in exact and any(own[lot.row] for own in by_machine.values()):
            exact = dict.fromkeys(range(lengths.machine_count), least)
        modes = [
            Mode(machine, _unless(math.ceil(own), slots), _unless(rate(lot, own, machine), usual_rate))
            for machine, own in exact.items()
            if machine is not None
        ]
        for key, value in zip(found, (slots, usual_rate, modes or None), strict=True):
            found[key][lot] = value

    rows = range(len(table.lines))
    for some, notice in (
        (
            [row for row in rows if None not in (powers[row], energies[row])],
            "has a power and an energy, and the energy counts",
        ),
        (
            [row for row in rows if profiles[row] and (powers[row] or energies[row])],
            "has a profile, which counts in place of its power or energy",
        ),
        (
            [lot.row for lot, exact in durations.items() if _misfits(profiles[lot.row], exact)],
            "its profile does not last as long as the job, whose duration counts",
        ),
    ):
        if some:
            log.warning("%s: %s%s", table.place(some[0]), notice, and_more(some))
    return found


def _unless(value: Any, usual: object) -> Any:
    return None if value == usual else value


def _read_amounts(roles: Roles, role: str, settings: ImportSettings) -> list[float | None]:
    if (column := roles.get(role)) is None:
        return [None] * len(roles.table.lines)
    table, (unit, other) = roles.table, ("kW", "energy") if role == "power" else ("kWh", "power")
    texts = column.header, *cell_units(column), *table.notes
    has_unit = any(power_unit(text, whole=False) or energy_unit(text, whole=False) for text in texts)
    if not (has_unit or table.chosen(role) or folded(column.header) == role):
        notice = f"has no unit, so it is read as {unit}; if it is the {other}, {table.giving(other, column)}"
        log.warning("%s: the column %s %s", table.label, shown(column.name), notice)
    return read_powers(table, column, role, settings)


def _misfits(phases: list[Phase], durations: dict[int | None, Fraction]) -> bool:
    timed = sum(phase.slots or 0 for phase in phases)
    if phases and phases[-1].slots is None:
        return timed >= max(durations.values())
    return bool(phases) and timed not in durations.values()
