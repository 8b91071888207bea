"""What each method is credited with, and the table that bpm-exact -v ends on."""

import re
from itertools import count

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.dispatch import statistics
from bpmstp_tools.dispatch.bounds import FrontBounds
from bpmstp_tools.dispatch.statistics import Method, Statistics
from tests.support import DEMO, lines, shell

HEADINGS = ["method", "calls", "seconds", "horizons closed", "bounds raised", "schedules improved"]


def rows(table):
    headings, *body = (re.split(r"\s{2,}", line) for line in table)
    assert headings == HEADINGS
    return {Method(name): [float(cell) for cell in cells] for name, *cells in body}


def test_a_method_gets_its_own_seconds_and_its_own_updates(monkeypatch):
    """The clock goes on by a second each time that it is read."""
    monkeypatch.setattr(statistics, "time", type("Clock", (), {"perf_counter": count().__next__}))
    instance = Instance(DEMO["durations"], DEMO["rates"], DEMO["prices"])
    bounds, counted = FrontBounds(instance, range(6, 11)), Statistics()
    bounds.on_change = lambda change: counted.count(bounds, change)
    with counted.running(Method.ANNEALING):
        with counted.running(Method.GROUP):
            bounds.raise_bound(10, 23)
            bounds.raise_bound(10, 22)
        bounds.offer(Schedule(instance, [0, 0, 0], [1, 5, 0]))
    bounds.raise_bound(6, 24)
    assert list(rows(counted.table()).items()) == [(Method.ANNEALING, [1, 2, 4, 0, 1]), (Method.GROUP, [1, 1, 0, 1, 0])]


def test_the_table_accounts_for_every_horizon():
    done = shell("bpm-gen --jobs 20 --machines 3 --slots 70 | bpm-exact -v --threads 2")
    said = [line.removeprefix("bpm-exact: ") for line in done.stderr.splitlines() if ": instance " not in line]
    table = rows(said)
    (front,) = done.records("front")
    assert front["proven"]
    assert sum(closed for _, _, closed, _, _ in table.values()) == len(front["bounds"])
    assert table[Method.COLUMN_GENERATION][3] > 0


def test_there_is_no_table_unless_it_is_asked_for():
    assert "horizons closed" not in shell("bpm-exact", lines(DEMO)).stderr
