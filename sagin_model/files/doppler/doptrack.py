"""The start time in the YAML file that DopTrack keeps beside a table."""

import os
from datetime import datetime
from pathlib import Path

from sagin_model.base.errors import InputError
from sagin_model.files.text import numbered_lines, read_text
from sagin_model.text.times import parse_time

_METADATA_LIMIT_BYTES = 2**20


def start_from_metadata(table: Path) -> tuple[datetime | None, tuple[str, ...]]:
    """Return `tracking.epoch` from the YAML file of the table's name, and any warning about it."""
    for suffix in (".yml", ".yaml"):
        metadata = table.parent / f"{table.stem}{suffix}"
        if not os.path.isfile(metadata):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            continue
        try:
            section = ""
            for _, line in numbered_lines(read_text(metadata, _METADATA_LIMIT_BYTES)):
                key, _, value = (part.strip(" \t\"'") for part in line.partition("#")[0].partition(":"))
                if key and not line[0].isspace():
                    section = key.lower()
                elif section == "tracking" and key.lower() == "epoch":
                    return parse_time(value), ()
        except InputError as error:
            return None, (f"{metadata} gives no start time: {error}",)
        return None, (f"{metadata} gives no start time: it has no epoch under tracking.",)
    return None, ()
