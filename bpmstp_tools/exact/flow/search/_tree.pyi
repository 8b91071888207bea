from ._node import Search
from .features import Features

class Tree(Search):
    def prove(self, features: Features, work: int) -> bool: ...
