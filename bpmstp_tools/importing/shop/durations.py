"""How long each job takes on each machine, in slots."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from ...model.errors import InputError, log
from ...model.fields.limits import MAX_SLOTS
from ...model.words.phrases import and_more, counted, shown
from ..cells import words
from ..cells.numbers import BadCell, is_missing
from ..faults import Faults
from ..settings import ImportSettings
from ..tables.roles import Roles
from ..tables.table import Column, Table
from .amounts import Length, Lengths, giving_unit
from .cycles import cycle_lengths, setup_lengths, units_of
from .eligible import read_eligible
from .lots import Lot
from .machines import Machines
from .timeline import Timeline

# `--slot-minutes auto` overstates the jobs by less than this share, if a slot of at least these minutes can.
_TOLERANCE, _SHORTEST_SLOT = Fraction(1, 100), 5
DURATION_ON, POWER_ON = "duration on ", "power on "
# A total in a table may be rounded by this share.
_ROUNDING = Fraction(1, 20)


def machine_columns(table: Table, machines: Machines) -> dict[str, Column]:
    """Those headed by a machine's name, perhaps after "duration on" or with a unit, under "on" and that name."""
    columns = [it for it in table.columns if machines.names or it.header.startswith(DURATION_ON)]
    whole = {column: column.header.removeprefix(DURATION_ON) for column in columns}
    names = {column: re.sub(r"\s*[(\[][^(\[]*$", "", text) for column, text in whole.items()}
    names |= {column: text for column, text in whole.items() if machines.finder.find(text)}
    return {f"on {name}": column for column, name in names.items() if name and machines.finder.find(name)}


def power_columns(table: Table, machines: Machines) -> dict[str, Column]:
    """Those headed "power on" and a machine's name, which is their role too."""
    headed = (column for column in table.columns if column.header.startswith(POWER_ON))
    return {it.header: it for it in headed if machines.finder.find(it.header.removeprefix(POWER_ON))}


