"""The channel and its estimate, drawn at random beside their laws. Amplitudes are relative to the RMS."""

from dataclasses import replace

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.ber.constellations import constellation_points
from sagin_model.ber.simulated import equalised_symbols
from sagin_model.fading import distributions as laws
from sagin_model.fading.channel import Channel
from sagin_model.fading.draws import draw_pairs
from sagin_model.fading.traces import fading_trace, jakes_spectrum, simulated_spectrum
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import residual_doppler_hz, waveform_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.operating import present_channel, present_point

PAIR_COUNT = 200_000
_MARGINAL_BINS, _JOINT_BINS = 60, 48
_TRACE_CYCLES, _TRACE_SAMPLES = 20, 1200
_SYMBOL_COUNT = 2000


class _Draws:
    """Amplitudes of the channel and of its estimate, with the laws that they should follow."""

    def __init__(self, scenario: Scenario, progress: Progress) -> None:
        self.channel, self.notes = present_channel(scenario, progress)
        if scenario.receiver.antennas > 1 or scenario.receiver.estimator == "linear":
            self.notes.append("The estimate here is that of one antenna, from the nearest pilot alone.")
        self.noise_power = 0.0
        if scenario.receiver.pilot_noise:
            self.noise_power = float(np.squeeze(present_point(scenario, progress)[0].pilot_noise_power))
        rng = np.random.default_rng(scenario.simulation.seed)
        pilot, data = draw_pairs(self.channel, PAIR_COUNT, rng)
        if self.noise_power:
            pilot = pilot + np.sqrt(self.noise_power / 2) * rng.standard_normal(2 * PAIR_COUNT).view(complex)
        self.amplitudes = {"channel": np.abs(data), "estimate": np.abs(pilot)}

    def edges(self, bins: int) -> FloatArray:
        low, high = np.quantile(np.concatenate([each[:20_000] for each in self.amplitudes.values()]), [1e-4, 1 - 1e-4])
        spare = 0.05 * (high - low)
        return np.linspace(0 if low < 0.25 * high else low - spare, high + spare, bins + 1)


@cached
def marginals(scenario: Scenario, in_decibels: bool, progress: Progress) -> Table:
    """Return PDF and CDF at the middle of each bin. Bins even in decibels reach far into the lower tail."""
    draws = _Draws(scenario, progress)
    edges = draws.edges(_MARGINAL_BINS)
    if in_decibels:
        edges = np.geomspace(edges[0] ** 2 / edges[-1] if edges[0] else 0.01, edges[-1], _MARGINAL_BINS + 1)
    middle = (edges[:-1] + edges[1:]) / 2
    columns = {"amplitude": middle, "amplitude_db": 20 * np.log10(middle)}
    for name, noise_power in (("channel", 0.0), ("estimate", draws.noise_power)):
        progress(0.5)
        ordered, law = np.sort(draws.amplitudes[name]), (middle, draws.channel, noise_power)
        columns |= {
            f"{name}_pdf_simulated": np.diff(np.searchsorted(ordered, edges)) / np.diff(edges) / PAIR_COUNT,
            f"{name}_pdf_exact": laws.shadowed_rician_pdf(*law),
            f"{name}_pdf_gamma": laws.gamma_pdf(*law),
            f"{name}_cdf_simulated": np.searchsorted(ordered, middle) / PAIR_COUNT,
            f"{name}_cdf_exact": laws.shadowed_rician_cdf(*law),
            f"{name}_cdf_gamma": laws.gamma_cdf(*law),
        }
    return Table(columns, draws.notes)


@cached
def joint(scenario: Scenario, progress: Progress) -> Table:
    """Return a square grid, the channel running fastest: each cell's mean density, and the CDF at its middle."""
    draws = _Draws(scenario, progress)
    edges = draws.edges(_JOINT_BINS)
    middle, area = (edges[:-1] + edges[1:]) / 2, (edges[1] - edges[0]) ** 2

    def shares(bounds: FloatArray) -> FloatArray:
        return np.histogram2d(draws.amplitudes["estimate"], draws.amplitudes["channel"], bounds)[0] / PAIR_COUNT

    progress(0.3)
    grids = {
        "channel_amplitude": np.tile(middle, _JOINT_BINS),
        "estimate_amplitude": middle.repeat(_JOINT_BINS),
        "pdf_simulated": shares(edges) / area,
        "pdf_gamma": laws.gamma_joint_cells(edges, draws.channel, draws.noise_power) / area,
        "cdf_simulated": shares(np.append(0, middle)).cumsum(0).cumsum(1),
        "cdf_gamma": laws.gamma_joint_cdf(middle, middle, draws.channel, draws.noise_power),
    }
    return Table({name: grid.ravel() for name, grid in grids.items()}, draws.notes)


@cached
def trace(scenario: Scenario, progress: Progress) -> Table:
    channel, doppler_hz = _moving_channel(scenario, progress)
    drawn = fading_trace(channel, doppler_hz, _TRACE_CYCLES / doppler_hz, _TRACE_SAMPLES, scenario.simulation.seed)
    return Table({"time_s": drawn.time_s, "power_db": 20 * np.log10(np.maximum(np.abs(drawn.gain), 1e-15))})


@cached
def spectrum(scenario: Scenario, progress: Progress) -> Table:
    _, doppler_hz = _moving_channel(scenario, progress)
    frequency_hz, density_per_hz = simulated_spectrum(doppler_hz, scenario.simulation.seed)
    jakes_per_hz = jakes_spectrum(frequency_hz, doppler_hz)
    return Table({"frequency_hz": frequency_hz, "simulated_per_hz": density_per_hz, "jakes_per_hz": jakes_per_hz})


@cached
def constellation(scenario: Scenario, progress: Progress) -> tuple[Table, Table]:
    """Return symbols after the equaliser, and the points that were sent."""
    point, _, notes = present_point(scenario, progress)
    notes[:0] = waveform_notes(scenario)
    received, in_error = equalised_symbols(point, _SYMBOL_COUNT, scenario.simulation.seed)
    sent = constellation_points(scenario.receiver.modulation)
    equalised = Table({"in_phase": received.real, "quadrature": received.imag, "in_error": in_error}, notes)
    return equalised, Table({"in_phase": sent.real, "quadrature": sent.imag})


def _moving_channel(scenario: Scenario, progress: Progress) -> tuple[Channel, float]:
    channel, doppler_hz = present_channel(scenario, progress)[0], residual_doppler_hz(scenario)
    if doppler_hz < 1e-9:
        raise InputError("With no residual Doppler the channel stands still. Raise fading.residual_doppler_hz.")
    return replace(channel, rho_jakes=1.0), doppler_hz
