"""The schema describes all that the tools write, and stored records open in every later release."""

import hashlib
import io
import json
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from bpmstp_tools import Front, Instance, Schedule, read_records, write_records
from scripts.tools import all_tools
from tests.support import DEMO, ROOT, lines, shell

SCHEMA = json.loads(files("bpmstp_tools").joinpath("records.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
KINDS = {branch["if"]["properties"]["type"]["const"] for branch in SCHEMA["allOf"]}
ALWAYS_WRITTEN = {
    "instance": {"name"},
    "schedule": {"instance", "algorithm", "makespan", "cost", "status"},
    "front": {"instance", "algorithm", "status"},
}
VIEWERS = {"bpm-show", "bpm-plot", "bpm-report"}
FROZEN = Path(__file__).with_name("format-1.jsonl")
FROZEN_2 = FROZEN.with_name("format-2.jsonl")
FROZEN_3 = FROZEN.with_name("format-3.jsonl")
FROZEN_4 = FROZEN.with_name("format-4.jsonl")
FROZEN_SAVINGS = FROZEN.with_name("format-4-savings.jsonl")
ALL_FROZEN = FROZEN, FROZEN_2, FROZEN_3, FROZEN_4, FROZEN_SAVINGS
ALL_STORED = [[json.loads(line) for line in path.read_bytes().splitlines()] for path in ALL_FROZEN]
STORED, STORED_2, STORED_3, STORED_4, STORED_SAVINGS = ALL_STORED
CONSTRAINT_KEYS, SITE_KEYS, SHOP_KEYS = (
    SCHEMA["$defs"][name]["properties"].keys() for name in ("constraints", "site", "shop")
)

# Each step's output is kept as a numbered file, which later steps read.
STEPS = (
    "bpm-gen --jobs 6 --machines 2 --slots 30 --durations 1:5 --prices -0.5:2.25 --count 2",
    "bpm-import --jobs plant/jobs.csv --machines plant/machines.csv --prices plant/day-ahead.csv --timezone CET",
    "bpm-import --front points.csv --instance demo",
    "bpm-sgh 1",
    "bpm-sgs 0",
    "bpm-es --keep 4",
    "bpm-ehs --horizon 12: 0",
    "bpm-ch --faulty stranded.json",
    "bpm-evolve --population 8 --generations 2 0",
    "bpm-exact 5",
    "bpm-front --knee 9",
    "bpm-metrics --bound 2 5 6 7 8 9",
    "bpm-compare --group 'two=gen*' 11",
    "bpm-check stranded.json",
    "bpm-lns --iterations 200 format-2.jsonl",
    "bpm-front --knee format-2.jsonl",
    "bpm-check format-3.jsonl",
    "bpm-check format-4.jsonl",
    "bpm-front --knee columns.jsonl",
    "bpm-baseline --keep billed.jsonl | tee based.jsonl",
    "bpm-front --knee based.jsonl",
    "bpm-savings based.jsonl stranded.json || test $? = 1",
    "bpm-exact --stream 0",
    "bpm-sgs -q --keep-going faulty.jsonl || test $? = 2",
)


def keys_of(kind):
    more = ["format", *CONSTRAINT_KEYS, *SITE_KEYS, *SHOP_KEYS] if kind == "instance" else []
    return {"type", *SCHEMA["$defs"][kind]["properties"], *more}


def test_what_every_tool_writes_fits_the_schema(tmp_path):
    Draft202012Validator.check_schema(SCHEMA)
    assert {step.split()[0] for step in STEPS} == {tool.name for tool in all_tools()} - VIEWERS
    (tmp_path / "plant").symlink_to(ROOT / "examples/plant")
    for path in FROZEN_2, FROZEN_3, FROZEN_4:
        (tmp_path / path.name).symlink_to(path)
    (tmp_path / "points.csv").write_text("6;24\n7;23\n")
    stranded = {"durations": [2] * 6, "rates": [1, 2], "prices": [10, 1, 1, 10, 1, 1, 10]}
    (tmp_path / "stranded.json").write_text(json.dumps(stranded))
    shop = stranded | {"durations": [1], "currency": "EUR", "job_columns": {"customer": ["Acme"]}}
    shop |= {"format": 3, "peak_charges": [{"price": 1}], "billing": [{"period": "month"}]}
    shop |= {"carbon": 400, "carbon_price": 80, "start": "2025-11-03T00:00", "slot_minutes": 60}
    plans = [{"machine": [0], "start": [1], "algorithm": name} for name in ("plan", "hand")]
    (tmp_path / "columns.jsonl").write_text(lines(shop, *plans))
    (tmp_path / "billed.jsonl").write_text(lines(shop, plans[1]))
    faulty = stranded | {"name": "bad", "rates": [-1]}, stranded | {"durations": [8], "due": [1]}
    (tmp_path / "faulty.jsonl").write_text(lines(*faulty))
    written = {kind: set() for kind in KINDS}
    for number, step in enumerate(STEPS):
        done = shell(f"({step}) | tee {number}", cwd=tmp_path)
        assert done.returncode == 0 and done.stdout, (step, done.stderr)
        for record in map(json.loads, done.stdout.splitlines()):
            VALIDATOR.validate(record)
            assert set(record) >= ALWAYS_WRITTEN.get(record["type"], set()), step
            written[record["type"]].update(record)
            if "reason" in record:
                VALIDATOR.evolve(schema=SCHEMA["$defs"]["reason"]).validate(record["reason"])
    assert written == {kind: keys_of(kind) for kind in KINDS}


def stored(kind):
    return next(record for record in STORED if record["type"] == kind)


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("instance", {"type": None, "rates": [-1]}),
        ("schedule", {"type": None, "start": None}),
        ("instance", {"format": 5}),
        ("instance", {"format": 4, "late_fees": [-1, 0, 0]}),
        ("instance", {"format": 4, "capacities": [-1]}),
        ("instance", {"format": 4, "sizes": ["1", 1, 1]}),
        ("instance", {"format": 4, "max_durations": [1.5, None, None]}),
        ("instance", {"format": 4, "needs": [[{"resource": 0, "at": "middle"}], None, None]}),
        ("instance", {"format": 3, "resources": [{"capacity": 1, "prices": 5}]}),
        ("instance", {"format": 2, "due": [-1]}),
        ("instance", {"format": 2, "families": [None]}),
        ("instance", {"format": 2, "modes": [[{"rate": 1}]]}),
        ("instance", {"format": 2, "standby": [{"idle_rate": 1, "off": []}]}),
        ("instance", {"format": 2, "job_rates": [[1, 2]]}),
        ("instance", {"format": 2, "modes": [[{"machine": 0, "rate": [1, 2]}]]}),
        ("instance", {"format": 3, "due": [-1]}),
        ("instance", {"format": 3, "cap": []}),
        ("instance", {"format": 3, "resources": [{"capacity": [-1]}]}),
        ("instance", {"format": 3, "follows": [[{"min_wait": 1}]]}),
        ("schedule", {"switches": [[[0, "off"]]]}),
        ("instance", {"prices": None}),
        ("instance", {"durations": [0]}),
        ("instance", {"durations": [1.5]}),
        ("instance", {"rates": [-1]}),
        ("instance", {"prices": ["1"]}),
        ("instance", {"prices": [True]}),
        ("instance", {"cost_factor": 0}),
        ("schedule", {"start": None}),
        ("schedule", {"start": [-1]}),
        ("schedule", {"machine": [-1]}),
        ("schedule", {"status": "best"}),
        ("schedule", {"horizon": [1, 2]}),
        ("front", {"points": [[1, 2, 3]]}),
        ("front", {"points": [[1.5, 2]]}),
        ("front", {"proven": "yes"}),
        ("front", {"horizon": 7}),
        ("metrics", {"points": [[1, 2]]}),
        ("metrics", {"purity": 1.5}),
        ("comparison", {"mean": None}),
        ("comparison", {"instance": "a", "group": "b"}),
        ("friedman", {"p_value": 2}),
        ("friedman", {"pairs": [{"algorithms": ["a"], "p_value": 0.5, "differ": False}]}),
    ],
    ids=str,
)
def test_the_schema_rejects(kind, change):
    assert VALIDATOR.is_valid(stored(kind))
    dropped = {key for key, value in change.items() if value is None}
    assert not VALIDATOR.is_valid({key: value for key, value in (stored(kind) | change).items() if key not in dropped})


