"""Who mates and who survives in NSGA-III and MOEA/D.

Both are put together from pymoo's array routines. Its algorithm classes make an object of each individual, and would
spend most of a run on those. The tests check that these select as pymoo's classes do.
"""

import warnings
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
# A row of (makespan, cost) for each individual.
Objectives = NDArray[np.float64]
NEIGHBOURS = 10


class Selection(Protocol):
    """What NSGA-III and MOEA/D differ in: who breeds, and who lives on."""

    def parents(self) -> tuple[Indices, Indices]:
        """The mother and the father of each child, as places in the population."""

    def survivors(self, population: Objectives, children: Objectives, born: Indices) -> Indices:
        """The next population, as places in the old one followed by the children. `born` are the children's numbers."""


def directions(count: int) -> Objectives:
    """Evenly spread weights of the two objectives."""
    weights = np.linspace(0, 1, count)
    return np.column_stack((weights, 1 - weights))


class Nsga3:
    """Deb and Jain (2014), with one reference direction an individual, and binary tournaments on the rank."""

    def __init__(self, population: Objectives, random: np.random.Generator) -> None:
        from pymoo.algorithms.moo import nsga3
        from pymoo.config import Config

        # Built without its own kernels, pymoo would say so on stdout, among the records.
        Config.warnings["not_compiled"] = False
        self._pymoo = nsga3
        self._random = random
        self._directions = directions(len(population))
        self._normalization = nsga3.HyperplaneNormalization(2)
        self._rank: Indices = nsga3.NonDominatedSorting().do(population, return_rank=True)[1]

    def parents(self) -> tuple[Indices, Indices]:
        one, other = self._random.integers(len(self._rank), size=(2, 2, len(self._rank)), dtype=np.intp)
        mothers, fathers = np.where(self._rank[other] < self._rank[one], other, one)
        return mothers, fathers

    def survivors(self, population: Objectives, children: Objectives, born: Indices) -> Indices:
        pymoo, size, everyone = self._pymoo, len(population), np.concatenate((population, children))
        fronts, rank = pymoo.NonDominatedSorting().do(everyone, return_rank=True, n_stop_if_ranked=size)
        # pymoo turns every warning of the process off here.
        with warnings.catch_warnings(action="ignore"):
            self._normalization.update(everyone, nds=fronts[0])
        chosen: Indices = np.concatenate(fronts)
        if len(chosen) > size:
            safe = len(chosen) - len(fronts[-1])
            niche, distance = self._niches(everyone[chosen])
            crowd = np.bincount(niche[:safe], minlength=size)
            lucky = pymoo.niching(
                fronts[-1], size - safe, crowd, niche[safe:], distance[safe:], random_state=self._random
            )
            chosen = np.concatenate((chosen[:safe], fronts[-1][lucky]))
        self._rank = rank[chosen]
        return chosen

    def _niches(self, points: Objectives) -> tuple[Indices, Objectives]:
        """Each point's nearest direction, and its distance from it. Many individuals share a point."""
        distinct, back = np.unique(points.view(np.complex128).ravel(), return_inverse=True)
        bounds = self._normalization.ideal_point, self._normalization.nadir_point
        pairs = distinct.view(np.float64).reshape(-1, 2)
        niche, distance, _ = self._pymoo.associate_to_niches(pairs, self._directions, *bounds)
        return niche[back], distance[back]


class Moead:
    """Zhang and Li (2007), with Tchebycheff's decomposition. A whole generation is bred before any replacement.

    The objectives are divided by their ranges in the first population, as costs dwarf makespans.
    """

    def __init__(self, population: Objectives, random: np.random.Generator) -> None:
        from pymoo.decomposition.tchebicheff import Tchebicheff

        self._decomposition = Tchebicheff()
        self._random = random
        self._ideal = population.min(axis=0)
        size, near = len(population), min(NEIGHBOURS, len(population))
        self.weights = directions(size)[::-1] / np.maximum(np.ptp(population, axis=0), 1)
        # The weights lie on a line, so the nearest ones are a window.
        self.neighbours = np.clip(np.arange(size) - near // 2, 0, size - near)[:, None] + np.arange(near)

    def parents(self) -> tuple[Indices, Indices]:
        pairs = self._random.permuted(self.neighbours, axis=1)
        return pairs[:, 0], pairs[:, 1]

    def survivors(self, population: Objectives, children: Objectives, born: Indices) -> Indices:
        size, everyone = len(population), np.concatenate((population, children))
        self._ideal = np.minimum(self._ideal, everyone.min(axis=0))
        # Each place's holder, and then every child of its neighbours, bids for it. The first of the best wins.
        places = np.concatenate((np.arange(size), self.neighbours[born].ravel()))
        bidders = np.concatenate((np.arange(size), np.arange(size, len(everyone)).repeat(self.neighbours.shape[1])))
        bids = self._decomposition.do(everyone[bidders], self.weights[places], "one_to_one", ideal_point=self._ideal)
        order = np.lexsort((bids, places))
        winners: Indices = bidders[order[np.searchsorted(places[order], np.arange(size))]]
        return winners
