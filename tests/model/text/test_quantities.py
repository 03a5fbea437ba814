import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.text.quantities import format_quantity, parse_quantity

UNITS = st.sampled_from(["", *"Hz s h m km m/s deg dB dBW dBi dBm/Hz dB/K g/m³ Bd bit bit/s Hz/s".split()])  # noqa: SIM905


@pytest.mark.parametrize(
    ("texts", "unit", "value"),
    [
        (["2 GHz", "2e9", "2G", "2 ghz", "2000mhz", "2,000,000,000", "2 000 MHz", "2×10⁹ Hz", "+2.E+09"], "Hz", 2e9),
        (["0.2 ms", "200 us", "200 µs", "200 μs", "0,2 MS", ".0002"], "s", 2e-4),
        (["300 km", "300000 m", "300 KM"], "m", 300_000),
        (["300 km", "300000 m"], "km", 300),
        (["90 min", "5400 s"], "h", 1.5),
        (["90 km/h"], "m/s", 25),
        (["900 kn"], "m/s", 463),
        (["35000 ft"], "m", 10_668),
        (["60 dBm", "1000 W", "1 kW", "30 dbw"], "dBW", 30),
        (["−45°", "-45 deg", "–45º"], "deg", -45),
        (["-200 dBW/Hz", "-170 dBm/Hz"], "dBm/Hz", -170),
        (["7.5 g/m3", "7.5 g/m³"], "g/m³", 7.5),
        (["1%", "10^-2", "10⁻²", "0,010"], "", 0.01),
    ],
)
def test_spellings(texts, unit, value):
    assert [parse_quantity(text, unit) for text in texts] == [value] * len(texts)


def test_decimal_comma():
    assert parse_quantity("1,500", "", decimal_comma=True) == parse_quantity("1.500", "") == 1.5
    assert parse_quantity("1.500,25", "") == parse_quantity("1,500.25", "", decimal_comma=True) == 1500.25
    with pytest.raises(InputError, match="ambiguous"):
        parse_quantity("1.500", "", decimal_comma=True)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,500", "m", "ambiguous"),
        ("5 mw", "dBW", "ambiguous"),
        ("0 W", "dBW", "above zero"),
        ("10m", "Hz", "unit"),
        ("10m", "s", "unit"),
        ("2 GHz", "s", "unit"),
        ("1e999", "", "too large"),
        ("1e-999", "", "too small"),
        *((text, "", "number") for text in ("nan", "inf", "", "1.2.3", "1 2", "1,2,3")),
    ],
)
def test_refusals(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, unit)


def test_format():
    cases = [(2e9, "Hz"), (2e-4, "s"), (1e-4, ""), (50.9, "deg"), (-0.0, "dB"), (5400, "s"), (3e5, "m"), (1e8, "")]
    texts = ["2 GHz", "200 µs", "1e-4", "50.9°", "0 dB", "5400 s", "300 km", "1e8"]
    assert [format_quantity(*case) for case in cases] == texts
    assert format_quantity(999_960, "Hz", digits=3) == "1 MHz"
    assert format_quantity(-21_449, "Hz", decimal_comma=True, digits=3) == "-21,4 kHz"


@settings(max_examples=300)
@given(st.floats(allow_nan=False, allow_infinity=False), UNITS, st.booleans())
def test_round_trip(value, unit, decimal_comma):
    assert parse_quantity(format_quantity(value, unit, decimal_comma), unit, decimal_comma) == value


@given(st.text() | st.text("0123456789.,e-+ kMWHz^²"), UNITS, st.booleans())
def test_any_text_is_read_or_refused(text, unit, decimal_comma):
    with suppress(InputError):
        assert math.isfinite(parse_quantity(text, unit, decimal_comma))
