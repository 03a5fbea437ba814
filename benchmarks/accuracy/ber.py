"""How close the BER models come to independent calculations."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from benchmarks.harness import Row
from sagin_model.base.arrays import FloatArray
from sagin_model.ber.along_pass import smooth_exact_ber
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.gamma import gamma_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.simulated import simulate_ber
from sagin_model.fading.channel import Channel
from tests.model.ber.references import gamma_grid_ber, marcum_ber, overhead_pass, random_points, rayleigh_ber


def measure() -> list[Row]:
    return [
        _rayleigh_row(),
        _grid_row("Exact BER against Marcum's Q on a grid", exact_ber, marcum_ber, _grid_links(seed=1, count=60)),
        _grid_row("Gamma BER against a grid over its law", gamma_ber, gamma_grid_ber, _grid_links(seed=2, count=60)),
        _coverage_row(),
        _pass_row(),
    ]


def _error_row(subject: str, errors: list[float], limit: float) -> Row:
    worst = max(errors)
    return Row(subject, f"≤ {limit:.0e} relative", f"{worst:.1e}, worst of {len(errors)}", bool(worst <= limit))


def _rayleigh_row() -> Row:
    errors = [
        abs(exact_ber(OperatingPoint(Channel(k_db, 1.0), snr_db, modulation))[0] / rayleigh_ber(modulation, snr_db) - 1)
        for modulation in BITS_PER_SYMBOL
        for k_db in (-40.0, 10.0, 60.0)
        for snr_db in range(-20, 81, 10)
    ]
    return _error_row("Exact BER against the textbook Rayleigh formula", errors, 1e-5)


def _grid_links(seed: int, count: int) -> Iterable[OperatingPoint]:
    """Yield random links that a plain grid can resolve in seconds."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        channel = Channel(rng.uniform(-30, 25), 0.5 * 400 ** rng.random(), 1 - 1.4 * 10 ** rng.uniform(-3, 0))
        modulation = str(rng.choice(["bpsk", "qpsk", "16qam"]))
        yield OperatingPoint(channel, rng.uniform(-10, 30), modulation, bool(rng.random() < 0.5), rng.uniform(-20, 20))


def _grid_row(
    subject: str,
    model: Callable[[OperatingPoint], FloatArray],
    reference: Callable[..., float],
    links: Iterable[OperatingPoint],
) -> Row:
    """Compare on the links where the reference agrees with itself on two grids."""
    errors = []
    for link in links:
        coarse, fine = reference(link, step=0.1), reference(link, step=0.07)
        if abs(coarse - fine) < 1e-6 * fine:
            errors.append(abs(model(link)[0] / fine - 1))
    return _error_row(subject, errors, 1e-5)


def _coverage_row() -> Row:
    covered = []
    for seed, link in enumerate(random_points(seed=1, count=1500)):
        result = simulate_ber(link, seed, target_errors=1000, max_symbols=300_000)
        if result.errors[0] >= 1000:
            covered.append(result.low[0] <= exact_ber(link)[0] <= result.high[0])
    share, allowance = np.mean(covered), 3 * np.sqrt(0.95 * 0.05 / len(covered))
    return Row(
        "Exact BER within the simulation's 95% interval",
        f"95% ± {allowance:.1%}",
        f"{share:.1%} of {len(covered)} random links",
        bool(abs(share - 0.95) <= allowance),
    )


def _pass_row() -> Row:
    errors = []
    for peak_snr_db in (5.0, 20.0, 35.0, 60.0):
        for by_elevation in (False, True):
            for pilot_noise in (False, True):
                link = replace(overhead_pass(2000, peak_snr_db, by_elevation), pilot_noise=pilot_noise)
                errors.append(abs(smooth_exact_ber(link) / exact_ber(link) - 1).max())
    return _error_row("BER interpolated along a pass of 2,000 rows against exact", errors, 1e-4)
