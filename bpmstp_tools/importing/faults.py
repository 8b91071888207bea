"""Errors that can be found together are given together, in one line."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..model.errors import InputError

_MOST_SHOWN = 6


class UncoveredError(InputError):
    """A table with dates lacks some of the period. It may still be good for another."""


class _SeveralError(InputError):
    """Its line numbers the `causes`, of which each has its own place and advice."""

    def __init__(self, *causes: str) -> None:
        super().__init__(*causes)
        self.causes = causes

    def __str__(self) -> str:
        first, *others = self.causes[:_MOST_SHOWN]
        numbered = (f"[fault {at} of {len(self.causes)}] {cause}" for at, cause in enumerate(others, 2))
        return ".  ".join([first, *numbered])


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
            self._messages += error.causes if isinstance(error, _SeveralError) else [str(error)]

    def check(self) -> None:
        """Raise those so far."""
        if messages := list(dict.fromkeys(self._messages)):
            raise _SeveralError(*messages) if len(messages) > 1 else InputError(messages[0])
