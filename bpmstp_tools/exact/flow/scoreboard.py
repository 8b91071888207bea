"""How each method has fared on the hard horizons of one instance, which decides its share of the effort."""

from collections import Counter

from ..parameters import SearchParams
from ..statistics import Method


class Scoreboard:
    """Counts of wins and tries."""

    def __init__(self, params: SearchParams) -> None:
        self._params = params
        self._wins: Counter[Method] = Counter()
        self._tries: Counter[Method] = Counter()
        self._all_wins = self._all_tries = 0

    def add(self, method: Method, has_won: bool) -> None:
        self._wins[method] += has_won
        self._tries[method] += 1
        self._all_wins += has_won
        self._all_tries += 1

    def win_rate(self, method: Method) -> float:
        """It is 1 before the method has been tried."""
        return (self._wins[method] + 1) / (self._tries[method] + 1)

    def weight(self, method: Method) -> float:
        """Its rate of wins against that of all the methods together."""
        own = (self._wins[method] + 1) / (self._tries[method] + 3)
        common = (self._all_wins + 1) / (self._all_tries + 3)
        least, most = self._params.weights
        return min(max(self._params.usual_weight * own / common, least), most)
