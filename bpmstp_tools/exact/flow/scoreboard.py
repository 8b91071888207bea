"""How each method has fared on the hard horizons of one instance, which decides its share of the effort."""

from collections import Counter
from collections.abc import Hashable

# The weight of a method that does as well as the others, and its range: none is starved on a run of bad luck.
_USUAL, _LEAST, _MOST = 1.5, 0.5, 3


class Scoreboard:
    """Counts of wins and tries."""

    def __init__(self) -> None:
        self._wins: Counter[Hashable] = Counter()
        self._tries: Counter[Hashable] = Counter()

    def add(self, method: Hashable, has_won: bool) -> None:
        self._wins[method] += has_won
        self._tries[method] += 1

    def hope(self, method: Hashable) -> float:
        """Its rate of wins, which is 1 before it has been tried."""
        return (self._wins[method] + 1) / (self._tries[method] + 1)

    def weight(self, method: Hashable) -> float:
        """Its rate of wins against that of all the methods together."""
        own = (self._wins[method] + 1) / (self._tries[method] + 3)
        common = (sum(list(self._wins.values())) + 1) / (sum(list(self._tries.values())) + 3)
        return min(max(_USUAL * own / common, _LEAST), _MOST)
