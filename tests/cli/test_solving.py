import io
from argparse import Namespace

import pytest

from bpmstp_tools import Front, InputError, Instance, NoScheduleError, Schedule
from bpmstp_tools.cli import progress
from bpmstp_tools.cli.solving import solve_each
from bpmstp_tools.model.errors import no_schedule
from bpmstp_tools.model.reason import proof
from bpmstp_tools.records.refusals import Refusals
from bpmstp_tools.records.source import Pause
from bpmstp_tools.records.stream import Stream
from tests.support import DEMO, assert_mentions, lines, notices, raises_mentioning

START = {"machine": [0, 0, 0], "start": [0, 3, 5], "algorithm": "mine"}
OTHER = DEMO | {"name": "other"}


def two_schedules(task, options):
    yield Schedule(task.instance, [0, 0, 0], [1, 5, 0])
    yield Schedule(task.instance, [0, 0, 0], [0, 3, 5])


def solving(*records, solve=two_schedules, takes_starts=False, tail="", **flags):
    options = {"files": [io.StringIO(lines(*records) + tail)], "keep": False, "label": None, "seed": 1, "horizon": None}
    options |= {"strict": False, "refusals": Refusals()} | ({"starts": None} if takes_starts else {})
    return solve_each(Namespace(**options | flags), "test", solve)


def kinds(items):
    return " ".join(type(item).__name__ for item in items)


def test_the_instance_its_schedules_and_one_closing_front():
    items = list(solving(DEMO, START, DEMO, label="named", seed=7))
    assert kinds(items) == "Instance Schedule Schedule Front"
    assert {(item.algorithm, item.seed) for item in items[1:]} == {("named", 7)}
    assert (items[-1].points, items[-1].instance) == (((6, 24), (7, 23)), "demo")


@pytest.mark.parametrize("takes_starts", [False, True])
def test_keep_passes_runs_on_after_their_instance(takes_starts):
    items = list(solving(DEMO, START, {"type": "note"}, keep=True, takes_starts=takes_starts))
    assert isinstance(items[0], Instance) and kinds(items).count("Instance") == 1
    assert sorted(item.algorithm for item in items if isinstance(item, Schedule)) == ["mine", "test", "test"]
    assert {"type": "note"} in items


def test_starts_and_their_seconds_reach_the_solver():
    def solve(task, options):
        yield from task.starts
        yield Front((), proven=True, bounds=[(6, 24)])

    items = list(solving(DEMO, START, {"points": [], "seconds": 100}, OTHER, solve=solve, takes_starts=True))
    assert kinds(items) == "Instance Schedule Front Instance Front NoScheduleError"
    assert (items[2].points, items[2].proven, items[2].bounds) == (((6, 24),), True, ((6, 24),))
    assert items[2].seconds >= 100


def test_a_quiet_input_ends_the_wait_for_starts(monkeypatch, caplog):
    def with_pause(stream):
        instance, start = read(stream)
        yield from (instance, Pause(0), Pause(1), start)

    read = Stream.with_pauses
    monkeypatch.setattr(Stream, "with_pauses", with_pause)
    assert kinds(solving(DEMO, START, takes_starts=True)) == "Instance Schedule Schedule Front"
    assert notices(caplog, "<stream>:3", "not used", '"demo"')


def test_the_stream_goes_on_after_an_infeasible_instance():
    def solve(task, options):
        if task.instance.name == "demo":
            raise no_schedule(proof("conflict", "no room"))
        return two_schedules(task, options)

    items = list(solving(DEMO, OTHER, solve=solve))
    assert kinds(items) == "Instance Front NoScheduleError Instance Schedule Schedule Front"
    assert str(items[2]) == '<stream>:1: instance "demo": no schedule exists: no room'


def test_finding_nothing_is_not_called_infeasible():
    *_, last = solving(DEMO, solve=lambda task, options: ())
    assert isinstance(last, NoScheduleError)
    assert_mentions(str(last), "may exist", "bpm-exact")


def test_an_instance_before_a_fault_is_still_solved():
    items = []
    with pytest.raises(InputError, match="cut off"):
        items.extend(solving(DEMO, tail='{"dur', takes_starts=True))
    assert kinds(items) == "Instance Schedule Schedule Front"


def test_fronts_without_an_instance_are_not_a_silent_success():
    with raises_mentioning(InputError, "fronts", "no instance"):
        list(solving({"points": [[6, 24]]}))


@pytest.mark.parametrize("written", [1, 2, 3])
def test_an_interrupt_at_any_record_keeps_the_best_and_closes_the_run(written):
    def solve(task, options):
        first, second = two_schedules(task, options)
        try:
            yield first
        except KeyboardInterrupt:
            yield second
            raise
        yield second

    source = solving(DEMO, OTHER, solve=solve)
    items = [next(source) for _ in range(written)]
    with pytest.raises(KeyboardInterrupt):
        items.append(source.throw(KeyboardInterrupt()))
        items.extend(source)
    assert kinds(items) == "Instance Schedule Schedule Front"
    assert items[-1].points == ((6, 24), (7, 23))


@pytest.mark.parametrize(("is_terminal", "delay", "is_shown"), [(True, 0, True), (True, 999, False), (False, 0, False)])
def test_progress_is_shown_only_on_a_terminal_and_for_long_work(monkeypatch, capsys, is_terminal, delay, is_shown):
    monkeypatch.setattr(progress.os, "isatty", lambda descriptor: is_terminal)
    monkeypatch.setattr(progress.os, "get_terminal_size", lambda descriptor: progress.os.terminal_size((80, 24)))
    monkeypatch.setattr(progress, "DELAY_SECONDS", delay)
    list(solving(DEMO | {"name": "a\x1bb"}))
    out, err = capsys.readouterr()
    assert (out, "a?b |" in err and "/5 horizons" in err, bool(err)) == ("", is_shown, is_shown)
