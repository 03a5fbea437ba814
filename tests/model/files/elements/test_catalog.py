from contextlib import suppress
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.files.elements.catalog import Catalog
from sagin_model.orbit.element_set import ElementSet

NAMES = {
    11: "SWISSCUBE",
    12: "ISS (NAUKA)",
    25544: "ISS (ZARYA)",
    13: "LINK-1234",
    14: "LINK-12",
    15: "OSCAR 7 (AO-7)",
    270002: "NOAA 19",
    799_000_001: "Türksat",
}
EPOCH = datetime(2024, 1, 1, tzinfo=UTC)
CATALOG = Catalog(
    "file",
    tuple(
        ElementSet(number, name, EPOCH, 15, 0, 50, 0, 0, 0, object_id=f"1998-067{letter}")
        for letter, (number, name) in zip("ABCDEFGH", NAMES.items(), strict=True)
    ),
)


@pytest.mark.parametrize(
    ("queries", "number"),
    [
        ([25544, "025544", "iss", "iss (zarya)", "Zarya", "1998-067C", "98067c", "ISS (ZARYA) (25544)"], 25544),
        (["T0002", "noaa-19", "NOAA19"], 270002),
        (["AO-7", "oscar"], 15),
        (["link-12"], 14),
        (["12"], 12),
        (["TÜRKSAT", 799_000_001], 799_000_001),
    ],
)
def test_find(queries, number):
    assert [CATALOG.find(query).catalog_number for query in queries] == [number] * len(queries)


@pytest.mark.parametrize(
    ("query", "told"),
    [("link", "fits 2 .*LINK-1234.*LINK-12"), ("1234", "no satellite"), ("SWISCUBE", "nearest: SWISSCUBE"), ("", "no")],
)
def test_find_does_not_guess(query, told):
    with pytest.raises(InputError, match=told):
        CATALOG.find(query)


def test_search_puts_the_best_first():
    assert CATALOG.search("iss") == [2, 1, 0]
    assert CATALOG.search("link 12") == [4, 3]
    assert CATALOG.search("255") == [2]
    assert CATALOG.search("T0002") == [6]
    assert CATALOG.search(" ") == list(range(8))
    assert CATALOG.search("nothing") == []


@given(st.text())
def test_any_query_is_answered_or_refused(query):
    assert set(CATALOG.search(query)) <= set(range(8))
    with suppress(InputError):
        assert CATALOG.find(query) in CATALOG.element_sets
