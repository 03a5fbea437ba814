"""Writing files whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from sagin_model.base.errors import InputError

Content: TypeAlias = bytes | Iterable[bytes | memoryview]


def write_atomically(path: str | os.PathLike[str], content: Content) -> None:
    """Replace the file at `path`, so that a full disk or a kill in the middle leaves the old file as it was.

    Qt's QSaveFile does the same, but the command line and the Python interface load no Qt.
    """
    with _blaming(path):
        wanted = Path(path)
        if wanted.exists() and not wanted.is_file():
            with wanted.open("wb") as stream:  # a pipe or device cannot be replaced; a folder fails here, by name
                stream.writelines(_pieces(content))
            return
    write_together({path: content})


def write_together(contents: Mapping[Any, Content], inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Replace several files, all or none. None of them may be one of the `inputs`, under any name."""
    targets = checked_targets(contents, list(inputs))
    drafts = {path: _spare_name(target, "part") for path, target in targets.items()}
    try:
        for path, content in contents.items():
            with _blaming(path):
                _write_draft(drafts[path], targets[path], content)
        _put_in_place(drafts, targets)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def require_room(path: str | os.PathLike[str], size_bytes: int) -> None:
    """Refuse at once a file that would fill the disk after long work."""
    with _blaming(path):
        free_bytes = shutil.disk_usage(Path(path).resolve().parent).free
        if size_bytes > free_bytes:
            raise OSError(f"it needs {size_bytes / 1e9:,.3f} GB, and the disk has {free_bytes / 1e9:,.3f} GB free")


def checked_targets(paths: Iterable[Any], inputs: Sequence[str | os.PathLike[str]]) -> dict[Any, Path]:
    """Return the file that each path leads to, if all of them may be replaced."""
    targets: dict[Any, Path] = {}
    for path in paths:
        with _blaming(path):
            target = Path(path).resolve()
            if target in targets.values():
                raise OSError("it is a link to another of the files to be written")
            if target.exists():
                if any(Path(each).exists() and target.samefile(each) for each in inputs):
                    raise OSError("it is an input, or a link to one. Choose another name")
                if not target.is_file():
                    raise OSError("it is not an ordinary file")
                if not os.access(target, os.W_OK):
                    raise PermissionError("the file is read-only")
            targets[path] = target
    return targets


def _write_draft(draft: Path, target: Path, content: Content) -> None:
    with draft.open("xb") as stream:
        stream.writelines(_pieces(content))
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        shutil.copymode(target, draft)


def _put_in_place(drafts: dict[Any, Path], targets: dict[Any, Path]) -> None:
    """Each old file but the last is set aside, so that it can be put back if a later one cannot be replaced."""
    set_aside = []
    with ExitStack() as undo:
        for number, (path, target) in enumerate(targets.items(), 1):
            with _blaming(path):
                if not target.exists():
                    undo.callback(target.unlink, missing_ok=True)
                elif number < len(targets):
                    set_aside.append(target.replace(_spare_name(target, "old")))
                    undo.callback(set_aside[-1].replace, target)
                drafts[path].replace(target)
        undo.pop_all()
    for old in set_aside:
        with suppress(OSError):
            old.unlink()


def _spare_name(target: Path, ending: str) -> Path:
    return target.parent / f".sagin-{os.urandom(6).hex()}.{ending}"


def _pieces(content: Content) -> Iterable[bytes | memoryview]:
    return [content] if isinstance(content, bytes) else content


@contextmanager
def _blaming(path: object) -> Iterator[None]:
    try:
        yield
    except InputError:  # from whatever makes the content, which names its own cause
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {_cause(error)}. Nothing on disk was changed.") from error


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
