"""The channel of the chosen pass alone, in the files that emulators, radios and 5G stacks read."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError
from sagin_model.base.table import utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.atomic import Content, make_folder, write_together
from sagin_model.files.radio import stacks
from sagin_model.files.radio.reader import DATA, META
from sagin_model.files.radio.writer import Description, recording_files
from sagin_model.files.tables import csv_pieces
from sagin_model.orbit.doppler import doppler_hz
from sagin_model.orbit.frames import to_earth_fixed
from sagin_model.orbit.look import look
from sagin_model.radio.pass_channel import PassChannel
from sagin_model.radio.sib19 import earth_fixed_state
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import residual_doppler_hz
from sagin_model.studies.emulation import Written
from sagin_model.studies.radio_channel import (
    Start,
    Stretch,
    orbit_notes,
    pass_channel,
    pass_words,
    require_rate_for_fading,
    stretch_of,
)
from sagin_model.text.quantities import format_quantity

ROW_LIMIT = 20_000_000
_USUAL_ROW_LIMIT = 1_000_000
_ROWS_AT_ONCE = 4000
_LOWEST_USUAL_RATE_HZ = 10
_ROWS_PER_FADING_CYCLE = 10
_RATE_RANGE_HZ = (1e-4, 1e9)
_TRACK_STEPS_S = (0.1, 1.0, 10.0, 100.0, 1000.0)
_MOST_TRACK_STEPS = 100_000


class _Export:
    """What the formats share. The tables have `rate_hz` rows a second; the tracks of the orbit have a coarser step."""

    def __init__(self, scenario: Scenario, stretch: Stretch, choice: "ChannelChoice", progress: Progress) -> None:
        self.scenario, self.stretch, self._choice, self._progress = scenario, stretch, choice, progress
        self.notes: list[str] = []
        self._work_planned = self._work_done = 0

    @cached_property
    def channel(self) -> PassChannel:
        channel, notes = pass_channel(self.scenario, lambda _: self._progress(0))
        self.notes += notes
        return channel

    @cached_property
    def rate_hz(self) -> float:
        rate_hz = self._choice.rate_hz
        if rate_hz is None:
            return max(_LOWEST_USUAL_RATE_HZ, math.ceil(_ROWS_PER_FADING_CYCLE * residual_doppler_hz(self.scenario)))
        if not _RATE_RANGE_HZ[0] <= rate_hz <= _RATE_RANGE_HZ[1]:
            raise InputError("The rate must be from {:g} to {:g} Hz, not {:g}.".format(*_RATE_RANGE_HZ, rate_hz))
        require_rate_for_fading(self.scenario, rate_hz, "rate")
        return rate_hz

    @cached_property
    def rows(self) -> int:
        rows, rate = math.floor(self.stretch.duration_s * self.rate_hz + 1e-6) + 1, format_quantity(self.rate_hz, "Hz")
        if self._choice.duration_s is None and rows > _USUAL_ROW_LIMIT:
            self.notes.append(
                f"At {rate} the CSV and SigMF files stop after {_USUAL_ROW_LIMIT:,} rows, which is the first "
                f"{_USUAL_ROW_LIMIT / self.rate_hz:,.4g} s of {self.stretch.duration_s:,.0f} s. Give a duration "
                "(--duration) for more."
            )
            return _USUAL_ROW_LIMIT
        if rows > ROW_LIMIT:
            raise InputError(
                f"{self.stretch.duration_s:g} s at {rate} are {rows:,} rows, and a channel has at most {ROW_LIMIT:,}. "
                "Shorten the duration or lower the rate."
            )
        return rows

    def row_times(self, effort: int) -> Iterator[FloatArray]:
        """Return the rows' times after the rise, a piece at a time. `effort` is a row's weight in the progress."""
        self._work_planned += effort * self.rows

        def pieces() -> Iterator[FloatArray]:
            for first in range(0, self.rows, _ROWS_AT_ONCE):
                self._progress(self._work_done / self._work_planned)
                index = np.arange(first, min(first + _ROWS_AT_ONCE, self.rows))
                self._work_done += effort * len(index)
                yield self.stretch.after_rise_s + index / self.rate_hz

        return pieces()

    @cached_property
    def track_times_s(self) -> FloatArray:
        """POSIX times that reach the end of the stretch."""
        duration_s = self.stretch.duration_s
        step_s = next(step for step in _TRACK_STEPS_S if duration_s / step <= _MOST_TRACK_STEPS)
        before_end_s = step_s * np.arange(max(1, math.ceil((duration_s - 1e-3) / step_s)))
        return self.stretch.start_s + np.append(before_end_s, max(round(duration_s, 6), 1e-3))

    def delay_and_doppler(self, time_s: FloatArray) -> tuple[FloatArray, FloatArray]:
        seen = look(self.stretch.geometry.orbit, self.stretch.geometry.terminal, time_s)
        return seen.range_m / SPEED_OF_LIGHT_M_S, doppler_hz(seen.range_rate_m_s, self.scenario.link.carrier_hz)

    def doppler_at(self, elapsed_s: FloatArray) -> FloatArray:
        return self.delay_and_doppler(self.stretch.whole.rise_s + elapsed_s)[1]


def _csv(export: _Export) -> dict[str, Content]:
    times, channel = export.row_times(effort=10), export.channel

    def lines() -> Iterator[bytes]:
        for index, elapsed_s in enumerate(times):
            gain = channel.gain_at(elapsed_s)
            columns = {
                "time_utc": utc_column(export.stretch.whole.rise_s + elapsed_s),
                "time_s": (index * _ROWS_AT_ONCE + np.arange(len(elapsed_s))) / export.rate_hz,
                "delay_s": channel.delay.at(elapsed_s),
                "doppler_hz": export.doppler_at(elapsed_s),
                "cn0_db_hz": channel.cn0_at(elapsed_s),
                "gain_real": gain.real,
                "gain_imag": gain.imag,
            }
            yield from islice(csv_pieces(columns), bool(index), None)  # the header comes once

    return {"channel.csv": lines()}


def _sigmf(export: _Export) -> dict[str, Content]:
    rate_hz, channel = export.rate_hz, export.channel
    files: dict[Path, Content] = {}
    gain_words = f"The complex gain, without the carrier's turn; a gain of 1 has {channel.peak_cn0_db_hz:.3f} dB-Hz"
    for name, meaning, datatype, curve in (
        ("gain", gain_words, "cf32_le", channel.gain_at),
        ("delay", "The one-way delay in seconds", "rf64_le", channel.delay.at),
        ("doppler", "The Doppler shift in hertz", "rf64_le", export.doppler_at),
    ):
        text = f"{meaning}. {pass_words(export.scenario, no_progress)}"
        about = Description(text, rate_hz, export.stretch.start_s, channel.carrier_hz, datatype)
        paths = [Path(f"channel-{name}{ending}") for ending in (DATA, META)]
        files |= recording_files(paths, map(curve, export.row_times(effort=1)), about)
    return {path.name: content for path, content in files.items()}


def _gr_satellites(export: _Export) -> dict[str, Content]:
    time_s = export.track_times_s
    delay_s, shift_hz = export.delay_and_doppler(time_s)
    return {
        "gr-satellites-doppler.txt": stacks.timed_lines(time_s, shift_hz),
        "gr-satellites-delay.txt": stacks.timed_lines(time_s, delay_s),
    }


def _states(export: _Export) -> dict[str, Content]:
    time_s = export.track_times_s
    if export.scenario.terminal.speed_m_s:
        export.notes.append("The states for 5G stacks are the satellite's alone. They leave out the terminal's motion.")
    state = earth_fixed_state(export.stretch.geometry.orbit.state(time_s), time_s)
    return {"ntn-states.csv": stacks.state_trace(time_s, *state)}


def _sib19(export: _Export) -> dict[str, Content]:
    time_s = np.round(
        [export.stretch.start_s], 3
    )  # OCUDU's epoch is in milliseconds, and in one the satellite flies 7 m
    geometry, carrier_hz = export.stretch.geometry, export.scenario.link.carrier_hz
    (position_m,), (velocity_m_s,) = earth_fixed_state(geometry.orbit.state(time_s), time_s)
    (terminal_m,) = to_earth_fixed(geometry.terminal.state(time_s).position_m, time_s)
    (delay_s,), (shift_hz,) = export.delay_and_doppler(time_s)
    epoch = stacks.Epoch(time_s[0], position_m, velocity_m_s, terminal_m, delay_s, shift_hz, carrier_hz)
    return {
        "sib19-openairinterface.conf": stacks.openairinterface_sib19(epoch),
        "sib19-ocudu.yml": stacks.ocudu_sib19(epoch),
    }


@dataclass(frozen=True)
class ChannelFormat:
    """`pattern` matches the names of the files that `files` makes."""

    title: str
    pattern: str
    files: Callable[[_Export], dict[str, Content]]


CHANNEL_FORMATS = {
    "csv": ChannelFormat("Delay, Doppler and complex gain as CSV", "channel.csv", _csv),
    "sigmf": ChannelFormat("The same as three SigMF recordings", "channel-*.sigmf-*", _sigmf),
    "gr-satellites": ChannelFormat("Doppler and delay files for gr-satellites", "gr-satellites-*.txt", _gr_satellites),
    "ntn": ChannelFormat("Earth-fixed states for 5G NTN stacks", "ntn-states.csv", _states),
    "sib19": ChannelFormat("SIB19 at the start, for OpenAirInterface and OCUDU", "sib19-*", _sib19),
}


@dataclass(frozen=True)
class ChannelChoice:
    """What to export. `rate_hz` is that of the CSV and SigMF files."""

    formats: tuple[str, ...] = tuple(CHANNEL_FORMATS)
    start: Start = None
    duration_s: float | None = None
    rate_hz: float | None = None


def channel_formats(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """Return the formats of a list, or of a text with commas; or else all."""
    listed = CHANNEL_FORMATS if names is None else names.split(",") if isinstance(names, str) else names
    return tuple(dict.fromkeys(str(name).strip(" .").lower() for name in listed))


def export_channel(
    scenario: Scenario,
    folder: str | os.PathLike[str],
    choice: ChannelChoice,
    progress: Progress = no_progress,
    inputs: Iterable[str | os.PathLike[str]] = (),
) -> Written:
    """Write the chosen files into a folder, all or none. They never replace one of the `inputs`."""
    unknown = [name for name in choice.formats if name not in CHANNEL_FORMATS]
    if unknown or not choice.formats:
        fault = f"The format {unknown[0]!r} is unknown" if unknown else "No format is chosen"
        raise InputError(f"{fault}; choose from {', '.join(CHANNEL_FORMATS)}.")
    stretch = stretch_of(scenario, choice.start, choice.duration_s, lambda _: progress(0))
    export = _Export(scenario, stretch, choice, progress)
    contents = {name: content for key in choice.formats for name, content in CHANNEL_FORMATS[key].files(export).items()}
    place = make_folder(folder)
    write_together({place / name: content for name, content in contents.items()}, inputs)
    summary = (
        f"{len(contents)} file{'s' * (len(contents) > 1)} for {stretch.duration_s:,.6g} s of the pass, from "
        f"{stretch.start_words}."
    )
    notes = dict.fromkeys([*export.notes, *orbit_notes(scenario, stretch)])
    return Written(tuple(place / name for name in contents), summary, tuple(notes))
