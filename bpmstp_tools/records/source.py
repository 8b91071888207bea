"""Bytes to JSON objects, however they were saved: lines, pretty-printed objects or one array; UTF-8, -16 or -32."""

import codecs
import json
import os
import re
import select
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import orjson

from ..model.errors import InputError
from ..model.fields.limits import MAX_DEPTH, MAX_RECORD_BYTES, MAX_VALUES
from ..model.words.phrases import shown
from ._scan import Scanner, count_keys
from .losses import FEWEST_WIDE_DIGITS, keys_with_wide_integers, refuse_repeated_keys

CHUNK_BYTES = 1 << 16
QUIET_SECONDS = 1.0
# Between records: blanks, commas, the marks of JSON sequences and of DOS's end of file, and byte-order marks.
_BETWEEN = re.compile(rb"(?:[ \t\r\n,\x1e\x1a]+|\xef\xbb\xbf)*+")
# Where the next record may begin after a broken one: at a line that is not the rest of an indented object.
_NEXT_RECORD = re.compile(rb"\n(?=[^ \t\r\n}\]]|[ \t]+\{)")
# By whether the reader is within an array of records.
_NEXT_BRACKETS = {True: (b"]",), False: (b"[",), None: (b"[", b"]")}
_PACKED = {b"\x1f\x8b": "gzip -dc", b"\x28\xb5\x2f\xfd": "zstd -dc", b"\xfd7zX": "xz -dc", b"BZh": "bzip2 -dc"}


class Pause(NamedTuple):
    """The input is open and has had nothing to read for this long."""

    seconds: float


def read_chunks(descriptor: int) -> Iterator[bytes | Pause]:
    """What arrives on a file descriptor, with a Pause before each wait and after each quiet second of it."""
    ready = select.poll()
    ready.register(descriptor, select.POLLIN)
    while True:
        quiet = 0.0
        wait = 0.0
        while not ready.poll(1000 * wait):
            quiet += wait
            wait = QUIET_SECONDS
            yield Pause(quiet)
        if not (chunk := os.read(descriptor, CHUNK_BYTES)):
            return
        yield chunk


def _wide_encoding(head: bytes) -> str | None:
    """JSON starts in ASCII, so the zero bytes give a wide encoding away even without a mark."""
    encoding = json.detect_encoding(head)
    return None if encoding.startswith("utf-8") else encoding


def _as_utf8(chunks: Iterable[bytes | Pause]) -> Iterator[bytes | Pause]:
    head: bytes | None = b""
    decoder = None
    for chunk in chunks:
        if isinstance(chunk, bytes) and head is not None:
            head += chunk
            # A whole line of ASCII is no wide encoding, and its writer may be waiting for the answer to it.
            if len(head) < 4 and not re.fullmatch(rb"[ -~]+\n", head):
                continue
            for mark, command in _PACKED.items():
                if head.startswith(mark):
                    raise InputError(f"the input is compressed; pipe it through {command}")
            if encoding := _wide_encoding(head):
                decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")
            chunk, head = head, None
        if isinstance(chunk, bytes) and decoder:
            try:
                chunk = decoder.decode(chunk).encode(errors="surrogatepass")
            except UnicodeError:
                raise InputError("the text is not valid UTF-16 or UTF-32; save it as UTF-8") from None
        yield chunk
    if head and head not in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        yield head


