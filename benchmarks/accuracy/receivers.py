"""The BER with an offset, interpolation, several antennas or no fading, against textbooks and simulation."""

import itertools
from dataclasses import replace

import numpy as np
from scipy import integrate, special, stats

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.simulated import simulate_ber
from tests.model.ber.receivers import Link, proakis_ber, random_links
from tests.model.ber.references import axes, ber_from_regions

_TOLERANCE = 2e-5


def _error(link: Link, outside: float) -> float:
    return exact_ber(link.point())[0] / outside - 1


def rayleigh_diversity_row() -> Row:
    """Proakis' sum for BPSK on L branches, whose μ takes in an old and noisy pilot (his appendix C)."""
    errors = []
    for count, snr_db, doppler_hz, noisy in itertools.product((2, 3, 8, 16), (-10, 5, 20, 50), (0, 700), (False, True)):
        noise, order = 10 ** (-snr_db / 10), np.arange(count)
        mu = special.j0(2 * np.pi * doppler_hz * 2e-4) / np.sqrt((1 + noise) * (1 + noise * noisy))
        outside = ((1 - mu) / 2) ** count * np.sum(special.comb(count - 1 + order, order) * ((1 + mu) / 2) ** order)
        link = Link(snr_db, "bpsk", k_db=-200, doppler_hz=doppler_hz, antennas=count, pilot_noise=noisy)
        errors.append(_error(link, outside))
    return difference_row(f"Diversity in Rayleigh fading, {len(errors)} points", errors, _TOLERANCE, "relative")


def shadowed_diversity_row() -> Row:
    """Craig's integral over the moment generating function of the combined power, with a perfect estimate."""
    errors = []
    for count, snr_db, k_db, m in itertools.product((2, 5, 16), (0, 15, 40), (-10, 12, 40), (0.5, 8, 300)):
        scatter = 1 / (1 + 10 ** (k_db / 10))

        def generating(angle, snr=10 ** (snr_db / 10), scatter=scatter, count=count, m=m):
            s = snr / np.sin(angle) ** 2
            return (1 + s * scatter) ** -count * (1 + count * s * (1 - scatter) / (m * (1 + s * scatter))) ** -m

        outside = integrate.quad(generating, 0, np.pi / 2, epsabs=0, epsrel=1e-9)[0] / np.pi
        if outside > 1e-250:
            errors.append(_error(Link(snr_db, "bpsk", k_db, m, delay_s=0, antennas=count), outside))
    return difference_row(f"Diversity in shadowed fading, {len(errors)} points", errors, _TOLERANCE, "relative")


def phase_error_row() -> Row:
    """Each symbol is turned by a fixed angle, and lands in Gaussian noise."""
    errors = []
    for modulation, snr_db, turn in itertools.product(("bpsk", "qpsk", "16qam", "256qam"), (0, 10, 20), (0.05, 0.4, 2)):
        others, deviation = axes(modulation)[1], np.sqrt(10 ** (-snr_db / 10) / 2)

        def below(level, threshold, others=others, deviation=deviation, turn=turn):
            return stats.norm.cdf(threshold, level * np.cos(turn) - others * np.sin(turn), deviation).mean()

        link = Link(snr_db, modulation, fades=False, offset_hz=turn / (2 * np.pi * 2e-4))
        nearly_steady = replace(link, fades=True, k_db=150, m=1e11, slow=True)  # the general formulas, in that limit
        errors += [_error(each, ber_from_regions(modulation, below)) for each in (link, nearly_steady)]
    return difference_row(f"QAM with a fixed phase error, {len(errors)} points", errors, _TOLERANCE, "relative")


def random_links_row(count: int = 200) -> Row:
    """The grid leaves out the deepest fades, so it cannot judge a BER under 1e-12."""
    links = [link for link in random_links(1, count, corners=False) if link.modulation != "256qam"]
    pairs = [(link, proakis_ber(link)) for link in links]
    errors = [_error(link, outside) for link, outside in pairs if outside > 1e-12]
    return difference_row(
        f"{len(errors)} random links, against Marcum's Q on a plain grid", errors, _TOLERANCE, "relative"
    )


def simulation_row(count: int = 1000) -> Row:
    inside = []
    for seed, link in enumerate(random_links(2, count)):
        if (ber := exact_ber(link.point())[0]) > 1e-3:
            result = simulate_ber(link.point(), seed, 10**9, 50_000)
            inside.append(result.low[0] <= ber <= result.high[0])
    share, spread = np.mean(inside), 4 * np.sqrt(0.95 * 0.05 / len(inside))
    subject = f"{len(inside)} random links, corners included, inside the simulation's 95% interval"
    return Row(subject, f"≥ {0.95 - spread:.0%}", f"{share:.1%}", share >= 0.95 - spread)


def measure() -> list[Row]:
    return [rayleigh_diversity_row(), shadowed_diversity_row(), phase_error_row(), random_links_row(), simulation_row()]
