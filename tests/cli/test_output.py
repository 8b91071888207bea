import os
import signal
import stat

import pytest

from bpmstp_tools import InputError
from bpmstp_tools.cli.output import Output
from tests.cli.processes import outcome, send, started, wait_until_reading
from tests.support import DEMO, assert_mentions, lines, shell


@pytest.fixture(autouse=True)
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old").write_text("before")
    return tmp_path / "old"


@pytest.fixture(params=["unnamed", "named"])
def draft(request, monkeypatch):
    if request.param == "named":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)


def write(path):
    output = Output(str(path))
    output.write(b"after")
    output.commit()


def assert_untouched(old):
    assert (os.listdir(), old.read_text()) == (["old"], "before")


def test_a_file_changes_only_on_commit(old, draft):
    output = Output("old")
    output.write(b"after")
    assert old.read_text() == "before"
    output.commit()
    assert (os.listdir(), old.read_text()) == (["old"], "after")


def test_a_discarded_draft_leaves_nothing(old, draft):
    output = Output("new")
    output.write(b"after")
    output.discard()
    assert_untouched(old)


def test_permissions_and_owner_are_kept(old, draft):
    old.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(old, 1234, 2345)
    before = old.stat()
    write(old)
    assert (old.stat().st_mode, old.stat().st_uid, old.stat().st_gid) == (before.st_mode, before.st_uid, before.st_gid)


def test_a_new_file_obeys_the_umask(draft):
    mask = os.umask(0o027)
    try:
        write("new")
    finally:
        os.umask(mask)
    assert stat.S_IMODE(os.stat("new").st_mode) == 0o640


def test_a_read_only_file_is_not_replaced(old):
    old.chmod(0o444)
    if os.access(old, os.W_OK):
        pytest.skip("root may write any file")
    with pytest.raises(InputError, match="Permission denied"):
        write(old)
    assert_untouched(old)


@pytest.mark.parametrize("target", ["old", "absent"])
def test_a_link_stays_a_link(old, target):
    os.mkdir("links")
    os.symlink(f"../{target}", "links/link")
    write("links/link")
    assert os.path.islink("links/link") and (old.parent / target).read_text() == "after"


def test_a_fifo_is_written_directly():
    os.mkfifo("fifo")
    with open(os.open("fifo", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write("fifo")
        assert reader.read(5) == b"after"
    assert stat.S_ISFIFO(os.stat("fifo").st_mode)


@pytest.mark.parametrize("path", ["", ".", "absent/", "absent/new", "old/new", "loop", "x" * 300, "/dev/fd/987"])
def test_a_path_that_cannot_be_written_is_refused_before_any_work(path):
    os.symlink("loop", "loop")
    with pytest.raises(InputError, match=r"cannot write it|is empty"):
        Output(path)
    assert sorted(os.listdir()) == ["loop", "old"]


def test_dev_stdout_appends_where_the_shell_does(old):
    assert shell("bpm-check -o /dev/stdout >> old", lines({"type": "note"})).returncode == 0
    assert old.read_text() == 'before{"type":"note"}\n'


def test_the_output_may_be_the_input(old):
    old.write_text(lines(DEMO))
    done = shell("bpm-sgh old -o old && cat old")
    assert (done.records("instance"), len(done.records("schedule"))) == ([DEMO], 1)


@pytest.mark.parametrize(
    ("command", "text", "status", "facts"),
    [
        ("bpm-sgh -o old", lines(DEMO) + "{", 2, ["<stdin>:2", "cut off"]),
        ("bpm-check -o old", lines(DEMO, {"machine": [], "start": []}), 1, ["<stdin>:2", "machine ... 0", "3 jobs"]),
        ("bpm-front --deadline 1 -o old", lines({"points": [[6, 24]]}), 1, ["slot 6", "deadline"]),
        ("ulimit -f 8; bpm-gen --count 100 -o old", "", 2, ["old: File too large"]),
    ],
    ids=["bad input", "failed check", "nothing to pick", "no room"],
)
def test_a_failure_leaves_the_old_file(old, command, text, status, facts):
    done = shell(command, text)
    assert (done.returncode, done.stderr.count("\n")) == (status, 1)
    assert_mentions(done.stderr, *facts)
    assert_untouched(old)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL], ids=lambda number: number.name)
def test_a_signal_leaves_the_old_file_and_the_best_so_far_beside_it(old, number):
    with started("env", "--default-signal=HUP", "bpm-sgh", "-o", "old") as process:
        send(process, lines(DEMO))
        wait_until_reading(process)
        process.send_signal(number)
        status, _, err = outcome(process, close_input=False)
    assert old.read_text() == "before"
    if number != signal.SIGKILL:
        assert (status, sorted(os.listdir())) == (128 + number, ["old", "old.partial"]) and "old.partial" in err
        assert (old.parent / "old.partial").read_text().count("\n") == 3
