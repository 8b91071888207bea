"""Streams of validated records."""

import os
from collections.abc import Callable, Iterable, Iterator
from io import TextIOBase
from typing import IO, Any

from ..model.errors import InputError, LimitError, log
from ..model.fields.scalars import text
from ..model.front import Front
from ..model.instance import Instance
from ..model.scaling import NOISE
from ..model.schedule import Schedule
from ..model.words.phrases import shown
from .claims import Claimant, Evidence
from .codec import (
    REQUIRED,
    Record,
    decode_front,
    decode_instance,
    decode_schedule,
    decode_without_switches,
    doubts,
    encode,
    is_known_key,
    kind_of,
    type_doubts,
)
from .source import CHUNK_BYTES, ObjectReader, Pause, read_chunks
from .spill import SpillStore

# A path, "-" for standard input, or an open file.
Source = str | os.PathLike[str] | IO[bytes] | IO[str]
_MOST_DOUBTS = 1000
_PLAIN_KINDS = "metrics", "comparison", "friedman"


class Stream:
    """The records of several sources, read as one.

    A fault raises an InputError that starts with file and line. With `on_fault`, a faulty record goes there instead,
    and reading goes on. A claim that the stream refutes is a fault with `on_fault`, and is otherwise dropped with a
    notice. `is_repeat` says whether the last instance had been read before.
    """

    def __init__(self, sources: Iterable[Source], on_fault: Callable[[InputError], None] | None = None) -> None:
        self.is_repeat = False
        self._sources = sources
        self._on_fault = on_fault
        self._name = ""
        self._reader = ObjectReader(())
        self._instances: SpillStore[Instance] = SpillStore()
        self._last: Instance | None = None
        self._refused: dict[str, Any] | None = None
        self._recalled: Instance | None = None
        self._doubted: set[tuple[str, str]] = set()
        self._evidence: tuple[str | None, Evidence] = None, Evidence()
        self._earlier_evidence: SpillStore[Evidence] = SpillStore()
        self._refuted: set[str | None] = set()
        # The instances whose records state format 3, though a lower format would hold them.
        self._lowered: set[str] = set()

    @property
    def where(self) -> str:
        """The file and line of the last record."""
        return f"{self._name}:{self._reader.line}"

    def __iter__(self) -> Iterator[Record]:
        return (item for item in self.with_pauses() if not isinstance(item, Pause))

    def with_pauses(self) -> Iterator[Record | Pause]:
        """The records, and a Pause whenever the reader is about to wait for more."""
        for source in self._sources:
            self._reader = ObjectReader(self._chunks(source))
            try:
                for fields in self._reader:
                    try:
                        if isinstance(fields, Pause):
                            yield fields
                        elif not self._is_orphan(fields):
                            yield self._decode(fields)
                    except InputError as error:
                        if self._on_fault is None or isinstance(error, LimitError):
                            raise
                        self._on_fault(InputError(f"{self.where}: {error}"))
            except InputError as error:
                raise InputError(f"{self.where}: {error}") from None
            except OSError as error:
                error.filename = error.filename or self._name
                raise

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
        """Whether this is a schedule of the instance that was just refused. It cannot be checked, and is skipped."""
        if self._refused is None or kind_of(fields) != "schedule":
            return False
        return self._refused.get("name") is None or fields.get("instance") in (None, self._refused["name"])

    def _decode(self, fields: dict[str, Any]) -> Record:
        kind = kind_of(fields)
        self._refuse_rounded_keys(kind, fields)
        if kind not in REQUIRED:
            if kind not in _PLAIN_KINDS and self._is_new(kind, "type"):
                self._warn(type_doubts(kind, fields))
            return {"type": kind} | fields | {"type": kind}
        try:
            record = self._decode_known(kind, fields)
        except InputError as error:
            name = fields.get("name") if kind == "instance" else None
            raise type(error)(f"{kind}{'' if name is None else ' ' + shown(name)}: {error}") from None
        for key in record.extra:
            if self._is_new(f"{kind} {fields.get('format') or 1}", key):
                self._warn(doubts(kind, key, fields))
        return record

    def _refuse_rounded_keys(self, kind: str, fields: dict[str, Any]) -> None:
        """A user's own key is passed on, so it must not change. A rate or a cost may well be a float."""
        for key in self._reader.rounded_keys:
            if not is_known_key(kind, key, fields):
                raise InputError(f"the key {shown(key)} holds an integer past 64 bits; write it in quotes, as text")

    def _is_new(self, kind: str, key: str) -> bool:
        """Whether this doubt is new, so that each gets only one notice."""
        is_new = (kind, key) not in self._doubted and len(self._doubted) < _MOST_DOUBTS
        if is_new:
            self._doubted.add((kind, key))
        return is_new

    def _warn(self, messages: Iterable[str]) -> None:
        for message in messages:
            log.warning("%s: %s", self.where, message)

    def _decode_known(self, kind: str, fields: dict[str, Any]) -> Instance | Schedule | Front:
        if kind == "instance":
            self._last, self._refused = None, fields
            self._last, self._refused = self._register(decode_instance(fields)), None
            if self._last.format < 3 and fields.get("format") == 3:
                self._lowered.add(self._last.name)
            return self._last
        name = self._last.name if self._last else None
        if fields.get("instance") is not None:
            name = text(fields["instance"], "instance")
        if kind == "front":
            return self._judged(decode_front(fields, name), name)
        if name is None or name not in self._instances:
            missing = "no instance" if name is None else f"no instance named {shown(name)}"
            raise InputError(f"{missing} comes before it; put the instance first")
        decode = decode_without_switches if name in self._lowered and "switches" in fields else decode_schedule
        return self._judged(decode(fields, self._instance(name), self._note_correction), name)

    def _note_correction(self, message: str) -> None:
        if self._is_new("correction", "cost"):
            self._warn([f"schedule: {message}"])

    def _judged(self, record: Claimant, name: str | None) -> Claimant:
        """The record without its refuted claims. An instance gets one notice, however many there are."""
        record, fault = self._evidence_on(name).admit(record, self.where)
        if fault and self._on_fault:
            raise InputError(fault)
        if fault and name not in self._refuted:
            self._refuted.add(name)
            kind = "front" if isinstance(record, Front) else "schedule"
            self._warn([f"{kind}: {fault}; refuted claims are dropped, and bpm-check lists them"])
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
                raise InputError("an earlier instance has this name and other contents; rename one")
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
