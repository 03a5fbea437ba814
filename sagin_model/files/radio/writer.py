"""The files of a SigMF recording, whose metadata the sigmf package writes and validates."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from sagin_model.about import NAME, VERSION
from sagin_model.base.errors import InputError
from sagin_model.files.atomic import Content
from sagin_model.files.radio.reader import DATA, META, RAW_TYPES
from sagin_model.text.times import format_time

_STORED_AS = {"cf32_le": "<c8", "rf64_le": "<f8"}
_OTHER_FORMATS = (".sigmf", ".sigmf-collection", ".gz", ".xz", ".zip", ".wav", ".npy", ".mat", ".csv", ".json")


@dataclass(frozen=True)
class Description:
    """What the metadata say. `start_s` is the POSIX time of the first sample."""

    text: str
    sample_rate_hz: float
    start_s: float
    frequency_hz: float
    datatype: str = "cf32_le"


def recording_paths(path: str | os.PathLike[str]) -> list[Path]:
    """Return the file of samples and that of the metadata; or for a name such as out.cf32, that file alone."""
    named = Path(path)
    suffix = named.suffix.lower()
    if not named.name or os.path.isdir(named):  # noqa: PTH112 - Path.is_dir raises on too long a name
        raise InputError(f"Cannot write {named}: it is a folder. Give the output a name, such as received{META}.")
    if not os.path.isdir(named.parent):  # noqa: PTH112
        raise InputError(f"Cannot write {named}: there is no folder {named.parent}.")
    if RAW_TYPES.get(suffix) == "cf32_le":
        return [named]
    if suffix in RAW_TYPES or suffix in _OTHER_FORMATS:
        raise InputError(
            f"Cannot write {named}: the output is cf32. End its name in {META}, or in .cf32 for bare samples."
        )
    stem = named.stem if suffix in (META, DATA) else named.name
    return [named.with_name(stem + ending) for ending in (DATA, META)]


def recording_files(paths: list[Path], blocks: Iterable[NDArray[Any]], about: Description) -> dict[Path, Content]:
    """Return the content of each of the `recording_paths`. The blocks are taken only as they are written."""
    samples = (block.astype(_STORED_AS[about.datatype], copy=False).data for block in blocks)
    return {paths[0]: samples, **{path: _metadata(about) for path in paths[1:]}}


def _metadata(about: Description) -> bytes:
    from sigmf import SigMFFile

    overall = {
        "core:datatype": about.datatype,
        "core:sample_rate": about.sample_rate_hz,
        "core:description": about.text,
        "core:recorder": f"{NAME} {VERSION}",
    }
    start = format_time(datetime.fromtimestamp(about.start_s, UTC))
    metadata = SigMFFile(global_info=overall)
    metadata.add_capture(0, {"core:datetime": start, "core:frequency": about.frequency_hz})
    metadata.validate()
    return f"{metadata.dumps()}\n".encode()
