"""A recording, or an array of samples, sent through the chosen pass."""

import math
import os
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.files.atomic import checked_targets, require_room, write_together
from sagin_model.files.radio.reader import open_recording
from sagin_model.files.radio.recording import Recording, energy_of, first_unusable
from sagin_model.files.radio.writer import Description, recording_files, recording_paths
from sagin_model.orbit.doppler import doppler_hz
from sagin_model.orbit.look import look
from sagin_model.radio.emulator import SAMPLE_RATE_RANGE_HZ, Emulator, zero_padded
from sagin_model.radio.fractional_delay import CLEAN_SHARE_OF_BAND, Reader, Samples
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.radio_channel import (
    Start,
    Stretch,
    first_part,
    orbit_notes,
    pass_channel,
    pass_words,
    require_rate_for_fading,
    stretch_of,
)
from sagin_model.text.quantities import format_quantity

_POWER_SLACK_DB = 0.2
_SHARES = 10  # of the progress: one for the checksum, one for the power, and the rest for the pass


@dataclass(frozen=True)
class Sending:
    """How a signal is sent. `normalise` scales the signal to a mean power of 1."""

    start: Start = None
    duration_s: float | None = None
    sample_rate_hz: float | None = None
    noise: bool = True
    normalise: bool = False


@dataclass(frozen=True)
class Written:
    """The files that were written, a sentence on what they hold, and the warnings that go with them."""

    paths: tuple[Path, ...]
    summary: str
    notes: tuple[str, ...]


def emulate_recording(
    scenario: Scenario,
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    sending: Sending,
    progress: Progress = no_progress,
    other_inputs: Iterable[str | os.PathLike[str]] = (),
) -> Written:
    """Write what a receiver would record of `source`. It never replaces that, or any of the `other_inputs`."""
    recording, paths = open_recording(source, sending.sample_rate_hz), recording_paths(target)
    rate_hz, inputs = recording.sample_rate_hz, [*recording.files, *other_inputs]
    checked_targets(paths, inputs)  # before any long work
    stretch, count = _stretch_for(scenario, sending, recording.count, rate_hz, progress)
    require_room(paths[0], count * np.dtype(np.complex64).itemsize)
    emulator, notes = _emulator(scenario, sending, stretch, rate_hz, lambda _: progress(0))
    recording.check_sum(share_of(progress, 0, _SHARES))
    power = recording.mean_power(count, share_of(progress, 1, _SHARES))
    read, power_notes = _levelled(zero_padded(recording.read, count), power, sending)
    blocks = emulator.stream(read, count, lambda done: progress((2 + (_SHARES - 2) * done) / _SHARES))
    summary = _summary(emulator, stretch, count)
    text = f"{Path(source).name} after an emulated pass. {pass_words(scenario, no_progress)} {summary}"
    with closing(blocks):
        about = Description(text, rate_hz, stretch.start_s, scenario.link.carrier_hz)
        write_together(recording_files(paths, blocks, about), inputs)
    notes = [*power_notes, *recording.notes, *_carrier_notes(scenario, recording), *notes]
    return Written(tuple(paths), summary, tuple(dict.fromkeys(notes)))


def emulate_samples(scenario: Scenario, samples: ArrayLike, sending: Sending) -> tuple[Samples, list[str]]:
    """Return what a receiver would record of samples in memory, and notes."""
    sent, rate_hz = _checked_samples(samples), sending.sample_rate_hz or 0.0
    stretch, count = _stretch_for(scenario, sending, len(sent), rate_hz, no_progress)
    emulator, notes = _emulator(scenario, sending, stretch, rate_hz, no_progress)
    whole = zero_padded(lambda first, length: sent[first : first + length], count)
    read, power_notes = _levelled(whole, energy_of(sent[:count]) / count, sending)
    received = np.concatenate(list(emulator.stream(read, count, no_progress)))
    return received, list(dict.fromkeys([*power_notes, *notes]))


def files_at_stake(source: str | os.PathLike[str], target: str | os.PathLike[str], sending: Sending) -> list[Path]:
    """Return the files that `emulate_recording` would replace, or refuse as it would."""
    paths = recording_paths(target)
    checked_targets(paths, open_recording(source, sending.sample_rate_hz).files)
    return [path for path in paths if path.exists()]


def recording_words(source: str | os.PathLike[str], sample_rate_hz: float | None) -> str:
    """Say what a recording holds, without reading its samples."""
    recording = open_recording(source, sample_rate_hz)
    _require_rate(recording.sample_rate_hz)
    return (
        f"{recording.count:,} samples of {recording.datatype} at {format_quantity(recording.sample_rate_hz, 'Hz')}, "
        f"which last {format_quantity(recording.duration_s, 's', digits=4)}."
    )


def _checked_samples(samples: ArrayLike) -> Samples:
    try:
        with np.errstate(over="ignore"):
            sent = np.asarray(samples, np.complex64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"The samples must be complex numbers: {error}.") from error
    if sent.ndim != 1 or not sent.size:
        raise InputError(f"The samples must be one row of at least one number, not an array of shape {sent.shape}.")
    if (index := first_unusable(sent)) is not None:
        raise InputError(f"Sample {index:,} is {sent[index]:.3g}, which no signal is.")
    return sent


def _require_rate(rate_hz: float) -> None:
    if not SAMPLE_RATE_RANGE_HZ[0] <= rate_hz <= SAMPLE_RATE_RANGE_HZ[1]:
        lowest, highest, given = (format_quantity(each, "Hz") for each in (*SAMPLE_RATE_RANGE_HZ, rate_hz))
        raise InputError(f"The sample rate must be from {lowest} to {highest}, not {given}.")


