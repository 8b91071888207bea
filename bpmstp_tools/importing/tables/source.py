"""A file's bytes, and its text in whatever encoding it was saved."""

import codecs
import json
import os
import re
import sys

from ...model.errors import InputError, log

MAX_FILE_BYTES = 128 << 20
FilePath = str | os.PathLike[str]

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030", "cp949", "cp950"]
_FOREIGN = {b"%PDF": "a PDF", b"\x1f\x8b": "compressed", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")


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
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{file_label(path)}: over the limit of {MAX_FILE_BYTES >> 20} MiB; export a shorter period")
    return data


def decode(data: bytes, label: str, encoding: str | None = None) -> str:
    """The text with Unix line ends. `encoding` is for a file that is not Unicode."""
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"{label}: this file is {kind}, not a table; give a CSV or xlsx file")
    # The function goes by the byte-order mark, or else by where the zero bytes of ASCII letters fall.
    marked = json.detect_encoding(data[:4])
    try:
        text = data.decode(marked)
    except UnicodeError:
        if not marked.startswith("utf-8"):
            raise InputError(f"{label}: this is not valid text; save it as CSV in UTF-8") from None
        _refuse_binary(data[:4096].decode("latin-1"), label)
        text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8), label, encoding)
    _refuse_binary(text[:4096], label)
    return text.replace("\ufeff", "").replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _refuse_binary(head: str, label: str) -> None:
    if len(_CONTROL.findall(head)) > 4 + len(head) // 20:
        raise InputError(f"{label}: this is binary data, not a table; give a CSV or xlsx file")


def _decode_legacy(data: bytes, label: str, encoding: str | None) -> str:
    if encoding:
        try:
            return data.decode(encoding)
        except (LookupError, UnicodeError):
            raise InputError(f"{label}: cannot be read as {encoding}; give another --encoding") from None
    patched = data.decode(errors="surrogateescape")
    strays = len(_ESCAPED_BYTE.findall(patched))
    if len(patched) - len(patched.encode("ascii", "ignore")) >= 2 * strays:
        log.warning("%s: read as UTF-8, with %d stray bytes as cp1252; --encoding names another", label, strays)
        return _ESCAPED_BYTE.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), patched)
    page = _likeliest_code_page(data)
    log.warning("%s: not UTF-8, so read as %s; if names look wrong, give --encoding", label, page)
    return data.decode(page, errors="replace")


def _likeliest_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Digits and separators say nothing of the language.
    words = re.findall(rb"[^\s,;\"0-9]+", data[: 1 << 20])
    sample = b" ".join(dict.fromkeys(word for word in words if not word.isascii()))[:4096]
    # On a short sample the library's ranking is close to chance, so the commonest page wins wherever it reads well:
    # in Western words, accents come one or two at a time, and signs are not found between letters.
    western = sample.decode("cp1252", errors="replace")
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd|[^\W\d_][\xa1-\xb3\xb5-\xbf]+[^\W\d_]|[¹£¥Œ][a-z]|[a-z][¹ê]\b", western):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
