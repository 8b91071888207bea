import json
import os
import signal
import sys

import pytest

from bpmstp_tools.cli.messages import explained
from tests.cli.processes import next_line, outcome, send, started, wait_until_reading
from tests.support import DEMO, ROOT, assert_mentions, lines, shell

PREAMBLE = """
import os, signal, sys, time
from bpmstp_tools.cli.runner import Tool
"""


def tool_of(source, *arguments):
    """A tool whose `run` is given as source."""
    program = f"{PREAMBLE}{source}\nTool('bpm-test: a test.', lambda parser: None, run, solves=True)()"
    return started(sys.executable, "-c", program, *arguments, cwd=ROOT)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("bpm-check --thread 2", "unrecognized arguments: --thread; see bpm-check --help"),
        ("bpm-check $'no\\nsuch\\e[2J'", "no\\nsuch\\x1b[2J: No such file or directory"),
        ("bpm-check .", ".: Is a directory"),
        ("bpm-check -- -v", "-v: No such file or directory"),
        ("bpm-check <&-", "<stdin>: Bad file descriptor"),
        ("bpm-check >&-", "standard output: Bad file descriptor"),
        ("bpm-check --help > /dev/full", "standard output: No space left on device"),
    ],
)
def test_a_fault_is_one_line(command, message):
    done = shell(command, lines(DEMO))
    assert (done.returncode, done.stdout, done.stderr) == (2, "", f"bpm-check: {message}\n")


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_useless_stderr_does_not_stop_the_work(redirection):
    record = DEMO | {"deadlines": [1, 2, 3]}
    done = shell(f"bpm-check {redirection}", lines(record))
    assert (done.returncode, done.records("instance")) == (0, [record])


def test_a_bug_is_one_line_and_not_the_answer_no():
    with tool_of("def run(options): yield 1 / 0") as process:
        status, _, err = outcome(process)
    assert status == 70 and err.count("\n") == 1
    assert_mentions(err, "internal error", "cli/runner.py", "ZeroDivisionError")


@pytest.mark.parametrize(
    ("error", "facts"),
    [
        (MemoryError(), ["memory"]),
        (ImportError("libhighs.so: failed to map segment from shared object"), ["memory"]),
        (RuntimeError("can't start new thread"), ["thread", "--threads"]),
        (ModuleNotFoundError(name="scipy.stats"), ["pip install scipy"]),
    ],
)
def test_what_the_machine_lacks_is_explained(error, facts):
    assert_mentions(explained(error), *facts)


def test_a_pipe_that_does_not_block_loses_nothing():
    with tool_of("def run(options):\n os.set_blocking(1, False)\n yield b'x' * 3_000_000") as process:
        assert outcome(process) == (0, "x" * 3_000_000, "")


def test_an_interrupt_within_a_write_waits_for_its_end_and_then_reaches_the_tool():
    source = """
import bpmstp_tools.cli.signals
bpmstp_tools.cli.signals.GRACE_SECONDS = 100
def run(options):
    try:
        yield b'x' * 1_000_000
    except KeyboardInterrupt:
        yield b'best'
        raise
"""
    with tool_of(source) as process:
        assert os.read(process.stdout.fileno(), 1) == b"x"
        process.send_signal(signal.SIGINT)
        assert outcome(process) == (130, "x" * 999_999 + "best", "")


def test_a_tool_ends_even_if_nobody_reads_its_last_words():
    source = """
import bpmstp_tools.cli.signals
bpmstp_tools.cli.signals.GRACE_SECONDS = 0.05
def run(options):
    try:
        signal.raise_signal(signal.SIGTERM)
    finally:
        yield b'x' * 1_000_000
"""
    with tool_of(source) as process:
        assert process.wait(120) == 143


def test_an_interrupt_in_a_finaliser_is_not_lost():
    source = """
class Litter:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
def run(options):
    Litter()
    time.sleep(100)
    yield 'too late'
"""
    with tool_of(source) as process:
        assert outcome(process) == (130, "", "")


def test_a_second_interrupt_ends_a_tool_that_will_not_stop():
    source = """
def run(options):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        time.sleep(0.25)
        signal.raise_signal(signal.SIGINT)
        yield 'too late'
"""
    with tool_of(source) as process:
        assert outcome(process) == (130, "", "")


def test_an_interrupt_while_loading_shows_no_traceback():
    with tool_of("raise KeyboardInterrupt") as process:
        assert outcome(process) == (-signal.SIGINT, "", "")


def test_after_ctrl_c_a_filter_still_takes_the_solvers_last_records():
    source = """
import bpmstp_tools.cli.signals
bpmstp_tools.cli.signals.GRACE_SECONDS = 100
from bpmstp_tools.cli.tools.front import main
main()
"""
    with started(sys.executable, "-c", source) as process:
        wait_until_reading(process)
        process.send_signal(signal.SIGINT)
        send(process, lines({"points": [[6, 24]]}))
        status, out, _ = outcome(process)
    assert (status, json.loads(out)["points"]) == (130, [[6, 24]])


def test_nohup_is_obeyed():
    with started("nohup", "bpm-check") as process:
        wait_until_reading(process)
        process.send_signal(signal.SIGHUP)
        send(process, lines(DEMO))
        assert json.loads(next_line(process)) == DEMO
        assert outcome(process) == (0, "", "")


def test_a_name_given_in_the_c_locale_is_utf_8():
    done = shell("bpm-sgh --label süß", lines(DEMO), env={"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"})
    assert done.records("front")[0]["algorithm"] == "süß"
