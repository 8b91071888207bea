"""Named sets of instances, as `bpm-compare --group` writes them."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase

_RANGE = re.compile(r"([0-9]{1,18})[-:]([0-9]{1,18})")
_NUMBER = re.compile(r"[0-9]{1,18}")


@dataclass(frozen=True)
class InstanceGroup:
    """A group `name` of the instances that fit one of `selectors`: a name, a shell pattern or a range, 31-60."""

    name: str
    selectors: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "InstanceGroup":
        """Read a `text` of the form NAME=SELECTOR,SELECTOR. Without a name, the selectors are the name."""
        name, equals, listed = text.partition("=")
        selectors = tuple(part.strip() for part in (listed if equals else name).split(","))
        if not name.strip() or not all(selectors):
            raise ValueError(f"{text!r} is not a group: write NAME=31-60 or NAME='plant-*'")
        return cls(name.strip(), selectors)

    def holds(self, instance: str) -> bool:
        """Whether the instance with the name `instance` is in the group."""
        return any(_fits(instance, selector) for selector in self.selectors)


EVERY_INSTANCE = InstanceGroup("all", ("*",))


def _fits(instance: str, selector: str) -> bool:
    if (ends := _RANGE.fullmatch(selector)) and _NUMBER.fullmatch(instance):
        return int(ends[1]) <= int(instance) <= int(ends[2])
    return instance == selector or fnmatchcase(instance, selector)
