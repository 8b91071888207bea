"""The true makespan and cost of a schedule, in exact fractions. It shares nothing with the package."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from tests.plants import entry, is_staffed, is_within

# A machine's state is this, or the index of an off state.
ON = -1


class BrokenRuleError(AssertionError):
    """The schedule does not hold."""


def fraction(number: float) -> Fraction:
    """The decimal that JSON shows for it."""
    return Fraction(str(number))


class Judge:
    """Judges the schedules of one record of format 1 or 2."""

    def __init__(self, record: dict) -> None:
        self._record = record
        self._slots = len(record["prices"])
        self._price_sums = [0, *accumulate(map(fraction, record["prices"]))]
        self._known_ways: dict[tuple[int, int, int, int, int], Fraction | None] = {}

    def point(self, machine: Sequence[int], start: Sequence[int]) -> tuple[int, Fraction]:
        """The makespan and the cost. Raises BrokenRuleError."""
        hosts = range(len(self._record["rates"]))
        if not len(machine) == len(start) == len(self._record["durations"]) or not set(machine) <= set(hosts):
            raise BrokenRuleError("not every job is on a machine")
        makespan, cost = 0, Fraction(0)
        for host in hosts:
            placed = sorted((int(start[job]), job) for job, own in enumerate(machine) if own == host)
            end, own_cost = self._machine(host, placed)
            makespan = max(makespan, end)
            cost += own_cost
        return makespan, cost * fraction(self._record.get("cost_factor", 1))

    def _energy_cost(self, rate: float, first: int, end: int) -> Fraction:
        return fraction(rate) * (self._price_sums[end] - self._price_sums[first])

    def _machine(self, machine: int, placed: list[tuple[int, int]]) -> tuple[int, Fraction]:
        """The last end and the cost of a machine's (start, job) pairs, in order."""
        idle_rate = entry(self._record, "standby", machine, {"idle_rate": 0})["idle_rate"]
        free, state, previous, cost = 0, 0, None, Fraction(0)
        for start, job in placed:
            end, job_cost = self._job(job, machine, start)
            ready = start - self._changeover(machine, previous, job)
            if ready < free or not all(is_staffed(self._record, machine, slot) for slot in range(ready, start)):
                raise BrokenRuleError(f"job {job} or its changeover has no room")
            cost += self._standby(machine, free, state, ready, ON)
            cost += self._energy_cost(idle_rate, ready, start) + job_cost
            free, state, previous = end, ON, job
        return free, cost + self._standby(machine, free, state, self._slots, 0)

    def _changeover(self, machine: int, previous: int | None, job: int) -> int:
        matrix = entry(self._record, "changeovers", machine)
        if matrix is None or previous is None:
            return 0
        families = self._record["families"]
        return matrix[families[previous]][families[job]]

    def _job(self, job: int, machine: int, start: int) -> tuple[int, Fraction]:
        """Its end and its cost."""
        record = self._record
        modes = {mode["machine"]: mode for mode in entry(record, "modes", job, [{"machine": machine}])}
        if machine not in modes or start < entry(record, "release", job, 0) or not is_staffed(record, machine, start):
            raise BrokenRuleError(f"job {job} may not start at slot {start} on machine {machine}")
        left = modes[machine].get("duration", record["durations"][job])
        rate = modes[machine].get("rate", entry(record, "job_rates", job, record["rates"][machine]))
        end, cost = start, Fraction(0)
        while left:
            if end >= self._slots:
                raise BrokenRuleError(f"job {job} runs past the last price")
            if not is_within(record, "closed", machine, end):
                left -= 1
                cost += self._energy_cost(rate, end, end + 1)
            elif not entry(record, "pausable", job):
                raise BrokenRuleError(f"job {job} runs into a closed slot")
            end += 1
        late = max(end - entry(record, "due", job, end), 0)
        if late and entry(record, "late_costs", job) is None:
            raise BrokenRuleError(f"job {job} is late")
        return end, cost + late * fraction(entry(record, "late_costs", job, 0))

    def _standby(self, machine: int, first: int, source: int, end: int, target: int) -> Fraction:
        """The cost of the cheapest way from the state `source` at `first` to `target` at `end`."""
        standby = entry(self._record, "standby", machine)
        if standby is None:
            return Fraction(0)
        way = machine, first, source, end, target
        if way not in self._known_ways:
            self._known_ways[way] = self._least_costs(standby, first, source, end).get((end, target))
        if (cost := self._known_ways[way]) is None:
            raise BrokenRuleError(f"machine {machine} cannot switch between slots {first} and {end}")
        return cost

    def _least_costs(self, standby: dict, first: int, source: int, end: int) -> dict[tuple[int, int], Fraction]:
        """For each time and state that can be reached."""
        states = list(enumerate(standby["off"]))
        ups = [(state, ON, off["up_slots"], off["up_rate"]) for state, off in states]
        downs = [(ON, state, off["down_slots"], off["down_rate"]) for state, off in states]
        stays = [(ON, ON, 1, standby["idle_rate"]), *((state, state, 1, off["rate"]) for state, off in states)]
        # Moves that take no time come first, and among them the ups: one off state leads to another through ON.
        moves = sorted(ups + downs + stays, key=lambda move: move[2])
        least = {(first, source): Fraction(0)}
        for time in range(first, end + 1):
            for state, following, slots, rate in moves:
                if (time, state) in least and time + slots <= end:
                    cost = least[time, state] + self._energy_cost(rate, time, time + slots)
                    reached = time + slots, following
                    least[reached] = min(cost, least.get(reached, cost))
        return least
