import json
import math
import textwrap
from contextlib import suppress
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec
from sgp4.conveniences import sat_epoch_datetime

from sagin_model.base.errors import InputError
from sagin_model.base.work import Cancelled
from sagin_model.files.elements.reader import parse_elements, read_elements
from sagin_model.files.text import decode_text
from tests.model.files.mutations import damaged
from tests.model.files.samples import LINES, OMM_WRITERS, RECORDS, TEXTS, TLE, as_csv

FIRST, SECOND = LINES["ALPHA (ONE)"]


def assert_agrees(element_set, first, second):
    satellite = Satrec.twoline2rv(first, second)
    per_day = 1440 / math.tau
    angles_deg = (
        element_set.inclination_deg,
        element_set.raan_deg,
        element_set.arg_perigee_deg,
        element_set.mean_anomaly_deg,
    )
    assert [
        *map(math.radians, angles_deg),
        element_set.eccentricity,
        element_set.bstar_per_earth_radius,
    ] == pytest.approx(
        [satellite.inclo, satellite.nodeo, satellite.argpo, satellite.mo, satellite.ecco, satellite.bstar], rel=1e-11
    )
    assert (element_set.mean_motion_rev_day, element_set.mean_motion_dot_rev_day2) == pytest.approx(
        (satellite.no_kozai * per_day, satellite.ndot * per_day * 1440), rel=1e-11
    )
    assert element_set.mean_motion_ddot_rev_day3 == pytest.approx(satellite.nddot * per_day * 1440**2, rel=1e-11)
    assert abs((element_set.epoch_utc - sat_epoch_datetime(satellite)).total_seconds()) < 3e-6
    assert (element_set.catalog_number, element_set.revolution_number) == (satellite.satnum, satellite.revnum)


@pytest.mark.parametrize("form", TEXTS)
def test_every_format_agrees_with_sgp4(form, tmp_path):
    (tmp_path / "download").write_text(TEXTS[form], encoding="utf-16", newline="\r\n")
    catalog = read_elements(tmp_path / "download")
    assert [(each.name, each.object_id) for each in catalog.element_sets] == [
        ("ALPHA (ONE)", "2024-012A"),
        ("BRAVO-2", "1999-001BC"),
    ]
    assert catalog.warnings == ()
    for element_set, lines in zip(catalog.element_sets, LINES.values(), strict=True):
        assert_agrees(element_set, *lines)


def test_the_verification_set_of_sgp4():
    text = files("sgp4").joinpath("SGP4-VER.TLE").read_text()
    catalog = parse_elements(text, "x")
    lines = [line[:69] for line in text.splitlines() if line[:1] in ("1", "2")]
    assert (len(lines), len(catalog.element_sets)) == (66, 32)
    for first, second in zip(lines[::2], lines[1::2], strict=True):
        assert_agrees(catalog.find(int(first[2:7])), first, second)


