"""What a constraint declares: its keys, its trait, its columns in the compiled rules, and its words."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from ..bare import BareInstance
from ..fields.scalars import Amount
from ..rules.layout import Layout
from ..traits import Trait
from ..words.breach import Breach

# What a key has an entry for. A key of the site is one entry.
Owner = Literal["job", "machine", "site"]
Keys = TypeVar("Keys", bound=BareInstance)


class Key(NamedTuple):
    """An argument of Instance, and a key of its record."""

    owner: Owner
    # Takes an entry and its name in messages. Returns the entry in its plain form, or raises InputError.
    check: Callable[..., object]
    # For the docstring of Instance.
    meaning: str
    # Attributes of the instance that `check` takes too, by name.
    check_takes: tuple[str, ...] = ()
    # Whether an entry may be None.
    has_default: bool = True
    # The first format that has it, if that is later than its constraint's.
    format: int | None = None


class LaterEntry(NamedTuple):
    """The key `field` has `what`, which needs this `format`."""

    field: str
    what: str
    format: int


def key(owner: Owner, check: Callable[..., object], meaning: str, **options: Any) -> Any:
    """The dataclass field for a Key."""
    return field(default=None, repr=False, kw_only=True, metadata={"key": Key(owner, check, meaning, **options)})


@dataclass(frozen=True, eq=False, repr=False)
class Constraint(Generic[Keys]):
    """`lay_out`, `check_together` and `traits` are only called for an instance that has one of its keys."""

    # A dataclass of `key` fields, which Instance inherits.
    holder: type[Keys]
    trait: Trait
    # Fills in its columns. What changes no schedule is left neutral, so that it parts no class.
    lay_out: Callable[[Keys, Layout], None] | None = None
    # The first that has its keys.
    format: int = 2
    # Its fields of the structs Job and Machine in _tables.pxd, each with the neutral value that constrains nothing.
    job_columns: Mapping[str, int] = field(default_factory=dict)
    machine_columns: Mapping[str, int] = field(default_factory=dict)
    # A sentence for each of its faults, by the name that the Fault has in _rules.pxd.
    words: Mapping[str, Callable[[Keys, Breach], str]] = field(default_factory=dict)
    # Raises InputError if entries that are each sound do not go together.
    check_together: Callable[[Keys], None] | None = None
    # An entry that needs a later format than its key does, if there is one.
    later_entry: Callable[[Keys], LaterEntry | None] | None = None
    # Each cost that its keys name in the unit of the late costs, and how often a schedule can pay it.
    penalties: Callable[[Keys], Mapping[Amount, int]] | None = None
    # Every rate that its keys name, for the scaling.
    rates: Callable[[Keys], Iterable[Amount]] | None = None
    # In place of `trait`, the traits of those keys for which that depends on the entries.
    traits: Callable[[Keys], Mapping[str, Trait]] | None = None

    @property
    def keys(self) -> dict[str, Key]:
        """Not those that its holder inherits."""
        return {one.name: one.metadata["key"] for one in fields(self.holder) if one.name in vars(self.holder)}
