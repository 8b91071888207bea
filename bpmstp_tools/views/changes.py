"""What a re-planned week has changed since the plan before it, in the words that every view uses."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ..model.words.phrases import counted
from .past import News
from .plan import Plan
from .plant import Plant
from .rows import Row

CHANGE_TITLES = "change", "job", "from", "to"
LIFTED_TITLE = "limits lifted"
# In the order in which they are listed. Each has its words after a number of jobs.
_MOVES = {
    "moved": "moved",
    "began elsewhere": "began elsewhere",
    "began off time": "began off time",
    "start cleared": "with a cleared start",
    "stopped": "stopped",
    "left out": "newly left out",
    "taken in": "taken in",
}
_KINDS = _MOVES | {kind: kind for kind in ("overrunning", "new", "cancelled", "removed")}


class Change(NamedTuple):
    """The job's machine and start before, and now. Either is empty where it has none."""

    kind: str
    name: str
    before: str
    after: str

    @property
    def phrase(self) -> str:
        if self.before and self.after:
            return f"{self.name} from {self.before} to {self.after}"
        where = f"was {self.before}" if self.before else self.after
        return f"{self.name} ({where})" if where else self.name


def changes(plan: Plan) -> list[Change]:
    order = list(_KINDS)
    return sorted([*_moves(plan), *_news(plan)], key=lambda change: order.index(change.kind))


def change_phrases(plan: Plan) -> list[str]:
    """How many there are of each kind."""
    past, counts = plan.plant.past, Counter(change.kind for change in changes(plan))
    phrases = [f"{counted(count, 'job')} {_KINDS[kind]}" for kind, count in counts.items()]
    if not counts.keys() & _MOVES and _knows_old_plan(plan):
        phrases.insert(0, "no job moved")
    return phrases + ([f"{counted(len(past.lifted), 'limit')} lifted"] if past and past.lifted else [])


def lifted_limits(plant: Plant) -> list[str]:
    return plant.past.lifted if plant.past else []


def place(plant: Plant, machine: int, start: int) -> str:
    return f"{plant.machine_titles[machine]}, {plant.times.moment(start)}"


def _knows_old_plan(plan: Plan) -> bool:
    """With no list of changes, a job that has no `planned` place may have lost it."""
    past, instance = plan.plant.past, plan.instance
    if past and past.news is not None:
        return True
    waiting = (row.job for row in plan.jobs if row.status == "not started" and row.job is not None)
    return bool(instance.planned) and all(instance.entry("planned", job) for job in waiting)


def _moves(plan: Plan) -> Iterator[Change]:
    plant = plan.plant
    for row in plan.moved:
        if planned := row.moved_from:
            yield Change("moved", row.name, place(plant, *planned[:2]), place(plant, row.machine, row.start))
    for job in plan.schedule.left_out:
        if planned := plan.instance.entry("planned", job):
            yield Change("left out", plant.jobs[job], place(plant, *planned[:2]), "")


def _news(plan: Plan) -> Iterator[Change]:
    plant = plan.plant
    if not (plant.past and plant.past.news):
        return
    rows = {row.name: row for row in plan.jobs}
    for news in plant.past.news:
        if change := _change(plant, news, rows.get(news.job)):
            yield change


def _change(plant: Plant, news: News, row: Row | None) -> Change | None:
    """None for a job that stays out, and for a kind that a later release has added."""
    before = "" if news.machine is None or news.start is None else place(plant, news.machine, news.start)
    after = place(plant, row.machine, row.start) if row else ""
    match news.kind:
        case "began" if row:
            return Change(
                "began off time" if row.machine == news.machine else "began elsewhere", news.job, before, after
            )
        case "cleared" | "stopped" | "new":
            return Change(news.kind.replace("cleared", "start cleared"), news.job, before, after or "left out")
        case "was left out" if row:
            return Change("taken in", news.job, "", after)
        case "overrunning" if row and news.end is not None:
            ends = (f"end {plant.times.moment(end, is_end=True)}" for end in (news.end, row.end))
            return Change(news.kind, news.job, *ends)
        case "cancelled" | "removed":
            return Change(news.kind, news.job, "", "")
    return None
