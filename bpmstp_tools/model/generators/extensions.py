"""What can be added to any draw: steps, due times, families and a peak charge."""

from dataclasses import dataclass

from ..errors import InputError
from ..fields.frozen import store
from ..fields.scalars import Amount, number, whole


@dataclass(frozen=True)
class Extensions:
    """Each that is given takes the place of a suite's own feature of that kind.

    steps: the jobs form orders of so many steps, in the order of their numbers.
    due_tightness: each order is due by the last slot at 0, when the plan ends it at 1, and in proportion between.
    families: so many, equally large. A changeover takes from 1 slot to half the mean duration.
    peak_price: the money that each unit of the highest load costs.
    """

    steps: int | None = None
    due_tightness: Amount | None = None
    families: int | None = None
    peak_price: Amount | None = None

    def __post_init__(self) -> None:
        for key in "steps", "families":
            if getattr(self, key) is not None:
                store(self, **{key: whole(getattr(self, key), key, least=1)})
        for key, most in ("due_tightness", 1), ("peak_price", 10**9):
            if getattr(self, key) is not None:
                store(self, **{key: number(getattr(self, key), key)})
                if not 0 <= getattr(self, key) <= most:
                    raise InputError.at(key, f"is {getattr(self, key)}; it must be from 0 to {most:,}")
