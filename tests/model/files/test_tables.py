import csv
import io
import json

import numpy as np
import pytest
from scipy.io import loadmat

from sagin_model.base.table import utc_column
from sagin_model.files.tables import csv_bytes, json_pieces, mat_bytes, npz_bytes

TIMES = ["1970-01-01T00:00:00.000000Z", "2025-04-17T00:00:00.123456Z"]
NAMES = ['北京, "one"', "two\nlines"]
COLUMNS = {
    "time_utc": utc_column([0, 1744848000.123456]),
    "name": np.array(NAMES, dtype=object),
    "fading.m": np.array([0.1 + 0.2, np.nan]),
    "bits": np.array([2**53 + 1, 0]),
    "clipped": np.array([True, False]),
}


def _csv_rows(columns):
    return list(csv.reader(io.StringIO(csv_bytes(columns).decode())))


def _json_rows(columns):
    return json.loads(b"".join(json_pieces(columns)), parse_constant=pytest.fail)


def test_csv():
    assert _csv_rows(COLUMNS) == [
        list(COLUMNS),
        [TIMES[0], NAMES[0], "0.30000000000000004", "9007199254740993", "true"],
        [TIMES[1], NAMES[1], "", "0", "false"],
    ]


def test_json():
    assert [list(row.values()) for row in _json_rows(COLUMNS)] == [
        [TIMES[0], NAMES[0], 0.1 + 0.2, 2**53 + 1, True],
        [TIMES[1], NAMES[1], None, 0, False],
    ]


@pytest.mark.parametrize(
    "load",
    [
        lambda columns: dict(np.load(io.BytesIO(npz_bytes(columns)), allow_pickle=False)),
        lambda columns: loadmat(io.BytesIO(mat_bytes(columns)), squeeze_me=True),
    ],
    ids=["npz", "mat"],
)
def test_arrays(load):
    loaded = load(COLUMNS)
    assert (loaded["time_utc"].tolist(), loaded["name"].tolist()) == (TIMES, NAMES)
    for name in ("fading.m", "bits", "clipped"):
        np.testing.assert_array_equal(loaded[name.replace(".", "_")], COLUMNS[name])
    odd = load({name: np.array([index]) for index, name in enumerate(["_a", "a b", "a.b", "file", "../x"])})
    assert [odd[name] for name in ("x_a", "a_b", "a_b_2", "file_2", "x___x")] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("rows", [0, 1, 2000, 4001])
def test_any_length_comes_back_exactly(rows):
    values = np.random.default_rng(0).lognormal(0, 100, rows).tolist()
    assert [float(cell) for (cell,) in _csv_rows({"x": np.array(values)})[1:]] == values
    assert [row["x"] for row in _json_rows({"x": np.array(values)})] == values


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1"])
def test_no_text_becomes_a_formula_and_numbers_keep_their_sign(name):
    assert _csv_rows({name: np.array([name]), "x": np.array([-1.5])}) == [[f"'{name}", "x"], [f"'{name}", "-1.5"]]


def test_a_short_column_ends_in_empty_cells():
    assert _csv_rows({"a": np.array([1]), "b": np.array([2, 3])})[1:] == [["1", "2"], ["", "3"]]
