"""Spills values to disk, so that memory does not grow with the length of a stream."""

import io
import pickle
import weakref
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import IO, Generic, TypeVar

Value = TypeVar("Value")
_MEMORY_BYTES = 1 << 20


class SpillStore(Generic[Value]):
    """Values by key, in an unnamed temporary file once they outgrow a megabyte. A key may hold several."""

    def __init__(self) -> None:
        self._file: IO[bytes] = io.BytesIO()
        self._offsets: dict[Hashable, list[int]] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._offsets

    def __iter__(self) -> Iterator[Hashable]:
        """The keys, in the order in which they came."""
        return iter(self._offsets)

    def put(self, key: Hashable, value: Value) -> None:
        offset = self._file.seek(0, io.SEEK_END)
        try:
            if offset > _MEMORY_BYTES and isinstance(self._file, io.BytesIO):
                self._file = self._on_disk(self._file)
            pickle.dump(value, self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        except OSError as error:
            raise OSError(error.errno, f"{error.strerror}; set TMPDIR to another folder", "a temporary file") from None
        self._offsets.setdefault(key, []).append(offset)

    def _on_disk(self, held: io.BytesIO) -> IO[bytes]:
        from tempfile import TemporaryFile

        file = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, _close, file)
        file.write(held.getbuffer())
        return file

    def get(self, key: Hashable) -> Iterator[Value]:
        return map(self._load, self._offsets[key])

    def latest(self, key: Hashable) -> Value:
        return self._load(self._offsets[key][-1])

    def _load(self, offset: int) -> Value:
        self._file.seek(offset)
        value: Value = pickle.load(self._file)
        return value


def _close(file: IO[bytes]) -> None:
    # Closing tries a failed write once more.
    with suppress(OSError):
        file.close()
