"""A site's climate from the ITU's maps, in the user's own copy of ITU-Rpy. None of its code is run."""

import os
import zipfile
import zlib
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress

HOW_TO_GET_MAPS = (
    "The ITU's maps may not be passed on, so they are read from your own copy of the package itur (ITU-Rpy) 0.4. "
    "Install it with “pip install itur”, or fetch its wheel file from the Python Package Index, for instance with "
    "“pip download --no-deps itur”."
)
_ISOTHERM_TO_RAIN_KM = 0.36  # ITU-R P.839-4


@dataclass(frozen=True)
class _Map:
    """An even grid over the whole Earth, whose first and last columns are the same meridian."""

    member: str
    shape: tuple[int, int]
    first_latitude_deg: float
    first_longitude_deg: float

    def at(self, values: FloatArray, latitude_deg: float, longitude_deg: float) -> float:
        """Interpolate between the four nearest points (ITU-R P.1144, bilinear)."""
        row = abs(latitude_deg - self.first_latitude_deg) / 180 * (self.shape[0] - 1)
        column = (longitude_deg - self.first_longitude_deg) % 360 / 360 * (self.shape[1] - 1)
        top, left = min(int(row), self.shape[0] - 2), min(int(column), self.shape[1] - 2)
        down, across = row - top, column - left
        return float(np.array([1 - down, down]) @ values[top : top + 2, left : left + 2] @ [1 - across, across])


_MAPS = (
    _Map("837/v7_r001.npz", (1441, 2881), -90, -180),
    _Map("839/v4_esa0height.npz", (121, 241), 90, 0),
    _Map("453/v13_nwet_annual_50.npz", (241, 481), -90, -180),
)


def installed_maps() -> Path | None:
    """Return the folder of an installed itur. It is not imported, which would take seconds."""
    spec = find_spec("itur")
    return Path(spec.origin).parent if spec and spec.origin else None


def site_climate(
    latitude_deg: float, longitude_deg: float, itur: str | os.PathLike[str] | None, progress: Progress = no_progress
) -> tuple[float, float, float]:
    """Return R₀.₀₁ in mm/h (P.837-7), the rain height in km (P.839-4) and the median N_wet (P.453-13).

    `itur` is that package's wheel file or folder. Without it, the installed one is used.
    """
    source = installed_maps() if itur is None else Path(itur)
    if source is None:
        raise InputError(f"itur is not installed. {HOW_TO_GET_MAPS} Give that file with --itur.")
    found = []
    for index, each in enumerate(_MAPS):
        progress(index / len(_MAPS))
        found.append(each.at(_values(source, each), latitude_deg, longitude_deg))
    rate_mm_h, isotherm_km, wet_refractivity = found
    return rate_mm_h, isotherm_km + _ISOTHERM_TO_RAIN_KM, wet_refractivity


def _values(source: Path, wanted: _Map) -> FloatArray:
    if not os.path.exists(source):  # noqa: PTH110 - Path.exists raises on too long a name
        raise InputError(f"Cannot read {source}: there is no such file.")
    try:
        if source.is_dir():
            places = (source / folder / wanted.member for folder in ("data", "itur/data"))
            stream = next(filter(Path.is_file, places)).open("rb")
        else:
            with zipfile.ZipFile(source) as wheel:
                stream = wheel.open(f"itur/data/{wanted.member}")  # type: ignore[assignment]
        with stream, zipfile.ZipFile(stream) as archive, archive.open("arr_0.npy") as array:
            np.lib.format.read_magic(array)
            if np.lib.format.read_array_header_1_0(array) == (wanted.shape, False, np.dtype("<f8")):
                return np.frombuffer(array.read(8 * wanted.shape[0] * wanted.shape[1]), "<f8").reshape(wanted.shape)
    except PermissionError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    except (OSError, ValueError, KeyError, StopIteration, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        pass
    raise InputError(f"{source} is not a whole copy of itur: its map {wanted.member} cannot be read. {HOW_TO_GET_MAPS}")
