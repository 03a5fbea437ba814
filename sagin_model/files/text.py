"""From a path to text: the one place that opens, unpacks and decodes what users bring."""

import codecs
import io
import locale
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.archives import Member, TooLargeError, can_unpack, is_archive, unpack
from sagin_model.files.code_pages import describe_code_page, likeliest_code_page

# Big texts are handled in pieces, so that no single call keeps the window's thread waiting.
_PIECE_LENGTH = 1 << 17
_SAMPLE_LENGTH = 4096

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE_ENCODING_BY_ZERO_BYTES = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_FOREIGN_FILES = (
    (rb"\xd0\xcf\x11\xe0", "an old Excel or Word file", "Save it as CSV."),
    (rb"%PDF-", "a PDF document", "Copy its text into a plain text file."),
    (rb"\{\\rtf", "a rich-text (RTF) document", "Save it as plain text."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "an image", "Choose a text file."),
)


class DecodedText(NamedTuple):
    """A text, and the code page that was assumed for it if the bytes did not say."""

    text: str
    assumed_code_page: str | None = None

    def warnings(self, source: str) -> tuple[str, ...]:
        """Return what the user must be told about the decoding."""
        if self.assumed_code_page is None:
            return ()
        assumed = describe_code_page(self.assumed_code_page)
        return (f"{source} is not valid UTF-8 and was read as {assumed}. If names look wrong, save it as UTF-8.",)


def read_text(path: str | os.PathLike[str], limit_bytes: int) -> str:
    """Return a file's text, in which every line end is a line feed."""
    return decode_text(read_bytes(path, limit_bytes), os.fspath(path))


def read_bytes(path: str | os.PathLike[str], limit_bytes: int) -> bytes:
    """Return the content of a file or pipe, or of the one file inside it if it is a zip or gzip archive."""
    name = os.fspath(path)
    members = members_of(read_stored_bytes(path, limit_bytes), name, limit_bytes)
    if len(members) > 1:
        listed = ", ".join(member.name for member in members[:3]) + (", …" if len(members) > 3 else "")
        raise InputError(f"{name} holds {len(members)} files ({listed}). Unpack it and open the one that you want.")
    return members[0].raw


def members_of(raw: bytes, source: str, limit_bytes: int) -> list[Member]:
    """Return the files inside `raw` if it is a zip or gzip archive, or else `raw` itself."""
    if not can_unpack(raw):
        return [Member(raw)]
    try:
        members = unpack(raw, source, limit_bytes)
    except TooLargeError:
        limit = describe_size(limit_bytes)
        raise InputError(f"{source} is too large when unpacked: the limit for such a file is {limit}.") from None
    if all(is_archive(member.raw) for member in members):
        raise InputError(f"{source} holds another archive. Unpack both and open the file inside.")
    return members


def read_stored_bytes(path: str | os.PathLike[str], limit_bytes: int) -> bytes:
    """Return a file or pipe as it is, not unpacked. A file past the limit is refused without being read."""
    name = os.fspath(path)
    try:
        status = os.stat(name)  # noqa: PTH116 (a Path would take "" for the current folder)
        if stat.S_ISDIR(status.st_mode):
            raise OSError("it is a folder, not a file")
        if not stat.S_ISREG(status.st_mode) and not stat.S_ISFIFO(status.st_mode):
            raise OSError("it is a device, not a file")
        if status.st_size <= limit_bytes:
            with open(name, "rb", opener=_open_without_waiting) as stream:
                raw = stream.read(limit_bytes + 1)
            if len(raw) <= limit_bytes:
                return raw
    except FileNotFoundError as error:
        raise InputError(f"Cannot read {name}: there is no such file.") from error
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', None) or error}.") from error
    raise InputError(f"{name} is too large: the limit for such a file is {describe_size(limit_bytes)}.")


def describe_size(size_bytes: int) -> str:
    """Return a size such as "256 MB". Whole numbers of mebibytes are counted as file managers on Windows do."""
    if size_bytes % 2**20 == 0:
        return f"{size_bytes // 2**20} MB"
    return f"{size_bytes / 1e6:.3g} MB" if size_bytes >= 1e5 else f"{size_bytes} bytes"


