"""What the tools that draw share: the file's format, and loading matplotlib."""

import logging
import os

from ..model.errors import InputError

FORMATS = ("png", "svg", "pdf")


def format_of(path: str, advice: str = "") -> str:
    if (ending := os.path.splitext(path)[1][1:].lower()) not in FORMATS:
        raise InputError(f"{path}: the name must end in .png, .svg or .pdf{advice}")
    return ending


def quieten_matplotlib() -> None:
    """Its notes on fonts and caches are not the tool's messages."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
