"""One record of any type as a line of JSON."""

from typing import Any

from ..model.fields.scalars import of_type
from ..model.front import Front
from ..model.instance import Instance
from ..model.recording.keys import as_line
from ..model.schedule import Schedule

# Metrics, comparisons, progress, errors and records of unknown types stay plain objects.
Record = Instance | Schedule | Front | dict[str, Any]


def encode(record: Record) -> bytes:
    if isinstance(record, dict):
        return as_line(record)
    if not isinstance(record, Instance | Schedule):
        of_type(record, Front, "a record that is no Instance, Schedule or dict")
    return as_line(record.as_object())
