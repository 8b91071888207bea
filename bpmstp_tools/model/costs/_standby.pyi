def cheapest_way(
    moves: list[tuple[int, int, int]],
    rates: list[int],
    prefix: list[int],
    first: int,
    end: int,
    source: int,
    target: int,
) -> list[tuple[int, int, int]]: ...
