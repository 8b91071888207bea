"""Keeps the jobs that are about to start where they were planned."""

from ..model.constraints.batches import takes_batches
from ..model.errors import log
from ..model.feasibility.obstacles import obstacle
from ..model.instance import Instance
from ..model.words.terms import Terms
from .edits import EditableKeys
from .placements import Places, can_start_in_time, is_feasible
from .runs import duration_on


def frozen(instance: Instance, begun: Places, wanted: Places, old_plan_holds: bool) -> Instance:
    """Each `wanted` job is fixed in its place, earliest first, unless it cannot stay."""
    staying = dict(wanted) if old_plan_holds else _staying(instance, begun, wanted, leaves_room=False)
    result = _fixed(instance, staying)
    if not old_plan_holds and obstacle(result, instance.slot_count) and not obstacle(instance, instance.slot_count):
        staying = _staying(instance, begun, wanted, leaves_room=True)
        result = _fixed(instance, staying)
    if moving := [job for job in wanted if job not in staying]:
        log.warning("--freeze: %s cannot stay as planned", Terms(instance).jobs(*moving))
    return result


def _staying(instance: Instance, begun: Places, wanted: Places, leaves_room: bool) -> Places:
    """With `leaves_room`, which is slow, a job also gives way where the other jobs would provably have no room."""
    places = dict(begun)
    successors: dict[int, list[int]] = {job: [] for job in wanted}
    for job, links in enumerate(instance.follows or ()):
        for link in links or ():
            successors.get(link.job, []).append(job)

    def turn(job: int) -> tuple[int, int]:
        """A batch's longest job comes first, as the waits after all its jobs count from that one's end."""
        machine, start = wanted[job]
        return start, -duration_on(instance, job, machine) if takes_batches(instance, machine) else 0

    for job in sorted(wanted, key=turn):
        tried = {**places, job: wanted[job]}
        can_stay = (
            all(link.job in places for link in instance.entry("follows", job) or ())
            and is_feasible(instance, tried)
            and all(can_start_in_time(instance, it, tried) for it in successors[job] if it not in tried)
            and not (leaves_room and obstacle(_fixed(instance, tried), instance.slot_count))
        )
        places = tried if can_stay else places
    return {job: place for job, place in places.items() if job in wanted}


def _fixed(instance: Instance, places: Places) -> Instance:
    keys = EditableKeys(instance)
    for job, place in places.items():
        keys.fix(job, place)
    return keys.applied()
