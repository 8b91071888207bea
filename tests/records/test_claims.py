"""A claim that the stream itself refutes is a fault for a checker, and is dropped for everyone else."""

import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bpmstp_tools import Front, Schedule
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.records.stream import Stream
from tests.support import assert_mentions, lines, mentions, shell

# The job costs 5, 9 or 1, and ends at 1, 2 or 3.
SHOP = {"name": "shop", "durations": [1], "rates": [1], "prices": [5, 9, 1]}
OTHER = SHOP | {"name": "other", "prices": [0, 0, 0]}
CLAIMS = "status", "bound", "proven", "bounds"


def at(start, **keys):
    return {"instance": "shop", "machine": [0], "start": [start], "algorithm": "claims"} | keys


def witness(start):
    return at(start, algorithm="witness")


def front(*points, **keys):
    return {"instance": "shop", "points": points, "algorithm": "claims"} | keys


def faults(*records):
    found = []
    list(Stream([io.StringIO(lines(SHOP, *records))], found.append))
    return [str(fault).replace("<stream>:", "") for fault in found]


def claims_left(*records):
    group = next(by_instance(Stream([io.StringIO(lines(SHOP, *records))])))
    run = group.runs["claims", None]
    written = (record.as_object() for record in (*run.schedules, *run.fronts))
    # A front's status follows from its other keys.
    written = (fields | {"status": "feasible"} if fields["type"] == "front" else fields for fields in written)
    return {key: fields[key] for fields in written for key in CLAIMS if fields.get(key, "feasible") != "feasible"}


@pytest.mark.parametrize(
    ("record", "facts", "left"),
    [
        (at(1, status="optimal", bound=5), ["optimal", "cost ... 9", "bound ... 5"], {"bound": 5}),
        (at(0, bound=6), ["bound ... 6", "cost ... 5"], {}),
        (front([1, 5], bounds=[[1, 5], [2, 6]]), ["horizon 2 ... 6", "point ... 1 ... 5"], {"bounds": ((1, 5),)}),
    ],
)
def test_a_record_that_refutes_itself(record, facts, left, caplog):
    (found,) = faults(record)
    assert_mentions(found, *facts)
    assert claims_left(record) == left
    assert [mentions(message, *facts) for message in caplog.messages] == [True]


@pytest.mark.parametrize("is_claim_first", [True, False])
@pytest.mark.parametrize(
    ("claim", "start", "left"),
    [
        (at(1, status="optimal"), 0, {}),
        (at(0, status="optimal", bound=5, horizon=3), 2, {}),
        (at(1, bound=6), 0, {}),
        (front([1, 5], proven=True, bounds=[[2, 5], [3, 5]]), 2, {"bounds": ((2, 5),)}),
        (front([3, 1], proven=True), 1, {}),
        (front([2, 5], [3, 1], proven=True), 0, {}),
        (front(proven=True, horizon=[1, 2]), 1, {}),
    ],
)
def test_a_claim_that_another_schedule_refutes(claim, start, left, is_claim_first, caplog):
    first, last = (claim, witness(start)) if is_claim_first else (witness(start), claim)
    records = first, OTHER, at(0, instance="other"), last
    (fault,) = faults(*records)
    assert fault.startswith("5: ")
    assert_mentions(fault, "2 claims" if is_claim_first else "schedule at 2")
    assert claims_left(*records) == left
    assert len(caplog.messages) == 1


@pytest.mark.parametrize(
    "records",
    [
        [at(0, status="optimal", bound=5, horizon=2), witness(1), witness(2)],
        [at(0, status="optimal"), witness(2)],
        [at(0, status="optimal", bound=5 - 1e-12), at(0, bound=5 + 1e-12), witness(0)],
        [front([1, 5], proven=True, horizon=[1, 2]), witness(2)],
        [front([3, 1], proven=True, horizon=[3, 3]), witness(0)],
        [front([1, 5], [3, 1], proven=True), front([1, 0], algorithm="unchecked")],
        [at(0, status="optimal", bound=5), at(None, machine=[None], status="partial")],
        [at(0, status="optimal", bound=5), OTHER, at(0, instance="other")],
    ],
)
def test_claims_that_stand(records, caplog):
    assert faults(*records) == []
    assert claims_left(*records)
    assert caplog.messages == []


BOUNDS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 10)), max_size=3)


@given(st.lists(st.integers(0, 2) | BOUNDS, max_size=6))
def test_a_stream_fails_exactly_when_a_schedule_is_below_a_bound(items):
    records = [witness(item) if isinstance(item, int) else front(bounds=item) for item in items]
    read = list(Stream([io.StringIO(lines(SHOP, *records))]))
    points = [record.point for record in read if isinstance(record, Schedule)]
    stated = {bound for item in items if isinstance(item, list) for bound in item}
    true = {(h, bound) for h, bound in stated if bound <= min((c for m, c in points if m <= h), default=math.inf)}
    assert bool(faults(*records)) == (true != stated)
    (group,) = by_instance(read)
    assert {bound for one in group.records() if isinstance(one, Front) for bound in one.bounds or ()} == true


def test_an_edited_schedule_fails_the_check_and_is_not_shown_as_proven():
    edited = lines(SHOP | {"prices": [1, 9]}, at(1, status="optimal", bound=1))
    checked, shown = shell("bpm-check", edited), shell("bpm-show --width 200", edited)
    assert (checked.returncode, checked.stderr.count("\n"), checked.records("schedule")) == (1, 1, [])
    assert (shown.returncode, shown.stderr.count("\n")) == (0, 1)
    assert_mentions(shown.stdout, "not proven")
