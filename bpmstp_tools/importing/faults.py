"""Errors that can be found together are given together, in one line."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..model.errors import InputError

_MOST_SHOWN = 6


class Faults:
    """Gathers the errors of steps that do not depend on each other."""

    def __init__(self) -> None:
        self._messages: list[str] = []

    def add(self, message: str) -> None:
        self._messages.append(message)

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(str(error))

    def check(self) -> None:
        """Raise those so far."""
        if messages := list(dict.fromkeys(self._messages)):
            more = [f"{len(messages) - _MOST_SHOWN} more"] if len(messages) > _MOST_SHOWN else []
            raise InputError(". Also: ".join(messages[:_MOST_SHOWN] + more))
