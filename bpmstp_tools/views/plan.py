"""A schedule as people read it: named jobs on named machines, each with its energy and cost."""

import math
from typing import NamedTuple

from ..model.clock import Clock
from ..model.instance import Instance
from ..model.phrases import counted
from ..model.schedule import UNPLACED, Schedule
from ..model.values import Amount, number
from .wording import money


class Job(NamedTuple):
    """`energy` is rate times hours: kWh, for rates in kW. A slot of unknown length counts as an hour."""

    name: str
    machine: int
    start: int
    end: int
    energy: Amount
    cost: Amount


def job_name(instance: Instance, job: int) -> str:
    return instance.jobs[job] if instance.jobs else str(job)


def machine_name(instance: Instance, machine: int) -> str:
    return instance.machines[machine] if instance.machines else str(machine)


def placed_jobs(schedule: Schedule) -> list[Job]:
    """By start, then by machine. Their costs add up to the schedule's."""
    instance = schedule.instance
    rates, prefix = instance.scaled.rates.tolist(), instance.scaled.prefix.tolist()
    hours = (instance.slot_minutes or 60) / 60
    jobs = []
    for start, machine, duration, job in sorted(
        zip(
            schedule.start.tolist(),
            schedule.machine.tolist(),
            instance.durations.tolist(),
            range(instance.job_count),
            strict=True,
        )
    ):
        if machine == UNPLACED:
            continue
        end, rate = start + duration, instance.rates[machine]
        if instance.scaled.change:
            cost = rate * math.fsum(instance.prices[start:end]) * instance.cost_factor
        else:
            cost = instance.money(rates[machine] * (prefix[end] - prefix[start]))
        energy = number(float(f"{rate * duration * hours:.15g}"), "energy")
        jobs.append(Job(job_name(instance, job), machine, start, end, energy, cost))
    return jobs


def unplaced_names(schedule: Schedule) -> list[str]:
    machines = schedule.machine.tolist()
    return [job_name(schedule.instance, job) for job, machine in enumerate(machines) if machine == UNPLACED]


def charted_slots(schedule: Schedule) -> int:
    """A chart shows the whole period, unless that would squeeze the jobs into a corner."""
    slots = schedule.instance.slot_count
    return slots if 3 * schedule.makespan >= 2 * slots or not schedule.makespan else schedule.makespan


def outcome(schedule: Schedule) -> list[str]:
    """When it ends and what it costs, in phrases."""
    clock = Clock.of(schedule.instance)
    phrases = [
        f"ends {clock.label(schedule.makespan)}" if clock else f"makespan {schedule.makespan}",
        f"cost {money(schedule.cost, schedule.instance)}",
    ]
    return phrases + ([f"{counted(schedule.unplaced, 'job')} not placed"] if schedule.unplaced else [])
