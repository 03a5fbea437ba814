"""A file of complex samples, read a block at a time."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.radio.fractional_delay import Samples

_BLOCK = 2**18
_LARGEST_VALUE = 1e15  # far above any signal, and its square still fits in single precision


@dataclass(frozen=True)
class Recording:
    """`count` pairs of `component`, from `offset_bytes` in `data_path`.

    Attributes:
        files: all that it is made of, which no output may replace.
        sha512: the checksum that its metadata give for the bytes `hashed`, or "".
    """

    data_path: Path
    files: tuple[Path, ...]
    datatype: str
    component: np.dtype
    offset_bytes: int
    count: int
    sample_rate_hz: float
    frequency_hz: float | None = None
    sha512: str = ""
    hashed: range = range(0)
    notes: tuple[str, ...] = ()

    @property
    def duration_s(self) -> float:
        return self.count / self.sample_rate_hz

    def read(self, first: int, count: int) -> Samples:
        """Return samples that exist. Integers are scaled as the sigmf package does, to a full scale of 1."""
        size = 2 * self.component.itemsize
        stored = np.frombuffer(self._bytes(self.offset_bytes + first * size, count * size), self.component)
        with np.errstate(over="ignore", invalid="ignore"):  # `mean_power` refuses such values
            values = stored.astype(np.float32, copy=False)
        if self.component.kind != "f":
            values *= np.float32(2.0 ** (1 - 8 * self.component.itemsize))
            values -= self.component.kind == "u"
        return values.view(np.complex64)

    def check_sum(self, progress: Progress) -> None:
        if not self.sha512:
            return
        digest = hashlib.sha512()
        for piece in _pieces(self.hashed, 8 * _BLOCK, progress):
            digest.update(self._bytes(piece.start, len(piece)))
        if digest.hexdigest() != self.sha512.lower():
            raise InputError(
                f"{self.data_path} is cut short or has been changed: it does not match the checksum in its metadata. "
                "Copy it again or, if the change is meant, remove core:sha512 from the metadata."
            )

    def mean_power(self, count: int, progress: Progress) -> float:
        """Return the mean power of the first samples, all of which must be numbers."""
        energy = 0.0
        for piece in _pieces(range(count), _BLOCK, progress):
            samples = self.read(piece.start, len(piece))
            if (index := first_unusable(samples)) is not None:
                raise InputError(
                    f"Sample {piece.start + index:,} of {self.data_path} is {samples[index]:.3g}, which no signal is. "
                    f"The file is damaged, or its samples are not {self.datatype}."
                )
            energy += energy_of(samples)
        return energy / count

    def _bytes(self, offset: int, size: int) -> bytes:
        try:
            with self.data_path.open("rb") as stream:
                stream.seek(offset)
                raw = stream.read(size)
        except OSError as error:
            raise InputError(f"Cannot read {self.data_path}: {error.strerror}.") from error
        if len(raw) < size:
            raise InputError(f"{self.data_path} was cut short while it was being read.")
        return raw


def first_unusable(samples: Samples) -> int | None:
    """Return the index of the first sample that is not a number, or is too large to be a signal."""
    usable = np.abs(samples.view(np.float32)) < _LARGEST_VALUE
    return None if usable.all() else int(usable.argmin()) // 2


def energy_of(samples: Samples) -> float:
    return float(np.square(samples.view(np.float32)).sum())


def _pieces(whole: range, length: int, progress: Progress) -> Iterator[range]:
    for first in range(0, len(whole), length):
        progress(first / len(whole))
        yield whole[first : first + length]
