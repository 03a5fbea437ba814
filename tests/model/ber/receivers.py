"""Slow, plain ways to the BER of any receiver, written from its definition. They share no code with the models."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.timing import Timing
from sagin_model.fading.channel import STEADY_CHANNEL, Channel
from tests.model.ber.references import LEVELS, axes, ber_from_regions, kibble_pairs


@dataclass(frozen=True)
class Link:
    """`share` is the symbol's place between two pilots, for the linear estimator."""

    snr_db: float = 20.0
    modulation: str = "16qam"
    k_db: float = 12.0
    m: float = 8.0
    fades: bool = True
    slow: bool = False
    doppler_hz: float = 100.0
    delay_s: float = 2e-4
    sync_s: float = 0.0
    offset_hz: float = 0.0
    linear: bool = False
    share: float = 0.5
    antennas: int = 1
    pilot_noise: bool = False
    boost_db: float = 0.0

    def pilots(self):
        """Return their times and their weights."""
        if not self.linear:
            return np.array([-self.delay_s - self.sync_s]), np.ones(1)
        return 2 * self.delay_s * (np.arange(2) - self.share) - self.sync_s, np.array([1 - self.share, self.share])

    def timing(self):
        return Timing(self.doppler_hz * self.fades, self.delay_s, self.sync_s, self.offset_hz, self.linear)

    def point(self):
        """Return the program's own description of this link."""
        channel = Channel(self.k_db, self.m, slow_shadowing=self.slow) if self.fades else STEADY_CHANNEL
        link = OperatingPoint(channel, self.snr_db, self.modulation, self.pilot_noise, self.boost_db, self.antennas)
        return self.timing().applied_to(link, self.share)


def proakis_ber(link, step=0.15):
    """Return the BER from numerical eigenvalues and generalised Marcum functions, on a grid of (Z₁, Z₂)."""
    (times_s, weights), count = link.pilots(), link.antennas
    scatter, noise = 1 / (1 + 10 ** (link.k_db / 10)) if link.fades else 0, 10 ** (-link.snr_db / 10)
    taps = weights * np.exp(2j * np.pi * link.offset_hz * times_s)
    pilot_noise = link.pilot_noise * noise / 10 ** (link.boost_db / 10) * weights @ weights

    def rho(lag_s):
        return special.j0(2 * np.pi * link.doppler_hz * lag_s)

    z1 = z2 = weight = np.ones(1)
    if link.fades:
        *powers, weight = kibble_pairs(link.m, 1 if link.slow or link.linear else rho(times_s[0]) ** 2, step)
        z1, z2 = np.sqrt(np.broadcast_arrays(*powers) * np.array((1 - scatter) / link.m))
    variance = scatter * (taps @ rho(np.subtract.outer(times_s, times_s)) @ taps.conj()).real + pilot_noise

    def symbol_below(symbol, threshold):
        if not variance:
            return stats.norm.cdf(threshold, (symbol / taps.sum()).real, np.sqrt(noise / 2 / count) / abs(taps.sum()))
        cross = scatter * symbol * (taps.conj() @ rho(times_s))
        root = np.linalg.cholesky([[abs(symbol) ** 2 * scatter + noise, cross], [np.conj(cross), variance]])
        values, vectors = np.linalg.eigh(root.conj().T @ np.array([[0, 0.5], [0.5, -threshold]]) @ root)
        means = np.tensordot(vectors.conj().T @ np.linalg.inv(root), [symbol * z2, taps.sum() * z1], 1)
        share = -values[0] / (values[1] - values[0])
        a2, b2 = 2 * count * share * abs(means[0]) ** 2, 2 * count * (1 - share) * abs(means[1]) ** 2
        # B-21 regrouped into positive terms: a binomial mixture of Marcum functions of the orders 1 to L.
        chances = stats.binom.pmf(np.arange(2 * count), 2 * count - 1, share)
        lower = sum(chances[count - order] * special.chndtr(a2, 2 * order, b2) for order in range(1, count + 1))
        at_least = special.chndtr(a2, 2, b2)
        for order in range(count):
            with np.errstate(all="ignore"):
                log_mass = np.log(special.ive(order, np.sqrt(a2 * b2))) + order / 2 * np.log(b2 / a2)
                at_least = at_least + np.nan_to_num(np.exp(log_mass - (np.sqrt(a2) - np.sqrt(b2)) ** 2 / 2))
            lower = lower + chances[count + order] * at_least
        return np.sum(weight * lower)

    others = axes(link.modulation)[1]
    others = others if link.offset_hz else np.unique(abs(others))
    return ber_from_regions(
        link.modulation, lambda level, edge: np.mean([symbol_below(level + 1j * other, edge) for other in others])
    )


def random_links(seed, count, corners=True):
    """Yield links that each use some of the four features. Every other one has its numbers at their corners."""
    rng = np.random.default_rng(seed)
    for index in range(count):
        if corners and index % 2:
            ends = [-20, 10, 50], [-40, 60], [0.5, 1000], [0, 1913, 3049], [0, 1250, 2500, -1e6], [1, 2, 16]
            snr_db, k_db, m, doppler_hz, offset_hz, antennas = (rng.choice(values).item() for values in ends)
        else:
            snr_db, k_db, m = rng.uniform(-5, 30), rng.uniform(-25, 25), 0.5 * 60 ** rng.random()
            doppler_hz, offset_hz = 10 ** rng.uniform(1, 3.3), rng.choice([0, 1, -1]) * 10 ** rng.uniform(1, 3.4)
            antennas = int(rng.choice([1, 1, 2, 3, 5, 9, 16]))
        fades, slow, linear, noisy = (rng.random(4) < [0.85, 0.3, 0.35, 0.4]).tolist()
        timing = (float(doppler_hz), 2e-4, rng.choice([0, 5e-5]), float(offset_hz), linear, rng.choice([0.5, 0.1, 0.8]))
        modulation = str(rng.choice(list(LEVELS), p=[0.25, 0.3, 0.3, 0.1, 0.05]))
        yield Link(
            float(snr_db), modulation, float(k_db), float(m), fades, slow, *timing, antennas, noisy, rng.uniform(-5, 10)
        )
