"""What the views say of a saving, of carbon and of the load. They run in this process."""

import csv
import json

import pytest

from bpmstp_tools import InputError, NoScheduleError
from bpmstp_tools.cli.tools import baseline, front, plot, savings, show
from bpmstp_tools.records.codec import encode
from tests.support import assert_mentions, lines, mentions, raises_mentioning

# Both jobs draw 100 kW for an hour. Power costs 30, 10 and 10 ct/kWh. A kW of peak costs 2 EUR a year.
SHOP = {
    "format": 3,
    "name": "shop",
    "durations": [1, 1],
    "rates": [100, 100],
    "prices": [30, 10, 10],
    "jobs": ["=Rings", "Pins"],
    "start": "2025-11-03T00:00+01:00",
    "slot_minutes": 60,
    "cost_factor": 0.01,
    "currency": "EUR",
    "peak_charges": [{"price": 200}],
    "billing": [{"period": "year", "share": 1}],
    "carbon": [500, 200, 100],
}
# These cost 60 + 400, 40 + 200, 20 + 400 and 20 + 200 EUR.
AT_ONCE, IN_TURN, LATER, CHEAP = ({"machine": [0, 1], "start": starts} for starts in ([0, 0], [0, 1], [1, 1], [1, 2]))
FRONT = [plan | {"algorithm": "lns"} for plan in (AT_ONCE, IN_TURN, CHEAP)]
BASELINE = [AT_ONCE | {"algorithm": "baseline"}, {"points": [[1, 460]], "algorithm": "baseline", "flat_price": 16.7}]
MINE = LATER | {"algorithm": "plan"}


@pytest.fixture
def pipe(tmp_path):
    """Runs tools in turn. Each stage is a module and its flags. `pipe.noes` has their answers of "no"."""

    def run(text, *stages):
        for tool, *flags in stages:
            (tmp_path / "input").write_text(text, encoding="utf-8")
            items = list(tool.run(tool.main.parse([*flags, str(tmp_path / "input")])))
            run.noes += [str(item) for item in items if isinstance(item, NoScheduleError)]
            written = (it if isinstance(it, bytes) else encode(it) for it in items if not isinstance(it, Exception))
            text = b"".join(written).decode()
        return text

    run.noes = []
    return run


def table(text, *keys):
    return [[row[key] for key in keys] for row in csv.DictReader(text.splitlines())]


SHOWN, PICK = (show, "--width", "200"), (front, "--cheapest")
VIEWS = {
    "a picked plan": [PICK, SHOWN],
    "its list": [PICK, (show, "--markdown")],
    "its chart": [PICK, (plot, "gantt", "--format", "svg", "--size", "30x9")],
    "the front's picture": [(plot, "front", "--format", "svg", "--size", "30x9")],
    "the savings": [(savings,), SHOWN],
}


@pytest.mark.parametrize("stages", VIEWS.values(), ids=VIEWS)
def test_each_view_counts_from_the_baseline_and_names_what_comes_once_a_year(pipe, stages):
    shown = pipe(lines(SHOP, *BASELINE, *FRONT), *stages)
    assert_mentions(shown, "saves 240.00 EUR ... the baseline", "200.00 EUR less ... once a year")
    assert "bpm-baseline" not in shown


def test_the_users_own_plan_comes_before_the_baseline(pipe):
    stream = lines(SHOP, MINE, *BASELINE, *FRONT)
    assert_mentions(pipe(stream, PICK, SHOWN), "saves 200.00 EUR ... your plan")
    one, total = map(json.loads, pipe(stream, (savings,)).splitlines())
    assert (one["before"]["algorithm"], one["saving"], one["instance"], total["instances"]) == ("plan", 200, "shop", 1)


def test_a_front_has_its_savings_in_columns(pipe):
    stream = lines(SHOP, *BASELINE, *FRONT)
    assert_mentions(pipe(stream, SHOWN), "once a year ... carbon (t)", "220.00 ... 240.00 ... 200.00 ... 0.030")
    keys = "saving", "saving_against_baseline", "saving_in_peak_charges", "carbon"
    assert table(pipe(stream, (show, "--csv")), *keys)[-1] == ["240", "240", "200", "0.03"]


@pytest.mark.parametrize("stages", [[SHOWN], [PICK, SHOWN]])
def test_with_nothing_to_compare_with_a_plant_is_told_so(pipe, stages):
    assert_mentions(pipe(lines(SHOP, *FRONT), *stages), "only compares finish times", "bpm-baseline", "once a year")


def test_a_share_of_a_charge_is_called_so(pipe):
    typical = SHOP | {"billing": [{"period": "month", "share": 0.2}]}
    shown = pipe(lines(typical, *BASELINE, *FRONT), PICK, SHOWN)
    assert_mentions(shown, "once a month", "share of the month", "peak charge (100 kW; 20% of the month's)")
    # Its total has the whole month's charge beside three hours' energy, which would only mislead.
    assert "1,040" not in pipe(lines(typical, *BASELINE, *FRONT), (savings,), SHOWN)


