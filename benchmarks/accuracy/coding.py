"""The frame error rate, against closed forms and against the same integral on far more points."""

import itertools
from unittest.mock import patch

import numpy as np
from scipy import special
from scipy.stats import qmc

from benchmarks.harness import Row
from sagin_model.coding.decoder import Decoder
from sagin_model.coding.frame_sinr import log_sinr_quantiles
from sagin_model.coding.links import Links
from sagin_model.coding.mean_link import mean_link
from sagin_model.coding.modes import rated_mode
from sagin_model.numerics import tail_quantiles
from tests.model.ber.receivers import Link, random_links
from tests.model.coding.references import shadowed_power_cdf

_FERS = np.array([1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5])


def _fers(link: Link, thresholds_db: np.ndarray) -> np.ndarray:
    modes = tuple(rated_mode("", "bpsk", 1, each) for each in thresholds_db)
    return Decoder(modes, False, 0.01).performance(Links.like(link.point()), np.array([link.snr_db]))[0][0]


def _rows(subject: str, errors: list[np.ndarray]) -> list[Row]:
    deep, usual = np.abs(errors)[:, 0], np.abs(errors)[:, 1:].max(axis=1)
    measured = f"median {np.median(usual):.1%}, largest {usual.max():.1%}; {np.count_nonzero(usual > 0.02)} over 2%"
    return [
        Row(f"FER from 1e-4 to 0.5, {len(errors)} {subject}", "≤ 2%", measured, usual.max() <= 0.02),
        Row("The same at 1e-5", "", f"median {np.median(deep):.1%}, largest {deep.max():.1%}"),
    ]


def perfect_estimate_rows() -> list[Row]:
    errors, thresholds_db = [], np.arange(-105, 15, 0.05)
    for k_db, m, antennas in itertools.product((-20, 5, 12, 30), (0.5, 2, 8, 300), (1, 2, 16)):
        outside = shadowed_power_cdf(10 ** (thresholds_db / 10), k_db, m, antennas)
        rows, link = np.searchsorted(outside, _FERS), Link(17.3, k_db=k_db, m=m, delay_s=0, antennas=antennas)
        errors.append(_fers(link, thresholds_db[rows] + link.snr_db) / outside[rows] - 1)
    return _rows("channels with a perfect estimate, against the non-central χ² law", errors)


def random_link_rows(count: int = 300) -> list[Row]:
    """The reference takes 2²¹ scrambled Sobol points at the link's own SNR, so the interpolation is judged too."""
    scores = special.ndtri(qmc.Sobol(8, seed=1).random(2**21).T.clip(1e-9, 1 - 1e-9)).astype(np.float32)
    lattice_scores, errors = tail_quantiles._normal_scores, []

    def many_scores(count: int, generator: tuple[int, ...], dimensions: int) -> tuple[np.ndarray, np.ndarray]:
        if count < 2**21:
            return lattice_scores(count, generator, dimensions)
        return scores[:dimensions], (scores[:dimensions] ** 2).sum(axis=0) / 2

    many = {"_normal_scores": many_scores, "_FINAL_RULE": (2**21, ()), "_FINE_RULE": (2**21, ())}
    for link in random_links(7, count, corners=False):
        mean = mean_link(link.point().flattened())
        if (link.fades or link.pilot_noise) and mean.guarded == mean.sinr:
            with patch.multiple(tail_quantiles, **many):
                logs = log_sinr_quantiles(link.point(), interleaved=False)
            thresholds = np.interp(special.ndtri(_FERS), special.ndtri(tail_quantiles.LEVELS), logs)
            errors.append(_fers(link, thresholds * 10 / np.log(10)) / _FERS - 1)
    return _rows("random links of every receiver, against 2 million points", errors)


def measure() -> list[Row]:
    return [*perfect_estimate_rows(), *random_link_rows()]
