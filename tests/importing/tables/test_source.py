"""Encodings, and the formats that are refused by name."""

import gzip

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Hřídel", "Ložisko", "Ozubené kolo"), "cp1250"),
        (("Втулка",), "cp1251"),
        (("歯車", "ポンプケース", "軸受"), "cp932"),
        (("기어", "베어링", "구동축"), "cp949"),
    ],
)
def test_a_guessed_code_page_is_named(plant, caplog, names, encoding):
    assert plant("".join(["name;hours\n", *(f"{name};1\n" for name in names)]).encode(encoding)).jobs == names
    assert notices(caplog, "jobs.csv", encoding, "--encoding")


def test_a_western_table_with_few_accents_is_not_taken_for_chinese(plant, caplog):
    assert plant("name|hours\nRüstzeit|1\nFrüh.Start|2\nSpät.Ende|3\n".encode("cp1252")).jobs[1] == "Früh.Start"
    assert notices(caplog, "jobs.csv", "cp1252", "--encoding")


def test_the_flag_is_only_for_files_that_are_not_unicode(plant, caplog):
    instance = plant("name;hours\nVārsts;1\n".encode("cp1257"), "name;kW\nFräse;2\n", encoding="cp1257")
    assert (instance.jobs, instance.machines) == (("Vārsts",), ("Fräse",))
    assert not notices(caplog, "--encoding")


def test_the_flag_lets_in_text_that_looks_binary(plant):
    with raises_mentioning(InputError, "binary", "--encoding"):
        plant(b"A,1\n\x1a")
    assert plant(b"A,1\n\x1a", encoding="ascii").jobs == ("A",)


def test_an_accent_far_down_a_file_counts(plant):
    table = "name;hours;note\n" + f"A;1;{'x' * 30_000}\n" * 8 + "Tür;1;\n"
    assert plant(table).jobs[-1] == "Tür"


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("UNA:+.? 'UNB+UNOC:3+1+2'UNH+7+MSCONS:D:04B:UN'QTY+220:1.5'", "MSCONS"),
        ("UNB+UNOA:1+1+2'\nUNH+A1+DELFOR:D:96A:UN'\nQTY+1:20'\n", "DELFOR"),
        ("ISA*00*          *00*~GS*PT*1*2~ST*867*1~", "X12"),
        ("BEGIN:VCALENDAR\nVERSION:2.0\n", "iCalendar"),
        ("-- dump\nINSERT INTO jobs VALUES ('A', 2);\n", "SQL"),
        ('<meta charset="utf-8"><table><tr><td>1</td></tr></table>', "HTML"),
        (b"%PDF-1.7\n1 0 obj\n", "pdf"),
        (gzip.compress(b"name,hours\nGear box,2\nPump casing,8\n", mtime=0), "gzip"),
        (b"PAR1\x15\x04\x15\x00PAR1", "parquet"),
        (b"SQLite format 3\0\x10\0", "sqlite"),
        ("2 2\n0 3 1 2\n1 4 0 1\n", "--shop"),
        ("2 2 1.5\n1 2 1 3 2 4\n2 1 1 2 1 2 5\n", "--shop"),
        ("jobs, machines, seed\n1 4 77 78 9 9\nTimes\n5 6 7 8\nMachines\n1 2 3 4\n", "--shop"),
    ],
    ids=lambda value: ascii(value[:8]),
)
def test_another_format_is_named(plant, content, name):
    with pytest.raises(InputError, match=f"jobs.csv: .*{name}"):
        plant(content)


def test_tables_that_only_begin_like_another_format_are_read(plant):
    assert plant("UNA,2\nISA,1\n").jobs == ("UNA", "ISA")
    assert plant("-- " * 60 + "\nname,hours\nA,1\n").jobs == ("A",)
    assert plant("PAR1,2\nMZ,1\n").jobs == ("PAR1", "MZ")
    assert plant("job hours\n2 2\n0 3\n1 4\n").durations.tolist() == [2, 3, 4]
