"""bpm-import --settings: a TOML file whose keys are the names of flags."""

import os
import tomllib
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Any

from ..importing.settings import role_and_unit
from ..importing.sources import amount_in
from ..importing.tables.source import decode, read_bytes
from ..model.errors import InputError
from ..model.words.phrases import shown

# The key of each value of a repeatable flag. A flag replaces only the file's value that has the same key.
_KEYS: dict[str, Callable[[Any], object]] = {
    "columns": lambda pair: role_and_unit(pair[0])[0],
    "where": lambda pair: pair[0],
    "ignore_columns": lambda name: name,
    "add_downtime": os.path.realpath,
    # A file counts once, and equal amounts add up.
    "add_base_load": lambda value: object() if amount_in(value) else os.path.realpath(value),
    "series_settings": lambda pair: (pair[0], pair[1].partition(":")[0]),
}


def add_settings(options: Namespace, parser: ArgumentParser) -> None:
    """Fills in what the flags leave open. `parser` has the flags that the file may name."""
    path = options.settings
    try:
        settings = tomllib.loads(decode(read_bytes(path), path, options.encoding))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f'{path}: {error}; write each line like cap = "200 kW", and a path with /') from None
    actions = {flag[2:]: action for action in parser._actions for flag in action.option_strings}
    try:
        words = [word for key, value in settings.items() for word in _words(key, value, actions, os.path.dirname(path))]
        read = parser.parse_args(words)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    options.replaced = [*read.replaced, *options.replaced]
    for dest, value in vars(read).items():
        given = getattr(options, dest)
        if given is None:
            setattr(options, dest, value)
        elif value and (key := _KEYS.get(dest)):
            setattr(options, dest, [it for it in value if key(it) not in set(map(key, given))] + given)


def _words(key: str, value: object, actions: dict[str, Action], folder: str) -> Iterator[str]:
    name = key.replace("_", "-").removeprefix("--")
    if name not in actions:
        near = get_close_matches(name, actions, 1)
        advice = f"did you mean {near[0]}?" if near else "its keys are the flags in bpm-import --help"
        raise InputError(f"{shown(key)} is no setting; {advice}")
    action = actions[name]
    if (action.nargs == 0) != isinstance(value, bool):
        raise InputError(f"{key} takes {'true or false' if action.nargs == 0 else 'a value, not true or false'}")
    if isinstance(value, bool):
        opposite = {"day-first": "month-first", "month-first": "day-first"}.get(name)
        yield from [f"--{name}"] if value else [f"--{opposite}"] if opposite else []
        return
    for text in _texts(value):
        is_path = "FILE" in str(action.metavar) and text != "-" and amount_in(text) is None
        yield f"--{name}={os.path.join(folder, os.path.expanduser(text)) if is_path else text}"


def _texts(value: object) -> list[str]:
    """A list repeats its flag, and a table gives it a KEY=VALUE for each key."""
    if isinstance(value, dict):
        return [f"{key}={text}" for key, own in value.items() for text in _texts(own)]
    if isinstance(value, list):
        return [text for item in value for text in _texts(item)]
    # 1.125 is written as 1.1250, so that its point cannot be read as a thousands separator.
    return [f"{value}0" if isinstance(value, float) and str(value)[-4:-3] == "." else str(value)]
