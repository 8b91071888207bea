"""Flags that several tools share, and the types of their values."""

import math
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable

from ..model.fields.scalars import LARGEST_INDEX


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


def horizon(text: str) -> tuple[int, int]:
    """N, A:B, or a shard with an open end."""
    low, colon, high = text.partition(":")
    if "-" in text.strip()[1:]:
        raise ArgumentTypeError(f"{text!r} is not N or A:B, in slots; for a clock time, use bpm-front --deadline")
    first = whole_number()(low or ("0" if colon else ""))
    last = whole_number()(high or str(LARGEST_INDEX)) if colon else first
    if first > last:
        raise ArgumentTypeError(f"{text!r} runs backwards; write {last}:{first}")
    return first, last


def add_seed_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=whole_number(0, 2**63 - 1), default=1, metavar="N", help="seed of random choices (default: 1)"
    )


def add_solver_options(parser: ArgumentParser, threads: bool = True) -> None:
    parser.add_argument(
        "--horizon", type=horizon, metavar="N|A:B", help="only the makespan limit N, or the shard of limits A to B"
    )
    add_seed_option(parser)
    parser.add_argument("--label", metavar="NAME", help="the algorithm's name in the records")
    parser.add_argument("--keep", action="store_true", help="pass on the runs that were read")
    if threads:
        parser.add_argument(
            "--threads", type=whole_number(1, 1024), metavar="N", help="threads (default: the cores that it may use)"
        )
