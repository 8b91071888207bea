from ._usage import Usage

class Standby:
    def __init__(self, usage: Usage) -> None: ...
