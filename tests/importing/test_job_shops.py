"""Job shops in the three formats of the literature."""

import pytest

from bpmstp_tools import InputError, exact_front, import_job_shops
from tests.support import notices, raises_mentioning, shell

# One shop in each format. Machine 1 has 7 slots of work, and can begin at once.
OR_LIBRARY = "2 3\n0 3  1 2  2 1\n1 5  2 1  0 1\n"
FJSPLIB = "2\t3\t1\n3  1 1 3  1 2 2  1 3 1\n3  1 2 5  1 3 1  1 1 1\n"
TAILLARD = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
 2 3 840612802 398197754 8 7
Times
 3 2 1
 5 1 1
Machines
 1 2 3
 2 3 1
"""
# Fisher and Thompson (1963). Its least makespan is 55.
FT06 = """6 6
2 1 0 3 1 6 3 7 5 3 4 6
1 8 2 5 4 10 5 10 0 10 3 4
2 5 3 4 5 8 0 9 1 1 4 7
1 5 0 5 2 5 3 3 4 8 5 9
2 9 1 3 4 5 5 4 0 3 3 1
1 3 3 3 5 9 0 10 4 4 2 1
"""


@pytest.fixture
def read(tmp_path):
    def read(text, *tables, **keys):
        (tmp_path / "shop.txt").write_text(text, **keys)
        return import_job_shops(tmp_path / "shop.txt", *tables)

    return read


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (OR_LIBRARY, "OR-Library"),
        ("# instance tiny\n# 2 x 3\n2 3\n1 3 2 2 3 1\n\n2 5 3 1 1 1", "OR-Library"),
        (FJSPLIB, "FJSPLIB"),
        ("2 3\n3 1 0 3\n  1 1 2 1 2 1\n3 1 1 5 1 2 1 1 0 1\n", "FJSPLIB"),
        ("2;3;1,5\n3;1;1;3;1;2;2;1;3;1\n3;1;2;5;1;3;1;1;1;1\n", "FJSPLIB"),
        (TAILLARD, "Taillard"),
        ("2 3\n3 2 1\n5 1 1\n1 2 3\n2 3 1\n", "Taillard"),
    ],
)
def test_each_format_gives_the_same_shop(text, name, read, caplog):
    (shop,) = read(text, encoding="utf-16", newline="\r\n")
    assert (shop.name, shop.durations.tolist(), shop.rates) == ("shop", [3, 2, 1, 5, 1, 1], (1, 1, 1))
    assert [mode.machine for (mode,) in shop.modes] == [0, 1, 2, 1, 2, 0]
    assert [links and links[0].job for links in shop.follows] == [None, 0, 1, None, 3, 4]
    assert exact_front(shop).points == ((8, 0),)
    assert notices(caplog, name, "2 orders", "3 machines")


def test_a_flexible_step_has_a_duration_on_each_machine(read):
    (shop,) = read("1 3 2\n1  2 3 4 1 2\n")
    assert [(mode.machine, mode.duration_for(shop.durations[0])) for mode in shop.modes[0]] == [(2, 4), (0, 2)]


def test_a_file_of_several_shops(read):
    words = "Some shops, from\n(1963), 225-251.\n1988 34\nand so on\n"
    named = [f" +++\n\n instance {name}\n +++\n A 2x3 instance (Table 3)\n{OR_LIBRARY}" for name in ("a1", "b2")]
    assert [shop.name for shop in read(words + "".join(named) + " +++\n EOF\n")] == ["a1", "b2"]
    assert [shop.name for shop in read(TAILLARD * 2)] == ["shop-1", "shop-2"]


def test_a_step_of_no_duration_is_left_out_with_a_notice(read, caplog):
    (shop,) = read("1 3\n0 3 1 0 2 1\n")
    assert (shop.durations.tolist(), shop.follows[1][0].job) == ([3, 1], 0)
    assert notices(caplog, "1 step", "no duration")


def test_machines_and_prices_are_read_as_usual(read):
    machines = [{"machine": name, "power": power} for name, power in (("saw", 1), ("oven", 10), ("mill", 100))]
    (shop,) = read(OR_LIBRARY, machines, [2] * 8)
    assert exact_front(shop).points == ((8, 2 * (4 + 70 + 200)),)
    with raises_mentioning(InputError, "2 machines", "3"):
        read(OR_LIBRARY, machines[:2])
    with raises_mentioning(InputError, "speeds"):
        read(OR_LIBRARY, [row | {"speed": 2} for row in machines])


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("", ["no job shop"]),
        ("job,duration\nA,3\n", ["no job shop"]),
        ("7\n1 2\n", ["shop.txt:1", "jobs and machines"]),
        (OR_LIBRARY.replace("1 5", "1 S"), ["shop.txt:3", '"S"']),
        (OR_LIBRARY.replace("1 5", "1 2.5"), ["shop.txt:3", '"2.5"']),
        (OR_LIBRARY.replace("1 5", "7 5"), ["shop.txt:3", "machine 7", "0 to 2"]),
        (OR_LIBRARY.replace("2 3", "3 3", 1), ["3 jobs", "2", "OR-Library"]),
        (FJSPLIB[:-3], ["shop.txt:3", "job 2 of 2"]),
        (FJSPLIB.replace("3 1\n", "3 1 4\n"), ["shop.txt:2", "1 number", "job 1"]),
        (FJSPLIB + "1 1 1 1\n", ["shop.txt:4", "2 jobs"]),
        ("1 2 1\n1 2 1 3 1 4\n", ["shop.txt:2", "twice"]),
        ("1 2 1\n1 0\n", ["shop.txt:2", "no machine"]),
        (TAILLARD.replace(" 2 3 1\n", " 2 3\n"), ["shop.txt:8", "2 machines", "3 durations"]),
        ("1 1\n0 999999999\n", ["limit"]),
        ("1 999999999\n0 1\n", ["limit"]),
    ],
)
def test_a_fault_has_its_line(text, facts, read):
    with raises_mentioning(InputError, *facts):
        read(text)


@pytest.mark.further
def test_ft06_has_a_makespan_of_55(tmp_path):
    (tmp_path / "ft06.txt").write_text(FT06)
    (front,) = shell("bpm-import --shop ft06.txt | bpm-exact", cwd=tmp_path).records("front")
    assert (front["instance"], front["points"], front["status"]) == ("ft06", [[55, 0]], "optimal")


def test_several_files_get_their_own_names_and_a_bad_one_loses_no_other(tmp_path):
    for path, text in ("a/x.txt", FJSPLIB), ("b/x.txt", TAILLARD), ("b/bad.txt", "2 3\n"), ("b/y", OR_LIBRARY):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_text(text)
    done = shell("bpm-import --shop a/x.txt --shop b/* --keep-going", cwd=tmp_path)
    assert [shop["name"] for shop in done.records("instance")] == ["a-x", "b-x", "y"]
    assert (done.returncode, [error["instance"] for error in done.records("error")]) == (2, ["bad"])


def test_public_flexible_job_shops(shared):
    sizes = [import_job_shops(shared / f"sites/fjsplib/{name}.txt")[0] for name in ("mk06", "mk10")]
    assert [(shop.job_count, shop.machine_count) for shop in sizes] == [(150, 15), (240, 15)]
