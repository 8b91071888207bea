"""Names in CSV stay text whichever separator a spreadsheet expects, and come back as they were."""

import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bpmstp_tools import Instance, import_plan
from bpmstp_tools.importing.shop.entries import Names
from bpmstp_tools.views.sheet import csv_lines
from tests.support import shell

TEXTS = st.text("=+-@＝;,\t\n\r\"' aA", max_size=6)


@pytest.mark.parametrize("separator", ",;\t")
@given(rows=st.lists(st.lists(TEXTS, min_size=2, max_size=3), min_size=1, max_size=3))
@example(rows=[["a;=1;b", "c;=1;d"], ["e", "f\n=1"], ["g", 'h;"=1'], ["i", "j\t=1"]])
def test_no_cell_is_a_formula(separator: str, rows: list[list[str]]) -> None:
    text = "\n".join(csv_lines(rows))
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@＝"))] == []


@given(st.lists(st.text("=-;,\n\"' aA", min_size=1, max_size=5), min_size=2, max_size=6, unique=True))
@example(["=a", "=A", "'=a", "a;=a", "a;'=a"])
def test_each_written_name_finds_its_own_job(names: list[str]) -> None:
    (cells,) = csv.reader(csv_lines([names]))
    assert list(map(Names(names, len(names)).find, cells)) == [[job] for job in range(len(names))]


def test_a_plan_with_such_names_reads_back(tmp_path: Path) -> None:
    shop = {"durations": [1, 2, 1, 3], "rates": [1, 2], "prices": [4, 1, 3, 2]}
    shop |= {"jobs": ["bolt;=1+1;nut", "cap\t=A1", "lid\n@top", "pin;rod"], "machines": ["saw;-2", "saw;+2"]}
    plan = {"machine": [1, 1, 0, 0], "start": [3, 0, 0, 1]}
    done = shell("bpm-show --csv -o plan.csv", json.dumps(shop) + json.dumps(plan), cwd=tmp_path)
    assert done.returncode == 0
    read = import_plan(tmp_path / "plan.csv", Instance(**shop))
    assert {"machine": read.machine.tolist(), "start": read.start.tolist()} == plan


def test_a_plan_with_the_job_tables_own_columns_reads_back(tmp_path: Path) -> None:
    shop = {"durations": [1, 2], "rates": [1], "prices": [4, 1, 3], "start": "2025-11-03T00:00", "slot_minutes": 60}
    extra = {"job_columns": {"ordered on": ["2025-10-01", "2025-10-02"], "Machine": ["any", "big"]}}
    plan = {"machine": [0, 0], "start": [2, 0]}
    shell("bpm-show -o plan.csv", json.dumps(shop | extra) + json.dumps(plan), cwd=tmp_path)
    assert "cost,ordered on,job Machine,job serial,job fingerprint\n" in (tmp_path / "plan.csv").read_text()
    assert import_plan(tmp_path / "plan.csv", Instance(**shop, extra=extra)).start.tolist() == [2, 0]
