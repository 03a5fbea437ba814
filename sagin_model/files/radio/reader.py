"""Opening a recording: a SigMF pair or archive (specification 1.2), or bare samples.

The sigmf package knows the names and the types. Its own reader only warns of a file that is cut short, and unpacks some
archives into memory, so the sizes are checked and the samples are read here.
"""

import json
import math
import os
import re
import tarfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from sagin_model.base.errors import InputError
from sagin_model.files.radio.recording import Recording
from sagin_model.files.text import decode_text, read_text
from sagin_model.text.quantities import format_quantity
from sagin_model.text.wording import quoted

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
# What programs call their bare files. Any other name is taken as cf32, which GNU Radio's File Sink writes.
RAW_TYPES = {
    **dict.fromkeys((".cf32", ".fc32", ".cfile"), "cf32_le"),
    **dict.fromkeys((".cf64", ".fc64"), "cf64_le"),
    **dict.fromkeys((".ci16", ".cs16", ".sc16"), "ci16_le"),
    **dict.fromkeys((".ci8", ".cs8", ".sc8"), "ci8"),
    ".cu8": "cu8",
}
_METADATA_LIMIT_BYTES = 64 * 2**20
_DATATYPE = re.compile(r"[cr](?:(?:f32|f64|[iu]32|[iu]16)_[lb]e|[iu]8(?:_[lb]e)?)")
_NOT_SAMPLES = {
    (b"RIFF", b"RF64"): "a WAV file. Convert it with sigmf_convert, of the sigmf package",
    (b"\x1f\x8b\x08", b"\xfd7zXZ", b"PK\x03\x04"): "compressed. Unpack it first",
    (b"\x93NUMPY",): "a numpy file. Write its samples with astype('complex64').tofile()",
}


def open_recording(path: str | os.PathLike[str], sample_rate_hz: float | None = None) -> Recording:
    """Return the recording that any of its files, or their common stem, names. A given rate replaces its own."""
    from sigmf.sigmffile import get_sigmf_filenames

    named = Path(path)
    try:
        if named.is_dir():
            raise OSError("it is a folder, not a file")
        names = get_sigmf_filenames(named)
        if named.suffix == ARCHIVE:
            return _archive(named, sample_rate_hz)
        is_part = named.suffix == DATA or not named.exists()
        if named.suffix == META or (is_part and names["meta_fn"].exists()):
            return _pair(names["meta_fn"], names["data_fn"], sample_rate_hz)
        return _bare(named, sample_rate_hz)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from error


def _bare(path: Path, sample_rate_hz: float | None) -> Recording:
    size = _size_of(path)
    with path.open("rb") as stream:
        head = stream.read(256)
    for signatures, kind in _NOT_SAMPLES.items():
        if head.startswith(signatures):
            raise InputError(f"{path} is {kind}.")
    if re.fullmatch(rb"[\t\r\n -~]{64,}", head) and path.suffix.lower() not in RAW_TYPES:
        raise InputError(f"{path} is text, not samples. SigMF's metadata must have a name that ends in {META}.")
    datatype = RAW_TYPES.get(path.suffix.lower(), "cf32_le")
    return _described({"global": {"core:datatype": datatype}}, path, path, range(size), sample_rate_hz)


def _pair(meta_path: Path, data_path: Path, sample_rate_hz: float | None) -> Recording:
    metadata = _parsed(read_text(meta_path, _METADATA_LIMIT_BYTES), meta_path)
    if dataset := metadata["global"].get("core:dataset"):
        data_path = meta_path.with_name(Path(str(dataset)).name)
    if not data_path.exists():
        raise InputError(f"{meta_path} only describes a recording. Its samples, {data_path.name}, are not beside it.")
    return _described(metadata, meta_path, data_path, range(_size_of(data_path)), sample_rate_hz)


def _archive(path: Path, sample_rate_hz: float | None) -> Recording:
    _size_of(path)
    try:
        with tarfile.open(path, "r:") as archive:
            files = [member for member in archive if member.isfile() and not member.issparse()]
            metas, datas = ([member for member in files if member.name.endswith(ending)] for ending in (META, DATA))
            if len(metas) != 1 or len(datas) != 1 or metas[0].size > _METADATA_LIMIT_BYTES:
                raise InputError(f"{path} does not hold exactly one whole recording. Unpack it, and choose one.")
            archive.fileobj.seek(metas[0].offset_data)
            text = decode_text(archive.fileobj.read(metas[0].size), str(path))
    except tarfile.TarError as error:
        raise InputError(f"{path} is cut short, or is not a SigMF archive: {error}.") from error
    stored = range(datas[0].offset_data, datas[0].offset_data + datas[0].size)
    return _described(_parsed(text, path), path, path, stored, sample_rate_hz)


