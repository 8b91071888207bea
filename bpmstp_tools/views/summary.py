"""A plan in phrases. The terminal, the pictures and the page all use these, so they give each figure alike."""

from collections import Counter

from ..model.constraints.steps import ANY_WAIT
from ..model.words.phrases import counted
from .batches import batches_phrase
from .bill import whole_cost
from .carbon import carbon_phrase
from .changes import change_phrases
from .left_out import left_out_phrase
from .plan import Plan, Wait
from .plant import Plant
from .roster import roster_phrase
from .rows import Row


def outcome(plan: Plan) -> list[str]:
    """When it ends, what it costs, and how full its batches are."""
    plant, schedule = plan.plant, plan.schedule
    phrases = [
        f"ends {plant.times.deadline(plan.finish)}" if plant.times.clock else f"makespan {plan.finish}",
        f"cost {cost_phrase(plan)}",
    ]
    if schedule.unplaced:
        phrases.append(f"{counted(schedule.unplaced, 'job')} not placed")
    return phrases + list(filter(None, [batches_phrase(plant, schedule), left_out_phrase(plan)]))


def cost_phrase(plan: Plan) -> str:
    plant, cost = plan.plant, plan.schedule.cost
    if not plant.past:
        return plant.money(cost)
    parts = f"{plant.money.bare(plant.past.cost)} done + {plant.money.bare(cost)} to come"
    return f"{plant.money(whole_cost(plant, cost))} ({parts})"


def peak_phrase(plan: Plan) -> str:
    """Empty if it has none to show."""
    if not plan.peak:
        return ""
    plant = plan.plant
    when = plant.times.moment(plan.peak.slot)
    return f"peak{' to come' if plant.past else ''} {plant.power(plan.peak.load)} at {when}"


def totals(plan: Plan) -> list[str]:
    """The peak, the energy, the carbon, the late jobs and the called-in shifts, with those of the past."""
    plant, past = plan.plant, plan.plant.past
    phrases = [peak_phrase(plan)] if plan.peak else []
    if past and past.peak is not None:
        phrases.append(f"peak so far {plant.power(past.peak)}")
    energy = sum(row.energy or 0 for row in plan.own_rows)
    whose = "the machines' energy" if plant.base_load.any() or plant.solar.any() else "energy"
    if past and past.energy is None:
        phrases.append(f"{whose} to come {plant.energy(energy)}")
    else:
        phrases.append(f"{whose} {plant.energy(energy + ((past and past.energy) or 0))}")
    phrases += filter(None, [carbon_phrase(plan)])
    late = sum(row.late_slots > 0 for row in plan.jobs)
    if late:
        phrases.append("1 job is late" if late == 1 else f"{late:,} jobs are late")
    elif any(row.due is not None for row in plan.jobs):
        phrases.append("no job is late")
    return phrases + list(filter(None, [roster_phrase(plan)]))


def progress(plan: Plan) -> list[str]:
    """How far a re-planned week has come, and how many jobs have changed."""
    plant, phrases = plan.plant, []
    if plant.past:
        counts = Counter(row.status for row in plan.jobs)
        phrases.append(f"now {plant.times.moment(plant.now)}")
        phrases.append(f"{counted(counts['done'], 'job')} done")
        phrases.append(f"{counts['running']:,} running")
        phrases.append(f"{counts['not started']:,} not started")
    return phrases + change_phrases(plan)


def estimate_note(plant: Plant) -> str:
    """Empty if no price is an estimate."""
    slot = plant.estimated_from
    return "" if slot is None else f"prices from {plant.times.moment(slot)} on are estimates"


def past_note(plant: Plant) -> str:
    """For a front. Empty unless the week was re-planned."""
    if not plant.past:
        return ""
    done = f"{counted(len(plant.past.jobs), 'job')} and {plant.money(plant.past.cost)} done"
    return f"now {plant.times.moment(plant.now)}, with {done}; the costs here are to come"


def row_cost(plant: Plant, row: Row) -> str:
    """With no currency."""
    if row.cost is None:
        return ""
    cost = plant.money.bare(row.cost)
    return f"est. {cost}" if row.is_estimated and row.cost else cost


def pause_phrases(plant: Plant, row: Row) -> list[str]:
    moment = plant.times.moment
    return [f"stop {moment(first, True)}, resume {moment(end)}" for first, end in row.pauses]


def late_phrase(plant: Plant, row: Row) -> str:
    """Empty if it is not late."""
    return f"{plant.times.length(row.late_slots)} late" if row.late_slots else ""


def wait_phrase(plant: Plant, wait: Wait) -> str:
    length, (shortest, longest) = plant.times.length, wait.allowed
    limits = [f"min {length(shortest)}"] if shortest else []
    if longest != ANY_WAIT:
        limits.append(f"max {length(longest)}")
    phrase = f"{length(wait.slots)} after {plant.step_marks[wait.before.job]}"
    return f"{phrase} ({', '.join(limits)})" if limits else phrase
