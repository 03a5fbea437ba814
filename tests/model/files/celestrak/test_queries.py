from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.files.celestrak.cache import DownloadCache
from sagin_model.files.celestrak.queries import Refusal, checked_address, group_query, judge_reply, number_query

NOW = datetime(2024, 1, 1, tzinfo=UTC)
STATIONS, ISS = group_query("Stations"), number_query(" 025544")


def test_urls():
    assert STATIONS.url == "https://celestrak.org/NORAD/elements/gp.php?GROUP=stations&FORMAT=CSV"
    assert ISS.url.endswith("?CATNR=25544&FORMAT=CSV")
    assert group_query("../a&b=c").url.endswith("?GROUP=..%2Fa%26b%3Dc&FORMAT=CSV")
    assert group_query("stations", " HTTPS://CelesTrak.org/ ") == STATIONS


@pytest.mark.parametrize("address", ["", "file:///a", "http://", "http://a:b/", "http://[", "http://a/gp.php?GROUP=b"])
def test_bad_addresses(address):
    with pytest.raises(InputError, match="address"):
        checked_address(address)


def test_the_two_hour_rule(tmp_path):
    DownloadCache(tmp_path).note_request(STATIONS, NOW)
    cache = DownloadCache(tmp_path)
    assert cache.hold(STATIONS, NOW + timedelta(minutes=119)).until_utc == NOW + timedelta(hours=2)
    assert cache.hold(STATIONS, NOW + timedelta(minutes=120)) is None
    assert cache.hold(STATIONS, NOW - timedelta(days=400)) is None
    assert cache.hold(ISS, NOW) is None


def test_a_block_holds_every_query_to_that_server(tmp_path):
    cache = DownloadCache(tmp_path)
    cache.note_refusal(STATIONS, judge_reply(STATIONS, 403, b"Forbidden"), NOW)
    assert "403" in cache.hold(ISS, NOW).outcome
    assert cache.hold(number_query("25544", "http://mirror.invalid"), NOW) is None


def test_a_damaged_note_is_ignored(tmp_path):
    cache = DownloadCache(tmp_path)
    cache.note_request(STATIONS, NOW)
    next(tmp_path.iterdir()).write_text("[1]")
    assert cache.hold(STATIONS, NOW) is None


@given(st.integers(100, 599) | st.just(200), st.binary())
def test_a_reply_of_rubbish_is_refused(status, body):
    assert isinstance(judge_reply(ISS, status, body), Refusal)