def _stretch_for(
    scenario: Scenario, sending: Sending, count: int, rate_hz: float, progress: Progress
) -> tuple[Stretch, int]:
    """Return the stretch that the signal takes, and how many of its samples are sent."""
    _require_rate(rate_hz)
    require_rate_for_fading(scenario, rate_hz, "sample rate")
    room = stretch_of(scenario, sending.start, sending.duration_s, lambda _: progress(0))
    if sending.duration_s is not None:
        count = min(count, max(1, math.floor(room.duration_s * rate_hz + 1e-6)))
    return first_part(room, count / rate_hz, "The recording"), count


def _emulator(
    scenario: Scenario, sending: Sending, stretch: Stretch, rate_hz: float, progress: Progress
) -> tuple[Emulator, list[str]]:
    channel, notes = pass_channel(scenario, progress)
    emulator = Emulator(channel, stretch.after_rise_s, rate_hz, scenario.simulation.seed if sending.noise else None)
    own = [*_band_notes(emulator, stretch), *_tail_notes(emulator, stretch), *_left_out_notes(scenario)]
    return emulator, [*own, *notes, *orbit_notes(scenario, stretch)]


def _levelled(read: Reader, power: float, sending: Sending) -> tuple[Reader, list[str]]:
    if not power:
        if sending.normalise:
            raise InputError("The recording is silent, so it cannot be scaled to a power of 1.")
        return read, ["The recording is silent: every sample is 0."]
    if sending.normalise:
        scale = np.float32(power**-0.5)
        return lambda first, count: read(first, count) * scale, []
    power_db = 10 * math.log10(power)
    if not sending.noise or abs(power_db) <= _POWER_SLACK_DB:
        return read, []
    return read, [
        f"The recording's mean power is {power:.3g}, not 1, so its mean C/N₀ is {abs(power_db):.1f} dB "
        f"{'above' if power_db > 0 else 'below'} the pass's. Unless that is meant, scale it to 1 (--normalise)."
    ]


def _band_notes(emulator: Emulator, stretch: Stretch) -> list[str]:
    time_s = stretch.start_s + np.linspace(0, stretch.duration_s, 201)
    seen = look(stretch.geometry.orbit, stretch.geometry.terminal, np.minimum(time_s, stretch.whole.set_s))
    shift_hz = float(np.abs(doppler_hz(seen.range_rate_m_s, emulator.channel.carrier_hz)).max())
    room_hz = emulator.sample_rate_hz / 2 - shift_hz - emulator.channel.residual_doppler_hz
    if room_hz >= CLEAN_SHARE_OF_BAND * emulator.sample_rate_hz / 2:
        return []
    part = (
        f"Any signal over {format_quantity(room_hz, 'Hz', digits=3)} from the centre" if room_hz > 0 else "The signal"
    )
    return [
        f"The Doppler shift reaches {format_quantity(shift_hz, 'Hz', digits=3)}. {part} is moved past the edge of the "
        "band, and comes back in at the other edge. A higher sample rate avoids that."
    ]


def _tail_notes(emulator: Emulator, stretch: Stretch) -> list[str]:
    added_s = float(emulator.added_delay_s(np.array([stretch.after_rise_s + stretch.duration_s]))[0])
    if (lost := round(added_s * emulator.sample_rate_hz)) < 1:
        return []
    return [
        f"The delay grows by {format_quantity(added_s, 's', digits=3)}, so the output ends before the last "
        f"{f'{lost:,} samples arrive' if lost > 1 else 'sample arrives'}. End the recording with silence to keep all."
    ]


def _left_out_notes(scenario: Scenario) -> list[str]:
    """Name the settings that the timeline counts and the samples do not have."""
    link, receiver, from_budget = scenario.link, scenario.receiver, scenario.link.snr_db is None
    counted = {
        "link.c_over_i_db": from_budget and link.c_over_i_db is not None,
        "link.implementation_loss_db": from_budget and link.implementation_loss_db,
        "atmosphere.tec_tecu": scenario.atmosphere.tec_tecu,
        "receiver.carrier_offset_hz": receiver.carrier_offset_hz,
        "receiver.prediction_lag_s": receiver.doppler_tracking != "none" and receiver.prediction_lag_s,
        "receiver.sync_error_s": receiver.sync_error_s,
    }
    keys = [key for key, counts in counted.items() if counts]
    return [f"The timeline counts these, but the samples leave them out: {', '.join(keys)}."] * bool(keys)


def _carrier_notes(scenario: Scenario, recording: Recording) -> list[str]:
    own_hz, carrier_hz = recording.frequency_hz, scenario.link.carrier_hz
    if not own_hz or math.isclose(own_hz, carrier_hz):
        return []
    own, carrier = (format_quantity(each, "Hz") for each in (own_hz, carrier_hz))
    return [f"The recording was made at {own}, but is sent at {carrier}. Set link.carrier_hz to change that."]


def _summary(emulator: Emulator, stretch: Stretch, count: int) -> str:
    cn0_db_hz = emulator.channel.cn0_at(stretch.after_rise_s + np.linspace(0, stretch.duration_s, 1001))
    levels = " to ".join(dict.fromkeys(f"{level:.1f}" for level in (cn0_db_hz.min(), cn0_db_hz.max())))
    noise = "no noise" if emulator.noise_seed is None else f"a C/N₀ of {levels} dB·Hz for a power of 1"
    return (
        f"{count:,} samples at {format_quantity(emulator.sample_rate_hz, 'Hz')}, from "
        f"{stretch.start_words}, with the whole Doppler shift, "
        f"{'fading' if emulator.channel.fading else 'no fading'} and {noise}."
    )
