"""What a tool says on stderr: one line each time, which starts with its name."""

import logging
import os
import shlex
import sys

from ..model.errors import InputError, InternalError, NoScheduleError, log

_EXTRAS = {"matplotlib": "plot", "pymoo": "evolve", "scipy": "stats"}
_OUT_OF_MEMORY = "out of memory; try a smaller instance, a --horizon shard or fewer --threads"


class _OneLine(logging.Formatter):
    """Users' names may hold line breaks and escape codes."""

    def format(self, record: logging.LogRecord) -> str:
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in super().format(record))


def log_to_stderr(tool: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_OneLine(f"{tool}: %(message)s"))
    log.addHandler(handler)
    log.propagate = False
    # A closed or full stderr does not stop the work.
    logging.raiseExceptions = False


def explained(error: Exception) -> str:
    if cause := outside_cause(error):
        return cause
    fault = str(error) if isinstance(error, InternalError) else repr(error)
    advice = "trust no claim of this run, and please report it, with the input"
    return f"internal error in {_place(error)}: {fault}; {advice}"


def outside_cause(error: Exception) -> str | None:
    """What is wrong with the input or the system, or None if the fault is our own."""
    if isinstance(error, InputError | NoScheduleError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror or error)
    if isinstance(error, MemoryError) or "failed to map segment" in str(error):
        return _OUT_OF_MEMORY
    if isinstance(error, RuntimeError) and "start new thread" in str(error):
        return "cannot start another thread; try fewer --threads, or raise ulimit -v or -u"
    if isinstance(error, ModuleNotFoundError):
        module = (error.name or "").partition(".")[0]
        if module in _EXTRAS:
            # The first pip in PATH may belong to another Python.
            command = shlex.join([sys.executable, "-m", "pip", "install", module])
            return f"this needs {module}, from the {_EXTRAS[module]} extra; install it with: {command}"
        return str(error)
    return None


def _place(error: Exception) -> str:
    from traceback import extract_tb

    frames = extract_tb(error.__traceback__)
    package = os.path.dirname(os.path.dirname(__file__))
    own = [frame for frame in frames if frame.filename.startswith(package)] or frames
    return f"{os.path.relpath(own[-1].filename, package)}:{own[-1].lineno}"
