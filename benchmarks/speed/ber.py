"""How fast the exact and simulated BER are, alone and beside Sionna."""

import importlib.util
import itertools
import json
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, median_seconds
from sagin_model.base.work import core_count
from sagin_model.ber.along_pass import smooth_exact_ber
from sagin_model.ber.design import required_snr
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.limits import timing_limits
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.simulated import simulate_ber
from sagin_model.ber.snr_curve import swept_exact_ber
from sagin_model.ber.timing import Timing
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import jakes_correlation
from tests.model.ber.receivers import Link

CURVE = OperatingPoint(Channel(12.0, 8.0, float(jakes_correlation(100.0, 2e-4))), np.arange(41.0))
SYMBOLS = 4_000_000
# ±10% at 95% takes (1.96/0.1)² independent errors. No point runs longer than a BER of 1e-5 needs for that.
ERRORS = 384
MAX_SYMBOLS = round(ERRORS / 1e-5 / 4)
_nudges_db = itertools.count(1e-6, 1e-6)


def measure() -> list[Row]:
    curve_s = median_seconds(partial(exact_ber, CURVE), 21)
    return [
        *_curve_rows(curve_s),
        *_receiver_rows(curve_s),
        *_long_sweep_rows(),
        *map(_edit_row, ("16qam", "64qam", "256qam")),
        *_sionna_rows(curve_s),
        *_growth_rows(),
    ]


def _simulate(symbols: int) -> None:
    simulate_ber(replace(CURVE, snr_db=20.0), seed=0, target_errors=10**15, max_symbols=symbols)


def _curve_rows(curve_s: float) -> list[Row]:
    def seconds(k_db: float, m: float, phase_rad: float) -> float:
        channel = Channel(k_db, m, jakes_correlation(phase_rad / (2 * np.pi), 1.0))
        return median_seconds(partial(exact_ber, replace(CURVE, channel=channel)), 3)

    # Doppler and delay act only through the phase 2π·f·τ, which the sliders take from 0 to 314.
    settings = itertools.product((-20, 5, 30), (0.5, 2, 50), (0, 1e-4, 1e-2, 0.3, 2.405, 3.83, 314))
    worst_s, (k_db, m, phase_rad) = max((seconds(*setting), setting) for setting in settings)
    return [
        Row("Exact 16-QAM curve, 41 SNRs, defaults", "≤ 100 ms", f"{curve_s * 1e3:.1f} ms", curve_s <= 0.1),
        Row(
            "Exact 16-QAM curve, worst of 63 slider settings",
            "≤ 500 ms",
            f"{worst_s * 1e3:.1f} ms (K = {k_db} dB, m = {m}, 2πfτ = {phase_rad})",
            worst_s <= 0.5,
        ),
    ]


def _receiver_rows(curve_s: float) -> list[Row]:
    receivers = {
        "an offset of 100 Hz": {"offset_hz": 100},
        "linear interpolation": {"linear": True},
        "2 antennas": {"antennas": 2},
        "16 antennas": {"antennas": 16},
        "no fading and a noisy pilot": {"fades": False, "pilot_noise": True},
        "4 antennas and an offset": {"antennas": 4, "offset_hz": 100},
        "4 antennas and an offset, at m = 0.8": {"antennas": 4, "offset_hz": 100, "m": 0.8},
    }
    rows = []
    for name, settings in receivers.items():
        plain = replace(CURVE, channel=replace(CURVE.channel, m=settings.get("m", 8.0)))
        plain_s = median_seconds(partial(exact_ber, plain)) if "m" in settings else curve_s
        ratio = median_seconds(partial(exact_ber, Link(CURVE.snr_db, **settings).point())) / plain_s
        rows.append(Row(f"The curve with {name}, against the plain one", "≤ 10×", f"{ratio:.1f}×", ratio <= 10))
    return rows


def _fresh(point: OperatingPoint) -> OperatingPoint:
    """Return nearly the same link, for which nothing is in a cache."""
    return replace(point, channel=replace(point.channel, k_db=point.channel.k_db + next(_nudges_db)))


def _long_sweep_rows() -> list[Row]:
    sweep = replace(CURVE, channel=replace(CURVE.channel, m=0.8), snr_db=np.linspace(0, 40, 2001))
    pointwise_s = median_seconds(partial(exact_ber, sweep), 3)
    usual_s, dense_s = (
        median_seconds(lambda name=name: swept_exact_ber(_fresh(replace(sweep, modulation=name))))
        for name in ("16qam", "256qam")
    )
    return [
        Row(
            "2,001 SNRs at m = 0.8: 256-QAM against 16-QAM with every point exact",
            "≤ 4×",
            f"{dense_s / pointwise_s:.2f}× ({dense_s * 1e3:.0f} ms against {pointwise_s * 1e3:.0f})",
            dense_s <= 4 * pointwise_s,
        ),
        Row(
            "The same against 16-QAM interpolated too, with no start-up",
            "≤ 4×",
            f"{dense_s / usual_s:.1f}× ({dense_s * 1e3:.0f} ms against {usual_s * 1e3:.0f})",
            dense_s <= 4 * usual_s,
        ),
    ]