SAVED = {
    "collapsed": ("tle", lambda text: "\n".join(" ".join(line.split()) for line in text.split("\n"))),
    "on one line": ("tle", lambda text: " ".join(text.split())),
    "wrapped": ("tle", lambda text: "\n".join(textwrap.fill(line, 60) for line in text.split("\n"))),
    "wrapped late": ("tle", lambda text: "\n".join(textwrap.fill(line, 66) for line in text.split("\n"))),
    "unbreakable": ("tle", lambda text: text.replace(" ", "\xa0").replace("0-", "0−")),
    "tabs": ("tle", lambda text: text.replace(" ", "\t")),
    "quoted mail": ("tle", lambda text: "Hello,\n\n" + textwrap.indent(text, "> > ") + "Bye\n"),
    "web page": ("tle", lambda text: "<html><pre>" + text.replace(" ", "&nbsp;").replace("\n", "<br>")),
    "three-line": ("tle", lambda text: text.replace("ALPHA", "0 ALPHA").replace("\n", "\n\n")),
    "list of lines": ("tle", lambda text: json.dumps(text.splitlines())),
    "semicolons": ("csv", lambda text: "Title;;\n\n" + text.replace(",", ";").replace(".", ",") + ";;;\n"),
    "joined": ("csv", lambda text: as_csv(RECORDS[:1]) + as_csv([dict(reversed(RECORDS[1].items()))], "\t")),
    "wrapper": ("json", lambda text: f'{{"name": "mine", "pad": "{" " * 20_000}", "data": {text}}}'),
    "by number": ("json", lambda text: json.dumps(dict(enumerate(RECORDS)))),
    "lines": ("json", lambda text: "\n".join(map(json.dumps, RECORDS))),
    "prefixes": ("xml", lambda text: text.replace("segment", "n:segment").replace("<ndm", '<ndm xmlns:n="x"')),
    "comment": ("xml", lambda text: text.replace("<ndm>", "<ndm><!-- <segment></segment> -->")),
    "no version": ("kvn", lambda text: text.replace("CCSDS_OMM_VERS = 2.0", "")),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(way):
    form, change = SAVED[way]
    assert parse_elements(change(TEXTS[form]), "x") == parse_elements(TEXTS[form], "x")


@pytest.mark.parametrize("form", TEXTS)
@pytest.mark.parametrize("flaw", ["51.5x62", '51.5"<62'])
def test_a_bad_record_costs_only_itself(form, flaw):
    catalog = parse_elements(TEXTS[form].replace("51.5662", flaw), "file")
    assert [element_set.name for element_set in catalog.element_sets] == ["BRAVO-2"]
    [warning] = catalog.warnings
    assert warning.startswith("file, line ")


@pytest.mark.parametrize("form", TEXTS)
def test_a_file_cut_anywhere_gives_no_other_orbit_silently(form):
    text = TEXTS[form]
    whole = parse_elements(text, "x").element_sets
    for length in range(len(text) * 5 // 6, len(text)):
        catalog = parse_elements(text[:length], "x")
        for cut, full in zip(catalog.element_sets, whole, strict=False):
            orbits = [(each.mean_motion_rev_day, each.bstar_per_earth_radius, each.label) for each in (cut, full)]
            assert catalog.warnings or orbits[0] == orbits[1]


def test_warnings_have_lines_and_are_capped():
    wrong = FIRST[:-1] + str((int(FIRST[-1]) + 1) % 10)
    warnings = parse_elements(f"\n{wrong}\n{SECOND}\n" * 50, "x").warnings
    assert warnings[1].startswith("x, line 5:")
    assert "checksum" in warnings[1]
    assert warnings[20:] == ("x: 30 more warnings are not shown.",)


@pytest.mark.parametrize("form", OMM_WRITERS)
def test_the_newest_set_is_listed(form):
    older, newer = (RECORDS[0] | {"EPOCH": f"{year}-01-01T00:00:00"} for year in (2020, 2030))
    catalog = parse_elements(OMM_WRITERS[form]([RECORDS[0], RECORDS[1], newer, older]), "x")
    assert [element_set.epoch_utc.year for element_set in catalog.element_sets] == [2030, 2025]


def test_satnogs_numbers_satellites_that_share_a_tle():
    text = json.dumps([{"tle1": FIRST, "tle2": SECOND, "norad_cat_id": number} for number in (99901, 99902)])
    assert [element_set.catalog_number for element_set in parse_elements(text, "x").element_sets] == [99901, 99902]


def test_an_epoch_without_seconds_warns():
    [warning] = parse_elements(as_csv([RECORDS[0] | {"EPOCH": "4/16/2025 8:17"}]), "x").warnings
    assert "no seconds" in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{FIRST[:62]}4{FIRST[63:]}\n{SECOND}", "line 1: .*SGP4-XP"),
        (f"{FIRST}\n{LINES['BRAVO-2'][1]}", "70001.*T0002"),
        (f"{FIRST}\n{SECOND[:58]}", "line 2: .*mean motion"),
        (FIRST, "line 2 of the TLE is missing"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><omm><segment>&b;</segment></omm>', "entity"),
        ("<html><body>Not found</body></html>", "web page"),
        ("CCSDS_OEM_VERS = 2.0", "OEM"),
        (TEXTS["csv"].partition("\n")[0], "header"),
        ("No GP data found", "No GP data found"),
        (" \n", "empty"),
        ('{"EPOCH": 1, "MEAN_MOTION":' + "[" * 300_000, "nested"),
    ],
    ids=range(11),
)
def test_refusals_give_the_true_reason(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_elements(text, "x")


@pytest.mark.parametrize("form", TEXTS)
def test_reading_can_be_cancelled(form):
    def cancel(fraction):
        assert fraction < 1
        raise Cancelled

    with pytest.raises(Cancelled):
        parse_elements(TEXTS[form], "x", cancel)


@settings(max_examples=500)
@given(st.binary() | damaged([TLE, *TEXTS.values()]))
def test_any_bytes_are_read_or_refused(raw):
    with suppress(InputError):
        catalog = parse_elements(decode_text(raw, "x"), "x")
        assert all(0 <= each.eccentricity < 1 and "\n" not in each.name for each in catalog.element_sets)
