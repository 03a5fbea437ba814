from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.files.doppler import samples
from tests.model.files.mutations import damaged

RELATIVE = [
    "10,437001500\n53.2,437000250\n",
    "# time,frequency,rangerate\n1.0e+01,4.370015e+08,-1\n5.32e+01,4.3700025e+08,2\n",
    "My pass\n\nt [s];Frequency [MHz];\n10;437,0015;\n;;\n53,2;437,00025;\n",
    "doppler_rate\tfreq_khz\ttime_ms\n1\t437001.5\t10000\n2\t437000.25\t53200\n",
    "time,frequency\ns,MHz\n53.2,437.00025\n10,437.0015\n",
    "% time (s)  frequency (MHz)\n 10  437.0015\n 53.2  437.00025\n",
    'time,frequency\n10,"437,001,500"\n53.2,437.00025 MHz\n',
]
ABSOLUTE = [
    "2024-01-01T00:00:00Z,437001500\n2024-01-01T02:00:43.2+02:00,437000250\n",
    "date,time,frequency\n2024-01-01,00:00:00,437001500\n2024-01-01,00:00:43.2,437000250\n",
    "2024-01-01 00:00:00 437001500\n2024-01-01 00:00:43.2 437000250\n",
    "1704067200,437001500\n1704067243.2,437000250\n",
    "timestamp,f\n1704067200000,437001500\n1704067243200,437000250\n",
    "60310.0 437001500\n60310.0005 437000250\n",
    "60310.000000\t437001500.000\t  12.500\t0042\n60310.000500\t437000250.000\t   9.100\t0042\n",
    ",frequency,snr\n2024-01-01 00:00:00,437001500,3\n2024-01-01 00:00:43.2,437000250,4\n",
    "integration_time,unix_time,f\n1,1704067200,437001500\n1,1704067243.2,437000250\n",
    "JD,Hz\n2460310.5,437001500\n2460310.5005,437000250\n",
]


@pytest.mark.parametrize("text", RELATIVE + ABSOLUTE)
def test_layouts(read, text):
    measured = read(text)
    assert (measured.name, measured.start_utc, measured.warnings) == ("pass", None, ())
    assert measured.absolute_time == (text in ABSOLUTE)
    start_s = 1_704_067_200 if measured.absolute_time else 10
    assert measured.time_s == pytest.approx([start_s, start_s + 43.2], abs=1e-4, rel=0)
    assert measured.readings == pytest.approx([437_001_500, 437_000_250], abs=1e-6, rel=0)


def test_a_shift(read):
    assert read("time,Doppler (kHz)\n0,9.5\n1,0\n2,−9.5\n").readings.tolist() == [9500, 0, -9500]


def test_the_start_comes_from_the_metadata(read, tmp_path):
    (tmp_path / "pass.yml").write_text(
        "other:\n  epoch: 2001-01-01\ntracking:\n  epoch: '2024-01-01 10:00:02.5' # UTC\n"
    )
    assert read(RELATIVE[0]).start_utc == datetime(2024, 1, 1, 10, 0, 2, 500_000, UTC)


def test_bad_rows_are_skipped_with_their_lines(read):
    measured = read("time,frequency\n0,437001500\n1,nan\n2,437001400\n3\n4,437001300\n5,4370")
    assert measured.time_s.tolist() == [0, 2, 4]
    assert [warning.split(", line ")[1][0] for warning in measured.warnings] == ["3", "5", "7"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,437.0015\n1,437.0014\n", "Name their unit"),
        ("45292.0,437001500\n45292.0005,437000250\n", "ambiguous"),
        ("time,frequency\n0,5,437001500,5\n1,5,437001400,5\n", "semicolons"),
        ("time,snr\n0,1\n1,2\n", "no column is named frequency"),
        ("local time,f\n2024-01-01 10:00,1\n2024-01-01 10:01,2\n", "not UTC"),
        ("01/02/2024 10:00:00,1\n01/02/2024 10:00:01,2\n", "ambiguous"),
        ("0,1000\n", "two or more"),
        ("Dear diary", "no rows"),
        ("", "is empty"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_spreadsheets_error_is_no_comment(read):
    measured = read("snr,time,frequency\n#N/A,0,437001500\n#3,1,437001400\n#DIV/0!,2,437001300\n4,3,437001200\n")
    assert measured.time_s.tolist() == [0, 2, 3]


def test_the_row_limit(read, monkeypatch):
    monkeypatch.setattr(samples, "DOPPLER_ROW_LIMIT", 3)
    with pytest.raises(InputError, match="limit is 3 rows"):
        read("1,2\n" * 4)


@settings(max_examples=300)
@given(st.binary() | damaged(RELATIVE + ABSOLUTE))
def test_any_bytes_are_read_or_refused(read, raw):
    with suppress(InputError):
        measured = read(raw)
        assert np.isfinite([measured.time_s, measured.readings]).all()
