import gzip
import os

import pytest

from sagin_model.base.errors import InputError
from sagin_model.files.text import decode_text, numbered_lines, read_text


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"]
)
def test_encodings_and_line_ends(encoding, line_end):
    assert decode_text(f"Türksat €{line_end}two{line_end}".encode(encoding), "x") == "Türksat €\ntwo\n"


def test_one_stray_byte_does_not_spoil_utf8():
    assert decode_text("Спутник and a long line of other text ".encode() + b"\xff", "x").startswith("Спутник and")


def test_a_declared_encoding_is_used_unless_the_file_was_converted():
    text = '<?xml version="1.0" encoding="windows-1251"?><a>Спутник</a>'
    assert decode_text(text.encode("cp1251"), "x") == decode_text(text.encode(), "x") == text


@pytest.mark.parametrize(
    ("raw", "kind"),
    [
        (gzip.compress(b"text", mtime=0), "archive"),
        (b"7z\xbc\xaf\x27\x1c", "archive"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)), "binary"),
        (bytes(100), "binary"),
    ],
)
def test_other_files_are_refused_by_what_they_are(raw, kind):
    with pytest.raises(InputError, match=kind):
        decode_text(raw, "x")


def test_paths_that_cannot_be_read(tmp_path):
    big = tmp_path / "big"
    big.write_bytes(b"x" * (2**20 + 1))
    for path, cause in ((big, "limit .* 1 MB"), (tmp_path, "folder"), (tmp_path / "gone", "gone"), ("a\0b", "null")):
        with pytest.raises(InputError, match=cause):
            read_text(path, 2**20)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs POSIX special files")
def test_special_files_do_not_hang(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert read_text(tmp_path / "pipe", 100) == ""
    with pytest.raises(InputError, match="device"):
        read_text(os.devnull, 100)


def test_lines_keep_their_numbers_in_a_long_text():
    text = decode_text("\r\n".join(map(str, range(1, 60_001))).encode(), "x")
    assert list(numbered_lines(text)) == [(number, str(number)) for number in range(1, 60_001)]
