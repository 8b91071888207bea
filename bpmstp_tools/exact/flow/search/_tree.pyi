from ._node import NodeSolver
from .features import Features

class Tree(NodeSolver):
    def prove(self, features: Features, work: int, candidates: int) -> bool: ...
