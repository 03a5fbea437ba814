"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sagin_model.base.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: bytes | Iterable[bytes]) -> None:
    """Replace the file at `path`, so that a full disk or a kill in the middle leaves the old file as it was.

    Qt's QSaveFile does the same, but the command line and the Python interface load no Qt.
    """
    pieces = [content] if isinstance(content, bytes) else content
    try:
        wanted = Path(path)
        if wanted.exists() and not wanted.is_file():
            with wanted.open("wb") as stream:  # a pipe or device cannot be replaced; a folder fails here, by name
                stream.writelines(pieces)
            return
        _replace(wanted.resolve(), pieces)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {_cause(error)}. Nothing on disk was changed.") from error


def _replace(target: Path, pieces: Iterable[bytes]) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = target.with_name(f".sagin-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            stream.writelines(pieces)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def make_folder(path: str | os.PathLike[str]) -> Path:
    """Create a folder for output, with its parents, if it is not there yet."""
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot make the folder {path}: {_cause(error)}.") from error
    return folder


def _cause(error: Exception) -> object:
    return getattr(error, "strerror", None) or error
