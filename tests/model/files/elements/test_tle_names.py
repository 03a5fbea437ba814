import pytest

from sagin_model.files.elements.reader import parse_elements
from tests.model.files.samples import LINES

(A1, A2), (B1, B2) = LINES.values()


def names_in(text):
    catalog = parse_elements(text, "x")
    assert catalog.warnings == ()
    return [each.name for each in catalog.element_sets]


@pytest.mark.parametrize(
    "name",
    [
        *("e-st@r-II", "AT&T T-16", "ES'HAIL 2", "LINK-11 [DTC]", "COSMOS 839 DEB *", "T.MICROSAT-1", "SDA_1683"),
        *(
            "ARIANE 44L+3 R/B",
            "2018-004A",
            "1KUNS-PF",
            "3CAT-2",
            "AO-7: MODE B",
            "CUBE #2",
            "Max Valier Sat",
            "ISS TLE",
        ),
        *(
            "my test sat",
            "Spirit of the Sea",
            "Hello Test 1",
            "TBA - TO BE ASSIGNED",
            "Спутник",
            "ひまわり9号",
            "SAT INC.",
        ),
    ],
)
def test_odd_names_survive(name):
    assert names_in(f"{name}\n{A1}\n{A2}\n0 {name}\n{B1}\n{B2}") == [name, name]


@pytest.mark.parametrize(
    "line",
    [
        *(
            "NICKNAME=AO-7",
            "version = 2",
            "timezone used: 1",
            "[40001]",
            "tle:",
            "tle: |",
            'TLE = """',
            "---",
            "```text",
        ),
        *(
            "Subject: new keps",
            "DATE: 27 APRIL",
            "From: a@example.org",
            "https://example.org/a.txt",
            "Hello,",
            "Hi Ann,",
        ),
        *(
            "# mine",
            "// mine",
            "; mine",
            "% mine",
            "/* mine */",
            "<!-- mine -->",
            "<tle>",
            "COMMENT mine",
            "2026-04-27",
        ),
        *("Mon Apr 27 12:00:00 2026", "Here is the latest TLE", "Try this one.", "TWO LINE MEAN ELEMENT SET"),
        "Anbei die neuen Bahndaten von gestern",
    ],
)
def test_a_stray_line_is_no_name(line):
    assert names_in(f"{line}\n{A1}\n{A2}\nBRAVO\n{B1}\n{B2}") == ["", "BRAVO"]


LAYOUTS = {
    "Gpredict": "[1]\nVERSION=1.1\nNAME={a}\nNICKNAME=N\nTLE1={A1}\nTLE2={A2}\n\n[2]\nNAME={b}\nTLE1={B1}\nTLE2={B2}",
    "INI, name last": "[a]\nline1 = {A1}\nline2 = {A2}\nname = {a}\n[b]\nline1 = {B1}\nline2 = {B2}\nname = {b}",
    "YAML": "x:\n  name: {a}\n  id: '1'\n  tle:\n    line1: {A1}\n    line2: {A2}\n"
    "y:\n  name: '{b}' # c\n  l1: {B1}\n  l2: {B2}",
    "YAML, name last": "- line1: {A1}\n  line2: {A2}\n  name: {a}\n- line1: {B1}\n  line2: {B2}\n  name: {b}",
    "YAML lists": '- name: {a}\n  tle:\n  - "{A1}"\n  - "{A2}"\n- tle:\n    - {B1}\n    - {B2}\n  name: {b}',
    "YAML block": "- name: {a}\n  tle: |\n    {A1}\n    {A2}\n- tle: |\n    {b}\n    {B1}\n    {B2}",
    "script": 'name = "{a}"\nline1 = "{A1}"\nline2 = "{A2}"\nname = "{b}"\nline1 = "{B1}"\nline2 = "{B2}"',
    "bulletin": "Satellite: {a}\nCatalog number: 1\n{A1}\n{A2}\n\nSatellite: {b}\n{B1}\n{B2}",
    "comments": "{a}\n# from a friend\n{A1}\n{A2}\n{b}\n; from a friend\n{B1}\n{B2}",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_are_found_under_their_keys(layout):
    text = LAYOUTS[layout].format(a="RADIO TEST (RT1)", b="Bravo-C3", A1=A1, A2=A2, B1=B1, B2=B2)
    assert names_in(text) == ["RADIO TEST (RT1)", "Bravo-C3"]


@pytest.mark.parametrize(
    "text",
    [
        f"station:\n  name: Roof\nsatellite:\n  line1: {A1}\n  line2: {A2}",
        f"satellite:\n  line1: {A1}\n  line2: {A2}\nstation:\n  name: Roof",
        f"[station]\nname=Roof\n[satellite]\nTLE1={A1}\nTLE2={A2}\n[antenna]\nname=Yagi",
        f"- name: Other\n- line1: {A1}\n  line2: {A2}\n- name: Another",
    ],
    ids=range(4),
)
def test_the_name_of_another_section_is_not_taken(text):
    assert names_in(text) == [""]


def test_the_name_of_a_broken_tle_does_not_pass_on():
    for broken in (A1, A2):
        assert [each.name for each in parse_elements(f"ALPHA\n{broken}\n{B1}\n{B2}", "x").element_sets] == [""]
