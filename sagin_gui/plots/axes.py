"""Axes with sensible units, and their ticks."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sagin_gui.plots.description import Axis, Math
from sagin_model.scenario.sweep_keys import EBN0_KEY, SWEPT_PARAMETERS
from sagin_model.text.clock import clock_text, utc_offset_s, zone_name

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_POWER_RANGES = {"Hz": (-6, 9), "Bd": (0, 9), "Hz/s": (-6, 6), "s": (-15, 0), "m": (0, 3), "bit/s": (0, 12)}
_POWER_RANGES["bit"] = (0, 12)
_CLOCK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_LOWEST_BER_DRAWN = 1e-12
SNR_LABEL = Math("$E_s/N_0$")


def si_axis(label: str, unit: str, *data: ArrayLike, log: bool = False) -> Axis:
    """Return an axis whose unit has the SI prefix that suits the data."""
    sizes = np.abs(np.concatenate([[], *map(np.ravel, data)]))
    largest = sizes[np.isfinite(sizes)].max(initial=0)
    if unit not in _POWER_RANGES or not largest or log:
        return Axis(label, "°" if unit == "deg" else unit, log=log)
    lowest, highest = _POWER_RANGES[unit]
    power = min(max(3 * math.floor(math.log10(largest / 2) / 3), lowest), highest)
    return Axis(label, _PREFIXES[power] + unit, 10.0**power)


def zero_axis(label: str, unit: str, *data: ArrayLike) -> Axis:
    """Return an `si_axis` that begins at 0, for an amount."""
    top = float(np.nanmax(np.concatenate([[0], *map(np.ravel, data)]))) or 1.0
    return replace(si_axis(label, unit, *data), limits=(-0.05 * top, 1.1 * top))


def parameter_axis(key: str, values: ArrayLike, log: bool = False) -> Axis:
    parameter = SWEPT_PARAMETERS[key]
    label = f"{parameter.label} ${parameter.symbol}$" if parameter.symbol else parameter.label
    if key in (
        EBN0_KEY,
        "link.snr_db",
        "link.g_over_t_db_k",
        "fading.k_db",
        "fading.m",
    ):  # the label is or ends in the symbol
        label = f"{parameter.label.rpartition(' ')[0]} ${parameter.symbol}$".strip()
    axis = si_axis(Math(label), parameter.unit, values, log=log)
    return replace(axis, limits=(float(np.min(values)), float(np.max(values))))


def ber_axis(*data: ArrayLike, target: float | None = None, rungs: tuple[int, ...] = (1, 2, 5)) -> Axis:
    """Return at least a decade around the data and the target. It ends on round `rungs`, so it seldom moves."""
    values = np.concatenate([[], *map(np.ravel, data), [target / 1.1, target * 1.2] if target else []])
    values = np.maximum(values[np.isfinite(values)], min(_LOWEST_BER_DRAWN, (target or 1) / 100))
    ladder = np.outer(10.0 ** np.arange(-19, 1), rungs).ravel()
    high = ladder[ladder > min(1.05 * values.max(initial=0), 0.9)].min()
    low = ladder[ladder <= min(values.min(initial=1) / 1.1, high / 9.99)].max()
    high = max(high, 10 ** (np.ceil(np.log10(low) - 1e-9) + 1))  # two powers of ten, so that the scale can be read
    return Axis("BER", log=True, limits=(float(low), float(high)))


def under_axis_notes(subject: str, ber: ArrayLike, axis: Axis) -> list[str]:
    """Say so if a BER is too low to be seen anywhere on its axis."""
    values = np.ravel(ber)[np.isfinite(np.ravel(ber))]
    hidden = axis.limits and values.size and values.max() < axis.limits[0]
    return [f"{subject} is under {axis.limits[0]:g}, and so lies below the axis."] if hidden and axis.limits else []


def time_axis(first_s: float, last_s: float, local: bool) -> Axis:
    label = f"Time from {clock_text(first_s, local, '%Y-%m-%d')}"
    limits = (first_s, max(last_s, first_s + 1e-3))
    return Axis(label, zone_name(first_s, local), limits=limits, clock="local" if local else "utc")


def clock_ticks(low_s: float, high_s: float, most: int, local: bool) -> list[tuple[float, str]]:
    """Return up to `most` round times of day between two POSIX times, with their labels."""
    wanted_s = (high_s - low_s) / max(most, 2)
    step_s = next((step for step in _CLOCK_STEPS_S if step >= wanted_s), 86_400 * math.ceil(wanted_s / 86_400))
    offset_s = utc_offset_s(low_s, local)
    first_s = math.ceil((low_s + offset_s) / step_s) * step_s - offset_s
    pattern = "%H:%M:%S" if step_s < 60 else "%H:%M" if step_s < 86_400 else "%m-%d"
    return [(tick, clock_text(tick, local, pattern)) for tick in np.arange(first_s, high_s + 1e-6, step_s).tolist()]
