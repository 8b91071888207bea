"""Where a tool's bytes go: standard output at once, or a file that is written whole or not at all."""

import errno
import os
import re
import select
import stat
from contextlib import suppress

from ..model.errors import InputError

_MOST_LINKS = 40
_OWN_FILES = "/proc/self/fd"


class Output:
    """Writes a draft beside `path`, which `commit` puts in its place. A device or a pipe is written directly.

    Where the system allows, the draft has no name until then, so that not even SIGKILL leaves one behind.
    """

    def __init__(self, path: str | None) -> None:
        self.name = "standard output" if path in (None, "-") else str(path)
        self.is_empty = True
        # True if something was written, and no write was cut short.
        self.is_sound = False
        self.is_draft = False
        self._draft_name: str | None = None
        self._descriptor = 1
        if path is None or path == "-":
            return
        if not path:
            raise InputError("the name after -o is empty")
        try:
            self._open(path)
        except OSError as error:
            self.discard()
            raise InputError(f"{path}: cannot write it: {error.strerror}") from None

    def _open(self, path: str) -> None:
        target = _followed(path)
        if isinstance(target, int):
            self._descriptor = os.dup(target)
            return
        try:
            # A plain file is opened too, as renaming a draft over it would not check that it may be written.
            self._descriptor = os.open(target, os.O_WRONLY)
        except FileNotFoundError:
            self._open_draft(target)
            return
        old = os.fstat(self._descriptor)
        if stat.S_ISREG(old.st_mode):
            os.close(self._descriptor)
            self._open_draft(target)
            self._inherit(old)

    def _open_draft(self, target: str) -> None:
        self._target, self._folder = target, os.path.dirname(target)
        self.is_draft = True
        if hasattr(os, "O_TMPFILE") and os.path.isdir(_OWN_FILES):
            with suppress(OSError):
                self._descriptor = os.open(self._folder, os.O_WRONLY | os.O_TMPFILE, 0o666)
                return
        self._descriptor = os.open(self._name_draft(), os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)

    def _name_draft(self) -> str:
        self._draft_name = os.path.join(self._folder, f".bpm-{os.urandom(6).hex()}.tmp")
        return self._draft_name

    def _inherit(self, old: os.stat_result) -> None:
        """Give the draft the old file's owner and permissions, as far as this user and this file system allow."""
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.fchown(self._descriptor, owner, group)
        with suppress(OSError):
            os.fchmod(self._descriptor, stat.S_IMODE(old.st_mode))

    def write(self, data: bytes) -> None:
        self.is_empty = self.is_sound = False
        rest = memoryview(data)
        try:
            while rest:
                try:
                    rest = rest[os.write(self._descriptor, rest) :]
                except BlockingIOError:
                    # Node.js and ssh may hand over a pipe that does not block.
                    select.select([], [self._descriptor], [])
        except OSError as error:
            error.filename = self.name
            raise
        self.is_sound = True

    def check_reader(self) -> None:
        """Raise BrokenPipeError if the other end of a pipe or a socket is closed, as the next write would."""
        closed = select.poll()
        closed.register(self._descriptor, select.POLLERR | select.POLLHUP)
        if closed.poll(0):
            raise BrokenPipeError

    def commit(self, suffix: str = "") -> None:
        if not self.is_draft:
            return
        try:
            os.fsync(self._descriptor)
            os.replace(self._draft_name or self._link_draft(), self._target + suffix)
        except OSError as error:
            error.filename = self.name + suffix
            raise
        self.is_draft, self._draft_name = False, None

    def _link_draft(self) -> str:
        name = self._name_draft()
        own_files = os.open(_OWN_FILES, os.O_RDONLY)
        try:
            os.link(str(self._descriptor), name, src_dir_fd=own_files, follow_symlinks=True)
        finally:
            os.close(own_files)
        return name

    def discard(self) -> None:
        if self._draft_name:
            with suppress(OSError):
                os.unlink(self._draft_name)
        self.is_draft, self._draft_name = False, None


def write_file(path: str, data: bytes) -> None:
    """Whole, or not at all."""
    output = Output(path)
    try:
        output.write(data)
        output.commit()
    finally:
        output.discard()


def _followed(path: str) -> str | int:
    """The path behind any symbolic links, or the open descriptor that it names, as /dev/stdout does."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder, strict=True), name)
        if own := re.fullmatch(rf"(?:/dev|/proc/{os.getpid()})/fd/([0-9]{{1,9}})", path):
            return int(own[1])
        if not os.path.islink(path):
            return path
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
