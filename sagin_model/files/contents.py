"""All the text in a file, which may be an archive of several, with the warnings that come of decoding it."""

import os
from typing import NamedTuple

from sagin_model.base.errors import InputError
from sagin_model.files.archives import can_unpack
from sagin_model.files.text import decode, members_of, read_stored_bytes


class NamedText(NamedTuple):
    """A text, and what messages call it."""

    source: str
    text: str


class Contents(NamedTuple):
    """One text, or one for each text file of a zip archive. `packed` says that the file is an archive."""

    source: str
    texts: tuple[NamedText, ...]
    warnings: tuple[str, ...] = ()
    packed: bool = False


def read_contents(path: str | os.PathLike[str], limit_bytes: int, source: str | None = None) -> Contents:
    """Read and decode a file. Messages about its content call it `source`, or else by its path."""
    source = source or os.fspath(path)
    raw = read_stored_bytes(path, limit_bytes)
    members = members_of(raw, source, limit_bytes)
    texts, warnings = [], []
    for member in members:
        name = f"{source} ({member.name})" if member.name else source
        try:
            decoded = decode(member.raw, name)
        except InputError as error:
            if len(members) == 1:
                raise
            warnings.append(f"{error} It was skipped.")
        else:
            texts.append(NamedText(name, decoded.text))
            warnings.extend(decoded.warnings(name))
    if not texts:
        raise InputError(f"{source} holds no text file. {warnings[0].removesuffix(' It was skipped.')}")
    return Contents(source, tuple(texts), tuple(warnings), can_unpack(raw))