@pytest.mark.parametrize("format_", [None, 2, 3, 4])
def test_the_schema_takes_what_the_readers_take(format_):
    """No type, null for every optional key, and a number for a name."""
    least = [{key: DEMO[key] for key in ("durations", "rates", "prices")}, {"machine": [0] * 3, "start": [0, 3, 5]}]
    least.append({"points": [[6, 24]]})
    nulls = [dict.fromkeys(keys_of(kind)) for kind in ("instance", "schedule", "front")]
    nulls[0]["format"] = format_
    numbers = [{"name": 7, "jobs": [1, 2, 3]}, {"instance": 7, "algorithm": 2}, {"status": "mine", "reason": 1}]
    for others in [{}] * 3, nulls, numbers:
        records = [other | record for other, record in zip(others, least, strict=True)]
        assert [type(one) for one in read_records(io.StringIO(lines(*records)))] == [Instance, Schedule, Front]
        for record in records:
            VALIDATOR.validate(record)


def test_the_schema_rejects_a_wrong_progress_or_error_record():
    assert not VALIDATOR.is_valid({"type": "progress", "seconds": 1, "points": [[1]]})
    assert not VALIDATOR.is_valid({"type": "error", "message": "a fault", "line": 0})


def test_the_frozen_stream_is_untouched_and_has_every_type():
    """Never edit it. A new key or type goes into a new file beside it."""
    assert hashlib.sha256(FROZEN.read_bytes()).hexdigest()[:16] == "b21d136f38c9266b"
    assert {record["type"] for record in STORED} > KINDS - {"progress", "error", "savings"}
    for record in STORED:
        VALIDATOR.validate(record)


