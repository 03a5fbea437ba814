import gzip
import io
import json
import struct
import tarfile
import tracemalloc
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.files.contents import read_contents
from sagin_model.files.elements.reader import parse_contents, parse_elements, read_elements
from sagin_model.files.text import members_of, read_text
from tests.model.files.samples import RECORDS, TEXTS, TLE, as_csv

LIMIT_BYTES = 2**20


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def with_directory_field(raw, offset, field):
    """Overwrite a field of the first entry in the central directory."""
    start = raw.index(b"PK\x01\x02") + offset
    return raw[:start] + field + raw[start + len(field) :]


def tarred():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.tle"))
    return stream.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(raw):
        (tmp_path / "download").write_bytes(raw)
        return tmp_path / "download"

    return save


PACKERS = {
    "gzip": gzip.compress,
    "joined gzip": lambda raw: gzip.compress(raw[:50]) + gzip.compress(raw[50:]),
    "zip": lambda raw: zipped({"xl/a": raw}),
    "stored zip": lambda raw: zipped({"a": raw}, zipfile.ZIP_STORED),
    "zip of a Mac": lambda raw: zipped({"d/": "", "d/a": raw, "__MACOSX/d/._a": "\0", "d/.DS_Store": "\0"}),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_a_packed_file_reads_as_the_plain_one(packer, saved):
    path = saved(PACKERS[packer](TLE.encode("utf-16")))
    assert read_text(path, LIMIT_BYTES) == TLE
    catalog = read_elements(path)
    assert (catalog.element_sets, catalog.warnings) == (parse_elements(TLE, "x").element_sets, ())


def test_a_zip_of_several_files_is_one_catalogue(saved):
    later = RECORDS[0] | {"EPOCH": "2030-01-01T00:00:00"}
    members = {
        "README": "Our satellites.",
        "logo.png": b"\x89PNG",
        "old.zip": zipped({"a": TLE}),
        "a.json": json.dumps(RECORDS[:1]),
        "b.csv": as_csv([RECORDS[1] | {"OBJECT_NAME": "Спутник"}, later, later | {"EPOCH": "?"}]).encode("cp1251"),
    }
    contents = read_contents(saved(zipped(members)), LIMIT_BYTES, "Mine")
    catalog = parse_contents(contents)
    assert contents.packed
    assert [each.name for each in catalog.element_sets] == ["ALPHA (ONE)", "Спутник"]
    assert [each.epoch_utc.year for each in catalog.history(catalog.element_sets[0])] == [2025, 2030]
    starts = [
        "(logo.png) is an image",
        "(old.zip) is an archive",
        "(b.csv) is not valid",
        "(README)",
        "(b.csv), line 4",
    ]
    for warning, start in zip(catalog.warnings, starts, strict=True):
        assert warning.startswith(f"Mine {start}")


def test_one_text_is_not_picked_from_several(saved):
    with pytest.raises(InputError, match=r"holds 2 files \(a, b\)"):
        read_text(saved(zipped({"a": "1", "b": "2"})), LIMIT_BYTES)


REFUSED = {
    "gzip archive that is damaged or cut short": gzip.compress(TLE.encode())[:-9],
    "gzip archive that is damaged": gzip.compress(TLE.encode())[:-8] + bytes(8),
    "zip archive that is damaged or cut short": zipped({"a": TLE})[:-30],
    "zip archive that is damaged": zipped({"a": TLE}, zipfile.ZIP_STORED).replace(b"ALPHA", b"OMEGA"),
    "encrypted": with_directory_field(zipped({"a": TLE}), 8, b"\x01"),
    "other than Deflate": with_directory_field(zipped({"a": TLE}), 10, b"\x0c"),
    "another archive": zipped({"a.gz": gzip.compress(TLE.encode())}),
    "holds another archive": tarred(),
    "no files": zipped({}),
    "xlsx": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
    "no text file": zipped({"a.png": b"\x89PNG", "b.pdf": "%PDF-"}),
    "None of the files.*empty": zipped({"a": "", "b": "words"}),
    "too many files": zipped({str(number): "" for number in range(10_001)}, zipfile.ZIP_STORED),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(cause, saved):
    with pytest.raises(InputError, match=cause):
        read_elements(saved(REFUSED[cause]))


def test_the_limit_holds_for_all_that_is_unpacked(saved):
    assert len(read_text(saved(gzip.compress(b"x" * LIMIT_BYTES)), LIMIT_BYTES)) == LIMIT_BYTES
    for raw in (gzip.compress(b"x" * (LIMIT_BYTES + 1)), zipped(dict.fromkeys("abc", "x" * (LIMIT_BYTES // 2)))):
        with pytest.raises(InputError, match=r"too large when unpacked.*1 MB"):
            read_contents(saved(raw), LIMIT_BYTES)


def test_a_bomb_is_refused_without_being_unpacked():
    content = bytes(32 * LIMIT_BYTES)
    honest = zipped({"a": content})
    bombs = (gzip.compress(content), honest, with_directory_field(honest, 24, struct.pack("<I", 100)))
    tracemalloc.start()
    try:
        for bomb in bombs:
            with pytest.raises(InputError, match=r"too large|damaged"):
                members_of(bomb, "x", LIMIT_BYTES)
        assert tracemalloc.get_traced_memory()[1] < 8 * LIMIT_BYTES
    finally:
        tracemalloc.stop()


@given(st.sampled_from([gzip.compress(TLE.encode(), mtime=0), zipped({"a": TLE, "b": TEXTS["csv"]})]), st.data())
def test_a_damaged_archive_is_read_or_refused(raw, data):
    start = data.draw(st.integers(2, len(raw) - 1))
    debris = data.draw(st.binary(min_size=1, max_size=4))
    with suppress(InputError):
        assert members_of(raw[:start] + debris + raw[start + len(debris) :], "x", LIMIT_BYTES)
