"""The files inside zip and gzip archives, which are recognised by their content."""

import io
import re
from typing import NamedTuple

from sagin_model.base.errors import InputError
from sagin_model.text.wording import printable

MOST_MEMBERS = 10_000

_GZIP_START = b"\x1f\x8b"
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_ZIP_DIRECTORY_ENTRY = b"PK\x01\x02"
_ZIP_ENCRYPTED_FLAG = 0x1
_OTHER_ARCHIVE = re.compile(rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]", re.DOTALL)
_DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "META-INF/manifest.xml"}
_LEFT_BY_FILE_MANAGERS = re.compile(r"(?i)(?:^|[/\\])(?:__MACOSX[/\\]|\.[^./\\]|Thumbs\.db$|desktop\.ini$)")
_PIECE_BYTES = 2**20
_LONGEST_MEMBER_NAME = 120


class Member(NamedTuple):
    """A file's content, and its name inside a zip archive if it came from one."""

    raw: bytes
    name: str = ""


class TooLargeError(Exception):
    """The unpacked content would pass the limit."""


def can_unpack(raw: bytes) -> bool:
    """Tell whether `raw` is a zip or gzip archive."""
    return raw.startswith((_GZIP_START, *_ZIP_STARTS))


def is_archive(raw: bytes) -> bool:
    """Tell whether `raw` is an archive of any common kind."""
    return can_unpack(raw) or _OTHER_ARCHIVE.match(raw) is not None


def unpack(raw: bytes, source: str, limit_bytes: int) -> list[Member]:
    """Return the files in a zip or gzip archive: at least one, and together within the limit."""
    # These are slow to import, and most files need neither.
    import zipfile
    import zlib

    try:
        if raw.startswith(_GZIP_START):
            return [Member(_gunzip(raw, limit_bytes))]
        return _unzip(raw, source, limit_bytes)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, NotImplementedError) as error:
        kind = "gzip" if raw.startswith(_GZIP_START) else "zip"
        raise InputError(f"{source} is a {kind} archive that is damaged or cut short. Get a new copy.") from error


def _gunzip(raw: bytes, limit_bytes: int) -> bytes:
    import gzip

    pieces, size_bytes = [], 0
    with gzip.GzipFile(fileobj=io.BytesIO(raw)) as stream:
        while piece := stream.read(_PIECE_BYTES):
            pieces.append(piece)
            if (size_bytes := size_bytes + len(piece)) > limit_bytes:
                raise TooLargeError
    return b"".join(pieces)


def _unzip(raw: bytes, source: str, limit_bytes: int) -> list[Member]:
    import zipfile

    # Counted before opening, which would list every entry.
    if raw.count(_ZIP_DIRECTORY_ENTRY) > MOST_MEMBERS:
        raise InputError(f"{source} holds too many files: the limit for a zip archive is {MOST_MEMBERS:,}.")
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if _DOCUMENT_PARTS.intersection(archive.namelist()):
            raise InputError(f"{source} is a workbook or document (such as xlsx), not a text file. Save it as CSV.")
        entries = [
            entry
            for entry in archive.infolist()
            if not entry.filename.endswith(("/", "\\")) and not _LEFT_BY_FILE_MANAGERS.search(entry.filename)
        ]
        if not entries:
            raise InputError(f"{source} is a zip archive with no files in it.")
        if any(entry.flag_bits & _ZIP_ENCRYPTED_FLAG for entry in entries):
            raise InputError(f"{source} is encrypted. Unpack it with its password and open the file inside.")
        # With the other methods, zipfile unpacks without bound when an entry understates its size.
        if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
            raise InputError(f"{source} is packed by a method other than Deflate. Unpack it and open the file inside.")
        if sum(entry.file_size for entry in entries) > limit_bytes:
            raise TooLargeError
        members = []
        for entry in entries:
            with archive.open(entry) as stream:
                content = stream.read(entry.file_size + 1)  # reading past the end has the checksum checked
            members.append(Member(content, printable(entry.filename[-_LONGEST_MEMBER_NAME:])))
        return members
