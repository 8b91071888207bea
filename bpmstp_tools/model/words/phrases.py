"""Counts and lists in words, for messages and captions."""

import json
from collections.abc import Iterable, Sequence, Sized


def shown(value: object) -> str:
    """A value as a short piece of JSON, for a message."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError, RecursionError):
        text = f"<{type(value).__name__}>"
    return text if len(text) <= 60 else text[:57] + "..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def joined(phrases: Sequence[str], last: str = "and") -> str:
    """Join one or more phrases as a sentence does: "a, b and c"."""
    return phrases[0] if len(phrases) == 1 else f"{', '.join(phrases[:-1])} {last} {phrases[-1]}"


def listing(names: Iterable[str], most: int = 24) -> str:
    """The first `most` names, quoted for a message, and a count of the rest."""
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(shown, names[:most])) + more


def and_more(rows: Sized) -> str:
    """The end of a notice about the first of some rows."""
    return f" (and {counted(len(rows) - 1, 'more row')})" if len(rows) > 1 else ""
