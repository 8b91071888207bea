"""The tuning of the dispatcher. *Work* is a count of steps, each about a nanosecond."""

from typing import NamedTuple


class DispatchParams(NamedTuple):
    """How the threads are shared among the strategies and the horizons."""

    # Each horizon counts as having had this work at the start.
    first_work: float = 2e7
    # A strategy's rate of progress is measured over about this last share of its work, and over at least so much work.
    memory: float = 0.1
    least_memory: float = 5e7
    # The strategies' shares of the work are measured over about this last share of all the work.
    load_memory: float = 0.25
    # With no time limit, heuristics wait until the strategies that can prove have done so much work.
    untimed_wait: float = 3e9
    # Heuristics also wait while proofs keep closing horizons: for so much work after the last one was closed.
    closing_patience: float = 6e7
    # Progress is measured on this power of the gap: going from 1 % to 0.1 % counts about as much as 10 % to 3 %.
    gap_power: float = 0.25
    # A gap counts up to the first size. An open horizon has at least the second.
    widest_gap: float = 0.5
    open_gap: float = 1e-4
    # Closing a horizon counts so many times that least gap: with a time limit, and with none.
    timed_closing_reward: float = 0.2
    untimed_closing_reward: float = 30