def _open_without_waiting(name: str, flags: int) -> int:
    """Open as usual, except that a named pipe with no writer reads as empty and does not hang."""
    if sys.platform == "win32":
        return os.open(name, flags)
    descriptor = os.open(name, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def decode_text(raw: bytes, source: str) -> str:
    """Return `raw` as text, in which every line end is a line feed. `source` names it in messages."""
    return decode(raw, source).text


def decode(raw: bytes, source: str) -> DecodedText:
    """Like `decode_text`, for readers that tell the user when a code page had to be assumed."""
    sample = raw[:_SAMPLE_LENGTH]
    if is_archive(raw):
        raise InputError(f"{source} is an archive, not a text file. Unpack it and open the file inside.")
    for signature, kind, advice in _FOREIGN_FILES:
        if re.match(signature, sample, re.DOTALL):
            raise InputError(f"{source} is {kind}, not a text file. {advice}")
    decoded = _decode_by_evidence(raw, sample)
    start = decoded.text[:_SAMPLE_LENGTH]
    if len(re.findall("[\x01-\x08\x0e-\x19\x1c-\x1f\ufffd]", start)) > 0.05 * len(start):
        raise InputError(f"{source} holds binary data, not text.")
    return decoded


def _decode_by_evidence(raw: bytes, sample: bytes) -> DecodedText:
    if wide := _wide_encoding(sample):
        return DecodedText(_decode_as(raw, wide, "replace"))
    # UTF-8 comes before a declaration: editors convert a file and leave its declaration as it was.
    with suppress(UnicodeError):
        return DecodedText(_decode_as(raw, "utf-8", "replace" if raw.startswith(codecs.BOM_UTF8) else "strict"))
    if _is_utf8_with_stray_bytes(raw):
        return DecodedText(_decode_as(raw, "utf-8", "replace"), "UTF-8 all the same")
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']((?!utf|unicode)[\w-]+)""", sample, re.IGNORECASE)
    if declared:
        with suppress(LookupError, ValueError):
            return DecodedText(_decode_as(raw, declared[1].decode(), "strict"))
    code_page = likeliest_code_page(raw, locale.getencoding().lower())
    return DecodedText(_decode_as(raw, code_page, "replace"), code_page)


def _is_utf8_with_stray_bytes(raw: bytes) -> bool:
    """Text in a code page seldom looks like UTF-8 by chance, so most of its letters would fail to decode."""
    text = raw[:_PIECE_LENGTH].decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 4 * text.count("\ufffd")


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return encoding
    # Our formats are mostly ASCII, so where the zero bytes fall tells the width and the byte order.
    lanes = (sample[offset::4] for offset in range(4))
    first, second, third, fourth = (2 * lane.count(0) > len(lane) for lane in lanes)
    return _WIDE_ENCODING_BY_ZERO_BYTES.get((first, second, third, fourth))


def _decode_as(raw: bytes, encoding: str, errors: str) -> str:
    with io.TextIOWrapper(io.BytesIO(raw), encoding, errors) as stream:
        # Joined files have byte-order marks inside. A NUL becomes a visible flaw that spoils only its own record.
        pieces = [
            piece.replace("\ufeff", "").replace("\0", "\ufffd")
            for piece in iter(lambda: stream.read(_PIECE_LENGTH), "")
        ]
    if pieces:
        pieces[-1] = pieces[-1].removesuffix("\x1a")  # the end-of-file mark of DOS
    return "".join(pieces)


def numbered_lines(text: str, progress: Progress = no_progress) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, counted from 1, and report how far the text has been read."""
    start, number = 0, 1
    while start < len(text):
        progress(start / len(text))
        end = text.find("\n", start + _PIECE_LENGTH)
        if end < 0:
            end = len(text)
        lines = text[start:end].split("\n")
        yield from enumerate(lines, number)
        start, number = end + 1, number + len(lines)
