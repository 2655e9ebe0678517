import contextlib
import csv
import os

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from midge_host import MidgeError
from midge_host.files import csv_text, load_function, read_table, read_text, write_atomic

words = st.text(st.characters(categories=["L", "N", "P", "S"]))


@given(st.lists(st.tuples(words, st.floats(allow_nan=False), st.integers(-(2**53), 2**53))))
def test_a_table_reads_back_as_written_and_holds_no_formula(tmp_path, rows):
    write_atomic(tmp_path / "t.csv", csv_text([("text", "real", "whole"), *rows]))
    table = read_table(tmp_path / "t.csv", ["Text"])
    assert [(r.text("text"), r.number("real"), r.integer("whole")) for r in table.rows] == rows
    assert not any(row.cells["text"].startswith(tuple("=+-@")) for row in table.rows)


@given(st.lists(st.text("a;,'\"=+-@ \t1"), min_size=1, max_size=3))
@example(["bad;=1+1"])
def test_no_separator_of_a_spreadsheet_finds_a_formula(texts):
    line = csv_text([[1, *texts]])
    for separator in ",;\t":
        [cells] = csv.reader([line], delimiter=separator)
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert ";" not in "".join(texts) or '"' in line


@given(st.binary() | st.text('a,;\t"\n\r1.').map(lambda text: f"a,b\n{text}".encode()))
def test_any_bytes_are_read_or_explained(tmp_path, data):
    (tmp_path / "t.csv").write_bytes(data)
    with contextlib.suppress(MidgeError):
        assert all(
            isinstance(r.number("a"), float) for r in read_table(tmp_path / "t.csv", "a").rows
        )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a,b\n1,2\né,3\n".encode("cp1252"), "line 3: this is not UTF-8"),
        (b"PK\x03\x04", "workbook"),
        (b"b\n1\n", "no column named a"),
        (b'a\n"50,000"\n', "line 2: a must be a whole number without thousands separators"),
    ],
)
def test_what_cannot_be_read_says_why(tmp_path, data, message):
    (tmp_path / "t.csv").write_bytes(data)
    with pytest.raises(MidgeError, match=message):
        [row.integer("a") for row in read_table(tmp_path / "t.csv", ["a"]).rows]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    write_atomic(tmp_path / "f", "old")
    monkeypatch.setattr(os, "fsync", lambda descriptor: os.close(-1))
    with pytest.raises(MidgeError, match="Cannot write"):
        write_atomic(tmp_path / "f", "new")
    assert [read_text(path) for path in tmp_path.iterdir()] == ["old"]


def test_a_users_function_loads_from_utf_16_and_its_faults_are_placed(tmp_path):
    (tmp_path / "rig.py").write_bytes("def trial():\r\n    return 7\r\n".encode("utf-16"))
    assert load_function("rig.py:trial", tmp_path)() == 7
    with pytest.raises(MidgeError, match=r"no function trail\. It defines: trial"):
        load_function("rig.py:trail", tmp_path)
    (tmp_path / "rig.py").write_text("\n1 / 0")
    with pytest.raises(MidgeError, match=r"ZeroDivisionError.*rig.py, line 2"):
        load_function("rig.py:trial", tmp_path)
