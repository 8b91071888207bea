import csv
import io

import pytest

from tests.support import DEMO, assert_mentions, lines, shell

RUNS = [
    {"type": "metrics", "instance": name, "algorithm": algorithm, "seed": seed, "gap": gap + seed / 100}
    for name in range(1, 13)
    for algorithm, gap in [("good", 0.0), ("poor", 0.1)]
    for seed in (1, 2, 3)
]


@pytest.fixture(scope="module")
def compared():
    """Of every run twice over, as after `cat` of a file with itself."""
    return shell("bpm-compare --group few=1-2 --group rest=3-12", lines(*RUNS, *RUNS))


def test_groups_are_tested_apart_and_a_repeated_record_counts_once(compared):
    assert (compared.returncode, compared.stderr) == (0, "")
    assert [(test["group"], test["statistic"]) for test in compared.records("friedman")] == [("few", 2), ("rest", 10)]
    assert {record["runs"] for record in compared.records("comparison") if "instance" in record} == {3}


def test_bpm_show_prints_the_comparison(compared):
    shown = shell("bpm-show", compared.stdout, env={"LC_ALL": "C.UTF-8", "COLUMNS": "120"}).stdout
    shown = [" ".join(line.split()) for line in shown.splitlines()]
    assert "12 2.000% ± 1.000% 12.000% ± 1.000%" in shown
    assert shown[-6] == "poor 10 30 12.000% 1.000% 0 2.00 2"
    assert shown[-3] == "good beats poor (p = 0.0016)"
    assert "Wilcoxon" in shown[-2] and shown[-1] == "good beats poor (p = 0.002)"


def test_the_comparison_as_csv(compared):
    last = list(csv.DictReader(io.StringIO(shell("bpm-show --csv", compared.stdout).stdout)))[-1]
    assert (last["group"], last["position"], last["friedman_p"][:7]) == ("rest", "2", "0.00156")
    pairs = shell("bpm-show --csv --table pairs", compared.stdout).stdout
    assert [row["differ"] for row in csv.DictReader(io.StringIO(pairs))] == ["false", "true"]


def test_an_uneven_experiment_is_pointed_out():
    done = shell(
        "bpm-compare --no-test --group 1-12 --group x",
        lines(*RUNS[:-3], RUNS[0] | {"gap": 1}, {"type": "metric", "gap": 1}),
    )
    assert done.returncode == 0
    mistyped, repeated, uneven, empty = done.stderr.splitlines()
    assert_mentions(mistyped, '"metric" ... "metrics"')
    assert_mentions(repeated, "1", "repeat")
    assert_mentions(uneven, '"1-12"', "poor")
    assert_mentions(empty, '"x"', "no instance")


@pytest.mark.parametrize(
    ("flags", "records", "facts"),
    [
        ("", [DEMO], ["bpm-metrics"]),
        ("", [RUNS[0] | {"gap": "1%"}], ["<stdin>:1", "gap", '"1%"', "number"]),
        ("--metric gaps", RUNS, ['"gaps"', "gap"]),
    ],
)
def test_bad_input_gets_one_line(flags, records, facts):
    done = shell(f"bpm-compare {flags}", lines(*records))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert_mentions(done.stderr, *facts)
