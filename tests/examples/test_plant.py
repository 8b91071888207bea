"""The milling shop's example, run as it is printed."""

import csv
import json
import re
import shutil
from datetime import datetime
from decimal import Decimal

import pytest

from tests.support import ROOT, shell, with_longer_limits

PLANT = ROOT / "examples/plant"
TEXT = (PLANT / "README.md").read_text()


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    shutil.copytree(PLANT, folder, dirs_exist_ok=True)
    commands = "".join(re.findall(r"```sh\n(.*?)```", TEXT, re.DOTALL))
    # The text quotes the proven front. The search ends with its proof, which a slow machine must have time for.
    done = shell("set -e\n" + with_longer_limits(commands), cwd=folder, env={"COLUMNS": "99"})
    assert done.returncode == 0, done.stderr
    return folder, done


def column(name):
    return {key: Decimal(value) for key, value in csv.reader((PLANT / name).read_text().splitlines()[1:])}


def test_it_prints_what_the_text_quotes(walk):
    folder, done = walk
    quoted = "".join(re.findall(r"```text\n(.*?)```", TEXT, re.DOTALL)).splitlines()
    assert quoted
    assert not set(quoted) - set((done.stdout + done.stderr).splitlines())
    for picture in "plant-front.png", "plant-gantt.png":
        assert (folder / picture).read_bytes().startswith(b"\x89PNG")


def test_the_plan_costs_what_the_files_say_across_the_clock_change(walk):
    folder, _ = walk
    prices = {datetime.fromisoformat(time): price for time, price in column("day-ahead.csv").items()}
    powers, hours = column("machines.csv"), column("jobs.csv")
    plan = list(csv.DictReader((folder / "plan.csv").read_text().splitlines()))
    assert sorted(row["name"] for row in plan) == sorted(hours)
    crossings = 0
    for row in plan:
        start, end = (datetime.fromisoformat(row[key]) for key in ("start", "end"))
        paid = [price for time, price in prices.items() if start <= time < end]
        assert len(paid) == hours[row["name"]]
        assert Decimal(row["energy"]) == powers[row["machine"]] * len(paid)
        assert Decimal(row["cost"]) == powers[row["machine"]] * sum(paid) / 1000
        assert end <= datetime.fromisoformat("2025-10-27 18:00+01:00")
        crossings += start.utcoffset() != end.utcoffset()
    assert crossings
    records = map(json.loads, (folder / "plan.jsonl").read_text().splitlines())
    (schedule,) = (record for record in records if record["type"] == "schedule")
    assert sum(Decimal(row["cost"]) for row in plan) == Decimal(str(schedule["cost"]))
