"""--understood imports its own tables, and writes their settings only if they give the same records."""

import json

import pytest

from bpmstp_tools import InputError
from tests.support import further


def with_defaults(shared, flags):
    lacking = [table for table in ("jobs", "machines", "prices") if f"--{table}" not in flags]
    return [*(f"--{table}={shared}/imports/ok-{table}.csv" for table in lacking), *flags]


@pytest.mark.parametrize("folder", ["sites/tables", "shops/tables", *further(["imports"])])
def test_every_case_that_is_accepted(shared, imported, monkeypatch, tmp_path, folder):
    monkeypatch.chdir(shared / folder)
    cases, accepted = json.loads((shared / folder / "cases.json").read_text()), 0
    for at, (name, case) in enumerate(cases.items()):
        flags = with_defaults(shared, case["flags"])
        try:
            imported(*flags, "--understood", tmp_path / str(at))
        except InputError as error:
            assert "--understood" not in str(error), name
        else:
            assert (tmp_path / str(at) / "settings.toml").exists(), name
            accepted += 1
    assert accepted > len(cases) / 2


def test_real_prices(shared, imported, tmp_path):
    for name, series in json.loads((shared / "prices/expected.json").read_text()).items():
        flags = ["--prices", shared / "prices" / name, "--unit", series["unit"]]
        flags += [f"--price-column={series['column']}"] if series["column"] else []
        flags += [f"--where={column}={value}" for column, value in (series["where"] or {}).items()]
        imported(*with_defaults(shared, flags), "--understood", name)
        assert len((tmp_path / name / "prices.csv").read_text().splitlines()) == 1 + series["slots"]
        assert (tmp_path / name / "settings.toml").exists()
