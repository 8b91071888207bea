"""Flags that several tools share, and the types of their values."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..model.errors import InputError
from ..model.fields.scalars import LARGEST_INDEX
from ..model.words.phrases import shown

if TYPE_CHECKING:
    from ..model.instance import Instance


def whole_number(least: int = 0, most: int = LARGEST_INDEX) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            if least <= int(text) <= most:
                return int(text)
        except ValueError:
            pass
        raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most:,}")

    return parse


def seconds(text: str) -> float:
    try:
        if 0 < (value := float(text.removesuffix("s"))) < math.inf:
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def horizon(text: str) -> tuple[int, int] | str:
    """N, A:B, or a shard with an open end. A clock time is read once its instance is known."""
    if re.search(r"^\W*[^\W\d_]{2}|\d[-./]\d+[-./]|\d\.? ?[^\W\d_]{3}", text):
        return text
    low, colon, high = text.partition(":")
    if "-" in text.strip()[1:]:
        raise ArgumentTypeError(f"{text!r} is not N or A:B, in slots, nor a time such as Fri or 2025-10-28")
    first = whole_number()(low or ("0" if colon else ""))
    last = whole_number()(high or str(LARGEST_INDEX)) if colon else first
    if first > last:
        raise ArgumentTypeError(f"{text!r} runs backwards; write {last}:{first}")
    return first, last


def slot_at(time: str, instance: "Instance | None", flag: str) -> int:
    """The number of slots that have ended by a clock time. A day with no time means the end of that day."""
    if instance is None or instance.start is None or instance.slot_minutes is None:
        raise InputError(f"has no start and slot_minutes; give {flag} as a number of slots")
    from ..importing.cells.moments import read_time

    try:
        return math.floor(read_time(time, instance, day_end=True))
    except InputError as error:
        raise InputError(f"{flag} {error}") from None


def horizons_of(instance: "Instance", given: tuple[int, int] | str | None) -> tuple[int, int] | None:
    """The value of --horizon, in that instance's slots."""
    if not isinstance(given, str):
        return given
    limit = min(max(slot_at(given, instance, "--horizon"), 0), LARGEST_INDEX)
    return limit, limit


def deadline(text: str) -> int | str:
    """A time is read once its instance is known."""
    return int(text) if text.strip().isdecimal() else text


def deadline_slot(given: int | str | None, instance: "Instance | None", name: str | None) -> int | None:
    """The value of --deadline, in the slots of the instance of that name."""
    if not isinstance(given, str):
        return given
    try:
        return slot_at(given, instance, "--deadline")
    except InputError as error:
        raise InputError(f"instance {shown(name)}: {error}") from None


def add_deadline_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--deadline",
        type=deadline,
        metavar="WHEN",
        help="finish by a slot, a time such as 'Tue 06:00', or a date's end",
    )


def add_seed_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=whole_number(0, 2**63 - 1), default=1, metavar="N", help="seed of random choices (default: 1)"
    )


def add_markup_options(add: Callable[..., object], what: str) -> None:
    """`add` is that of a group of flags which exclude each other."""
    for flag, language in ("markdown", "Markdown"), ("latex", "LaTeX, as a part of a document"):
        add(f"--{flag}", dest="markup", action="store_const", const=flag, help=f"write {what} in {language}")


def add_starts_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--starts",
        choices=("none", "all"),
        help="none: solve each instance as soon as it is read; all: wait for its schedules until a front of it, "
        "another instance or the end (default: wait for them until the input goes quiet)",
    )


def add_stream_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--stream",
        action="store_true",
        help="also write the first plan at once and better ones as they are found, in bursts that each end with a "
        "progress record",
    )


def add_solver_options(parser: ArgumentParser, threads: bool = True) -> None:
    parser.add_argument(
        "--horizon",
        type=horizon,
        metavar="N|A:B|TIME",
        help="only the makespan limit N, the shard of limits A to B, or the limit at a time such as Fri or 'Tue 06:00'",
    )
    add_seed_option(parser)
    parser.add_argument("--label", metavar="NAME", help="the algorithm's name in the records")
    parser.add_argument("--keep", action="store_true", help="pass on the runs that were read")
    if threads:
        parser.add_argument(
            "--threads", type=whole_number(1, 1024), metavar="N", help="threads (default: the cores that it may use)"
        )
