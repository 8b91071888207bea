import csv
import gc
from pathlib import Path

import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.cli.tools.import_ import main


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """The records of bpm-import with some flags, run in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def imported(*flags):
        items = main.run(main.parse(list(map(str, flags))))
        return [item.to_dict() for item in items if isinstance(item, Instance | Schedule)]

    yield imported
    gc.enable()


@pytest.fixture
def round_trip(imported, caplog):
    """The rows of each table that --understood writes, which must give the same records. Their notices are logged."""

    def round_trip(*flags, folder="plain"):
        records = imported(*flags, "--understood", folder)
        caplog.clear()
        assert records
        assert imported("--settings", Path(folder, "settings.toml")) == records
        texts = {path.stem: path.read_text("utf-8-sig") for path in Path(folder).glob("*.csv")}
        return {name: list(csv.DictReader(text.splitlines())) for name, text in texts.items()}

    return round_trip
