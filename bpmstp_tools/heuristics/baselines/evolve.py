"""The evolutionary baselines NSGA-III and MOEA/D, with the genome, operators and settings of Wang et al. (2018)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ...model.archive import Archive
from ...model.errors import InputError, no_schedule
from ...model.feasibility.horizons import Horizons, horizon_range
from ...model.fields.scalars import number, of_type, seed_value, whole
from ...model.front import Front
from ...model.instance import Instance
from ...model.reason import NOTHING_FOUND
from ...model.schedule import Schedule
from ...model.scope import THESIS
from ...model.words.phrases import shown
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ._evolve import Pool
from .ch import ch_sweep
from .evolve_selection import Indices, Moead, Nsga3, Objectives, Selection

ALGORITHMS: dict[str, type[Nsga3 | Moead]] = {"nsga3": Nsga3, "moead": Moead}
# NSGA-III holds a distance for each pair of an individual and a direction.
MAX_POPULATION = 5_000
MAX_GENES = 50_000_000
MOST_JOBS_WHEN_SMALL = 25


@dataclass(frozen=True)
class Settings:
    """The last four are the chances that a child undergoes each operator."""

    population: int
    generations: int
    crossover: float
    move: float
    swap: float
    shift: float


SMALL = Settings(100, 200, 0.3, 0.25, 0.1, 0.35)
LARGER = Settings(500, 300, 0.4, 0.15, 0.05, 0.4)


def settings_for(instance: Instance, algorithm: str, population: int | None, generations: int | None) -> Settings:
    of_type(instance, Instance, "instance")
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise InputError(f"algorithm is {shown(algorithm)}; it must be {' or '.join(ALGORITHMS)}")
    settings = SMALL if instance.job_count <= MOST_JOBS_WHEN_SMALL else LARGER
    if algorithm == "moead":
        # The thesis's MOEA/D makes every child by crossover alone.
        settings = replace(settings, crossover=1, move=0, swap=0, shift=0)
    if population is not None:
        settings = replace(settings, population=whole(population, "population", 2, MAX_POPULATION))
    if generations is not None:
        settings = replace(settings, generations=whole(generations, "generations"))
    if settings.population * instance.job_count > MAX_GENES:
        raise InputError(
            f"a population of {settings.population:,} times {instance.job_count:,} jobs is over the limit of "
            f"{MAX_GENES:,}; use a population of at most {MAX_GENES // instance.job_count:,}"
        )
    return settings


class Evolution:
    """One run. `schedules` gives the best so far at any moment, so a run that is interrupted loses nothing."""

    def __init__(
        self, instance: Instance, algorithm: str, settings: Settings, horizon: Horizons = None, seed: int = 1
    ) -> None:
        self._instance, self._algorithm, self._settings, self._seed = instance, algorithm, settings, seed_value(seed)
        THESIS.require(instance)
        self._horizons = horizon_range(instance, horizon)
        self._archive = Archive()

    def schedules(self) -> list[Schedule]:
        """The non-dominated ones. Of those that end by the first horizon, only the cheapest."""
        first = self._horizons[0]
        return [
            schedule.relabel(
                algorithm=self._algorithm,
                seed=self._seed,
                horizon=max(schedule.makespan, first),
                status="feasible",
                bound=None,
                extra={},
            )
            for schedule in self._archive
            if schedule.makespan > first or schedule is self._archive.cheapest(first)
        ]

    def run(self, starts: Iterable[Schedule] = (), ch: bool = True, time_limit: float | None = None) -> Iterator[int]:
        """Yield each generation's number once it is done. `starts`, and with `ch` CH's schedules, join the first."""
        if time_limit is not None and number(time_limit, "time_limit") <= 0:
            raise InputError(f"time_limit is {time_limit}; it must be above 0")
        deadline = Deadline(time_limit)
        instance, settings, first, last = self._instance, self._settings, self._horizons[0], self._horizons[-1]
        if not instance.job_count:
            self._archive.add(own_schedule(instance, [], []))
            return
        for schedule in chain(starts, ch_sweep(instance, (first, last), deadline=deadline) if ch else ()):
            if of_type(schedule, Schedule, "a start").instance != instance:
                raise InputError(f"a start belongs to another instance, {shown(schedule.instance.name)}")
            if schedule.makespan <= last:
                self._archive.add(schedule)

        # Twice the population: the children are born in the rows that no individual holds.
        scaled, seed, size = instance.scaled, self._seed % 2**64, settings.population
        pool = Pool(instance.durations, scaled.rates, scaled.prefix, 2 * size, first, last, seed)
        living = self._first_population(pool)
        if not len(living):
            return
        selection: Selection = ALGORITHMS[self._algorithm](self._objectives(pool, living), np.random.default_rng(seed))
        for generation in range(1, settings.generations + 1):
            if deadline.expired:
                return
            living = self._next_population(pool, living, selection)
            yield generation

    def _first_population(self, pool: Pool) -> Indices:
        """By rising makespan, as MOEA/D's weights are. Up to half are starts, spread over their front."""
        size, known = self._settings.population, self.schedules()
        picks = np.linspace(0, len(known) - 1, min(len(known), size // 2)).round().astype(int)
        for row, pick in enumerate(picks):
            schedule = known[pick]
            pool.genomes[row] = schedule.machine, schedule.start
            pool.makespan[row], pool.cost[row] = schedule.makespan, schedule.scaled_cost
        drawn = np.arange(len(picks), size)
        drawn = drawn[pool.sample(drawn)]
        self._record(pool, drawn)
        rows = np.concatenate((np.arange(len(picks)), drawn))
        # Where the jobs barely fit, copies stand in for the draws that failed.
        rows = np.resize(rows, size) if len(rows) else rows
        return rows[np.argsort(pool.makespan[rows], kind="stable")]

    def _next_population(self, pool: Pool, living: Indices, selection: Selection) -> Indices:
        settings = self._settings
        vacant = np.flatnonzero(np.bincount(living, minlength=2 * len(living)) == 0)[: len(living)]
        mothers, fathers = (living[places] for places in selection.parents())
        chances = settings.crossover, settings.move, settings.swap, settings.shift
        # A child that equals its mother would only crowd out the others.
        born = np.flatnonzero(pool.breed(vacant, mothers, fathers, *chances))
        children = vacant[born]
        self._record(pool, children)
        places = selection.survivors(self._objectives(pool, living), self._objectives(pool, children), born)
        return np.concatenate((living, children))[places]

    def _objectives(self, pool: Pool, rows: Indices) -> Objectives:
        # Finishing before the shard's first horizon earns nothing.
        return np.column_stack((np.maximum(pool.makespan[rows], self._horizons[0]), pool.cost[rows])).astype(float)

    def _record(self, pool: Pool, rows: Indices) -> None:
        """Archive the genomes that beat all that is known."""
        known = np.array([(0, np.iinfo(np.int64).max), *((each.makespan, each.scaled_cost) for each in self._archive)])
        rivals = np.searchsorted(known[:, 0], np.maximum(pool.makespan[rows], self._horizons[0]), "right") - 1
        for row in rows[pool.cost[rows] < known[rivals, 1]]:
            self._archive.add(own_schedule(self._instance, pool.genomes[row, 0], pool.genomes[row, 1]))


def evolve(
    instance: Instance,
    algorithm: str = "nsga3",
    horizon: Horizons = None,
    *,
    seed: int = 1,
    population: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    starts: Iterable[Schedule] = (),
    ch: bool = True,
) -> Front:
    """The front, with its schedules, of all that an evolutionary search of `instance` met. Needs pymoo.

    algorithm: "nsga3" or "moead".
    horizon: one makespan limit, or a (first, last) shard of them. By default, all.
    seed: of the random choices.
    population, generations: how many schedules evolve, and for how many steps.
    time_limit: in seconds.
    starts: schedules that join the first population.
    ch: whether CH's schedules join it too.

    Raises InfeasibleError or NothingFoundError.
    """
    evolution = Evolution(
        instance, algorithm, settings_for(instance, algorithm, population, generations), horizon, seed
    )
    for _ in evolution.run(starts, ch, time_limit):
        pass
    if not (schedules := evolution.schedules()):
        raise no_schedule(NOTHING_FOUND)
    return Front.of(schedules, algorithm=algorithm, seed=seed)
