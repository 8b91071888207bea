"""Streams of validated records."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from io import TextIOBase
from typing import IO, Any, Literal

from ..model.errors import InputError, LimitError, log
from ..model.fields.scalars import text
from ..model.front import Front
from ..model.instance import Instance
from ..model.recording.keys import REQUIRED, is_known_key, kind_of
from ..model.recording.notices import Notify, notify_of_type
from ..model.scaling import NOISE
from ..model.schedule import Schedule
from ..model.words.phrases import shown
from .bursts import settled
from .claims import Claimant, Evidence
from .codec import Record, encode
from .refusals import Place, Refusals
from .source import CHUNK_BYTES, ObjectReader, Pause, read_chunks
from .spill import SpillStore

# A path, "-" for standard input, or an open file.
Source = str | os.PathLike[str] | IO[bytes] | IO[str]
Bursts = Literal["all", "progress", "none"]
_MOST_NOTICES = 1000
_PLAIN_KINDS = "metrics", "comparison", "friedman", "progress", "error", "savings"


class Stream:
    """The records of several sources, read as one.

    A fault goes to `refusals`, which either raises it with its file and line, or gives an error record in its place.
    `is_repeat` says whether the last instance had been read before.

    on_fault: checks claims too, which are otherwise dropped with a notice if the stream refutes them. It takes the
        faults of whole records that `refusals` would raise, and reading goes on.
    is_strict: a key that would get a notice is a fault.
    bursts: what to keep of the bursts that solvers write with --stream.
    require: raises InputError for an instance that the reader cannot use.
    """

    def __init__(
        self,
        sources: Iterable[Source],
        on_fault: Callable[[InputError], None] | None = None,
        *,
        refusals: Refusals | None = None,
        is_strict: bool = False,
        bursts: Bursts = "all",
        require: Callable[[Instance], None] | None = None,
    ) -> None:
        self.is_repeat = False
        self._sources = sources
        self._on_fault, self._refusals = on_fault, refusals or Refusals()
        self._is_strict, self._bursts, self._require = is_strict, bursts, require
        self._name = ""
        self._reader = ObjectReader(())
        self._instances: SpillStore[Instance] = SpillStore()
        self._last: Instance | None = None
        self._refused: dict[str, Any] | None = None
        self._recalled: Instance | None = None
        self._noticed: set[tuple[str, str]] = set()
        self._evidence: tuple[str | None, Evidence] = None, Evidence()
        self._earlier_evidence: SpillStore[Evidence] = SpillStore()
        self._refuted: set[str | None] = set()
        # The instances whose records state format 3, though a lower format would hold them.
        self._lowered: set[str] = set()

    @property
    def where(self) -> Place:
        """The file and line of the last record."""
        return Place(self._name, self._reader.line)

    def __iter__(self) -> Iterator[Record]:
        return (item for item in self.with_pauses() if not isinstance(item, Pause))

    def with_pauses(self) -> Iterator[Record | Pause]:
        """The records, and a Pause whenever the reader is about to wait for more."""
        for source in self._sources:
            items = self._read(source)
            yield from items if self._bursts == "all" else settled(items, with_progress=self._bursts == "progress")

    def _read(self, source: Source) -> Iterator[Record | Pause]:
        self._reader = ObjectReader(self._chunks(source), is_impatient=self._refusals.keeps_going)
        for fields in self._objects():
            if isinstance(fields, InputError):
                yield self._refusals.refuse(fields, self.where)
            elif isinstance(fields, Pause):
                yield fields
            elif (record := self._checked(fields)) is not None:
                yield record

    def _objects(self) -> Iterator[dict[str, Any] | Pause | InputError]:
        """The source's objects, and the fault of each piece of text that is no object."""
        while True:
            try:
                yield from self._reader
                return
            except InputError as error:
                yield error
                self._reader.skip_fault()
            except OSError as error:
                error.filename = error.filename or self._name
                raise

    def _checked(self, fields: dict[str, Any]) -> Record | None:
        try:
            return None if self._is_orphan(fields) else self._decode(fields)
        except InputError as error:
            if self._on_fault and not self._refusals.keeps_going and not isinstance(error, LimitError):
                self._on_fault(error.within(str(self.where)))
                return None
            return self._refusals.refuse(error, self.where, self._instance_named_by(fields))

    def _instance_named_by(self, fields: dict[str, Any]) -> str | None:
        """For a record that may be wrong in any way."""
        name = fields.get("instance", fields.get("name"))
        if name is None and "machine" in fields and self._last:
            return self._last.name
        return str(name) if type(name) in (str, int) else None

    def _chunks(self, source: Source) -> Iterator[bytes | Pause]:
        if source == "-":
            self._name = "<stdin>"
            yield from read_chunks(0)
        elif isinstance(source, str | os.PathLike):
            self._name = os.fspath(source)
            with open(source, "rb", buffering=0) as file:
                yield from read_chunks(file.fileno())
        elif not hasattr(source, "readline"):
            self._name = "<stream>"
            raise InputError(f"the source is {shown(source)}, not a path or an open file")
        else:
            self._name = str(getattr(source, "name", "<stream>"))
            while line := source.readline(CHUNK_BYTES):
                yield line.encode(errors="surrogatepass") if isinstance(line, str) else line

    def _is_orphan(self, fields: dict[str, Any]) -> bool:
        """Whether this is part of a run on the instance that was just refused. It cannot be checked, and is skipped."""
        if self._refused is None or kind_of(fields) not in ("schedule", "front"):
            return False
        name, refused = fields.get("instance"), self._refused.get("name")
        return name in (None, refused) or (refused is None and str(name) not in self._instances)

    def _decode(self, fields: dict[str, Any]) -> Record:
        kind = kind_of(fields)
        self._refuse_rounded_keys(kind, fields)
        notify = partial(self._notify, f"{kind} {fields.get('format') or 1}")
        if kind not in REQUIRED:
            if kind not in _PLAIN_KINDS:
                notify_of_type(kind, fields, notify)
            plain = {"type": kind} | fields | {"type": kind}
            if kind == "savings":
                _check_saving(plain)
            return plain
        try:
            return self._decode_known(kind, fields, notify)
        except InputError as error:
            name = fields.get("name") if kind == "instance" else None
            raise error.within(kind if name is None else f"{kind} {shown(name)}") from None

    def _refuse_rounded_keys(self, kind: str, fields: dict[str, Any]) -> None:
        """A user's own key is passed on, so it must not change. A rate or a cost may well be a float."""
        for key in self._reader.rounded_keys:
            if not is_known_key(kind, key, fields):
                problem = "holds an integer past 64 bits; write it in quotes, as text"
                raise InputError(f"the key {shown(key)} {problem}", field=key)

    def _notify(self, kind: str, key: str, notice: str) -> None:
        """Each key of each kind of record gets only one notice."""
        if self._is_strict:
            raise InputError(f"{notice} (--strict makes this an error)", field=key)
        if (kind, key) not in self._noticed and len(self._noticed) < _MOST_NOTICES:
            self._noticed.add((kind, key))
            log.warning("%s: %s", self.where, notice)

    def _decode_known(self, kind: str, fields: dict[str, Any], notify: Notify) -> Instance | Schedule | Front:
        if kind == "instance":
            self._last, self._refused = None, fields
            instance = Instance.decode(fields, notify)
            if self._require:
                self._require(instance)
            self._last, self._refused = self._register(instance), None
            if instance.format < 3 <= (fields.get("format") or 1):
                self._lowered.add(instance.name)
            return instance
        name = self._last.name if self._last else None
        if fields.get("instance") is not None:
            name = text(fields["instance"], "instance")
        if kind == "front":
            return self._judged(Front.decode(fields, name, notify), name)
        if name is None or name not in self._instances:
            missing = "no instance" if name is None else f"no instance named {shown(name)}"
            raise InputError(f"{missing} comes before it; put the instance first", field="instance")
        decode = _without_switches if name in self._lowered and "switches" in fields else Schedule.decode
        return self._judged(decode(fields, self._instance(name), notify), name)

    def _judged(self, record: Claimant, name: str | None) -> Claimant:
        """The record without its refuted claims. An instance gets one notice, however many there are."""
        record, fault = self._evidence_on(name).admit(record, str(self.where))
        if fault and self._on_fault:
            raise InputError(fault)
        if fault and name not in self._refuted:
            self._refuted.add(name)
            kind = "front" if isinstance(record, Front) else "schedule"
            log.warning("%s: %s: %s; refuted claims are dropped, and bpm-check lists them", self.where, kind, fault)
        return record

    def _evidence_on(self, name: str | None) -> Evidence:
        held_name, held = self._evidence
        if name != held_name:
            earlier = self._earlier_evidence
            earlier.put(held_name, held)
            self._evidence = name, earlier.latest(name) if name in earlier else Evidence()
        return self._evidence[1]

    def _register(self, instance: Instance) -> Instance:
        self.is_repeat = instance.name in self._instances
        if self.is_repeat:
            if instance != self._instance(instance.name):
                raise InputError("an earlier instance has this name and other contents; rename one", field="name")
            return instance
        self._instances.put(instance.name, instance)
        if instance.scaled.change >= NOISE:
            log.warning(
                "%s: rates and prices have too many digits to compare costs exactly; "
                "schedules are chosen on values rounded by up to %.3g %%",
                *(self.where, 100 * instance.scaled.change),
            )
        return instance

    def _instance(self, name: str) -> Instance:
        if self._last and self._last.name == name:
            return self._last
        if not self._recalled or self._recalled.name != name:
            self._recalled = self._instances.latest(name)
        return self._recalled


