from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings

from sagin_model.base.errors import InputError
from sagin_model.files.doppler.reader import looks_like_doppler
from tests.model.files.mutations import damaged

ISO_0, ISO_1, MS_0, MS_1 = '"2024-01-01T00:00:00.000"', '"2024-01-01T00:00:43.200"', 1704067200000, 1704067243200
HZ_0, HZ_1 = 437001500.0, 437000250.0
RECORDS = f'{{"time":{ISO_0},"freq":{HZ_0}}}', f'{{"time":{ISO_1},"freq":{HZ_1}}}'
LAYOUTS = {
    "records": f"[{RECORDS[0]},{RECORDS[1]}]",
    "lines": f"{RECORDS[0]}\n{RECORDS[1]}\n",
    "pasted": f"```json\n// pass 1\n[{RECORDS[0]},{RECORDS[1]}]\n```\n",
    "columns": f'{{"time":{{"0":{MS_0},"1":{MS_1}}},"freq":{{"0":{HZ_0},"1":{HZ_1}}}}}',
    "columns by time": f'{{"snr":{{"{MS_0}":1,"{MS_1}":2}},"freq":{{"{MS_0}":{HZ_0},"{MS_1}":{HZ_1}}}}}',
    "index": f'{{"0":{RECORDS[0]},"1":{RECORDS[1]}}}',
    "index by time": f'{{{ISO_0}:{{"freq":{HZ_0}}},{ISO_1}:{{"freq":{HZ_1}}}}}',
    "split": f'{{"columns":["freq","time"],"index":[0,1],"data":[[{HZ_0},{MS_0}],[{HZ_1},{MS_1}]]}}',
    "split by time": f'{{"columns":["freq"],"index":[{MS_0},{MS_1}],"data":[[{HZ_0}],[{HZ_1}]]}}',
    "values": f"[[{MS_0},{HZ_0}],[{MS_1},{HZ_1}]]",
    "table": f'{{"schema":{{"fields":[{{"name":"time"}},{{"name":"freq"}}]}},"data":[{RECORDS[0]},{RECORDS[1]}]}}',
    "series": f'{{"{MS_0}":{HZ_0},"{MS_1}":{HZ_1}}}',
    "split series": f'{{"name":"freq_mhz","index":[{MS_0},{MS_1}],"data":[437.0015,437.00025]}}',
    "lists": f'{{"name":"x","time_s":[1704067200,1704067243.2],"frequency_hz":[{HZ_0},{HZ_1}]}}',
    "a header row": f'[["freq","time"],[{HZ_0},{ISO_0}],[{HZ_1},{ISO_1}]]',
    "nested": f'[{{"t":{ISO_0},"rx":{{"freq":"{HZ_0}"}}}},{{"rx":{{"freq":{HZ_1}}},"t":{ISO_1}}}]',
    "a carrier above": f'{{"carrier_mhz":437,"points":[{{"t":{ISO_0},"shift":1500}},{{"t":{ISO_1},"shift":250}}]}}',
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(read, text):
    measured = read(text)
    assert measured.absolute_time and not measured.warnings
    assert measured.time_s == pytest.approx([1_704_067_200, 1_704_067_243.2], abs=1e-4, rel=0)
    assert measured.readings == pytest.approx([437_001_500, 437_000_250], abs=1e-6, rel=0)


def test_bad_records_are_skipped_by_their_number(read):
    bad = f'{{"time":{ISO_0},"freq":null}},7,{{"time":{ISO_0},"freq":NaN}},{{"time":{ISO_0},"freq":true}}'
    measured = read(f"[{RECORDS[0]},{bad},{RECORDS[1]}]")
    assert measured.readings.tolist() == [HZ_0, HZ_1]
    assert [warning.split(", record ")[1][0] for warning in measured.warnings] == ["2", "3", "4", "5"]


def test_a_log_that_stops_inside_its_last_line_keeps_the_others(read):
    measured = read(LAYOUTS["lines"] + RECORDS[0][:-6])
    assert measured.readings.tolist() == [HZ_0, HZ_1] and "record 3: it is cut short" in measured.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAYOUTS["records"][:-9], "line 1, column .* cut short"),
        ('[{"time":1,"snr":2},{"time":2,"snr":3}]', "no column is named frequency"),
        ('{"freq":{"0":437001500,"1":437000250},"az":{"0":1},"el":{"0":2}}', "no column is named time"),
        ('{"time":[1,2,3],"freq":[437001500,437000250]}', "3 values .* 2"),
        (f"[{RECORDS[0]},\n]", "a comma stands before"),
        ("[]", "no records or columns"),
        ("[" * 100_000, "nested too deeply|cut short"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        '{"link":{"carrier_hz":1e9},"orbit":{"epoch":"2024-01-01"},"fadng":{}}',
        '{"fadng":{},"measured_doppler":{"time_s":[1704067200,1704067243],"frequency_hz":[1500,250]}}',
        '[{"OBJECT_NAME":"X","EPOCH":"2024-01-01T00:00:00"}]',
    ],
)
def test_a_broken_session_or_element_file_is_no_measurement(read, text):
    assert not looks_like_doppler(text)
    with pytest.raises(InputError):
        read(text)


@settings(max_examples=300)
@given(damaged(list(LAYOUTS.values())))
def test_damaged_json_is_read_or_refused(read, raw):
    with suppress(InputError):
        measured = read(raw)
        assert np.isfinite([measured.time_s, measured.readings]).all()
