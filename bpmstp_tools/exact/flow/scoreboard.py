"""How each method has fared on the hard horizons of one instance, which decides its share of the effort."""

from collections import Counter
from collections.abc import Hashable


class Scoreboard:
    def __init__(self) -> None:
        self._wins: Counter[Hashable] = Counter()
        self._tries: Counter[Hashable] = Counter()

    def add(self, method: Hashable, has_won: bool) -> None:
        self._wins[method] += has_won
        self._tries[method] += 1

    def weight(self, method: Hashable) -> float:
        """Its rate of wins against that of all the methods together."""
        own = (self._wins[method] + 1) / (self._tries[method] + 3)
        common = (sum(list(self._wins.values())) + 1) / (sum(list(self._tries.values())) + 3)
        return min(max(1.5 * own / common, 0.5), 3)
