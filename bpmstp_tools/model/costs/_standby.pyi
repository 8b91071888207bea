from ..rules._rules import Rules

def cheapest_path(
    rules: Rules,
    machine: int,
    rates: list[int],
    prefix: list[int],
    first: int,
    end: int,
    source: int,
    target: int,
    is_barred: bool,
) -> list[tuple[int, int, int]] | None: ...
