"""The batches that the checker has found in a placement."""

from collections.abc import Iterator

import numpy as np

from ..fields.lists import Slots
from ._placement import Measure


def batch_of(measure: Measure, job: int) -> tuple[int, ...]:
    """The jobs that run together with this one, and itself. Their leader comes first."""
    return tuple(_chain(measure.mates, int(measure.leaders[job]))) if measure.rules.has_batches else (job,)


def batches_in(measure: Measure) -> dict[int, tuple[int, ...]]:
    """The same for each job that leads others."""
    if not measure.rules.has_batches:
        return {}
    mates = measure.mates
    return {leader: tuple(_chain(mates, leader)) for leader in np.unique(measure.leaders[mates >= 0]).tolist()}


def _chain(mates: Slots, job: int) -> Iterator[int]:
    while job >= 0:
        yield job
        job = int(mates[job])
