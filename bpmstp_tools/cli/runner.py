"""The one runner: it owns files, pipes, messages, signals and exit codes.

A tool is a parser and a generator. The generator yields records, text or bytes for the output, or a NoScheduleError
to report a "no" and go on. It yields None to have the runner check that the output still has a reader. It raises
InputError for bad input, or hands a malformed record's fault to `options.refusals`.
"""

import logging
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, NoReturn

from .. import __version__
from ..model.errors import InputError, NoScheduleError, log
from ..model.instance import Instance
from ..records.codec import Record, encode
from ..records.refusals import Refusals, is_error
from ..records.stream import Bursts, Stream
from .help_text import Formatter
from .messages import explained, log_to_stderr, outside_cause
from .output import Output
from .process import prepare_process, stdin_is_pipe
from .signals import Interrupts, last_items

Item = Record | str | bytes | NoScheduleError | None
DONE, NO, BAD_INPUT, OWN_FAULT = 0, 1, 2, 70
EXIT_CODES = {
    DONE: "done",
    NO: "the answer is no: an infeasible instance, nothing found or within the limits, a failed check",
    BAD_INPUT: "bad usage, malformed input, or output that could not be written",
    OWN_FAULT: "an internal error; a solver has written its best schedules, but its claims do not hold",
    130: "stopped by Ctrl-C, with the results up to then written (143 for SIGTERM)",
}


