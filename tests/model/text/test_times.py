from contextlib import suppress
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.text.times import format_time, parse_time


@pytest.mark.parametrize(
    "text",
    [
        *("2024-03-05T14:07:09.25", "2024-03-05T14:07:09.250000000Z", " 2024-03-05 14:07:09,25 utc "),
        *("2024-03-05t14:07:09.25z", "2024-03-05T16:07:09.25+02:00", "2024-03-05 08:37:09.25 −0530"),
        *("2024-03-05 15:07:09.25 UTC+1", "2024-065T14:07:09.25", "2024/3/5 14:07:09.25", "20240305T140709.25Z"),
        *("5 March 2024 14:07:09.25", "Mar 5th, 2024, 2:07:09.25 PM", "05-MAR-2024 14:07:09.25"),
        *("Tue, 05 Mar 2024 14:07:09.25 GMT", "Tue Mar  5 14:07:09.25 UTC 2024", "2024-W10-2T14:07:09.25"),
        *("14:07:09.25 UTC 5 Mar 2024", "2024:065:14:07:09.25"),
    ],
)
def test_spellings_of_one_moment(text):
    assert parse_time(text) == datetime(2024, 3, 5, 14, 7, 9, 250_000, UTC)
    assert parse_time(text).tzinfo is UTC


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("2024-03-05", (2024, 3, 5)),
        ("25/03/2024 12:30 AM", (2024, 3, 25, 0, 30)),
        ("3/25/2024 12:30 PM", (2024, 3, 25, 12, 30)),
        ("2016-12-31T23:59:60", (2017, 1, 1)),
        ("2024-02-28T24:00:00", (2024, 2, 29)),
    ],
)
def test_edges(text, fields):
    assert parse_time(text) == datetime(*fields, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/05/2024 10:00", "ambiguous"),
        ("24-03-05", "four digits"),
        ("2024-03-05 10:00 CET", "cet"),
        ("2024-03-05 25:00", "no such time"),
        ("2023-02-29", "day"),
        ("2023-366", "no day 366"),
        ("40:14.6", "year"),
        ("9999-12-31T23:00-05:00", "range"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_time(text)


def test_format():
    assert format_time(datetime.fromisoformat("2024-03-05T02:00+02:00")) == "2024-03-05T00:00:00.000000Z"


@given(st.datetimes(timezones=st.just(UTC)))
def test_round_trip(moment):
    assert parse_time(format_time(moment)) == moment


@given(st.text() | st.lists(st.sampled_from([*"-/:., TZ+²٣", "2024", "03", "7", "mar", "pm", "utc"])).map("".join))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        assert parse_time(text).tzinfo is UTC
