"""A batch in words and layers, for the page. rows.js puts it together with its jobs' rows."""

from typing import NamedTuple

from ..batches import headings, layers, recipe_of, size_cell
from ..plant import Plant
from ..rows import Row
from ..text import printable

# Of a bar's height. Fewer pixels than that show.
_LAYER_PLACES = 3


class BatchData(NamedTuple):
    """`row` is the index of the whole batch's row. Each of its `layers` is a job, and that job's bottom and top."""

    row: int
    title: str
    recipe: str
    fill: str
    headings: tuple[str, ...]
    layers: tuple[tuple[int | None, float, float], ...]


def batch_data(plant: Plant, batch: Row, row: int) -> BatchData:
    return BatchData(
        row=row,
        title=batch.name,
        recipe=printable(recipe_of(plant, batch)),
        fill=size_cell(plant, batch),
        headings=tuple(headings(plant, batch)),
        layers=tuple(
            (job.job, round(low, _LAYER_PLACES), round(high, _LAYER_PLACES)) for job, low, high in layers(plant, batch)
        ),
    )
