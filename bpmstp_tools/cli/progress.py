"""A progress bar on stderr, shown only on a terminal and only once the work has proved long."""

import logging
import os
import threading
import time
from typing import Any, Self

from ..model.errors import log

DELAY_SECONDS = 1.0


class Progress:
    """A bar on stderr, shown only where that is a terminal and notices are on."""

    def __init__(self, title: str, unit: str = "horizons") -> None:
        self._title = "".join(char if char.isprintable() else "?" for char in title[:30])
        self._unit = unit
        self._wanted = os.isatty(2) and log.isEnabledFor(logging.WARNING)
        self._began = time.monotonic()
        self._bar: Any = None

    def show(self, done: int, total: int, note: str = "") -> None:
        if not self._wanted or time.monotonic() - self._began < DELAY_SECONDS:
            return
        if self._bar is None:
            from tqdm import tqdm

            # By default, tqdm starts a thread, and takes a lock that is meant for several processes.
            tqdm.monitor_interval = 0
            tqdm.set_lock(threading.RLock())
            layout = "{desc} |{bar}| {n}/{total} {unit}{postfix}"
            # Leave room for the terminal's "^C", which would otherwise wrap the line and leave the bar behind.
            width = max((os.get_terminal_size(2).columns or 80) - 3, 10)
            self._bar = tqdm(
                desc=self._title, total=total, unit=self._unit, leave=False, bar_format=layout, miniters=0, ncols=width
            )
        self._bar.total = total
        elapsed = f"{time.monotonic() - self._began:.0f} s"
        self._bar.set_postfix_str(f"{note}, {elapsed}" if note else elapsed, refresh=False)
        self._bar.update(done - self._bar.n)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
