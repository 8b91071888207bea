"""Users' names as harmless text, and the room that they take in a terminal."""

import re
from collections.abc import Iterator, Sequence

# Controls drive a terminal and are illegal in SVG; direction overrides reorder the rest of the line.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NUMBERED = re.compile(r"\d|\W\w")
_ROOM_FOR_BOTH_ENDS = 16


def printable(text: str, *, keep: str = "") -> str:
    """The text with each control character spelled out, as in `\\x1b`, except those in `keep`."""
    return _ACTIVE.sub(lambda found: found[0] if found[0] in keep else ascii(found[0])[1:-1], text)


def width(text: str) -> int:
    """The terminal columns that printable text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(wcswidth(text), 0)


def pad(text: str, columns: int, *, right: bool = False) -> str:
    filler = " " * (columns - width(text))
    return filler + text if right else text + filler


def shorten(text: str, columns: int, ellipsis: str = "…") -> str:
    """The text, cut if it is too wide. Names often differ at the end, so a number there is kept, as is any end that
    there is room for."""
    if width(text) <= columns:
        return text
    room = columns - width(ellipsis)
    if room < 1:
        return ellipsis[: max(columns, 0)]
    keeps_end = columns >= _ROOM_FOR_BOTH_ENDS or _NUMBERED.search(text[-2:])
    tail = head(text[::-1], room // 3 if keeps_end else 0)[::-1]
    return head(text, room - width(tail)) + ellipsis + tail


def head(text: str, columns: int) -> str:
    # No character is wider than two columns, and few are narrower than one.
    kept = text[: 2 * columns]
    while width(kept) > columns:
        kept = kept[:-1]
    return kept


def wrapped(text: str, room: int) -> Iterator[str]:
    """Broken at spaces where it can be. Further lines are indented."""
    while width(text) > room:
        line = head(text, room)
        line = line[: line.rindex(" ")] if " " in line[room // 3 :] and text[len(line)] != " " else line
        yield line
        text = " " + text[len(line) :].lstrip()
    yield text


def shared_start(texts: Sequence[str]) -> str:
    first, last = min(texts), max(texts)
    return next((first[:at] for at, letter in enumerate(first) if letter != last[at]), first)


def distinct(names: Sequence[str], columns: int, ellipsis: str = "…") -> list[str]:
    """The names, shortened so that those which differ still do."""
    short = [shorten(name, columns, ellipsis) for name in names]
    for indices in _confused(names, short):
        shared = shared_start([names[index] for index in indices])
        # The word in which they part is kept, unless it is long.
        at = max(shared.rfind(" ") + 1, len(shared) - columns // 2)
        for index in indices:
            rest = ellipsis + head(names[index][at:], columns - width(ellipsis) - min(at, columns // 3))
            short[index] = head(shared[:at], columns - width(rest)) + rest
    for indices in _confused(names, short):
        for index in indices:
            number = f" #{index + 1}"
            short[index] = shorten(short[index], columns - len(number), ellipsis) + number
    return short


def _confused(names: Sequence[str], short: Sequence[str]) -> list[list[int]]:
    """The indices of names that differ, for each short form that they share."""
    sharing: dict[str, list[int]] = {}
    for index, text in enumerate(short):
        sharing.setdefault(text, []).append(index)
    return [indices for indices in sharing.values() if len({names[index] for index in indices}) > 1]
