import gzip
import json
import os
from itertools import chain, repeat

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bpmstp_tools import InputError
from bpmstp_tools.records.source import ObjectReader, Pause, read_chunks
from tests.support import lines, raises_mentioning

OBJECTS = [{"name": 'Gießerei {"\\ 😀', "prices": [1, 2.5]}, {"more": [{"a": {}}, {"b": None}]}]
LINES = "".join(json.dumps(one, ensure_ascii=False) + "\n" for one in OBJECTS)
SAVED = {
    "no last newline": LINES.rstrip().encode(),
    "CRLF and blank lines": ("\r\n" + LINES.replace("\n", " \r\n\r\n")).encode(),
    "pretty-printed": "\n".join(json.dumps(one, indent=2) for one in OBJECTS).encode(),
    "one array": json.dumps(OBJECTS).encode(),
    "a pretty array": json.dumps(OBJECTS, indent=0).encode(),
    "arrays joined by cat": lines(OBJECTS[:1], [], OBJECTS[1:]).encode(),
    "lines copied from an array": LINES.replace("\n", ",\n").encode(),
    "marked files joined by cat": b"".join(line.encode("utf-8-sig") for line in LINES.splitlines(True)),
    "jq --seq": "".join("\x1e" + line for line in LINES.splitlines(True)).encode(),
    "DOS copy": LINES.encode() + b"\x1a",
    **{code: LINES.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("form", SAVED)
def test_every_saved_form_is_read_wherever_the_pipe_cuts_it(form):
    data = SAVED[form]
    for size in 1, 2, 3, 7, len(data):
        assert list(ObjectReader(data[at : at + size] for at in range(0, len(data), size))) == OBJECTS


@pytest.mark.parametrize("data", [b"", b"\n", b"[]", b"\xef\xbb\xbf", b"\xff\xfe"])
def test_an_empty_file_has_no_records(data):
    assert list(ObjectReader([data])) == []


texts = st.text('{}[]",:\\\n a', max_size=4)
values = st.recursive(
    texts | st.integers(0, 9),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(texts, inner, max_size=2),
    max_leaves=5,
)


@settings(max_examples=50)
@given(st.lists(st.dictionaries(texts, values, max_size=3), max_size=3), st.sampled_from([None, 0, 2]))
def test_objects_end_where_json_says(objects, indent):
    assert list(ObjectReader(["".join(json.dumps(one, indent=indent) for one in objects).encode()])) == objects


@pytest.mark.parametrize(
    ("data", "line", "facts"),
    [
        (b'{}\n\n{"prices": [1, NaN]}', 3, ["prices", "NaN", "finite"]),
        (b'{\n"rates": [1],\n"prices": [-Infinity]}', 3, ["prices", "-Infinity"]),
        (b'{"cost": 1e999}', 1, ["cost", "1e999"]),
        (b'{\n"prices": [1, 2,]\n}', 2, ["valid JSON", "prices"]),
        (b'{\n"name": "demo,\n"rates": [1]}', 2, ["valid JSON", "name"]),
        (b"{'rates': [1]}", 1, ["json.dumps"]),
        ('{\n"name": "Gießerei"}'.encode("cp1252"), 2, ["0xDF", "Gie", "UTF-8"]),
        (b"// exported\n{}", 1, ['"// exported"', "comments"]),
        (b"name,duration\nA,3\n", 1, ['"name,duration"', "bpm-import"]),
        (gzip.compress(b"{}"), 1, ["gzip -dc"]),
        (b'[{"a": 1},\n', 2, ["cut off"]),
        (b'{"a": ' + b"[" * 500 + b"]" * 500 + b"}", 1, ["nested", "100"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_a_fault_has_its_line_and_cause(data, line, facts):
    reader = ObjectReader([data])
    with raises_mentioning(InputError, *facts):
        list(reader)
    assert reader.line == line


@pytest.mark.parametrize("rest", ["", "\n", "\n" + LINES * 2], ids=["at the end", "then a newline", "then more"])
def test_a_record_cut_off_anywhere_is_called_that(rest):
    record = b'{"name": "a b", "prices": [1, -2.5], "proven": true, "more": {"a": 1}}'
    for length in range(1, len(record)):
        reader = ObjectReader([b"{}\n" + record[:length] + rest.encode()])
        with pytest.raises(InputError, match="cut off"):
            list(reader)
        assert reader.line == 2


def test_a_record_cut_off_does_not_swallow_an_endless_stream():
    with pytest.raises(InputError, match="cut off"):
        list(ObjectReader(chain([b'{"prices": [1,\n'], repeat(b'{"a": 1}\n'))))


@pytest.mark.parametrize(("filler", "limit"), [(b" ", "64 MiB"), (b"1,", "2,000,000 values"), (b"[[[]]],", "values")])
def test_an_endless_record_is_refused(filler, limit):
    with pytest.raises(InputError, match=limit):
        list(ObjectReader(chain([b'{"prices": ['], repeat(filler * 65536))))


def test_a_pause_comes_before_each_wait():
    reading, writing = os.pipe()
    chunks = read_chunks(reading)
    assert next(chunks) == Pause(0)
    os.write(writing, b"{}")
    os.close(writing)
    assert list(chunks) == [b"{}"]
    os.close(reading)