class Durations:
    """For each lot, its length on the machines that can run it. The key None stands for all of them alike.

    `lots` are by row. Only a time that comes from a cycle time is shared among a row's lots.
    """

    def __init__(self, roles: Roles, machines: Machines, lots: list[list[Lot]], settings: ImportSettings) -> None:
        self._roles, self._machines, self.machine_count = roles, machines, len(machines.rates)
        self._is_slot_fitted = settings.slot_minutes == "auto"
        table, faults, rows = roles.table, Faults(), range(len(roles.table.lines))
        own: dict[int, list[Length | bool]] = {}
        usual: list[Length | None] = [None] * len(rows)
        made: list[Length | None] = [None] * len(rows)
        allowed: list[list[int] | None] = [None] * len(rows)
        self._own_columns = {role: it for role in machine_columns(table, machines) if (it := roles.get(role))}
        for role, column in self._own_columns.items():
            name = role.removeprefix("on ")
            with faults.gathered():
                own |= dict.fromkeys(machines.finder.find(name), self._own_lengths(column, name, settings))
        with faults.gathered():
            if amount := roles.get("duration"):
                # Most cells repeat others.
                length_of = lru_cache(maxsize=None, typed=True)(Lengths(table, amount, settings, role="duration").read)
                units = units_of(roles, amount)
                usual = table.read(
                    amount,
                    "duration",
                    lambda cell, row: (
                        length_of(cell, units[row], 1 if lots[row] else 0)
                        if cell or not (own or roles.get("cycle time"))
                        else None
                    ),
                )
            if roles.get("cycle time"):
                made = cycle_lengths(roles, settings)
        with faults.gathered():
            allowed = read_eligible(roles, machines.finder)
        with faults.gathered():
            setups = setup_lengths(roles, settings)
        faults.check()
        self._setups = [
            self._setup_to_add(row, setups[row], usual[row], made[row])
            if lots[row] and (setups[row] or made[row])
            else None
            for row in rows
        ]
        self._lots = [list(dict.fromkeys(of_row)) for of_row in lots]
        self.goes_by_pieces = [usual[row] is None and made[row] is not None for row in rows]
        self._lengths: dict[Lot, dict[int | None, Length]] = {}
        for row in rows:
            for lot in self._lots[row]:
                length = usual[row] or ((whole := made[row]) and whole._replace(value=whole.value * lot.share))
                self._lengths[lot] = self._of_row(length, allowed[row], {at: it[row] for at, it in own.items()})
                if setup := self._setups[row]:
                    self._lengths[lot] = {at: self._sum(row, it, setup) for at, it in self._lengths[lot].items()}
                if not any(it.value for it in self._lengths[lot].values()):
                    raise InputError(f"{table.place(row)}: no machine has a duration for this job")
        if whole_each := [
            row for row in rows if roles.get("lot size") and any(it.pieces for it in lots[row]) and usual[row]
        ]:
            log.warning(
                "%s: the quantity is pieces, and each lot of them takes the whole duration%s",
                *(table.place(whole_each[0]), and_more(whole_each)),
            )

    def power_columns(self) -> dict[int, Column]:
        """By machine."""
        columns = power_columns(self._roles.table, self._machines).items()
        return {at: it for role, it in columns for at in self._machines.finder.find(role.removeprefix(POWER_ON))}

    def _setup_to_add(self, row: int, setup: Length | None, usual: Length | None, made: Length | None) -> Length | None:
        """None if the `usual` duration includes it. Beside the time for the pieces, a duration must be their total."""
        table, column = self._roles.table, self._roles.get("duration")
        if not (usual and column):
            return setup
        is_total = words.TOTAL.within(column.header)
        if made and usual.unit and made.unit:
            whole, run = usual.value * usual.unit, made.value * made.unit
            misfit, without_setup = abs(whole - run - (setup.value if setup else 0)), abs(whole - run)
            if min(misfit, without_setup) <= _ROUNDING * whole:
                return setup if without_setup < misfit else None
        if made and not (is_total or table.chosen("duration")):
            raise InputError(
                f"{table.place(row)}: {shown(column.name)} is not the quantity times the time per unit; "
                f"if it comes on top of that, {table.giving('setup time', column)}, "
                f"and if it is the whole time, {table.giving('duration', column)}"
            )
        return None if made or is_total else setup

    def _sum(self, row: int, length: Length, setup: Length) -> Length:
        if not length.unit:
            advice = 'add a unit to it or to the header, as in "duration (h)"'
            raise InputError(f"{self._roles.table.place(row)}: the set-up cannot be added to a time in slots; {advice}")
        return Length(length.value * length.unit + setup.value, setup.unit)

    def _own_lengths(self, column: Column, name: str, settings: ImportSettings) -> list[Length | bool]:
        """A tick means the job's usual duration, and an empty cell that it cannot run there."""
        amount, unit = self._roles.get("duration"), column.header.removeprefix(DURATION_ON).removeprefix(name)
        lengths = Lengths(self._roles.table, column, settings, unit or (amount.header if amount else ""))
        is_ticks = amount is not None and set(column.cells) <= {"", "0", "1"}

        def read(cell: str, _: int) -> Length | bool:
            if is_missing(cell) or words.NO.are(cell):
                return False
            return (words.YES.are(cell) and (is_ticks or cell != "1")) or cell in "✓✔" or lengths.read(cell, least=1)

        return self._roles.table.read(column, f"duration on {shown(name)}", read)

    def _of_row(
        self, usual: Length | None, allowed: list[int] | None, own: dict[int, Length | bool]
    ) -> dict[int | None, Length]:
        speeds = self._machines.speeds
        if usual and not any(own.values()) and len(own) == len(speeds):
            own = {}
        if usual and allowed is None and not own and speeds.count(speeds[0]) == len(speeds):
            return {None: usual._replace(value=usual.value / speeds[0])}
        found: dict[int | None, Length] = {}
        for machine in range(len(speeds)) if allowed is None else allowed:
            if isinstance(length := own.get(machine, True), Length):
                found[machine] = length
            elif length and usual:
                found[machine] = usual._replace(value=usual.value / speeds[machine])
        return found

    def in_slots(self, slot_minutes: int | None, lots: list[Lot]) -> dict[Lot, dict[int | None, Fraction]]:
        """For each lot, still to be rounded up. `lots` has that of each job, for the notice on that."""
        table = self._roles.table
        column = self._roles.get("duration") or self._roles.get("cycle time") or next(iter(self._own_columns.values()))

        exact: dict[Lot, dict[int | None, Fraction]] = {}

        def read(_: str, row: int) -> None:
            for lot in self._lots[row]:
                exact[lot] = {machine: length.slots(slot_minutes) for machine, length in self._lengths[lot].items()}
                if max(exact[lot].values()) > MAX_SLOTS:
                    raise BadCell(f"is over the limit of {MAX_SLOTS:,} slots")

        table.read(column, "duration", read)
        if rounded := [lot for lot, own in exact.items() if any(it.denominator > 1 for it in own.values())]:
            first = next(math.ceil(it) for it in exact[rounded[0]].values() if it.denominator > 1)
            what = shown(column.cells[rounded[0].row] or "the duration")
            what = "the duration" if column is self._roles.get("cycle time") else what
            what += " with its set-up" * bool(self._setups[rounded[0].row])
            log.warning(
                "%s: %s is rounded up to %s%s%s; the jobs' time, energy and cost are overstated by %.3g %%%s",
                *(table.place(rounded[0].row), what, counted(first, "slot")),
                *(f" of {slot_minutes} min" if slot_minutes else "", and_more(rounded)),
                100 * self._overstatement(slot_minutes, lots),
                "" if self._is_slot_fitted else ", which --slot-minutes auto lessens",
            )
        return exact

    def question_bare_numbers(self, timeline: Timeline) -> None:
        """They count slots, though an export may well mean minutes."""
        table, amount, minutes = self._roles.table, self._roles.get("duration"), timeline.slot_minutes
        bare = [lot for lot, own in self._lengths.items() if any(it.unit is None for it in own.values())]
        if not bare or minutes is None or (minutes == 60 and len(bare) == len(self._lengths) and not timeline.calendar):
            return
        column = amount or self._roles.get("cycle time") or next(iter(self._own_columns.values()))
        advice = giving_unit(table, "duration", column) if amount else f'for hours, head it "{column.header} (h)"'
        too_long = [
            lot for lot in bare if min(it.slots(minutes) for it in self._lengths[lot].values()) > timeline.slots
        ]
        row = (too_long or bare)[0].row
        said = f"{table.place(row)}: {shown(column.cells[row])} has no unit, so it counts slots of {minutes} min"
        # Prices for less than a day are a trial, in which any job may be too long.
        is_real_period = timeline.calendar and timeline.slots * minutes >= 24 * 60
        if too_long and is_real_period and not self._roles.get("drop cost"):
            raise InputError(f"{said}, and the prices have only {timeline.slots:,}; {advice}")
        log.warning("%s; %s", said, advice)

    def fitting_slot(self, minutes: int, slots: int, lots: list[Lot]) -> int:
        """The longest that divides one of `minutes` and overstates little enough; failing that, the least.

        Durations that count slots are in the prices' own.
        """
        if any(not length.unit for length in self._each(lots)):
            return minutes
        lengths = [it for it in range(minutes, _SHORTEST_SLOT - 1, -1) if not minutes % it]
        lengths = [it for it in lengths if slots * minutes // it <= MAX_SLOTS] or [minutes]
        shares = {length: self._overstatement(length, lots) for length in lengths}
        return next((it for it in lengths if shares[it] < _TOLERANCE), min(lengths, key=shares.__getitem__))

    def _each(self, lots: list[Lot]) -> Iterator[Length]:
        return (length for lot in set(lots) for length in self._lengths[lot].values())

    def _overstatement(self, slot_minutes: int | None, lots: list[Lot]) -> float:
        """A job counts with the mean over its machines."""
        true = rounded = 0.0
        for lot, copies in Counter(lots).items():
            exact = [length.slots(slot_minutes) for length in self._lengths[lot].values()]
            true += copies * float(sum(exact)) / len(exact)
            rounded += copies * sum(map(math.ceil, exact)) / len(exact)
        return rounded / true - 1
