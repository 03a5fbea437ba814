"""Measured Doppler as a session holds and saves it."""

from collections.abc import Mapping
from dataclasses import dataclass

from sagin_model.base.errors import InputError
from sagin_model.scenario.parameter import Parameter

MEASURED_COLUMNS = {
    "time_s": Parameter("Time", "Seconds since 1970, in UTC.", "s", (-1e11, 1e12)),
    "frequency_hz": Parameter("Frequency", "The received frequency, or its shift.", "Hz", (-1e16, 1e16)),
}
_OFFSET_PER_PASS = Parameter("Offset per pass", "Fit one frequency offset for each pass.", kind="switch")


@dataclass(frozen=True)
class Measurement:
    """Measured frequency against POSIX time: the received frequency, or the Doppler shift alone.

    With `offset_per_pass`, each pass gets a frequency offset of its own when it is compared with the prediction.
    """

    name: str
    time_s: tuple[float, ...]
    frequency_hz: tuple[float, ...]
    offset_per_pass: bool = False


def measurement_document(measurement: Measurement) -> dict[str, object]:
    """Return what a session file holds under `measured_doppler`."""
    return vars(measurement)


def measurement_from_document(content: Mapping[str, object]) -> Measurement:
    time_s, frequency_hz = (_measured_column(key, content.get(key)) for key in MEASURED_COLUMNS)
    if len(time_s) != len(frequency_hz):
        raise InputError(f"measured_doppler has {len(time_s)} times but {len(frequency_hz)} frequencies.")
    return Measurement(
        str(content.get("name") or ""), time_s, frequency_hz, _offset_per_pass(content.get("offset_per_pass"))
    )


def _offset_per_pass(value: object) -> bool:
    try:
        return value is not None and bool(_OFFSET_PER_PASS.read(value))
    except InputError as error:
        raise InputError(f"measured_doppler.offset_per_pass: {error}") from None


def _measured_column(key: str, values: object) -> tuple[float, ...]:
    try:
        if not isinstance(values, list) or not values:
            raise InputError("it must be a list of numbers.")
        return tuple(map(MEASURED_COLUMNS[key].read, values))
    except InputError as error:
        raise InputError(f"measured_doppler.{key}: {error}") from None
