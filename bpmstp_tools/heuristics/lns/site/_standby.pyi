from ._load import Load

class Standby:
    def __init__(self, load: Load) -> None: ...