class ObjectReader:
    """Iterates over the JSON objects in `chunks`. `line` is where the last one began, or where the fault is.

    `rounded_keys` are those keys of the last one in which an integer past 64 bits became a float.
    After a fault, call `skip_fault` and iterate again. A reader that `is_impatient` takes a record for cut off once
    the input has gone quiet at the end of one of its lines.
    """

    def __init__(self, chunks: Iterable[bytes | Pause], is_impatient: bool = False) -> None:
        self.line = 1
        self.rounded_keys: list[str] = []
        self._chunks = _as_utf8(chunks)
        self._is_impatient = is_impatient
        self._buffer = bytearray()
        # The line on which the buffer begins.
        self._first_line = 1
        self._scanner: Scanner | None = None
        # The text of the object at the head of the buffer, once its end is known.
        self._data = b""
        # None after a fault, which may have taken a bracket with it.
        self._in_array: bool | None = False
        self._is_skipping = False

    def __iter__(self) -> Iterator[dict[str, Any] | Pause]:
        yield from self._objects()
        for chunk in self._chunks:
            if isinstance(chunk, Pause):
                if self._is_impatient and chunk.seconds >= QUIET_SECONDS and self._buffer.endswith(b"\n"):
                    self._refuse_unfinished()
                yield chunk
            else:
                self._buffer += chunk
                yield from self._objects()
        self._refuse_unfinished()
        if not self._is_skipping and (self._buffer or self._in_array):
            raise InputError("the input is cut off before its end; write it again")

    def skip_fault(self) -> None:
        """Drop the faulty object. If its end is in doubt, drop only its first line, as it may run into good ones."""
        if self._data.endswith(b"}") and b"\n{" not in self._data:
            self._drop(len(self._data))
        else:
            self._is_skipping, self._in_array = True, None
        self._scanner, self._data = None, b""

    def _refuse_unfinished(self) -> None:
        if self._scanner:
            self._parse(bytes(self._buffer).rstrip(), complete=False)

    def _drop(self, length: int) -> None:
        self.line = self._first_line = self._first_line + self._buffer.count(b"\n", 0, length)
        del self._buffer[:length]

    def _objects(self) -> Iterator[dict[str, Any]]:
        while self._has_skipped() and (scanner := self._next_object()):
            data = self._data
            fields = self._parse(data)
            if count_keys(fields) < scanner.keys:
                refuse_repeated_keys(data)
            self.rounded_keys = keys_with_wide_integers(data) if scanner.most_digits >= FEWEST_WIDE_DIGITS else []
            yield fields
            self._drop(len(data))
            self._data = b""

    def _has_skipped(self) -> bool:
        """Drop what is left of a broken record, and tell whether it is all gone."""
        if self._is_skipping:
            found = _NEXT_RECORD.search(self._buffer)
            self._is_skipping = found is None
            # Blanks at the end may be the start of the next record's line.
            self._drop(found.end() if found else len(self._buffer.rstrip()))
        return not self._is_skipping

    def _next_object(self) -> Scanner | None:
        """Find the end of the next object, if it has come, and give the scanner that went through it."""
        buffer = self._buffer
        while not self._scanner:
            self._drop(_BETWEEN.match(buffer).end())  # type: ignore[union-attr]
            if codecs.BOM_UTF8.startswith(buffer):
                return None
            if buffer.startswith(b"{"):
                self._scanner = Scanner()
            elif buffer.startswith(_NEXT_BRACKETS[self._in_array]):
                self._in_array = buffer.pop(0) != ord("]")
            else:
                found = shown(buffer[:40].decode(errors="replace").splitlines()[0])
                is_remark = buffer[:1] in b"#/`"
                advice = "JSON has no comments, so remove the line" if is_remark else "tables go through bpm-import"
                raise InputError(f"expected a JSON object, found {found}; {advice}")
        end = self._scanner.find_end(buffer)
        if (end or len(buffer)) > MAX_RECORD_BYTES:
            raise InputError(f"the record is over the limit of {MAX_RECORD_BYTES >> 20} MiB; shorten or split it")
        if self._scanner.values > MAX_VALUES:
            raise InputError(f"the record is over the limit of {MAX_VALUES:,} values; split the problem")
        if self._scanner.deepest > MAX_DEPTH:
            raise InputError(f"the record is nested over the limit of {MAX_DEPTH} levels")
        if not end:
            return None
        self._data = bytes(buffer[:end])
        scanner, self._scanner = self._scanner, None
        return scanner

    def _parse(self, data: bytes, complete: bool = True) -> dict[str, Any]:
        try:
            parsed: dict[str, Any] = orjson.loads(data)
        except orjson.JSONDecodeError as error:
            if "memory" in error.msg:
                raise MemoryError from None
            raise InputError(self._fault(data, error, complete)) from None
        return parsed

    def _fault(self, data: bytes, error: json.JSONDecodeError, complete: bool) -> str:
        if not complete and b"\n{" not in data:
            return "the last record is cut off; write it again"
        try:
            text = data.decode()
        except UnicodeDecodeError as wrong:
            self.line += data.count(b"\n", 0, wrong.start)
            before = data[max(wrong.start - 12, 0) : wrong.start].decode(errors="ignore")
            return f"the byte 0x{data[wrong.start]:02X} after {shown(before)} is not UTF-8; save the file as UTF-8"
        first, _, rest = text.partition("\n")
        # Either its line ends in mid-record and the next is no part of it, or it runs into another record.
        is_sound_to_line_end = error.pos >= len(first) - len("false") and "\n" in text and first.strip() != "{"
        is_followed_by_another = rest[:1] in ("{", "") or (error.pos <= len(first) + 1 and not text.endswith("}"))
        if (is_sound_to_line_end and is_followed_by_another) or text[error.pos :] == "{":
            return "the record is cut off, or lacks a closing quote or bracket; write it again"
        self.line += error.lineno - 1
        keys = re.findall(r'"(\w+)"\s*:', text[max(error.pos - (1 << 22), 0) : error.pos])
        if keys and (word := re.match(r"-?(NaN|Inf\w*|nan|inf)|-?[\d.]+[eE]\+?\d{3,}", text[error.pos :])):
            sign = "-" * text.endswith("-", 0, error.pos)
            return f"{keys[-1]} holds {sign}{word[0]}, not a finite number"
        near = f" in {keys[-1]}" if keys else ""
        cause = error.msg
        if text.startswith(("'", "True", "False", "None"), error.pos):
            cause = "this looks like Python; write it with json.dumps"
        return f"not valid JSON at column {error.colno}{near}: {cause}"
