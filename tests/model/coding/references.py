"""Frames drawn one by one from the definition of the receiver. They share no code with the model."""

import numpy as np
from scipy import special, stats


def draw_frames(link, count, rng):
    """Return the channel h and its estimate g, each as [antenna, frame], for a `receivers.Link`."""

    def circular(*shape):
        return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)

    pilots_s, weights = link.pilots()
    times_s, power = np.append(0, pilots_s), 1 / (1 + 10 ** (link.k_db / 10)) if link.fades else 0
    correlation = special.j0(2 * np.pi * link.doppler_hz * np.subtract.outer(times_s, times_s))
    values, vectors = np.linalg.eigh(correlation)
    scatter = np.tensordot(vectors * np.sqrt(values.clip(0) * power), circular(len(times_s), link.antennas, count), 1)
    at_pilot = at_data = np.ones(count)
    if link.fades:
        scale, new = (1 - power) / link.m, 1 - correlation[0, 1] ** 2
        at_pilot = at_data = np.sqrt(rng.gamma(link.m, scale, count))
        if new > 0 and not (link.slow or link.linear):
            spread = scale * new / 2
            at_data = np.sqrt(spread * rng.noncentral_chisquare(2 * link.m, (1 - new) * at_pilot**2 / spread))
    pilots = (scatter[1:] + at_pilot) * np.exp(2j * np.pi * link.offset_hz * pilots_s)[:, None, None]
    pilots += link.pilot_noise * 10 ** (-(link.snr_db + link.boost_db) / 20) * circular(*pilots.shape)
    return scatter[0] + at_data, np.tensordot(weights, pilots, 1)


def gain_and_error(channel, estimate):
    """Return G and E."""
    gain = (abs(estimate) ** 2).sum(axis=0)
    return gain, abs((estimate.conj() * (channel - estimate)).sum(axis=0)) ** 2 / gain


def simulated_information(symbols, snr, rng):
    """Return the bit-wise mutual information of symbols in the order of their bits, with one sample for each SNR."""
    sent = rng.integers(len(symbols), size=len(snr))
    received = symbols[sent] + (rng.standard_normal(len(snr)) + 1j * rng.standard_normal(len(snr))) / np.sqrt(2 * snr)
    metric = -snr[:, None] * abs(received[:, None] - symbols) ** 2
    likelihood, labels = np.exp(metric - metric.max(axis=1, keepdims=True)), np.arange(len(symbols))
    bits = range(len(symbols).bit_length() - 1)
    right = [(likelihood * ((labels ^ sent[:, None]) >> bit & 1 == 0)).sum(axis=1) for bit in bits]
    return sum(np.mean(1 + np.log2(each / likelihood.sum(axis=1))) for each in right)


def shadowed_power_cdf(power, k_db, m, antennas):
    """Return P(Σ|h|² < power): a non-central χ² law, averaged over the log of the line of sight's power."""
    scatter, law = 1 / (1 + 10 ** (k_db / 10)), stats.gamma(m, scale=1 / m)
    shares = np.geomspace(law.ppf(1e-9), law.isf(1e-9), 600)[:, None]
    weights = law.pdf(shares) * shares
    given = special.chndtr(2 * power / scatter, 2 * antennas, 2 * antennas * shares * (1 - scatter) / scatter)
    return (weights * given).sum(axis=0) / weights.sum()
