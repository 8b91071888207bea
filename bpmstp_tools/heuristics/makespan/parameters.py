"""The tuning of the search for a short makespan."""

from typing import NamedTuple


class TabuParams(NamedTuple):
    """How a move is chosen. Its score is in slots of lateness."""

    # Of a critical path's jobs, so many are tried.
    most_lifted: int = 12
    # A return is tabu for so many moves, and more for each job of the path; at random, for up to twice that.
    least_tenure: int = 2
    tenure_a_job: float = 0.7
    # The share of the score that is the lateness of the path through the job, where another path is later.
    path_weight: float = 0.7
    # For each slot that the job takes longer, which the other jobs of its machine lose. No one value suits all shops,
    # so each walk draws its own, of up to this.
    duration_weight: float = 0.5
    # These break ties: for each mean job's energy that it takes more, and at random.
    energy_weight: float = 0.2
    noise: float = 1


class MakespanParams(NamedTuple):
    """How the walks are spent."""

    tabu: TabuParams = TabuParams()
    # A walk ends after so many moves for each job that gain nothing.
    patience: int = 20
    # The schedules that new walks start between.
    population: int = 8
    # After so many walks in a row with no shorter schedule, the population starts afresh.
    stale_walks: int = 60
    # The work of the first run, for each job; its growth from run to run; and the most.
    first_work: int = 500_000
    growth: float = 1.5
    most_work: int = 200_000_000
    # While there is no schedule at all, the opening goes on for this work times the jobs squared, and at most.
    opening_work: int = 2_000_000
    most_opening_work: int = 4_000_000_000
    # The rounds for each job with which the LNS makes a result cheap, or repairs it.
    rounds: int = 4
