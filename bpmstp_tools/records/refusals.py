"""What becomes of a malformed record: the end of the stream, or an error record."""

from typing import Any, NamedTuple

from ..model.errors import InputError, log


class Place(NamedTuple):
    """Where a record begins, or where its fault is."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Refusals:
    """Takes the faults of one tool's input. `last` is the newest error record, or None if there has been no fault."""

    def __init__(self, keeps_going: bool = False) -> None:
        self.keeps_going = keeps_going
        self.last: dict[str, Any] | None = None

    def refuse(self, error: InputError, place: Place | None, instance: str | None = None) -> dict[str, Any]:
        """Log the error and give its record, if the tool keeps going. Otherwise raise it.

        An error with no `place` is about a whole file, which its message names.
        """
        placed = error.within(str(place)) if place else error
        if not self.keeps_going:
            raise placed from None
        log.error("%s", placed)
        keys = {**(place._asdict() if place else {}), "message": str(error), "instance": instance, "field": error.field}
        self.last = {"type": "error"} | {key: value for key, value in keys.items() if value is not None}
        return self.last


def is_error(record: object) -> bool:
    return isinstance(record, dict) and record["type"] == "error" and "message" in record
