"""The suite "sites". A plain greedy schedule shows that each draw has room to spare."""

import numpy as np
import pytest

from bpmstp_tools import Schedule, generate
from bpmstp_tools.model.traits import Trait


def by_slot(series, slots):
    values = list(series) if isinstance(series, tuple) else [series]
    return np.array(values + values[-1:] * (slots - len(values)), float)


def outside(site, key):
    """1 for each machine and slot, but 0 in its spans of that key."""
    marks = np.ones((site.machine_count, site.slot_count))
    for machine in range(site.machine_count):
        for first, end in site.entry(key, machine) or ():
            marks[machine, first:end] = 0
    return marks


class Greedy:
    """Puts each order where it ends soonest, after all that its machine has so far if that has changeovers."""

    def __init__(self, site):
        self.site, slots = site, site.slot_count
        self.power = (site.cap or np.inf) - by_slot(site.base_load or 0, slots)
        self.left = [by_slot(resource.capacity, slots) for resource in site.resources or ()]
        self.idle, self.attended = outside(site, "closed"), outside(site, "unattended")
        self.free, self.family = [0] * site.machine_count, [None] * site.machine_count
        self.machine, self.start = [0] * site.job_count, [0] * site.job_count

    def takes(self, job, machine, start, end):
        """What the job takes: (what is left, first, end, amount)."""
        site = self.site
        rate = np.max(site.entry("job_rates", job) or site.rates[machine])
        takes = [(self.idle[machine], start, end, 1), (self.power, start, end, rate)]
        takes += [
            (self.left[n.resource], start, start + n.slots if n.slots else end, 1)
            for n in site.entry("needs", job) or ()
        ]
        first = start - self.changeover(job, machine)
        return takes + [(self.left[n.resource], first, start, 1) for n in site.entry("changeover_needs", machine) or ()]

    def changeover(self, job, machine):
        before = self.family[machine]
        return 0 if before is None else self.site.changeovers[machine][before][self.site.families[job]]

    def soonest(self, job, machine, duration, earliest):
        site = self.site
        warm = site.standby[machine].off[0].up_slots if site.standby else 0
        for start in range(max(earliest, warm, self.free[machine] + self.changeover(job, machine)), site.slot_count):
            end = start + duration
            if not (
                self.idle[machine, start] and self.attended[machine, start] and self.idle[machine, start:end].all()
            ):
                continue
            if all((left[a:b] >= amount).all() for left, a, b, amount in self.takes(job, machine, start, end)):
                return end, start, machine
        return 2 * site.slot_count, site.slot_count, machine

    def route(self, jobs):
        """Each step's (end, start, machine). Where a step would wait too long, the one before it is put off."""
        site, runs, not_before = self.site, [], {job: self.site.entry("release", job) or 0 for job in jobs}
        while len(runs) < len(jobs):
            job, ready = jobs[len(runs)], 0
            (link,) = site.entry("follows", job) or (None,)
            if link:
                ready = runs[-1][0] if runs else self.start[link.job] + site.durations[link.job]
            earliest = max(not_before[job], ready + link.min_wait if link else 0)
            modes = site.entry("modes", job)
            durations = {m.machine: m.duration for m in modes} if modes else dict.fromkeys(range(site.machine_count))
            run = min(self.soonest(job, at, own or site.durations[job], earliest) for at, own in durations.items())
            if link and link.max_wait is not None and (excess := run[1] - ready - link.max_wait) > 0:
                not_before[link.job] = runs.pop()[1] + excess
            else:
                runs.append(run)
        return runs

    def place(self, jobs):
        for job, (end, start, machine) in zip(jobs, self.route(jobs), strict=True):
            for left, first, last, amount in self.takes(job, machine, start, end):
                left[first:last] -= amount
            self.machine[job], self.start[job] = machine, start
            if self.site.families:
                self.free[machine], self.family[machine] = end, self.site.families[job]


def greedy_schedule(site):
    firsts = [job for job in range(site.job_count) if not site.entry("follows", job)]
    orders = [range(first, end) for first, end in zip(firsts, [*firsts[1:], site.job_count], strict=True)]
    if site.families:
        orders.sort(key=lambda jobs: (len(site.entry("modes", jobs[0]) or ()), site.families[jobs[0]]))
    elif site.due:
        orders.sort(key=lambda jobs: (site.due[jobs[-1]], site.release[jobs[0]], -site.durations[jobs].sum()))
    elif site.follows:
        orders = [[job] for step in range(4) for job in range(step, site.job_count, 4)]
    greedy = Greedy(site)
    for jobs in orders:
        greedy.place(jobs)
    return Schedule(site, greedy.machine, greedy.start)


@pytest.mark.parametrize("site", list(generate("sites")), ids=lambda site: site.name)
def test_a_site_ties_its_machines_and_has_room_to_spare(site):
    assert site.traits & Trait.TIED
    assert greedy_schedule(site).makespan <= 0.95 * site.slot_count


def test_what_a_site_shares_grows_with_its_machines():
    small, large = (next(generate("sites", jobs=60 * times, machines=6 * times)) for times in (1, 10))
    assert large.cap == pytest.approx(10 * small.cap, rel=0.1)
    assert sum(large.base_load) == pytest.approx(10 * sum(small.base_load), rel=0.02)


def test_sites_can_be_of_any_size():
    assert [site.job_count for site in generate("sites", jobs=5, machines=1, slots=30)] == [5] * 11
