import csv
import io
from decimal import Decimal

from tests.support import DEMO, assert_mentions, lines, shell
from tests.views.samples import CHEAP, FAST, PLANT

UTF8 = {"LC_ALL": "C.UTF-8", "COLUMNS": "120"}


def table(command, *records):
    done = shell(command, lines(*records))
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout)))


def words(command, *records):
    return [" ".join(line.split()) for line in shell(command, lines(*records), env=UTF8).stdout.splitlines()]


def test_a_front_shows_finish_time_cost_and_saving():
    assert words("bpm-show", PLANT, CHEAP, FAST)[3:6] == [
        "makespan finish cost (EUR) saving % peak (kW) at",
        "7 Sun 2025-10-26 06:00 2.27 0.00 0.0% 12.5 Sun 00:00",
        "10 Sun 2025-10-26 09:00 1.27 1.00 44.1% 12.5 Sun 02:00 CEST",
    ]


def test_a_picked_plan_remembers_what_it_saves_and_its_names_stay_text():
    shown = "\n".join(words("bpm-front --deadline 10 | bpm-show", PLANT, CHEAP, FAST))
    assert_mentions(shown, "saves ... 1.00 EUR", "44.1%", "fastest")
    assert all(f"[{name}─" in shown for name in ["=SUM(A1)", "<b>", "$x_1$", "鋳造", r"\x1b[31mred"])
    assert "\x1b" not in shown


def test_the_c_locale_gets_ascii():
    done = shell("bpm-show --width 60", lines(PLANT, CHEAP), env={"LC_ALL": "C"})
    assert done.stdout.isascii()
    assert r"\u92f3\u9020" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 60


def test_a_plan_as_csv_crosses_the_clock_change_and_adds_up():
    rows = table("bpm-show --csv", PLANT, CHEAP)
    assert rows[1] == {
        "name": "'=SUM(A1)", "machine": "_kiln", "start": "2025-10-26 02:00+02:00", "end": "2025-10-26 04:00+01:00",
        "energy": "30", "cost": "0.145", "job serial": "1", "job fingerprint": rows[1]["job fingerprint"],
    }  # fmt: skip
    assert sum(Decimal(row["cost"]) for row in rows) == Decimal(str(CHEAP["cost"]))


def test_the_jobs_of_several_schedules_say_whose_they_are():
    rows = table("bpm-show --csv --table jobs", PLANT, CHEAP, FAST)
    assert [row["makespan"] for row in rows] == ["7"] * 5 + ["10"] * 5


def test_an_unplaced_job_has_a_row_with_its_name_alone():
    rows = table("bpm-show --csv", DEMO, {"machine": [0, None, 0], "start": [0, None, 3], "status": "partial"})
    assert [list(row.values()) for row in rows[1:]] == [["2", "0", "3", "4", "1", "3"], ["1", "", "", "", "", ""]]


def test_fronts_as_csv_carry_the_bound_that_holds_at_each_point():
    rows = table("bpm-show --csv", {"points": [[1, 0.3], [3, 0.1], [9, 0]], "bounds": [[1, 0.01], [4, 0.05]]})
    assert [(row["saving"], row["bound"]) for row in rows] == [("0.0", "0.05"), ("0.2", "0.05"), ("0.3", "")]


def test_metrics_of_all_instances_share_one_table():
    records = [{"instance": name, "algorithm": "a", "hypervolume": 0.5, "gap": 0.0125, "d_r": None} for name in "xy"]
    assert words("bpm-show", *records) == [
        "instance algorithm hypervolume gap",
        "x a 0.5000 1.250%",
        "y a 0.5000 1.250%",
    ]
    assert [(row["gap"], row["d_r"]) for row in table("bpm-show --csv", *records)] == [("0.0125", "")] * 2


def test_odd_values_in_plain_records_are_shown_as_they_are():
    odd = [
        {"type": "metrics", "instance": ["\x1b"], "gap": "high", "fm1": {}, "seed": True},
        {"type": "comparison", "group": 3, "metric": [], "mean": "\x1b"},
        {"type": "friedman", "group": 3, "metric": [], "pairs": [1, {"algorithms": [[], None], "differ": 1}]},
    ]
    done = shell("bpm-show", lines(*odd))
    assert (done.returncode, done.stderr) == (0, "")
    assert "high" in done.stdout
    assert "\x1b" not in done.stdout


def test_what_came_before_a_bad_record_is_shown():
    done = shell("bpm-show", lines(DEMO, {"points": [[6, 24]]}) + "{oops}\n")
    assert (done.returncode, done.stdout.split()[-4:]) == (2, ["6", "24", "0", "0.0%"])


def test_a_table_that_the_input_lacks_names_its_source():
    done = shell("bpm-show --table metrics", lines(DEMO))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert_mentions(done.stderr, "no metrics", "bpm-metrics")


def test_the_name_of_the_output_is_heeded(tmp_path):
    assert shell("bpm-sgh | bpm-show -o plan.csv", lines(DEMO), cwd=tmp_path).returncode == 0
    assert (tmp_path / "plan.csv").read_text().startswith("name,machine,start")
    done = shell("bpm-show -o plan.xlsx", lines(DEMO), cwd=tmp_path)
    assert (done.returncode, (tmp_path / "plan.xlsx").exists()) == (2, False)


def test_an_unproven_plan_says_so():
    plan = {"machine": [0, 0, 0], "start": [0, 3, 5], "horizon": 10, "bound": 20}
    assert_mentions(shell("bpm-show --width 200", lines(DEMO, plan)).stdout, "not proven", "lower bound ... 20")
