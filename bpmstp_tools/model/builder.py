"""Builds an Instance from named machines, jobs and resources. It only numbers them: the Instance checks the values."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from typing import Any, Literal

from numpy.typing import ArrayLike

from .errors import InputError, log
from .fields.scalars import Amount, text
from .instance import Instance
from .words.phrases import shown

Kind = Literal["job", "machine", "resource"]
# One number, or one for each slot, of which the last holds from there on.
Series = Amount | ArrayLike
Spans = Sequence[Sequence[int]]
Entries = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Handle:
    """A job, a machine or a resource of a Model: that is its `kind`. It has a `name`, and an `index` in the Instance.

    It serves as that index, so `schedule.start[job]` is the job's start.
    """

    kind: Kind
    name: str
    index: int

    def __index__(self) -> int:
        return self.index


# A handle, or its name.
Named = Handle | str


class Model:
    """Builds an Instance piece by piece. Wherever a method takes a job, a machine or a resource, its name serves too.

    Times are in slots, and the arguments mean what the keys of those names do in bpm-records(5): `prices`, `name`,
    `start`, `timezone`, `slot_minutes`, `cost_factor`, `currency`, `base_load`, `solar`, `sell_prices`, `cap` and
    `estimated_from`. `extra` holds keys of your own.
    """

    def __init__(
        self,
        prices: ArrayLike,
        name: str = "",
        *,
        start: str | datetime | None = None,
        timezone: str | None = None,
        slot_minutes: Amount | None = None,
        cost_factor: Amount = 1,
        currency: str | None = None,
        base_load: Series | None = None,
        solar: Series | None = None,
        sell_prices: Series | None = None,
        cap: Series | None = None,
        estimated_from: int | None = None,
        extra: Mapping[str, Any] | None = None,
    ) -> None:
        self._site: Entries = {
            "prices": prices,
            "name": name,
            "start": start.isoformat() if isinstance(start, datetime) else start,
            "timezone": timezone,
            "slot_minutes": slot_minutes,
            "cost_factor": cost_factor,
            "currency": currency,
            "base_load": base_load,
            "solar": solar,
            "sell_prices": sell_prices,
            "cap": cap,
            "estimated_from": estimated_from,
        }
        self._extra = dict(extra or {})
        self._handles: dict[Kind, dict[str, Handle]] = {"job": {}, "machine": {}, "resource": {}}
        # For each job and each machine, its entry in each of the record's keys.
        self._entries: dict[Handle, Entries] = {}
        self._job_columns: dict[Handle, Mapping[str, str]] = {}
        self._job_families: dict[Handle, Hashable] = {}
        self._first_families: dict[Handle, Hashable] = {}
        # The machines (None for all), the two families, and the entry of each matrix.
        self._changeovers: list[tuple[list[Handle] | None, Hashable, Hashable, Entries]] = []
        self._family_needs: dict[Hashable, list[Entries]] = {}

    def add_machine(
        self,
        name: str,
        rate: Amount,
        *,
        closed: Spans | None = None,
        unattended: Spans | None = None,
        standby: Mapping[str, Any] | None = None,
        down: Spans | None = None,
        hot: Spans | None = None,
        free_from: int | None = None,
        set_up_for: Hashable = None,
        is_on: bool | None = None,
        capacity: Amount | None = None,
    ) -> Handle:
        """A machine with a `name`, which draws `rate` while it works.

        `closed`, `unattended`, `standby`, `down` and `hot` are its entries in those keys. At first it is `free_from` a
        slot, is `set_up_for` a family, and `is_on` or not. With a `capacity`, it takes several jobs in one load.
        """
        machine = self._add("machine", name)
        initial = {"slot": free_from, "on": is_on} if free_from is not None or is_on is not None else None
        entries = {"rates": rate, "closed": closed, "unattended": unattended, "standby": standby, "initial": initial}
        self._entries[machine] = entries | {"down": down, "hot": hot, "capacities": capacity}
        if set_up_for is not None:
            self._first_families[machine] = set_up_for
        return machine

    def add_resource(self, name: str, capacity: Series, *, prices: Series | None = None) -> Handle:
        """People or tools with a `name`, which the machines share. There is `capacity` of them.

        Each one that is in use costs the slot's entry of `prices`: a wage.
        """
        resource = self._add("resource", name)
        self._site.setdefault("resources", []).append({"name": resource.name, "capacity": capacity, "prices": prices})
        return resource

    def add_call_in(
        self, resource: Named, price: Amount, *, paid: Amount | None = None, spans: Spans | None = None
    ) -> None:
        """It costs `price` for every unit by which the highest use of the `resource` in `spans` is above `paid`."""
        index = self._find("resource", resource).index
        entries = self._site["resources"][index]
        entries["charges"] = [*entries.get("charges", ()), {"price": price, "paid": paid, "spans": spans}]

    def add_job(
        self,
        name: str,
        duration: int,
        *,
        machines: Iterable[Named] | None = None,
        after: Iterable[Named] = (),
        needs: Iterable[Named] = (),
        rate: Series | None = None,
        family: Hashable = None,
        release: int | None = None,
        latest_start: int | None = None,
        due: int | None = None,
        late_cost: Amount | None = None,
        late_fee: Amount | None = None,
        drop_cost: Amount | None = None,
        pausable: bool | None = None,
        size: Amount | None = None,
        max_duration: int | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> Handle:
        """A job with a `name` and a `duration`.

        machines: the only ones that can run it.
        after: the jobs that must have ended before it starts.
        needs: the resources of which it holds one from start to end.
        rate: what it draws in place of its machine's rate; a list has it by worked slot.
        family: any name, for the changeovers and the loads.
        release, latest_start, due, late_cost, late_fee, drop_cost, pausable, size, max_duration: its entries in those
            keys.
        columns: texts of your own by header, which a plan's CSV and the report show.
        """
        # These are looked up first, so that a wrong name leaves the model as it was.
        modes = None if machines is None else [{"machine": one.index} for one in self._all("machine", machines)]
        entries = {
            "durations": duration,
            "modes": modes,
            "follows": [{"job": one.index} for one in self._all("job", after)] or None,
            "needs": [{"resource": one.index} for one in self._all("resource", needs)] or None,
            "job_rates": rate,
            "release": release,
            "latest_start": latest_start,
            "due": due,
            "late_costs": late_cost,
            "late_fees": late_fee,
            "drop_costs": drop_cost,
            "pausable": pausable,
            "sizes": size,
            "max_durations": max_duration,
        }
        job = self._add("job", name)
        self._entries[job], self._job_families[job], self._job_columns[job] = entries, family, columns or {}
        return job

    def add_mode(self, job: Named, machine: Named, *, duration: int | None = None, rate: Series | None = None) -> None:
        """Let the `job` run on the `machine`, perhaps with a `duration` and a `rate` of its own there.

        It then runs only on the machines that were named for it, here or in `add_job`.
        """
        entries, index = self._entries[self._find("job", job)], self._find("machine", machine).index
        others = [mode for mode in entries["modes"] or () if mode["machine"] != index]
        entries["modes"] = [*others, {"machine": index, "duration": duration, "rate": rate}]

    def add_link(self, before: Named, after: Named, *, min_wait: int = 0, max_wait: int | None = None) -> None:
        """The job `after` starts from `min_wait` to `max_wait` slots after the job `before` ends."""
        link = {"job": self._find("job", before).index, "min_wait": min_wait or None, "max_wait": max_wait}
        self._append(self._find("job", after), "follows", link)

    def add_need(
        self,
        job: Named,
        resource: Named,
        *,
        amount: Amount = 1,
        slots: int | None = None,
        at: Literal["start", "end"] = "start",
    ) -> None:
        """The `job` takes `amount` of the `resource` in `slots` worked slots `at` its start or end, or in all."""
        need = {"resource": self._find("resource", resource).index, "amount": amount, "slots": slots, "at": at}
        self._append(self._find("job", job), "needs", need)

    def add_family_need(self, family: Hashable, resource: Named, *, amount: Amount = 1) -> None:
        """Each campaign of the `family` holds `amount` of the `resource`, from its changeover to its last job's end."""
        need = {"resource": self._find("resource", resource).index, "amount": amount}
        self._family_needs.setdefault(family, []).append(need)

    def add_changeover(
        self,
        before: Hashable,
        after: Hashable,
        slots: int,
        *,
        machines: Iterable[Named] | None = None,
        cost: Amount = 0,
    ) -> None:
        """Changing from the family `before` to the family `after` takes `slots` on the `machines`, by default on all.

        It has a `cost` for scrap and purging. A later call overrides an earlier one. A pair of families that none
        names needs no changeover, and that holds for the way back too.
        """
        if isinstance(before, Handle) or isinstance(after, Handle):
            raise InputError("a changeover is between two families, not jobs; give each job its family in add_job")
        hosts = None if machines is None else self._all("machine", machines)
        self._changeovers.append((hosts, before, after, {"changeovers": slots, "changeover_costs": cost}))

    def add_changeover_need(self, machine: Named, resource: Named, *, amount: Amount = 1) -> None:
        """Each changeover of the `machine` takes `amount` of the `resource`."""
        need = {"resource": self._find("resource", resource).index, "amount": amount}
        self._append(self._find("machine", machine), "changeover_needs", need)

    def add_peak_charge(self, price: Amount, *, paid: Amount | None = None, spans: Spans | None = None) -> None:
        """It costs `price` for every unit by which the highest net load in `spans` is above `paid`."""
        self._site.setdefault("peak_charges", []).append({"price": price, "paid": paid, "spans": spans})

    def set_planned(self, job: Named, machine: Named, start: int, move_cost: Amount) -> None:
        """An earlier plan had the `job` on this `machine` at this `start`. Any other place costs `move_cost`."""
        planned = {"machine": self._find("machine", machine).index, "start": start, "move_cost": move_cost}
        self._entries[self._find("job", job)]["planned"] = planned

    def set_history(self, now: int, cost: Amount, jobs: Iterable[Mapping[str, Any]] = (), **others: Any) -> None:
        """The past up to the slot `now`, which had this `cost`. `others` are its other members.

        Each of the ended `jobs` has a "name", a "machine", a "start" and an "end".
        """
        ended = [{**job, "machine": self._find("machine", job.get("machine", "")).index} for job in jobs]
        self._site["history"] = {"now": now, "cost": cost, "jobs": ended, **others}

    def instance(self) -> Instance:
        """What has been added so far, in the lowest format that holds it. Raises InputError for a wrong value."""
        jobs, machines = self._handles["job"], self._handles["machine"]
        keys: Entries = {"durations": [], "rates": [], "jobs": list(jobs), "machines": list(machines)}
        numbers = self._family_numbers()
        families = self._family_entries(numbers) if numbers else {}
        if self._family_needs:
            keys["family_needs"] = [self._family_needs.get(family) for family in numbers]
        for handles in jobs.values(), machines.values():
            rows = [self._entries[handle] | families.get(handle, {}) for handle in handles]
            given = {key for row in rows for key, entry in row.items() if entry is not None or key in keys}
            keys |= {key: [row.get(key) for row in rows] for key in given}
        headers = dict.fromkeys(header for columns in self._job_columns.values() for header in columns)
        columns = {header: [str(own.get(header, "")) for own in self._job_columns.values()] for header in headers}
        return Instance(**self._site, **keys, extra=self._extra | ({"job_columns": columns} if columns else {}))

    def _family_numbers(self) -> dict[Hashable, int]:
        """Empty if families do not matter. The jobs that have no family are one of their own."""
        used = [*self._job_families.values(), *self._first_families.values()]
        if not self._changeovers and not self._family_needs and all(family is None for family in used):
            return {}
        numbers = {family: number for number, family in enumerate(dict.fromkeys(used))}
        changed = (family for _, before, after, _ in self._changeovers for family in (before, after))
        for what, named in ("changeovers", changed), ("needs", self._family_needs):
            for family in dict.fromkeys(family for family in named if family not in numbers):
                log.warning("no job is of the family %s, so its %s are not used", shown(family), what)
        return numbers

    def _family_entries(self, numbers: Mapping[Hashable, int]) -> dict[Handle, Entries]:
        """The entries that hold the numbers of families."""
        entries: dict[Handle, Entries] = {job: {"families": numbers[own]} for job, own in self._job_families.items()}
        entries |= {machine: {} for machine in self._handles["machine"].values()}
        for machine, family in self._first_families.items():
            entries[machine]["initial"] = (self._entries[machine]["initial"] or {}) | {"family": numbers[family]}
        keys = [
            "changeovers",
            *["changeover_costs"] * any(cells["changeover_costs"] for *_, cells in self._changeovers),
        ]
        for machines, before, after, cells in self._changeovers:
            if before in numbers and after in numbers:
                for machine, key in product(self._handles["machine"].values() if machines is None else machines, keys):
                    if key not in entries[machine]:
                        entries[machine][key] = [[0] * len(numbers) for _ in numbers]
                    entries[machine][key][numbers[before]][numbers[after]] = cells[key]
        return entries

    def _add(self, kind: Kind, name: str) -> Handle:
        handles, name = self._handles[kind], text(name, "name")
        if name in handles:
            raise InputError(f"there is already a {kind} named {shown(name)}; give each its own name", field="name")
        handles[name] = Handle(kind, name, len(handles))
        return handles[name]

    def _find(self, kind: Kind, named: Named) -> Handle:
        name = named.name if isinstance(named, Handle) else text(named, kind)
        found = self._handles[kind].get(name)
        if found is None or (isinstance(named, Handle) and named is not found):
            raise InputError(f"{shown(name)} is no {kind} of this model; add it with add_{kind} first", field=kind)
        return found

    def _all(self, kind: Kind, several: Iterable[Named]) -> list[Handle]:
        """One alone stands for a list of it, as a name would otherwise be read letter by letter."""
        return [self._find(kind, one) for one in ([several] if isinstance(several, Named) else several)]

    def _append(self, owner: Handle, key: str, item: Entries) -> None:
        self._entries[owner][key] = [*(self._entries[owner].get(key) or ()), item]
