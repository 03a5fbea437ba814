"""The text files of gr-satellites, OpenAirInterface and OCUDU. `docs/radio.md` says how each was checked."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

from sagin_model.base.arrays import FloatArray
from sagin_model.files.tables import csv_pieces
from sagin_model.radio.sib19 import POSITION_STEP_M, VELOCITY_STEP_M_S, sib19_steps
from sagin_model.text.times import format_time


@dataclass(frozen=True)
class Epoch:
    """The satellite and the terminal at one POSIX time, Earth-fixed, and the service link between them."""

    time_s: float
    position_m: FloatArray
    velocity_m_s: FloatArray
    terminal_m: FloatArray
    delay_s: float
    doppler_hz: float
    carrier_hz: float

    @property
    def time_text(self) -> str:
        return format_time(datetime.fromtimestamp(self.time_s, UTC))


def timed_lines(time_s: FloatArray, values: FloatArray) -> Iterable[bytes]:
    """Yield the lines of gr-satellites' Doppler Correction or Time-dependent Delay: a Unix time and a value."""
    return (f"{moment_s:.6f} {float(value)!r}\n".encode() for moment_s, value in zip(time_s, values, strict=True))


def state_trace(time_s: FloatArray, position_m: FloatArray, velocity_m_s: FloatArray) -> Iterable[bytes]:
    """Yield the CSV of Earth-fixed states, whose time counts from its first row."""
    columns = {"time_s": (time_s - time_s[0]).round(6)}
    for name, vectors in (("pos", position_m), ("vel", velocity_m_s)):
        columns |= {f"{name}_{axis}": column.round(6) for axis, column in zip("xyz", vectors.T, strict=True)}
    return csv_pieces(columns)


def openairinterface_sib19(epoch: Epoch) -> bytes:
    """Return lines for the gNB's section servingCellConfigCommon, which takes SIB19's own integers."""
    position, velocity = sib19_steps(epoch.position_m, epoch.velocity_m_s)
    lines = [
        f"# For servingCellConfigCommon, in steps of {POSITION_STEP_M} m and {VELOCITY_STEP_M_S} m/s.",
        *(f"position{axis}-r17 = {steps};" for axis, steps in zip("XYZ", position, strict=True)),
        *(f"velocityV{axis}-r17 = {steps};" for axis, steps in zip("XYZ", velocity, strict=True)),
    ]
    return _with_heading(epoch, lines)


def ocudu_sib19(epoch: Epoch) -> bytes:
    """Return YAML for the gNB, which takes metres and metres a second."""
    sib19_steps(epoch.position_m, epoch.velocity_m_s)  # refuses what SIB19 cannot hold
    lines = [
        "# In m and m/s.",
        "cell_cfg:",
        "  ntn:",
        f'    epoch_timestamp: "{epoch.time_text[:-4]}"',
        "    ephemeris_info_ecef:",
        *(f"      pos_{axis}: {value:.3f}" for axis, value in zip("xyz", epoch.position_m, strict=True)),
        *(f"      vel_{axis}: {value:.4f}" for axis, value in zip("xyz", epoch.velocity_m_s, strict=True)),
    ]
    return _with_heading(epoch, lines)


def _with_heading(epoch: Epoch, lines: list[str]) -> bytes:
    heading = [
        f"# SIB19's ephemeris at {epoch.time_text}, Earth-fixed.",
        "# The terminal is then at x = {:.1f}, y = {:.1f}, z = {:.1f} m.".format(*epoch.terminal_m),
        f"# Its one-way delay is {1e3 * epoch.delay_s:.6f} ms, and its Doppler shift {epoch.doppler_hz:+.1f} Hz "
        f"at {epoch.carrier_hz / 1e6:.10g} MHz.",
        "# The common timing advance and Koffset depend on the gateway, and are not given here.",
    ]
    return "".join(f"{line}\n" for line in [*heading, *lines]).encode()
