import json
import math

import pytest
from sgp4 import omm
from sgp4.api import Satrec

from sagin_model.base.errors import InputError
from sagin_model.files.elements import reader
from sagin_model.files.elements.omm import element_set_from_omm, omm_from_element_set
from sagin_model.files.elements.reader import parse_elements
from sagin_model.files.tables import csv_bytes, json_pieces
from sagin_model.studies.satellites import satellites
from tests.model.files.samples import LINES, OMM_WRITERS, RECORDS


def record(number, name, designator, day, **others):
    identity = {"NORAD_CAT_ID": number, "OBJECT_NAME": name, "OBJECT_ID": designator}
    return RECORDS[0] | identity | {"EPOCH": f"2025-01-{day:02}T00:00:00.000000"} | others


def catalog_of(*records):
    return parse_elements(json.dumps(records), "x")


def days_by_satellite(catalog):
    return [(each.name, [past.epoch_utc.day for past in catalog.history(each)]) for each in catalog.element_sets]


@pytest.mark.parametrize("form", OMM_WRITERS)
@pytest.mark.parametrize("number", ["absent", "", "UNKNOWN"])
def test_satellites_without_numbers(form, number):
    records = [record(number, *rest) for rest in (("A", "", 3), ("B", "", 2), ("A", "", 1), ("a", "", 2))]
    if number == "absent":
        records = [{key: value for key, value in each.items() if key != "NORAD_CAT_ID"} for each in records]
    catalog = parse_elements(OMM_WRITERS[form](records), "x")
    assert days_by_satellite(catalog) == [("A", [1, 2, 3]), ("B", [2])]
    assert (catalog.find("b").catalog_number, catalog.search("none"), catalog.warnings) == (None, [], ())


@pytest.mark.parametrize(
    ("name", "designator", "label"),
    [
        ("A", "2024-012A", "A (2024-012A)"),
        ("A", "UNKNOWN", "A"),
        ("", "2024-012A", "satellite 2024-012A"),
        ("", "", "satellite without a name or number"),
    ],
)
def test_a_set_without_a_number_has_a_label_and_round_trips(name, designator, label):
    element_set = element_set_from_omm(record(None, name, designator, 1))
    assert element_set.label == label
    assert element_set_from_omm(json.loads(json.dumps(omm_from_element_set(element_set)))) == element_set


def test_numbers_stay_whole_beside_an_empty_cell():
    element_sets = catalog_of(record(25544, "A", "", 1), record(None, "B", "", 1)).element_sets
    table = satellites(element_sets)
    assert [line.split(b",")[0] for line in csv_bytes(table).splitlines()] == [b"catalog_number", b"25544", b""]
    rows = json.loads(b"".join(json_pieces(table)), parse_float=str)
    assert [row["catalog_number"] for row in rows] == [25544, None]
    assert satellites(element_sets[:1])["catalog_number"].dtype.kind == "i"


@pytest.mark.parametrize("number", [43111, 99999, None])
def test_a_satellite_that_gets_its_name_is_the_same(number):
    catalog = catalog_of(record(number, "REAL-1", "2024-012A", 9), record(number, "OBJECT A", "2024-012A", 1))
    assert (days_by_satellite(catalog), catalog.warnings) == ([("REAL-1", [1, 9])], ())


def test_a_satellite_that_changes_its_name_is_the_same():
    catalog = catalog_of(record(7530, "OSCAR 7", "1974-089B", 1), record(7530, "AO-07", "1974-089B", 2))
    assert days_by_satellite(catalog) == [("AO-07", [1, 2])]
    assert catalog.warnings == (
        'x: sets with the same catalogue number, 7530, are taken as one satellite ("OSCAR 7", "AO-07").',
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (record(99999, "A", "2024-012A", 1), record(99999, "B", "2024-012A", 2)),
        (record(99999, "A", "2024-012A", 1), record(99999, "A", "2024-012B", 2)),
        (record(99999, "OBJECT A", "", 1), record(99999, "OBJECT B", "", 2)),
        (record(99999, "OBJECT A", "2024-999A", 1), record(99999, "B", "2024-999A", 2)),
        (record(99999, "A", "", 1), record(99999, "A", "", 1, MEAN_ANOMALY=90)),
        (record(99999, "", "", 1), record(99999, "", "", 2, INCLINATION=98)),
        (record(12345, "A", "", 1), record(12345, "B", "", 2)),
        (record(12345, "A", "2024-012A", 1), record(12345, "B", "2020-001A", 2)),
        (record(12345, "A", "2024-012A", 1), record(12345, "B", "2024-012A", 1, MEAN_ANOMALY=90)),
    ],
)
def test_satellites_that_share_a_number_stay_apart(first, second):
    catalog = catalog_of(first, second)
    assert [len(catalog.history(each)) for each in catalog.element_sets] == [1, 1]
    [warning] = catalog.warnings
    assert "2 satellites have the same catalogue number" in warning
    with pytest.raises(InputError, match=r"fits 2 .*#1, #2"):
        catalog.find(first["NORAD_CAT_ID"])
    assert catalog.find("#2") == element_set_from_omm(second)


def test_sets_with_nothing_but_their_orbits_are_followed_by_them():
    def on_day(day, anomaly_deg):
        """Move the mean elements on at the secular rates that the sgp4 package gives."""
        first, satellite = record(1, "", "", 1, MEAN_ANOMALY=anomaly_deg, BSTAR=0), Satrec()
        omm.initialize(satellite, first)
        rates = {"MEAN_ANOMALY": satellite.mdot, "ARG_OF_PERICENTER": satellite.argpdot}
        rates["RA_OF_ASC_NODE"] = satellite.nodedot
        angles = {key: (first[key] + math.degrees(rate) * 1440 * (day - 1)) % 360 for key, rate in rates.items()}
        return record(None, "", "", day, BSTAR=0, **angles)

    catalog = catalog_of(on_day(1, 0), on_day(1, 30), on_day(2, 30), on_day(3, 0), on_day(4, 30))
    assert days_by_satellite(catalog) == [("", [1, 3]), ("", [1, 2, 4])]


def test_a_repeated_set_is_kept_once_and_keeps_its_name():
    first, second = LINES["ALPHA (ONE)"]
    catalog = parse_elements(f"ALPHA\n{first}\n{second}\n{first}\n{second}\n", "x")
    assert [each.name for each in catalog.history(catalog.find("alpha"))] == ["ALPHA"]


def test_the_number_of_sets_is_bounded(monkeypatch):
    monkeypatch.setattr(reader, "ELEMENT_SET_LIMIT", 3)
    records = [record(1, "A", "", day) for day in range(1, 5)]
    assert days_by_satellite(catalog_of(*records[:3])) == [("A", [1, 2, 3])]
    with pytest.raises(InputError, match="limit is 3 element sets"):
        catalog_of(*records)
