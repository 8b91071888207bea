import pytest

from tests.support import ROOT, assert_mentions, shell

PLANT = ROOT / "examples/plant"
IMPORT = "bpm-import --jobs jobs.csv --machines machines.csv --prices day-ahead.csv"


def test_the_example_is_one_instance_and_one_line():
    done = shell(f"{IMPORT} --name week", cwd=PLANT)
    (instance,) = done.records("instance")
    keys = "name", "start", "timezone", "slot_minutes", "cost_factor", "currency"
    assert [instance[key] for key in keys] == ["week", "2025-10-25T00:00:00+02:00", "Europe/Berlin", 60, 0.001, "EUR"]
    assert done.stderr.count("\n") == 1
    assert_mentions(done.stderr, "25 jobs", "4 machines", "169 slots", "60 min", "EUR/MWh")
    assert_mentions(done.stderr, "2025-10-25 00:00 ... 2025-11-01 00:00")


def test_flags_reach_the_readers():
    prices = "day;zone;a;b\n" + "".join(f"01/02/2025 0{n}:00;{zone};9;{n}.500\n" for n in range(5) for zone in "NS")
    flags = (
        "--price-column b --time-column day --where zone=S --ignore-column a --unit ct/kWh --timezone Europe/Rome "
        "--month-first --stamps start --from '2025-01-02 01:00' --to '2025-01-02 03:00' --slot-minutes 30 "
        "--decimal point --encoding cp1252 -q"
    )
    done = shell(f"bpm-import --jobs jobs.csv --machines machines.csv --prices - {flags}", prices, cwd=PLANT)
    (instance,) = done.records("instance")
    assert (instance["prices"], instance["start"]) == ([1.5, 1.5, 2.5, 2.5], "2025-01-02T01:00:00+01:00")
    assert (instance["cost_factor"], instance["durations"][0], done.stderr) == (0.005, 18, "")


def test_instances_and_fronts_of_the_benchmark(tmp_path):
    (tmp_path / "EHS/2").mkdir(parents=True)
    for number in 1, 2, 3:
        (tmp_path / f"EHS/2/res_{number}.csv").write_text("1 1.0\n")
        for letter in "pec":
            (tmp_path / f"Data_{letter}{number}.txt").write_text("1\n")
    done = shell("bpm-import --benchmark . --front EHS --select 2-3", cwd=tmp_path)
    assert [instance["name"] for instance in done.records("instance")] == ["2", "3"]
    assert [(f["instance"], f["algorithm"], f["seed"]) for f in done.records("front")] == [
        ("2", "ehs", 2),
        ("3", "ehs", 2),
    ]


@pytest.mark.parametrize(
    ("command", "facts"),
    [
        ("bpm-import", ["--jobs", "--settings", "--benchmark"]),
        ("bpm-import --jobs jobs.csv", ["needs", "--machines", "--prices"]),
        ("bpm-import --benchmark . --unit EUR/MWh", ["--benchmark", "tables"]),
        ("bpm-import --benchmark . --select 9-1", ["--select", "'9-1'", "rising"]),
        (IMPORT.replace("jobs.csv", "none.csv"), ["none.csv: No such file"]),
        (f"{IMPORT} --ignore-column colour", ["--ignore-column", '"colour"']),
    ],
)
def test_bad_usage_is_one_line(command, facts):
    done = shell(command, cwd=PLANT)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert_mentions(done.stderr, *facts)
