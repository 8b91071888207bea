from ....model.rules._rules import Rules
from ....model.rules.classes import Partition

class Costs:
    def __init__(self, rules: Rules, job_classes: Partition, machine_classes: Partition) -> None: ...