def _check_saving(record: dict[str, Any]) -> None:
    from .savings import Saving, is_saving

    if is_saving(record):
        Saving.from_dict(record)


def _without_switches(fields: Mapping[str, Any], instance: Instance, notify: Notify) -> Schedule:
    """For an instance whose record states format 3, but has nothing that ties a machine's switches to the rest.

    It is written in a lower format, which has no switches. So they are checked, and then give way to the cheapest.
    """
    given = Schedule.decode(fields, replace(instance, base_load=0), notify)
    rest = {key: value for key, value in fields.items() if key not in ("switches", "cost")}
    schedule = Schedule.decode(rest, instance, notify)
    if schedule.cost != given.cost:
        notify("switches", f"its switches cost {given.cost}; the instance is of format 2, so the cheapest replace them")
    return schedule


def read_records(*sources: Source) -> Iterator[Record]:
    """Yield each record as an Instance, a Schedule, a Front, or a dict for any other type.

    `sources` are paths, open files, or "-" for stdin, and are read as one stream. A malformed record raises InputError.
    A record loses, with a notice, any claim that it or an earlier schedule refutes.
    """
    return iter(Stream(sources))


def write_records(records: Iterable[Record], file: IO[bytes] | IO[str]) -> None:
    """Write one JSON line for each of `records` to `file`, which is open, binary or text."""
    if not hasattr(file, "write"):
        raise TypeError(f"file must be an open file, not {type(file).__name__}")
    for record in records:
        line = encode(record)
        file.write(line.decode() if isinstance(file, TextIOBase) else line)  # type: ignore[arg-type]
