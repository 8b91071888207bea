"""Nothing in a record is dropped or changed without a word."""

import io
import json

import pytest

from bpmstp_tools import InputError, read_records
from bpmstp_tools.records import source
from tests.support import DEMO, assert_mentions, lines, raises_mentioning, shell

SCHEDULE = {"machine": [0, 0, 0], "start": [0, 3, 5]}


def read(text: str) -> list:
    return list(read_records(io.StringIO(text)))


@pytest.mark.parametrize(
    "text",
    [
        '{"durations":[1],"rates":[1],"prices":[1],"rates":[2]}',
        '{"type":"note","rates":1,"r\\u0061tes":1}',
        '{"type":"note","mine":[0,[{"inner":{"rates":{"a":1},"rates":null}}]]}',
        '{"format":2,"durations":[1],"rates":[1],"prices":[1],"modes":[[{"machine":0,"rates":1,"rates":2}]]}',
    ],
)
def test_a_key_given_twice_is_refused_in_one_line(text: str) -> None:
    done = shell("bpm-sgh", lines({"type": "memo"}) + text)
    assert done.returncode == 2
    assert done.stderr.startswith("bpm-sgh: <stdin>:2: ") and done.stderr.count("\n") == 1
    assert_mentions(done.stderr, '"rates"', "once")


@pytest.mark.parametrize("wide", [2**64, -(2**63) - 1, 10**40, [1, {"id": 2**64 + 1}]])
@pytest.mark.parametrize("record", [DEMO, SCHEDULE, {"points": []}, {"type": "note"}, {"type": "metrics"}])
def test_a_wide_integer_in_a_users_key_is_refused(record: dict, wide: object) -> None:
    with raises_mentioning(InputError, "<stream>:2", '"order"', "64 bits"):
        read(lines(DEMO, record | {"order": wide}))


def test_a_key_of_format_2_is_the_users_own_in_format_1() -> None:
    with raises_mentioning(InputError, '"due"', "64 bits"):
        read(lines(DEMO | {"due": 2**64}))


def test_integers_of_64_bits_are_kept_and_a_cost_may_be_wider() -> None:
    own = {"ids": [2**64 - 1, -(2**63)], "float": 1e30}
    done = shell("bpm-check", lines(DEMO | own, {"points": [[6, 10**20]]}))
    assert own.items() <= done.records("instance")[0].items()
    assert done.records("front")[0]["points"] == [[6, 1e20]]


def test_a_sound_record_is_parsed_once(monkeypatch: pytest.MonkeyPatch) -> None:
    for search in "refuse_repeated_keys", "keys_with_wide_integers":
        monkeypatch.setattr(source, search, lambda text: pytest.fail("parsed again"))
    record = {"type": "note", "a": [{"a": 'a":1,"a":2'}, {"a": "1" * 30}], "b": [0.00012345678901234567, 10**17]}
    assert read(json.dumps(record)) == [record]