def _size_of(path: Path) -> int:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError(f"{path} is not an ordinary file. Record a pipe or a device to a file first.")
    return size


def _parsed(text: str, source: Path) -> dict[str, Any]:
    try:
        metadata = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is cut short, or is not SigMF's JSON: {error}.") from error
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise InputError(f'{source} is not SigMF metadata: it has no section "global".')
    for name in ("captures", "annotations"):
        entries = metadata.get(name) or []
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise InputError(f'In {source}, "{name}" must be a list of objects.')
    return metadata


def _described(
    metadata: dict[str, Any], source: Path, data_path: Path, stored: range, given_rate_hz: float | None
) -> Recording:
    """Return the recording that the metadata of `source` make of the bytes `stored` in `data_path`."""
    from sigmf.sigmffile import dtype_info

    overall, captures = metadata["global"], metadata.get("captures") or [{}]
    datatype = _datatype(overall, source)
    layout = dtype_info(datatype)
    header, *later_headers = (_whole(capture, "core:header_bytes", source) for capture in captures)
    if any(later_headers):
        raise InputError(f"{source} has headers in among its samples. Save the samples alone, as {DATA}.")
    size = max(len(stored) - header - _whole(overall, "core:trailing_bytes", source), 0)
    count, spare = divmod(size, layout["sample_size"])
    if spare:
        raise InputError(
            f"{data_path} is cut short, or is not {datatype}: its {size:,} bytes end in the middle of a sample of "
            f"{layout['sample_size']} bytes."
        )
    if not count:
        raise InputError(f"{data_path} holds no samples.")
    if (promised := _samples_named(metadata, source)) > count:
        raise InputError(f"{data_path} is cut short: it holds {count:,} samples, but its metadata name {promised:,}.")
    rate_hz, notes = _sample_rate(_number(overall, "core:sample_rate", source), given_rate_hz, source)
    if len(captures) > 1:
        notes.append(f"{source} has {len(captures)} captures. They are sent as one signal, with no gap or retuning.")
    recording = Recording(
        data_path, (source, data_path), datatype, layout["component_dtype"], stored.start + header, count, rate_hz
    )
    return replace(
        recording,
        frequency_hz=_number(captures[0], "core:frequency", source),
        sha512=str(overall.get("core:sha512") or ""),
        hashed=stored,
        notes=tuple(notes),
    )


def _datatype(overall: dict[str, Any], source: Path) -> str:
    if "core:datatype" not in overall:
        raise InputError(f'{source} does not say what its samples are. It needs a core:datatype, such as "cf32_le".')
    datatype = str(overall["core:datatype"]).strip().lower()
    if _DATATYPE.fullmatch(f"{datatype}_le") and not datatype.endswith("8"):
        datatype += "_le"  # the schema lets the byte order be left out
    if not _DATATYPE.fullmatch(datatype):
        raise InputError(f"{source}: {quoted(datatype)} is not a SigMF type, such as cf32_le, ci16_le or cu8.")
    if datatype.startswith("r"):
        raise InputError(f"{source} holds real samples ({datatype}). A pass needs complex ones, with I and Q.")
    if (channels := _whole(overall, "core:num_channels", source)) > 1:
        raise InputError(f"{source} holds {channels} channels. Save the one to be sent as a recording of its own.")
    return datatype


def _samples_named(metadata: dict[str, Any], source: Path) -> int:
    """Return how many samples the captures and annotations speak of."""
    entries = [*(metadata.get("captures") or ()), *(metadata.get("annotations") or ())]
    ends = (_whole(each, "core:sample_start", source) + _whole(each, "core:sample_count", source) for each in entries)
    return max(ends, default=0) - _whole(metadata["global"], "core:offset", source)


def _sample_rate(own_hz: float | None, given_hz: float | None, source: Path) -> tuple[float, list[str]]:
    if given_hz is None:
        if not own_hz:
            raise InputError(f"{source} does not say at what rate it was sampled. Give the sample rate (--rate).")
        return own_hz, []
    if not own_hz or own_hz == given_hz:
        return given_hz, []
    own, given = (format_quantity(rate_hz, "Hz") for rate_hz in (own_hz, given_hz))
    return given_hz, [f"{source} was sampled at {own}, but is sent at {given}, as asked."]


def _number(section: dict[str, Any], key: str, source: Path) -> float | None:
    value = section.get(key)
    if value is None:
        return None
    try:
        if isinstance(value, bool) or not math.isfinite(number := float(value)):
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"In {source}, {key} must be a number, not {quoted(value)}.") from None
    return number


def _whole(section: dict[str, Any], key: str, source: Path) -> int:
    number = _number(section, key, source) or 0
    if number < 0 or number % 1:
        raise InputError(f"In {source}, {key} must be a whole number from 0, not {number:g}.")
    return int(number)
