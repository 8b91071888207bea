from typing import Any

class Scanner:
    values: int
    deepest: int
    keys: int
    most_digits: int
    def find_end(self, buffer: bytearray) -> int: ...

def count_keys(value: dict[str, Any] | list[Any]) -> int: ...
