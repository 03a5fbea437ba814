"""What a column's label says about its content."""

import re
from collections.abc import Iterable

_TIME_WORDS = {
    *("t", "s", "sec", "secs", "seconds", "date", "utc", "epoch"),
    *("unix", "posix", "mjd", "jd", "elapsed", "zeit"),
}
_FREQUENCY_STEMS = ("freq", "fréq", "frec", "doppler", "shift", "offset")
_COMPUTED_STEMS = ("rate", "pred", "model", "calc", "theor", "expect", "sigma", "std", "resid", "rms", "uncert")
_TUNING_STEMS = ("tun", "nominal", "cent", "vfo", "dial")
_CARRIER_STEMS = ("carrier", "downlink", "beacon")
_MEASURED_STEMS = ("meas", "obs", "receiv", "rx")
_IDENTITY_WORDS = {"id", "name", "code", "number", "no", "cat", "ground", "rx"}


def label_words(label: str) -> list[str]:
    """Return "rxFrequency_MHz" as ["rx", "frequency", "mhz"]."""
    label = re.sub(r"(?i)([kmg]?hz)(?![a-z/])", lambda unit: f" {unit[0].lower()}", label)
    return re.findall(r"[^\W\d_]+(?:/s)?", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label).lower())


def unit_in(label: str, units: Iterable[str]) -> str | None:
    """Return the last of `units` that a label names, in any letter case."""
    spellings = {unit.lower(): unit for unit in units}
    return next((spellings[word] for word in reversed(label_words(label)) if word in spellings), None)


def names_time(label: str) -> bool:
    return any(word in _TIME_WORDS or "time" in word for word in label_words(label))


def names_frequency(label: str) -> bool:
    return unit_in(label, ("f", "hz", "khz", "mhz", "ghz")) is not None or _has_stem(label, _FREQUENCY_STEMS)


def names_time_and_frequency(labels: list[str]) -> bool:
    return any(map(names_time, labels)) and any(map(names_frequency, labels))


def names_computed(label: str) -> bool:
    """Whether it is a prediction, a rate or a statistic, and so never the measurement."""
    return _has_stem(label, _COMPUTED_STEMS) or any(word.endswith(("/s", "rate")) for word in label_words(label))


def names_error(label: str) -> bool:
    """A "frequency error" may be an uncertainty, or the shift from the frequency that a receiver is tuned to."""
    return _has_stem(label, ("err",))


def names_tuning(label: str) -> bool:
    return _has_stem(label, _TUNING_STEMS)


def names_carrier(label: str) -> bool:
    return _has_stem(label, (*_TUNING_STEMS, *_CARRIER_STEMS))


def names_measured(label: str) -> bool:
    return _has_stem(label, _MEASURED_STEMS)


def names_site(label: str) -> bool:
    return _is_identity_of(label, {"site", "station", "observer"})


def names_satellite(label: str) -> bool:
    return _is_identity_of(label, {"satellite", "sat", "norad"})


def _has_stem(label: str, stems: tuple[str, ...]) -> bool:
    return any(word.startswith(stems) for word in label_words(label))


def _is_identity_of(label: str, kinds: set[str]) -> bool:
    """Whether it is "station" or "station_id", and not "station_latitude"."""
    words = set(label_words(label)) - _IDENTITY_WORDS
    return bool(words) and words <= kinds
