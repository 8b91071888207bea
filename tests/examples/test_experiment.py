import json
import os
import shutil
import subprocess

import pytest

from tests.support import DEMO, ROOT, lines, shell

MAKE = f"make --no-print-directory -f '{ROOT}/examples/experiment/Makefile' OUT=out SEEDS=1 INSTANCES=demo"
# One schedule of the demo instance, with makespan 6 and cost 24.
MINE = """method.mine = echo '{"machine": [0, 0, 0], "start": [0, 3, 5]}'\n"""
RUN = "out/runs/mine/demo/1.jsonl"

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


@pytest.fixture
def make(tmp_path):
    (tmp_path / "demo.jsonl").write_text(lines(DEMO))
    (tmp_path / "methods.mk").write_text(MINE)
    # Under `make test`, the outer make's flags would reach this one.
    return lambda arguments: shell(f"{MAKE} {arguments}", cwd=tmp_path, env={"MAKEFLAGS": "", "MAKELEVEL": "0"})


def read(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def means(path, metric):
    return {row["algorithm"]: row["mean"] for row in read(path) if "mean" in row and row["metric"] == metric}


def test_a_tiny_experiment_runs_every_comparison_and_then_has_nothing_to_do(make, tmp_path):
    tiny = "EVOLVE='--generations 5' eaf.methods=mine"
    done = make(f"-j2 {tiny}")
    assert (done.returncode, done.stderr) == (0, "")
    out = tmp_path / "out"
    runs = {path.parts[-3]: read(path)[-1] for path in out.glob("runs/*/demo/1.jsonl")}
    for exact in "exact", "f1", "f2", "f2-warm":
        assert (runs[exact]["points"], runs[exact]["proven"]) == ([[6, 24], [7, 23]], True)
    assert runs["mine"]["points"] == [[6, 24]]
    gaps = means(out / "heuristics.jsonl", "gap")
    assert gaps.keys() == {"sgs-es", "ch", "nsga3", "moead", "mine"}
    assert gaps["mine"] == pytest.approx((0 + 1 / 23) / 2, abs=1e-6)
    for name in "feasibility", "exchange", "heuristics", "formulations", "warm-start", "optimality":
        assert f"== {name} " in done.stdout
        assert "demo" in (out / f"{name}.txt").read_text()
    assert (out / "eaf/demo/mine.png").read_bytes().startswith(b"\x89PNG")
    assert make(f"-q {tiny} out/heuristics.txt out/optimality.txt out/eaf/demo/mine.png").returncode == 0


def test_a_copy_needs_only_the_tools_on_its_path(tmp_path):
    copy = shutil.copytree(ROOT / "examples/experiment", tmp_path / "a/b/copy", ignore=shutil.ignore_patterns("out"))
    (copy / "demo.jsonl").write_text(lines(DEMO))
    (copy / "methods.mk").write_text(MINE)
    bare = {"PATH": f"{ROOT}/bin:{os.path.dirname(shutil.which('make'))}{os.pathsep}{os.defpath}", "MAKEFLAGS": ""}
    done = shell(f"make OUT=out {RUN}", cwd=copy, env=bare)
    assert (done.returncode, done.stderr) == (0, "")
    assert read(copy / RUN)[-1]["points"] == [[6, 24]]


@pytest.mark.further
def test_a_changed_command_is_run_again_through_the_launcher(make, tmp_path):
    assert make(RUN).returncode == 0
    assert make(f"{RUN} method.mine='bpm-ch --horizon $$LIMIT' LAUNCH='env LIMIT=6'").returncode == 0
    assert read(tmp_path / RUN)[-1]["horizon"] == [6, 6]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("""echo '{"points": [[6, 24]]}'; exit 1""", "exit code 1"),
        pytest.param("false | cat", "exit code 1", marks=pytest.mark.further),
        pytest.param("true", "wrote no schedule", marks=pytest.mark.further),
        ("""echo '{"machine": [0, 0, 0], "start": [0, 1, 5]}'""", "overlaps"),
    ],
)
def test_a_failed_run_leaves_no_file(make, tmp_path, command, cause):
    (tmp_path / "methods.mk").write_text(f"method.mine = {command}\n")
    done = make(RUN)
    assert done.returncode == 2
    assert cause in done.stderr
    assert list((tmp_path / RUN).parent.iterdir()) == []


