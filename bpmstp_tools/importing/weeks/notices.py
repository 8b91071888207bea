"""The notices of many weeks, each given once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from logging import LogRecord

from ...model.errors import InputError, log
from ..faults import UncoveredError
from .periods import Week


@contextmanager
def _held_back() -> Iterator[list[LogRecord]]:
    """The notices that are given meanwhile go into this list, and nowhere else."""
    records: list[LogRecord] = []

    def hold(record: LogRecord) -> bool:
        records.append(record)
        return False

    log.addFilter(hold)
    try:
        yield records
    finally:
        log.removeFilter(hold)


class Notices:
    """A notice or an error that the first week does not have begins with the week that does."""

    def __init__(self) -> None:
        self._given: set[tuple[str, str]] = set()

    @contextmanager
    def of(self, week: Week | None) -> Iterator[None]:
        """`week` is None for the first, and for what all share."""
        place = week and f"in the week of {week.first_day}"
        try:
            with _held_back() as records:
                yield
        except UncoveredError:
            # The caller names such weeks together.
            raise
        except InputError as error:
            raise InputError(f"{place}: {error}") if place else error from None
        finally:
            texts = {record.getMessage(): record.levelno for record in records}
            for text in [text for text in texts if _gist(text) not in self._given]:
                log.log(texts[text], "%s", f"{place}: {text}" if place else text)
            self._given.update(map(_gist, texts))


def _gist(text: str) -> tuple[str, str]:
    """Its place, and what it says but for the dates and counts, which change from week to week."""
    place, _, rest = text.partition(": ")
    return place, re.sub(r"\d[\d,.]*", "", rest)
