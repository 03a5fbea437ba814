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


@pytest.mark.parametrize(
    ("locator", "latitude_deg", "longitude_deg"),
    [
        # IO90 spans 50° to 51° N and 2° W to 0°. Its parts measure 2.5′ × 5′, 15″ × 30″ and 0.625″ × 1.25″.
        ("IO90", 50.5, -1.0),
        ("io90HV", 50 + 53.75 / 60, -(1 + 22.5 / 60)),
        (" IO90 hv 09 ", 50 + 54 / 60 + 52.5 / 3600, -(1 + 24 / 60 + 45 / 3600)),
        ("IO90hv09ab", 50 + 54 / 60 + 45.9375 / 3600, -(1 + 24 / 60 + 59.375 / 3600)),
        ("AA00", -89.5, -179.0),
        ("RR99xx", 90 - 1.25 / 60, 180 - 2.5 / 60),
    ],
)
def test_a_locator_is_the_centre_of_its_square(locator, latitude_deg, longitude_deg):
    centre = pytest.approx((latitude_deg, longitude_deg), abs=1e-12)
    assert parse_place(locator) == centre
    assert (parse_latitude(locator), parse_longitude(locator)) == centre


@pytest.mark.parametrize(
    ("text", "cause"),
    [("IS90", "A to R"), ("IO90hy", "A to X"), ("IO90hvaa", "0 to 9"), ("IO90h", "4, 6"), ("IO90hv09ab11", "4, 6")],
)
def test_a_wrong_locator_is_refused_with_its_fault(text, cause):
    with pytest.raises(InputError, match=f"Maidenhead.*{cause}"):
        parse_latitude(text)
