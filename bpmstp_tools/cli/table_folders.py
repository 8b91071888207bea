"""bpm-import --understood and --template: a folder of CSV tables, with the file of settings that names them."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit

from ..importing.plant import Reading
from ..importing.understood.tables import understood
from ..importing.understood.template import TEMPLATE, Line
from ..model.errors import InputError, NoScheduleError, log
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.phrases import listing
from ..views.sheet import csv_lines
from .runner import Item

SETTINGS = "settings.toml"
_UNDERSTOOD = "What bpm-import understood. Fees and tax are in the prices, and times are rounded to whole slots."
_TEMPLATE = "Fill in the jobs, the machines and the prices. Any other table, and any column, may stay empty."
_USE = "Import it with bpm-import --settings and this file. Each key is one of the flags in bpm-import --help."


def write_template(folder: str) -> None:
    _save(_files(_TEMPLATE, TEMPLATE), folder, "--template")
    log.warning("fill in the tables in %s, and then give --settings %s", folder, Path(folder, SETTINGS))


def write_understood(
    reading: Reading, options: Namespace, items: list[Item], imported: Callable[[Path], Iterable[Item]]
) -> None:
    """`items` are what the import gave, and `imported` gives those of a file of settings.

    Tables that would give others are still worth reading. They are written with no settings, and that is an error.
    """
    now = options.now
    if any(isinstance(item, NoScheduleError) for item in items):
        log.warning("--understood writes the week's tables without the plan, as that has faults")
        tables = {name: table for name, table in reading.tables.items() if name != "plan"}
        reading, now, items = reading._replace(tables=tables), None, [reading.instance]
    with _no_notices(), TemporaryDirectory() as trial:
        found = understood(reading, options.name, now)
        files = _files(_UNDERSTOOD, map(Line, found.keys(), found.values()))
        _save(files, trial, "--understood")
        try:
            problem = _difference(items, imported(Path(trial, SETTINGS)))
        except InputError as error:
            problem = f"they are refused ({str(error).replace(trial, options.understood)})"
    if problem:
        del files[SETTINGS]
    _save(files, options.understood, "--understood")
    if problem:
        raise InputError(
            f"the tables in {options.understood} cannot hold all that was understood, so they have no {SETTINGS}: "
            f"{problem}; go on from your own tables, without --understood"
        )
    log.warning(
        "wrote the tables as understood; to import them, give --settings %s", Path(options.understood, SETTINGS)
    )


@contextmanager
def _no_notices() -> Iterator[None]:
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was_disabled


def _difference(items: Iterable[Item], others: Iterable[Item]) -> str | None:
    for own, other in zip_longest(_records(items), _records(others), fillvalue=dict[str, Any]()):
        if keys := [key for key in own | other if own.get(key) != other.get(key)]:
            # A name that is made from the numbers differs whenever they do.
            causes = [key for key in keys if key != "name"] or keys
            return f"they give another {listing(causes)}" if own and other else "their plan is judged otherwise"
    return None


def _records(items: Iterable[Item]) -> Iterator[dict[str, Any]]:
    for item in items:
        if isinstance(item, NoScheduleError):
            raise InputError(str(item))
        if isinstance(item, Instance | Schedule):
            yield item.to_dict()


def _files(heading: str, lines: Iterable[Line]) -> dict[str, bytes]:
    """By name: the table of each line that has one, and the settings under that `heading`."""
    files, settings = {}, tomlkit.document()
    _add_comment(settings, f"{heading}\n{_USE}")
    for flag, value, remark, is_on in lines:
        if isinstance(value, list):
            text, value = "".join(f"{row}\n" for row in csv_lines(value)), f"{flag}.csv"
            # Without the mark, a spreadsheet takes UTF-8 for its own code page.
            files[value] = text.encode("utf-8" if text.isascii() else "utf-8-sig")
        if remark:
            settings.add(tomlkit.nl())
            _add_comment(settings, remark)
        if is_on:
            settings.add(flag, tomlkit.item(value))
        else:
            _add_comment(settings, tomlkit.dumps({flag: value}))
    return files | {SETTINGS: tomlkit.dumps(settings).encode()}


def _add_comment(settings: tomlkit.TOMLDocument, text: str) -> None:
    for line in text.splitlines():
        settings.add(tomlkit.comment(line))


def _save(files: dict[str, bytes], folder: str, flag: str) -> None:
    """No file is ever replaced, as it may be an input or have been filled in. If one is in the way, none is written."""
    if not folder:
        raise InputError(f"{flag} needs the name of a folder")
    try:
        paths = {Path(folder, name): data for name, data in files.items()}
        new = {path: data for path, data in paths.items() if not (path.is_file() and path.read_bytes() == data)}
        for path in new:
            if path.exists() or path.is_symlink():
                raise InputError(f"{path} is there already, and {flag} replaces no file; give it a new folder")
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, data in new.items():
            with path.open("xb") as file:
                file.write(data)
    except OSError as error:
        raise InputError(f"{flag}: cannot write to {folder}: {error.strerror}") from None
