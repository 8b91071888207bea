from ...model._rules import Rules
from ...model.classes import Partition

class Costs:
    def __init__(self, rules: Rules, job_classes: Partition, machine_classes: Partition) -> None: ...
