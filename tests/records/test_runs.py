import errno
import io
import tempfile
import tracemalloc

import pytest

from bpmstp_tools import InputError, read_records
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.records.spill import SpillStore
from tests.support import DEMO, lines

FAST, CHEAP = ({"machine": [0, 0, 0], "start": start} for start in ([0, 3, 5], [1, 5, 0]))


def groups(*records, tail=""):
    return by_instance(read_records(io.StringIO(lines(*records) + tail)))


def only_front(*records):
    (group,) = groups(DEMO, *records)
    (run,) = group.runs.values()
    return group.front(run)


def shard(first, last, *points, proven=True):
    return {"points": points, "horizon": [first, last], "proven": proven, "seconds": 1}


def test_records_gather_by_instance_and_run_however_they_are_mixed():
    demo, other = groups(DEMO, FAST, DEMO | {"name": "other"}, FAST, DEMO, CHEAP, FAST | {"seed": 2})
    assert (demo.name, other.name) == ("demo", "other")
    points = {key: run.points for key, run in demo.runs.items()}
    assert points == {("unknown", None): ((6, 24), (7, 23)), ("unknown", 2): ((6, 24),)}


def test_schedules_outrank_what_the_front_record_claims():
    front = only_front(FAST, {"points": [[6, 1]], "proven": True})
    assert (front.points, front.proven) == (((6, 24),), False)


@pytest.mark.parametrize(
    ("shards", "proven", "horizon"),
    [
        ([shard(7, 10, [7, 23]), shard(0, 6, [6, 24])], True, None),
        ([shard(8, 10, [7, 23]), shard(0, 6, [6, 24])], False, None),
        ([shard(7, 10, [7, 23], proven=False), shard(0, 6, [6, 24])], False, None),
        ([shard(7, 8, [7, 23]), shard(6, 6, [6, 24])], True, (6, 8)),
    ],
    ids=["all", "a hole", "one open", "a wider shard"],
)
def test_shards_join_and_a_repeated_one_counts_once(shards, proven, horizon):
    front = only_front(*shards, *shards)
    assert (front.points, front.proven, front.horizon, front.seconds) == (((6, 24), (7, 23)), proven, horizon, 2)


def test_what_came_before_a_fault_is_yielded_first():
    source = groups(DEMO, FAST, tail="{")
    assert next(source).name == "demo"
    with pytest.raises(InputError, match="cut off"):
        next(source)


def test_the_spill_store_holds_much_more_than_it_keeps_in_memory():
    store = SpillStore()
    tracemalloc.start()
    for key in range(200):
        store.put(key % 100, bytes([key]) * 100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4_000_000
    assert [value[-1] for value in store.get(3)] == [3, 103]


def test_a_full_temporary_folder_is_named(monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda: open("/dev/full", "wb"))  # noqa: SIM115
    store = SpillStore()
    store.put(0, bytes(2_000_000))
    with pytest.raises(OSError, match="TMPDIR") as fault:
        store.put(1, b"")
    assert fault.value.errno == errno.ENOSPC
