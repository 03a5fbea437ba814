"""Tables with several columns that could be the frequency, or with several sources."""

from itertools import permutations

import numpy as np
import pytest

CARRIER_HZ = 145_880_000
SHIFT_HZ = np.round(-3000 * np.tanh(np.linspace(-3, 3, 200)), 2)
RECEIVED_HZ = CARRIER_HZ + SHIFT_HZ
NOISE_HZ = np.resize([9.0, -4.0, -5.0], 200)
STEPPED_HZ = np.round(RECEIVED_HZ, -3)


def table(**columns):
    cells = np.column_stack(np.broadcast_arrays(np.arange(200), *columns.values()))
    return ",".join(["time", *columns]) + "\n" + "".join(",".join(map(repr, row)) + "\n" for row in cells.tolist())


@pytest.mark.parametrize(
    ("columns", "carrier_hz"),
    [
        ({"doppler_offset": SHIFT_HZ, "measured_freq": RECEIVED_HZ}, CARRIER_HZ),
        ({"doppler_khz": SHIFT_HZ / 1e3, "frequency_mhz": RECEIVED_HZ / 1e6}, CARRIER_HZ),
        ({"frequency_mhz": 145.88, "frequency_error": SHIFT_HZ, "rssi": NOISE_HZ}, CARRIER_HZ),
        ({"center_freq": CARRIER_HZ, "offset": SHIFT_HZ}, CARRIER_HZ),
        ({"carrier": CARRIER_HZ, "doppler": SHIFT_HZ, "carrier_power": NOISE_HZ}, CARRIER_HZ),
        ({"tx_freq": CARRIER_HZ, "freq": RECEIVED_HZ}, CARRIER_HZ),
        ({"freq": RECEIVED_HZ, "freq_err": abs(NOISE_HZ), "bin_hz": 10}, None),
        ({"freq": RECEIVED_HZ, "predicted_freq": RECEIVED_HZ + NOISE_HZ}, None),
        ({"freq": STEPPED_HZ, "offset": RECEIVED_HZ - STEPPED_HZ}, None),
        ({"tuned_freq": RECEIVED_HZ - NOISE_HZ, "freq_error_hz": NOISE_HZ}, None),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)
def test_the_received_frequency_is_found_in_any_order_of_columns(read, columns, carrier_hz):
    for order in permutations(columns):
        measured = read(table(**{name: columns[name] for name in order}))
        assert measured.readings == pytest.approx(RECEIVED_HZ, abs=1e-6, rel=0)
        assert measured.carrier_hz == (carrier_hz and pytest.approx(carrier_hz, abs=1e-6, rel=0))
        assert not measured.warnings


def test_a_rounded_frequency_gives_way_to_the_exact_shift_and_is_not_added_to_it(read):
    measured = read(table(frequency=STEPPED_HZ, doppler=SHIFT_HZ))
    assert measured.readings == pytest.approx(RECEIVED_HZ, abs=1, rel=0)


@pytest.mark.parametrize(
    ("columns", "used", "expected_hz"),
    [
        ({"doppler": SHIFT_HZ, "freq": RECEIVED_HZ + NOISE_HZ}, "freq", RECEIVED_HZ + NOISE_HZ),
        ({"shift": -SHIFT_HZ, "freq": STEPPED_HZ}, "freq", STEPPED_HZ),
        ({"freq": RECEIVED_HZ + 50, "rx_freq": RECEIVED_HZ}, "rx_freq", RECEIVED_HZ),
        ({"doppler_hz": SHIFT_HZ + NOISE_HZ, "measured_doppler_hz": SHIFT_HZ}, "measured_doppler_hz", SHIFT_HZ),
        ({"frequency": 145.88, "doppler": SHIFT_HZ}, "doppler", SHIFT_HZ),
        ({"frequency": RECEIVED_HZ / 1e6, "doppler": SHIFT_HZ}, "doppler", SHIFT_HZ),
    ],
)
def test_a_doubtful_choice_is_named(read, columns, used, expected_hz):
    measured = read(table(**columns))
    assert measured.readings == pytest.approx(expected_hz, abs=1e-6, rel=0)
    assert f'"{used}" is used' in measured.warnings[0]


def test_only_the_columns_in_use_can_cost_a_row(read):
    measured = read("time,tuned (MHz),shift,freq_err\n0,437,900,\n1,437,,2\n2,,100,3\n3,437,-700,x\n")
    assert measured.readings.tolist() == [437_000_900, 436_999_300]
    assert ["line 3" in measured.warnings[0], "line 4" in measured.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("60310.000000 437001500 1.0 0042\n60310.000500 437000250 1.0 9001\n", '2 sites ("0042", "9001")'),
        ("time,freq,station_id\n0,437001500,Delft\n9,437000250,Graz\n", '2 sites ("Delft", "Graz")'),
        ("time,freq,NORAD_CAT_ID\n0,437001500,7\n9,437000250,8\n", '2 satellites ("7", "8")'),
        ("60310.000000 143051500 1.0 0042 9999\n60310.000500 143050250 1.0 0042 9999\n", "radar"),
    ],
)
def test_rows_of_another_geometry_are_pointed_out(read, text, words):
    measured = read(text)
    assert len(measured.time_s) == 2 and len(measured.warnings) == 1 and words in measured.warnings[0]


def test_a_guess_at_the_time_column_is_named(read):
    assert '"snr" is taken' in read("freq,snr\n437001500,3\n437000250,4\n").warnings[0]


def test_a_moving_station_is_one_site(read):
    assert not read("time,freq,station_lat,station\n0,437001500,50.1,A\n9,437000250,50.2,A\n").warnings