def _edit_row(modulation: str) -> Row:
    """Time all the BER work that follows an edit of the fading. The later parts use the curve of the first."""
    # A pass from 10° to the zenith and down again, with a clock offset that grows to 0.1 µs.
    along = np.linspace(-1, 1, 401)
    rho_jakes, snr_db = jakes_correlation(100.0, 2e-4 + 5e-8 * (along + 1)), 26 - 10 * np.log10(1 + 14 * along**2)
    parts = {
        "curve": swept_exact_ber,
        "perfect estimate": lambda curve: swept_exact_ber(curve.with_rho_jakes(1.0)),
        "pass": lambda curve: smooth_exact_ber(replace(curve.with_rho_jakes(rho_jakes), snr_db=snr_db)),
        "answers": lambda curve: _answers(replace(curve, snr_db=26.0)),
    }
    edits = [_fresh(replace(CURVE, modulation=modulation)) for _ in range(7)]
    parts_s = {
        name: np.median([median_seconds(partial(part, curve), 1) for curve in edits]) for name, part in parts.items()
    }
    total_s = sum(parts_s.values())
    shares = ", ".join(f"{name} {seconds * 1e3:.0f}" for name, seconds in parts_s.items())
    subject = f"BER work after an edit, {modulation.removesuffix('qam')}-QAM"
    return Row(subject, "≤ 200 ms", f"{total_s * 1e3:.0f} ms ({shares})", total_s <= 0.2)


def _answers(point: OperatingPoint) -> object:
    return required_snr(point, 1e-3), timing_limits(point, Timing(100.0, 2e-4), 1e-3)


def _sionna_rows(curve_s: float) -> list[Row]:
    curve_row = partial(Row, "Exact curve against Sionna simulating it to ±10% down to 1e-5", "≥ 100×")
    rate_row = partial(Row, "Simulation against Sionna, bits per second", "≥ 5×")
    bits_per_s = 4 * SYMBOLS / median_seconds(partial(_simulate, SYMBOLS))
    if importlib.util.find_spec("sionna") is None:
        return [
            curve_row("Sionna is not installed"),
            rate_row(f"{bits_per_s / 1e6:.0f} Mbit/s; Sionna is not installed"),
        ]

    exact = exact_ber(CURVE)
    wanted = exact >= 1e-5
    job = vars(CURVE.channel) | {
        "snr_db": np.asarray(CURVE.snr_db)[wanted].tolist(),
        "errors": ERRORS,
        "max_symbols": MAX_SYMBOLS,
        "threads": core_count(),
    }
    command = [sys.executable, str(Path(__file__).with_name("sionna_link.py")), json.dumps(job)]
    peer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()[-1])
    difference = np.median(abs(peer["ber"] / exact[wanted] - 1))
    curve_ratio, rate_ratio = peer["curve_s"] / curve_s, bits_per_s / peer["bits_per_s"]
    return [
        curve_row(
            f"{curve_ratio:.0f}× ({curve_s * 1e3:.1f} ms against {peer['curve_s']:.1f} s; "
            f"the curves differ by a median of {difference:.1%})",
            curve_ratio >= 100,
        ),
        rate_row(
            f"{rate_ratio:.1f}× ({bits_per_s / 1e6:.0f} against {peer['bits_per_s'] / 1e6:.1f} Mbit/s; "
            f"Sionna {peer['setup']})",
            rate_ratio >= 5,
        ),
    ]


def _peak_megabytes(symbols: int) -> float:
    """Return the most memory held by arrays from the first batch on."""
    tracemalloc.start()
    try:
        peaks: list[int] = []

        def note_peak(fraction: float) -> None:
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.reset_peak()

        simulate_ber(replace(CURVE, snr_db=20.0), 0, 10**15, symbols, note_peak)
        return max(peaks[1:]) / 1e6
    finally:
        tracemalloc.stop()


def _growth_rows() -> list[Row]:
    def growth_row(subject: str, usual_s: float, tenfold_s: float) -> Row:
        ratio = tenfold_s / usual_s
        return Row(
            subject, "≤ 10×, +20% for noise", f"{ratio:.1f}× ({usual_s:.2f} s to {tenfold_s:.2f} s)", ratio <= 12
        )

    sweeps = (replace(CURVE, snr_db=np.linspace(0, 40, count)) for count in (1000, 10_000))
    sweep_s = [median_seconds(partial(exact_ber, sweep), 3) for sweep in sweeps]
    simulation_s = [median_seconds(partial(_simulate, symbols), 3) for symbols in (SYMBOLS, 10 * SYMBOLS)]
    usual_mb, tenfold_mb = _peak_megabytes(SYMBOLS), _peak_megabytes(10 * SYMBOLS)
    return [
        growth_row("Exact sweep, 1,000 to 10,000 points", *sweep_s),
        growth_row("Simulation, 4 to 40 million symbols", *simulation_s),
        Row(
            "Simulation's working memory, 4 to 40 million symbols",
            "level",
            f"{usual_mb:.1f} MB to {tenfold_mb:.1f} MB",
            tenfold_mb <= 1.2 * usual_mb,
        ),
    ]
