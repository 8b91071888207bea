"""Ctrl-C, SIGTERM and SIGHUP: the first raises KeyboardInterrupt, but never in the middle of a line of output."""

import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, NoReturn, TypeVar

Item = TypeVar("Item")
# Longer than any solver takes to stop and write its best.
GRACE_SECONDS = 3.0


class Interrupts:
    """Takes over the signals. `received` is the first one, or 0; a second one ends the process at once.

    Ctrl-C reaches every tool of a pipeline. A `patient` one reads on for a moment, to take the best that the solver
    before it has found. `clean_up` is called before the process is ended from here.
    """

    def __init__(self, patient: bool) -> None:
        self.received = 0
        self.clean_up: Callable[[], None] = lambda: None
        self._since = 0.0
        self._patient = patient
        self._holding = False
        self._due = False
        self._raised = False

    def listen(self) -> None:
        sys.unraisablehook = self._on_unraisable
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            # nohup is obeyed.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)

    def _on_signal(self, number: int, _frame: FrameType | None) -> None:
        if self.received:
            # `timeout` signals both the child and its group, so a signal that follows at once is no second one.
            if time.monotonic() - self._since > 0.2:
                self._quit()
            return
        self.received, self._since = number, time.monotonic()
        if self._patient and number == signal.SIGINT:
            _after(GRACE_SECONDS, self._interrupt)
        else:
            self._interrupt()

    def _on_unraisable(self, fault: Any) -> None:
        """Python drops an exception that is raised in a finaliser, so the interrupt is raised again."""
        if isinstance(fault.exc_value, KeyboardInterrupt):
            _after(0.01, self._interrupt)
        else:
            sys.__unraisablehook__(fault)

    def _interrupt(self) -> None:
        if self._holding:
            self._due = True
            _after(GRACE_SECONDS, self._quit)
        else:
            self._raised = True
            raise KeyboardInterrupt

    def _quit(self) -> NoReturn:
        self.clean_up()
        os._exit(128 + self.received)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Put off the KeyboardInterrupt to the end of a write. If nobody reads, the process ends all the same."""
        if self._raised:
            _after(GRACE_SECONDS, self._quit)
        self._holding = True
        try:
            yield
        finally:
            self._holding = False
            if self._raised or self._due:
                signal.setitimer(signal.ITIMER_REAL, 0)
        if self._due:
            self._due = False
            self._interrupt()


def _after(seconds: float, action: Callable[[], None]) -> None:
    signal.signal(signal.SIGALRM, lambda *_: action())
    signal.setitimer(signal.ITIMER_REAL, seconds)


def last_items(source: Iterator[Item], interrupt: KeyboardInterrupt) -> Iterator[Item]:
    """Pass on an interrupt that landed outside a generator, which may have a best-so-far to yield. Raises it after."""
    if isinstance(source, Generator):
        try:
            first = source.throw(interrupt)
        except StopIteration:
            raise interrupt from None
        yield first
        yield from source
    raise interrupt