@pytest.mark.further
def test_finding_nothing_is_a_result(make, tmp_path):
    (tmp_path / "demo.jsonl").write_text(lines({"durations": [3, 3, 2, 2, 2], "rates": [1, 1], "prices": [1] * 6}))
    assert make("out/runs/ch/demo/1.jsonl").returncode == 0
    assert read(tmp_path / "out/runs/ch/demo/1.jsonl")[-1]["points"] == []


@pytest.mark.further
def test_a_run_that_is_killed_with_make_leaves_no_result_and_is_made_again(make, tmp_path):
    # Until `resumed` exists, the method kills its own process group, which holds make and nothing of ours.
    (tmp_path / "methods.mk").write_text(MINE.rstrip() + "; test -e resumed || kill -KILL 0\n")
    killed = subprocess.run(f"{MAKE} {RUN}", shell=True, cwd=tmp_path, start_new_session=True, capture_output=True)
    assert killed.returncode == -9
    assert not (tmp_path / RUN).exists()
    (tmp_path / "resumed").touch()
    assert make(RUN).returncode == 0
    assert read(tmp_path / RUN)[-1]["points"] == [[6, 24]]


def test_numbers_name_the_generated_suites(make, tmp_path):
    assert make("out/instances/45.jsonl").returncode == 0
    (instance,) = read(tmp_path / "out/instances/45.jsonl")
    assert [len(instance[key]) for key in ("durations", "rates", "prices")] == [200, 25, 100]


@pytest.mark.further
def test_the_published_fronts_stand_beside_ours(make, tmp_path, shared):
    done = make(f"-j2 DATA='{shared}/benchmark/public' INSTANCES=31 published.methods=ch out/published.jsonl")
    assert (done.returncode, done.stderr) == (0, "")
    gaps = means(tmp_path / "out/published.jsonl", "gap")
    assert gaps.keys() == {"ch", "published-sgs-es", "published-ch", "published-nsga3", "published-moead"}
    assert 0 < gaps["published-sgs-es"] < min(gaps["ch"], gaps["published-ch"])


@pytest.mark.further
def test_a_method_that_runs_once_counts_once(make, tmp_path):
    assert make("SEEDS='1 2 3' heuristics.methods='sgs exact' out/heuristics.jsonl").returncode == 0
    rows = [row for row in read(tmp_path / "out/heuristics.jsonl") if row["metric"] == "gap" and "instance" in row]
    assert {row["algorithm"]: (row["runs"], row["deviation"] is None) for row in rows} == {
        "sgs": (3, False),
        "exact": (1, True),
    }


@pytest.mark.further
def test_a_file_of_orders_with_steps_needs_no_method_of_the_thesis(make, tmp_path):
    shops = [DEMO | {"name": name, "format": 3, "follows": [None, [{"job": 0}], None]} for name in ("a b", "c")]
    (tmp_path / "data").mkdir()
    (tmp_path / "data/shops.jsonl").write_text(lines(*shops))
    (tmp_path / "methods.mk").write_text(MINE.replace("]}", '], "seconds": 0.01}'))
    settings = "INSTANCES=data/shops.jsonl METRICS=certified_gap method.lns='bpm-lns --stream --iterations 500'"
    done = make(f"-j2 {settings}")
    assert (done.returncode, done.stderr) == (0, "")
    out = tmp_path / "out"
    assert {path.name for path in (out / "runs").iterdir()} == {"lns", "exact", "mine"}
    # With that link, the front is (6, 24) and (7, 23).
    assert means(out / "heuristics.jsonl", "certified_gap") == pytest.approx({"lns": 0, "exact": 0, "mine": 1 / 46})
    assert "\\begin{tabular}" in (out / "heuristics.tex").read_text()
    assert (out / "convergence.png").exists() and (out / "eaf/shops-2/mine.png").exists()
    progress = {
        "type": "progress",
        "seconds": 0.01,
        "points": [[6, 24]],
        "instance": "c",
        "algorithm": "mine",
        "seed": 1,
    }
    assert read(out / "runs/mine/shops-2/1.jsonl")[1] == progress
    assert make(f"-q {settings} out/heuristics.tex out/convergence.png").returncode == 0
    assert "format 1" in make(f"{settings} exchange").stderr


def test_a_file_that_cannot_be_read_stops_make_with_the_cause(make, tmp_path):
    (tmp_path / "demo.jsonl").write_text(lines(DEMO | {"rates": [-1]}))
    done = make("heuristics")
    assert done.returncode == 2 and "rates[0]" in done.stderr