def test_the_second_frozen_stream_is_untouched_and_has_every_constraint():
    assert hashlib.sha256(FROZEN_2.read_bytes()).hexdigest()[:16] == "148f34a3f782e5a3"
    assert STORED_2[0].keys() > CONSTRAINT_KEYS
    for record in STORED_2:
        VALIDATOR.validate(record)


def test_the_third_frozen_stream_is_untouched_and_has_every_key():
    assert hashlib.sha256(FROZEN_3.read_bytes()).hexdigest()[:16] == "01b89510a56dfbf5"
    assert STORED_3[0].keys() > CONSTRAINT_KEYS | SITE_KEYS
    for record in STORED_3:
        VALIDATOR.validate(record)


def test_the_fourth_frozen_stream_is_untouched_and_has_every_key():
    assert hashlib.sha256(FROZEN_4.read_bytes()).hexdigest()[:16] == "19eaf8f76dbe1d93"
    assert hashlib.sha256(FROZEN_SAVINGS.read_bytes()).hexdigest()[:16] == "033bd0b276a9d859"
    assert STORED_4[0].keys() | STORED_SAVINGS[0].keys() == keys_of("instance")
    assert {record["type"] for record in STORED + STORED_4 + STORED_SAVINGS} > KINDS
    for record in STORED_4 + STORED_SAVINGS:
        VALIDATOR.validate(record)


def test_the_fourth_frozen_stream_keeps_its_loads_and_its_advice():
    _, whole, short, *_, refused, _ = read_records(FROZEN_4)
    assert (whole.loads, whole.left_out) == ([[0, 1], [3]], [])
    assert (short.loads, short.left_out) == ([[0, 1]], [3])
    assert (refused.reason.code, [remedy.change for remedy in refused.reason.advice]) == ("job_too_big", ["leave_out"])


@pytest.mark.parametrize(
    ("path", "stored_records"),
    list(zip(ALL_FROZEN, ALL_STORED, strict=True)),
    ids=[path.stem for path in ALL_FROZEN],
)
def test_a_frozen_stream_opens_whole(path, stored_records):
    records = list(read_records(path))
    classes = {"instance": Instance, "schedule": Schedule, "front": Front}
    assert [type(record) for record in records] == [classes.get(record["type"], dict) for record in stored_records]
    copy = io.StringIO()
    write_records(records, copy)
    checked = shell("bpm-check", path.read_bytes())
    assert (checked.returncode, checked.stderr) == (0, "")
    for text in copy.getvalue(), checked.stdout:
        for before, after in zip(stored_records, map(json.loads, text.splitlines()), strict=True):
            assert before.items() <= after.items()


def test_tools_work_on_the_frozen_stream():
    fronts = shell("bpm-front --points", FROZEN.read_bytes()).records("front")
    assert (fronts[0]["points"], fronts[0]["proven"]) == ([[6, 24], [7, 23]], True)
    for command in "bpm-metrics", "bpm-compare --no-test", "bpm-show":
        done = shell(command, FROZEN.read_bytes())
        assert done.returncode == 0, done.stderr
        assert "Fräserei" in done.stdout
