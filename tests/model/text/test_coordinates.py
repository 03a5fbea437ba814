from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.text.coordinates import parse_latitude, parse_longitude, parse_place


@pytest.mark.parametrize(
    "text", ["50.9", "50.9N", "n50,9", "50.9° north", "50 54 0 N", "50°54′00″N", "50:54", "50d54m0s", "+50°54'"]
)
def test_latitude(text):
    assert parse_latitude(text) == 50.9


@pytest.mark.parametrize("text", ["-1.4", "−1,400", "358.6", "1°24′W", "W 1 24", "1.4 west", "-1°24'", "358.6E"])
def test_longitude(text):
    assert parse_longitude(text) == -1.4


def test_the_sign_covers_the_minutes():
    assert parse_latitude("-0°30′") == parse_latitude("0 30 0 S") == -0.5


@pytest.mark.parametrize("text", ["91", "50.9E", "-50.9S", "50 60", "50.5 30", "N50N", "nan", ""])
def test_bad_latitude(text):
    with pytest.raises(InputError, match="latitude"):
        parse_latitude(text)


@pytest.mark.parametrize(
    "text",
    [
        *("50.9, -1.4", "50.9,-1.4", "50.9 -1.4", "(50.9; -1.4)", "50,9 -1,4", "50,9, -1,4", "50,9,-1,4"),
        *("50.9N 1.4W", "1.4W 50.9N", "N50.9 W1.4", "50°54′N1°24′W", "50 54 0 N 1 24 0 W", "50 54 -1 24"),
        *("lat 50.9 lon -1.4", "50.9° -1.4°", "50.9\t-1.4", "50.9N, -1.4", "lon=-1.4, lat=50.9"),
    ],
)
def test_place(text):
    assert parse_place(text) == (50.9, -1.4)


@pytest.mark.parametrize("text", ["50.9", "50,9", "50°54′", "50 54 N", "50 54 0", "50.9N 1.4S", "120, 50", "50°54′N"])
def test_half_a_place_is_refused(text):
    with pytest.raises(InputError):
        parse_place(text, decimal_comma=True)


@given(st.text() | st.text('0123456789.,-°′" NSEWe;', max_size=20))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        latitude_deg, longitude_deg = parse_place(text)
        assert abs(latitude_deg) <= 90
        assert abs(longitude_deg) <= 180
