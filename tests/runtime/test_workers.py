"""Threads under a deadline. Tests wait for events; the timeout only ends a test that would hang."""

import threading

import pytest

from bpmstp_tools.runtime._deadline import Deadline
from bpmstp_tools.runtime.workers import OutOfTime, Workers

TIMEOUT = 60


def test_a_deadline_passes_with_its_parent_and_not_with_its_child():
    parent = Deadline(TIMEOUT)
    first, second = Deadline(parent=parent), Deadline(10 * TIMEOUT, parent)
    first.cancel()
    assert (first.expired, parent.expired, 0 < second.remaining <= TIMEOUT) == (True, False, True)
    parent.cancel()
    assert (second.expired, second.remaining) == (True, 0)


def test_a_thread_that_ignores_the_deadline_is_left_behind():
    released, ended = threading.Event(), threading.Event()

    def deaf():
        released.wait(TIMEOUT)
        ended.set()

    list(Workers([deaf], Deadline(0)).polls())
    assert not ended.is_set()
    released.set()


def test_a_failure_is_raised_and_stops_the_others():
    timeout = Deadline(TIMEOUT)
    deadline = Deadline(parent=timeout)

    def patient():
        while not deadline.expired:
            threading.Event().wait(0.001)

    with pytest.raises(ZeroDivisionError):
        list(Workers([patient, lambda: 1 / 0], deadline).polls())
    assert deadline.expired and not timeout.expired


def test_running_out_of_time_is_no_failure():
    ended = []

    def late():
        ended.append(True)
        raise OutOfTime

    list(Workers([late], Deadline(TIMEOUT)).polls())
    assert ended