class Parser(ArgumentParser):
    """Leaves errors and output to the runner."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")

    def _print_message(self, message: str, file: object = None) -> None:
        """Help and the version are output like any other: argparse would hide a failure to write them."""
        Output(None).write(_as_bytes(message))


class Tool(NamedTuple):
    """A command. `doc` is its module's docstring: "bpm-name: summary.", then a description.

    `examples` are (what it does, command) pairs. A tool that `reads` records takes files, and calls `records(options)`.
    One that `solves` stops at once on Ctrl-C, and its results are kept.
    """

    doc: str | None
    configure: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], Iterable[Item]]
    examples: tuple[tuple[str, str], ...] = ()
    reads: bool = True
    solves: bool = False

    @property
    def name(self) -> str:
        return (self.doc or "bpm").partition(":")[0]

    def parser(self) -> ArgumentParser:
        examples = "".join(f"\n  # {what}\n  {command}" for what, command in self.examples)
        parser = Parser(
            prog=self.name,
            description=self.doc,
            epilog=examples and f"examples:{examples}",
            formatter_class=Formatter,
            # An abbreviation would stop working when a later release adds a flag.
            allow_abbrev=False,
        )
        self.configure(parser)
        if self.reads:
            parser.add_argument("files", nargs="*", metavar="FILE", help="records to read; - or none for stdin")
            parser.add_argument("--strict", action="store_true", help="a key that would get a notice is an error")
        parser.add_argument(
            "--keep-going", action="store_true", help="go on after a malformed record, which gives an error record"
        )
        parser.add_argument("-o", "--output", metavar="FILE", help="write FILE, whole or not at all, instead of stdout")
        parser.add_argument("-q", "--quiet", action="store_true", help="only errors on stderr")
        parser.add_argument("-v", "--verbose", action="store_true", help="more detail on stderr")
        parser.add_argument("--version", action="version", version=f"{self.name} {__version__}")
        return parser

    def __call__(self) -> NoReturn:
        prepare_process()
        log_to_stderr(self.name)
        interrupts = Interrupts(patient=self.reads and not self.solves and stdin_is_pipe())
        status = BAD_INPUT
        try:
            interrupts.listen()
            status = self._execute(interrupts)
        except (BrokenPipeError, SystemExit):
            status = DONE
        except Exception as error:
            # An interrupt inside a library can come out as any error.
            if not interrupts.received or isinstance(error, InputError | OSError):
                log.error("%s", explained(error))
            status = _status_after(error)
        finally:
            # All is written. A plain exit would wait for workers, and tear down every module.
            os._exit(128 + interrupts.received if interrupts.received else status)

    def _execute(self, interrupts: Interrupts) -> int:
        options = self.parse(sys.argv[1:])
        log.setLevel(logging.ERROR if options.quiet else logging.INFO if options.verbose else logging.WARNING)
        output = Output(options.output)
        interrupts.clean_up = output.discard
        try:
            source = iter(self.run(options))
            try:
                status = _drain(source, output, interrupts)
            except KeyboardInterrupt as interrupt:
                status = _drain(last_items(source, interrupt), output, interrupts)
            except Exception as error:
                if self.solves and not outside_cause(error):
                    _keep_draft(output, "failed")
                raise
            # If the answer is "no" and nothing was written, an earlier output file stays as it was.
            if not interrupts.received and not (status == NO and output.is_empty):
                output.commit()
            return BAD_INPUT if options.refusals.last else status
        finally:
            self._close(output, interrupts)

    def parse(self, arguments: list[str]) -> Namespace:
        """The options of one run. Beside the flags, they have its `refusals`."""
        # Before Python 3.12, parse_intermixed_args takes the arguments after "--" for flags.
        end = arguments.index("--") if "--" in arguments and self.reads else len(arguments)
        options = self.parser().parse_intermixed_args(arguments[:end])
        if self.reads:
            options.files = [*options.files, *arguments[end + 1 :]]
        options.refusals = Refusals(options.keep_going)
        return options

    def _close(self, output: Output, interrupts: Interrupts) -> None:
        try:
            if interrupts.received and self.reads:
                _keep_draft(output, "interrupted")
        finally:
            output.discard()


def _keep_draft(output: Output, cause: str) -> None:
    if output.is_draft and output.is_sound:
        output.commit(".partial")
        log.warning("%s; the best found so far is in %s.partial", cause, output.name)


def _status_after(error: Exception) -> int:
    if isinstance(error, NoScheduleError):
        return NO
    return BAD_INPUT if outside_cause(error) else OWN_FAULT


def _drain(items: Iterator[Item], output: Output, interrupts: Interrupts) -> int:
    status = DONE
    for item in items:
        with interrupts.held():
            if isinstance(item, NoScheduleError):
                log.error("%s", item)
                status = NO
            elif item is None:
                output.check_reader()
            else:
                output.write(_as_bytes(item))
    return status


def _as_bytes(item: Record | str | bytes) -> bytes:
    if isinstance(item, str):
        return item.encode(sys.stdout.encoding if sys.stdout else "utf-8", errors="replace")
    return item if isinstance(item, bytes) else encode(item)


def records(
    options: Namespace,
    on_fault: Callable[[InputError], None] | None = None,
    *,
    bursts: Bursts = "none",
    require: Callable[[Instance], None] | None = None,
) -> Stream:
    """The records of the files that a tool was given. The other arguments are those of a Stream."""
    if not options.files and os.isatty(0):
        raise InputError("no input; name a file or pipe records in, say from bpm-gen or bpm-import (see --help)")
    return Stream(
        options.files or ["-"],
        on_fault,
        refusals=options.refusals,
        is_strict=options.strict,
        bursts=bursts,
        require=require,
    )


def viewed_records(options: Namespace, bursts: Bursts = "none") -> Iterator[Record]:
    """The records for a tool that writes none. It passes error records on as notices."""
    for record in records(options, bursts=bursts):
        if isinstance(record, dict) and is_error(record):
            notice_error(record, options)
        else:
            yield record


def notice_error(record: dict[str, Any], options: Namespace) -> None:
    """Give a notice if this is an error record, unless it is the tool's own, which has had its line."""
    if is_error(record) and record is not options.refusals.last:
        line = f" line {record['line']} of" if "line" in record else ""
        log.warning("an earlier tool refused%s its input: %s", line, record["message"])
