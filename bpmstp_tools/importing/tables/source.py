"""A file's bytes, and its text in whatever encoding it was saved."""

import os
import sys

from ...model.errors import InputError, log

MAX_FILE_BYTES = 128 << 20
FilePath = str | os.PathLike[str]

_UNICODE = ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
# Those in which Windows saves a table, less the Baltic one and Big5, as Western tables are often taken for those.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]
_UNKNOWN_KIND = "application/octet-stream"
# chardet names other archives, but often takes a small one of these for UTF-16.
_GZIP = b"\x1f\x8b\x08"


def file_label(path: FilePath) -> str:
    return "stdin" if path == "-" else os.fspath(path)


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of standard input for "-"."""
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("no input on stdin; pipe the table in, or name a file")
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file_label(path)}: {error.strerror}") from None
    if data.startswith(_GZIP):
        raise InputError(f"{file_label(path)}: this file is compressed with gzip; unpack it first")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{file_label(path)}: over the limit of {MAX_FILE_BYTES >> 20} MiB; export a shorter period")
    return data


def decode(data: bytes, label: str, encoding: str | None = None) -> str:
    """The text with Unix line ends. `encoding` is for a file that is not Unicode."""
    import chardet

    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_UNICODE + _CODE_PAGES, compat_names=False)
    guess, kind = found["encoding"], found["mime_type"]
    if guess is None and kind != _UNKNOWN_KIND:
        raise InputError(f"{label}: this is a file of the type {kind}, which is not read; give a CSV or xlsx file")
    name = guess if guess in _UNICODE else encoding or guess
    if name is None:
        raise InputError(f"{label}: this is binary data, not a table; give a CSV or xlsx file, or its --encoding")
    try:
        text = data.decode(name)
    except (LookupError, UnicodeError):
        raise InputError(f"{label}: cannot be read as {name}; save it in UTF-8, or give its --encoding") from None
    if name not in _UNICODE and not encoding:
        western = ", as in --encoding cp1252 for Western Europe" * (name != "cp1252")
        log.warning("%s: not UTF-8, so read as %s; if names look wrong, give --encoding%s", label, name, western)
    return text.replace("\ufeff", "").replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
