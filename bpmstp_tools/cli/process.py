"""Makes the process fit to run a tool, however it was started."""

import gc
import os
import resource
import stat
from contextlib import suppress

_M_ARENA_MAX = -8


def prepare_process() -> None:
    # What is loaded by now lives to the end, so the collector need not visit it.
    gc.freeze()
    _fill_closed_descriptors()
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        _share_one_heap()


def _fill_closed_descriptors() -> None:
    """Keep a new file from taking the number of a closed stdin, stdout or stderr. Using those still fails."""
    for descriptor, useless in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, useless)


def _share_one_heap() -> None:
    """glibc reserves 64 MB of address space for each thread's heap, which `ulimit -v` counts as used."""
    import ctypes

    with suppress(AttributeError, OSError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def stdin_is_pipe() -> bool:
    mode = os.fstat(0).st_mode
    return stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)


def collect_rarely() -> None:
    """Run the garbage collector less often, as it would otherwise scan a view's many rows again and again."""
    gc.set_threshold(1_000_000)