def test_only_the_run_of_bpm_baseline_is_no_candidate(pipe):
    def picked(stream):
        return [it["algorithm"] for it in map(json.loads, pipe(stream, PICK).splitlines()) if it["type"] == "front"]

    assert picked(pipe(lines(SHOP), (baseline,)) + lines(*FRONT)) == ["lns"]
    assert picked(lines(SHOP, BASELINE[0], *FRONT)) == ["baseline", "lns"]


def weeks(*runs):
    shops = [SHOP | {"name": f"week {day}", "start": f"2025-11-{day:02}T00:00+01:00"} for day in (3, 10, 17)]
    return "".join(lines(shop, *own) for shop, own in zip(shops, runs, strict=True))


def test_a_week_with_no_plan_is_named_and_the_total_says_that_it_lacks_it(pipe):
    stream = pipe(weeks([*BASELINE, *FRONT], FRONT, [*BASELINE, *FRONT]), (savings, "--deadline", "Mon 02:00"))
    assert len(pipe.noes) == 1
    assert_mentions(pipe.noes[0], "week 10", "bpm-baseline", "--keep")
    rows = table(pipe(stream, (show, "--csv")), "instance", "instances", "saving")
    assert rows == [["week 3", "", "220"], ["week 17", "", "220"], ["", "2", "240"]]
    for view in SHOWN, (plot, "savings", "--format", "svg"):
        assert_mentions(pipe(stream, view), "2 weeks saves 240.00 EUR", "lacks 1 week", "once a year", "span only 4%")


@pytest.mark.parametrize(
    ("stream", "stages", "facts"),
    [
        (lines(SHOP, *BASELINE), [(savings,)], ["no schedule beside", "--keep"]),
        (lines(SHOP, *BASELINE, *FRONT), [PICK, (savings,)], ["bpm-front", "--deadline"]),
        (lines(SHOP, *BASELINE, FRONT[2]), [(savings, "--deadline", "2")], ["slot 3", "slot 2"]),
    ],
)
def test_a_saving_that_cannot_be_counted_has_its_cause(pipe, stream, stages, facts):
    assert pipe(stream, *stages) == ""
    assert [mentions(no, *facts) for no in pipe.noes] == [True]


def test_a_damaged_savings_record_is_refused_with_its_line(pipe):
    record = json.loads(pipe(lines(SHOP, *BASELINE, *FRONT), (savings,)).splitlines()[0])
    record["after"]["bill"]["wages"] = "much"
    with raises_mentioning(InputError, "after.bill.wages", "input:1"):
        pipe(lines(record), SHOWN)


SUNNY = SHOP | {"base_load": 100, "solar": [0, 150, 300], "carbon_price": 100}


def test_the_load_has_a_row_for_each_slot(pipe):
    rows = pipe(lines(SUNNY, CHEAP), (show, "--csv", "--table", "load"))
    assert table(rows, "start", "price", "machines", "base_load", "solar", "net_load", "carbon") == [
        ["2025-11-03 00:00+01:00", "30", "0", "100", "0", "100", "0.05"],
        ["2025-11-03 01:00+01:00", "10", "100", "100", "150", "50", "0.01"],
        ["2025-11-03 02:00+01:00", "10", "100", "100", "300", "-100", "0"],
    ]


def test_the_jobs_and_the_rest_of_the_site_share_the_tonnes_by_what_they_draw(pipe):
    rows = table(pipe(lines(SUNNY, CHEAP), (show, "--csv", "--table", "carbon")), "order", "carbon")
    assert rows == [["'=Rings", "0.005"], ["Pins", "0"], ["(the rest of the site)", "0.055"]]
    assert_mentions(pipe(lines(SUNNY, CHEAP), SHOWN), "carbon 0.060 t (6.00 EUR", "=Rings ... 0.005", "total ... 0.060")


def test_an_order_has_the_tonnes_of_its_steps_and_its_share_of_a_load(pipe):
    keys = {"format": 4, "durations": [1, 1, 1], "jobs": ["A harden", "B", "A temper"], "capacities": [4, None]}
    shop = SHOP | keys | {"sizes": [1, 3, 1], "follows": [None, None, [{"job": 0}]]}
    rows = pipe(lines(shop, {"machine": [0, 0, 1], "start": [0, 0, 1]}), (show, "--csv", "--table", "carbon"))
    assert table(rows, "order", "carbon") == [["A: A", "0.0325"], ["B", "0.0375"]]


@pytest.mark.parametrize("own", [{"carbon": "low"}, {"carbon": [1, None]}, {"billing": "monthly", "carbon": None}])
def test_a_key_of_another_shape_is_the_users_own(pipe, caplog, own):
    assert "carbon" not in pipe(lines(SHOP | own, *BASELINE, *FRONT), PICK, SHOWN)
    assert not caplog.messages
