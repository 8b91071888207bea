import json

import pytest

from bpmstp_tools import InputError, read_benchmark, read_fronts
from tests.support import raises_mentioning


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def save_instance(folder, number, durations="3\n2\n", rates="1\n", prices="1\n5\n2\n3\n9\n"):
    for letter, content in zip("pec", (durations, rates, prices), strict=True):
        save(folder / f"Data_{letter}{number}.txt", content)


def test_instances_come_in_numeric_order_from_the_root_or_the_folder(tmp_path):
    for number in 10, 2, 1:
        save_instance(tmp_path / "instances", number)
    for folder in tmp_path, tmp_path / "instances":
        assert [instance.name for instance in read_benchmark(folder)] == ["1", "2", "10"]
    assert [instance.name for instance in read_benchmark(tmp_path, range(2, 11))] == ["2", "10"]


@pytest.mark.parametrize(
    "durations",
    ["4.000000000000000000e+00\n1.0e+00\n", "4\r\n\r\n1", "4\n1\n".encode("utf-16"), "\ufeff4 \n1\n", "# hours\n4\n1"],
)
def test_spellings_of_a_data_file(tmp_path, durations):
    save_instance(tmp_path, 1, durations)
    assert next(read_benchmark(tmp_path)).durations.tolist() == [4, 1]


@pytest.mark.parametrize(
    ("durations", "facts"),
    [
        ("3\nabc\n", ["Data_p1.txt:2", '"abc"', "number"]),
        ("n/a\n3\n", ["Data_p1.txt:1", '"n/a"']),
        ("NaN\n3\n", ["Data_p1.txt:1", '"NaN"']),
        ("3\n2.5\n", ["instance 1", "durations[1]", "2.5", "whole"]),
        ("3;1\n2;1\n", ["Data_p1.txt:1", "2 values"]),
        ("", ["Data_p1.txt", "no numbers"]),
    ],
)
def test_faulty_data_files(tmp_path, durations, facts):
    save_instance(tmp_path, 1, durations)
    with raises_mentioning(InputError, *facts):
        list(read_benchmark(tmp_path))


def test_missing_files(tmp_path):
    with pytest.raises(InputError, match="no Data_pN"):
        list(read_benchmark(tmp_path))
    save(tmp_path / "Data_p7.txt", "1\n")
    with pytest.raises(InputError, match="lacks Data_e7"):
        list(read_benchmark(tmp_path))
    with pytest.raises(InputError, match="matches none"):
        list(read_benchmark(tmp_path, {8}))


@pytest.mark.parametrize(
    "content",
    [
        "28 44.0\n8 129.000000000007\n9 128.999999999998\n30 44\n",
        "8;129\n28;44,0\n",
        "# Exported: 2023-08-17\n8 129\n28 44\n",
        "8,129\n28,44\n",
        "makespan\tcost\n8\t129\n28\t44\n",
        "TEC,Cmax\n129,8\n44,28\n",
    ],
)
def test_a_front_loses_its_noise_and_dominated_points(tmp_path, content):
    (front,) = read_fronts([save(tmp_path / "res_1.csv", content)])
    assert front.points == ((8, 129), (28, 44))


def test_labels_come_from_the_path(tmp_path):
    for name in "SGS-ES/2/res_10.csv", "SGS-ES/2/res_9.csv", "NSGA3/1/NSGA3_5.csv", "F1/res_3.csv", "F1/time.txt":
        save(tmp_path / name, "1 2\n")
    labels = [(front.instance, front.algorithm, front.seed) for front in read_fronts([tmp_path])]
    assert labels == [("3", "f1", None), ("5", "nsga3", 1), ("9", "sgs-es", 2), ("10", "sgs-es", 2)]
    assert [front.instance for front in read_fronts([tmp_path], {3, 9})] == ["3", "9"]
    (front,) = read_fronts([tmp_path / "F1/time.txt"], instance="a", algorithm="b", seed=0)
    assert (front.instance, front.algorithm, front.seed) == ("a", "b", 0)
    with pytest.raises(InputError, match="--instance"):
        list(read_fronts([tmp_path / "F1/time.txt"]))
    with raises_mentioning(InputError, "res_10.csv", "res_9.csv", "same"):
        list(read_fronts([tmp_path], instance="a"))


@pytest.mark.parametrize("content", ["8 129\n9\n", "8 129 3\n", "8.5 129\n", "8 nan\n", "-1 4\n"])
def test_faulty_fronts_name_the_line(tmp_path, content):
    with pytest.raises(InputError, match=r"res_1.csv:\d"):
        list(read_fronts([save(tmp_path / "res_1.csv", content)]))


def published(shared, *names):
    files = [shared / "benchmark" / f"{name}.jsonl" for name in names]
    return [json.loads(line) for file in files for line in file.read_text().splitlines()]


def test_the_public_instances(shared):
    read = [
        {"type": "instance", "name": i.name, "durations": list(i.durations), "rates": [*i.rates], "prices": [*i.prices]}
        for i in read_benchmark(shared / "benchmark/public")
    ]
    assert read == published(shared, "small", "mls", "vls")


def test_the_published_reference_is_the_optimal_front_but_for_one_instance(shared):
    fronts = read_fronts([shared / "benchmark/public/results/reference_near_optimal_fronts"])
    pairs = zip(fronts, published(shared, "optimal"), strict=True)
    assert [front.instance for front, best in pairs if list(map(list, front.points)) != best["points"]] == ["88"]


@pytest.mark.parametrize("text", ["10;1.500,5\n12;1.400\n", "seed,cost,makespan\n7,$1500.5,10\n7,$1400,12\n"])
def test_fronts_from_a_spreadsheet(tmp_path, text):
    (front,) = read_fronts([save(tmp_path / "res_1.csv", text)])
    assert front.points == ((10, 1500.5), (12, 1400))
