"""Plans that earlier releases saved. Release 3 wrote the files in saved/, which must never be edited."""

from pathlib import Path

import pytest

from bpmstp_tools import InputError, import_plan, replan
from tests.replanning.shops import ended, shop, table
from tests.support import notices, raises_mentioning

FIRST, AGAIN = (Path(__file__).parent / "saved" / name for name in ("release-3.csv", "release-3-again.csv"))
AMES, BYRD, COLE, RIM = "Hub,2,Tue,Ames", "Hub,3,Tue,Byrd", "Hub,4,Tue,Cole", "Rim | Cap,1,Tue,Dunn"
# Releases 1 and 2 wrote none of the job table's own columns.
BARE = [row[:6] for row in table(FIRST.read_text())]


def week(*rows):
    return shop("\n".join(["job,hours,due,customer", *rows]))


def customers(left):
    return sorted(left.extra["job_columns"]["customer"])


@pytest.mark.parametrize("saved", [FIRST, BARE])
def test_it_comes_back_whole(saved):
    assert import_plan(saved, week(AMES, BYRD, COLE, RIM)).start.tolist() == [0, 10, 14, 20]


@pytest.mark.parametrize("saved", [FIRST, BARE])
@pytest.mark.parametrize("jobs", [(AMES, BYRD, COLE, RIM), (BYRD, COLE, RIM), (RIM, COLE, BYRD, AMES)])
def test_its_rows_are_matched_by_their_cells_or_their_lengths(saved, jobs, caplog):
    left, old = replan(week(*jobs), "Mon 06:00", saved)
    assert (customers(left), ended(left)) == (["Byrd", "Cole", "Dunn"], [("Hub #1", 0, 2)])
    assert dict(zip(left.jobs, old.start.tolist(), strict=True)) == {"Hub #2": 10, "Hub #3": 14, "Rim | Cap": 20}
    assert not notices(caplog, '"id"')


def test_its_cancelled_jobs_stay_out():
    assert customers(replan(week(AMES, BYRD, COLE, RIM), "Mon 06:00", AGAIN)[0]) == ["Byrd", "Cole"]
    with raises_mentioning(InputError, '"Rim"', '"Rim | Cap"', '"cancelled"'):
        replan(week(AMES, BYRD, COLE, RIM, "Rim,1,Tue,Eads"), "Mon 06:00", AGAIN)


@pytest.mark.parametrize("first", [["Hub,5,Tue,Eads"], ["Hub,2,Mon,Eads", AMES]])
def test_where_it_is_ambiguous_that_is_said(first):
    assert customers(replan(week(*first, BYRD, COLE), "Mon 06:00", FIRST)[0]) == ["Byrd", "Cole", "Eads"]
    with raises_mentioning(InputError, '"Hub #1"', '"id"'):
        replan(week(*first, BYRD, COLE), "Mon 06:00", BARE)
