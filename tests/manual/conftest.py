import shutil

import pytest

from tests.support import ROOT


@pytest.fixture
def desk(tmp_path):
    """A scratch folder with the files that examples name, and the parts of the checkout that they may refer to."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("experiment"))
    for name in "bin", "man", "completions":
        (tmp_path / name).symlink_to(ROOT / name)
    for table in (ROOT / "examples" / "plant").glob("*.csv"):
        shutil.copy(table, tmp_path)

    (tmp_path / "week.toml").write_text('jobs = "jobs.csv"\nmachines = "machines.csv"\nprices = "day-ahead.csv"\n')

    (tmp_path / "shop.txt").write_text("2 2\n0 3 1 2\n1 4 0 1\n")

    rows = (tmp_path / "day-ahead.csv").read_text().splitlines()[1:]
    spot = [f"{row.replace(',', f',{area},')}\n" for row in rows for area in ("DK1", "DK2")]
    (tmp_path / "spot.csv").write_text("start,PriceArea,price\n" + "".join(spot))

    for path, text in {
        "instances/Data_p61.txt": "3\n2\n1\n",
        "instances/Data_e61.txt": "1\n",
        "instances/Data_c61.txt": "1\n5\n2\n3\n9\n4\n8\n13\n7\n6\n",
        "results/SGS-ES/run1/front_61.csv": "6;24\n7;23\n",
    }.items():
        (tmp_path / "benchmark" / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "benchmark" / path).write_text(text)
    return tmp_path
