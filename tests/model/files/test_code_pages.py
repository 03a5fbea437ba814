import json

import pytest

from sagin_model.files.code_pages import likeliest_code_page
from sagin_model.files.elements.reader import parse_elements, read_elements
from tests.model.files.samples import OMM_WRITERS, RECORDS, TLE

NAMES = [
    ("cp1251", "cp1251", "Метеор-М 2", "КОСМОС 2251"),
    ("koi8-r", "KOI8-R", "Метеор-М 2", "КОСМОС 2251"),
    ("cp866", "cp866", "Метеор-М 2", "КОСМОС 2251"),
    ("shift_jis", "Shift-JIS", "ひまわり9号", "高性能"),  # the last byte of 能 is that of a backslash
    ("gbk", "GBK", "风云三号", "天宫"),
    ("big5", "Big5", "福衛五號", "成功"),  # and so is that of 功
    ("euc_kr", "EUC-KR", "아리랑 3호", "천리안"),
    ("cp1252", "cp1252", "GÖKTÜRK-2", "Pléiades"),
]


@pytest.fixture(autouse=True)
def system_without_a_code_page(monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")


@pytest.mark.parametrize("form", ["tle", *OMM_WRITERS])
@pytest.mark.parametrize(("encoding", "told", "first", "second"), NAMES, ids=[each[0] for each in NAMES])
def test_names_come_out_right_and_the_code_page_is_told(form, encoding, told, first, second, tmp_path):
    text = TLE if form == "tle" else OMM_WRITERS[form](RECORDS)
    (tmp_path / "a").write_bytes(text.replace("ALPHA (ONE)", first).replace("BRAVO-2", second).encode(encoding))
    catalog = read_elements(tmp_path / "a")
    assert [each.name for each in catalog.element_sets] == [first, second]
    [warning] = catalog.warnings
    assert told in warning


@pytest.mark.parametrize(
    "name", ["Ørsted", "Größe", "AÇÃO", "O’Neil", "µSat", "50°N ±1", "«Été»", "Ääni", "Sat™", "Þór"]
)
def test_one_western_name_stays_western(name):
    assert likeliest_code_page(name.encode("cp1252"), "utf-8") == "cp1252"


def test_the_code_page_of_the_system():
    assert likeliest_code_page("Δορυφόρος".encode("cp1253"), "cp1253") == "cp1253"
    assert likeliest_code_page("鳳凰".encode("big5"), "cp950") == "cp950"
    assert likeliest_code_page("Спутник".encode("koi8-r"), "cp1251") == "koi8-u"


def test_a_wrong_code_page_costs_no_json_record():
    raw = json.dumps(RECORDS).replace("ALPHA (ONE)", "性能").replace("BRAVO-2", "ソラ").encode("shift_jis")
    catalog = parse_elements(raw.decode("cp1252", "replace"), "x")
    assert ([each.catalog_number for each in catalog.element_sets], catalog.warnings) == ([70001, 270002], ())
