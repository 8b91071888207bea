from ..plan._usage import Usage

class Layout:
    def __init__(self, usage: Usage) -> None: ...
