"""The limits hold under a cap of 1 GB on the address space."""

import sys

import pytest

from tests.support import DEMO, assert_mentions, lines, shell

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v has no effect elsewhere")
CAP = "ulimit -v 1048576; "


@pytest.mark.parametrize(
    ("command", "facts"),
    [
        ("bpm-gen --jobs 2000000000", ["100,000"]),
        ("bpm-gen --machines 10000 --slots 200000", ["2,000,000,000", "200,000,000"]),
        ("""echo "{\\"durations\\":[1],\\"rates\\":[1],\\"prices\\":[$(seq -s, 200001)]}" | bpm-check""", ["200,000"]),
        ("""(echo '{"durations":['; yes 1,) | bpm-sgs""", ["2,000,000 values"]),
        ("""(printf '{"name":"'; tr '\\0' x < /dev/zero) | bpm-front""", ["64 MiB"]),
        (
            "bpm-import --jobs <(echo 1) --machines <(yes 1 | head -10001) --prices <(echo 1)",
            ["10,001 machines", "10,000"],
        ),
        ("bpm-import --jobs <(echo 1) --machines <(echo 1) --prices <(yes 1 | head -200001)", ["200,000"]),
        (
            "bpm-import --jobs <(echo 1) --machines <(yes 1 | head -10000) --prices <(yes 1 | head -20001)",
            ["20,001 rows", "10,000 machines", "200,000,000"],
        ),
    ],
    ids=["jobs", "machine-slots", "slots", "values", "bytes", "machines", "prices", "rows-by-machines"],
)
def test_a_limit_is_refused_in_one_line(command, facts):
    done = shell(CAP + command)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert_mentions(done.stderr, *facts)


def test_many_threads_fit():
    done = shell(CAP + "bpm-sgs --threads 48 | bpm-exact -q --threads 48", lines(DEMO))
    assert (done.returncode, done.stderr, done.records("front")[0]["points"]) == (0, "", [[6, 24], [7, 23]])
