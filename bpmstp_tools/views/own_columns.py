"""The job table's own columns: an instance's `job_columns`, and the `columns` of its history."""

from collections.abc import Mapping
from typing import Any

from ..model.errors import log
from ..model.instance import Instance
from ..model.words.phrases import shown
from ..replanning.identities import FINGERPRINT, FORMER, MARK, SERIAL, as_cell, former_jobs, identities_of

Columns = dict[str, list[str]]


def own_columns(instance: Instance, is_quiet: bool = False) -> Columns:
    """Each has a text for each job, and then one for each ended job. A key of another form is left out."""
    history = instance.history or {}
    parts = (
        ("job_columns", instance.extra.get("job_columns"), instance.job_count),
        ("history.columns", history.get("columns"), len(history.get("jobs", ()))),
    )
    tables: list[tuple[Any, int]] = []
    for key, given, count in parts:
        is_whole = _is_table(given, count)
        if given is not None and not is_whole and not is_quiet:
            log.warning("instance %s: %s is not shown, as it lacks a text for each job", shown(instance.name), key)
        tables.append((given if is_whole else {}, count))
    headers = dict.fromkeys(header for table, _ in tables for header in table)
    return {
        header: [cell or "" for table, count in tables for cell in table.get(header, [""] * count)]
        for header in headers
    }


def identity_columns(instance: Instance) -> Columns:
    """In the same form. Only a plant's jobs have them, which have names or a clock."""
    if not (instance.jobs or instance.start or instance.history):
        return {}
    jobs = identities_of(instance)
    columns = {
        SERIAL: [str(job.serial) for job in jobs],
        MARK: [job.mark for job in jobs],
        FINGERPRINT: [job.fingerprint for job in jobs],
        FORMER: [*[""] * (len(jobs) - 1), as_cell(former_jobs(instance))][: len(jobs)],
    }
    return {header: cells for header, cells in columns.items() if any(cells)}


def _is_table(given: Any, count: int) -> bool:
    return isinstance(given, Mapping) and all(_is_column(cells, count) for cells in given.values())


def _is_column(cells: Any, count: int) -> bool:
    return isinstance(cells, list | tuple) and len(cells) == count and all(isinstance(it, str | None) for it in cells)
