"""The emulation: its interpolation against exact tones, and what a QPSK receiver finds against the timeline."""

import logging
from contextlib import redirect_stderr
from io import StringIO
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from tests.model.radio.test_emulator import interpolation_error_db
from tests.model.radio.test_end_to_end import CASES, mean_snr_db, through_the_pass


def measure() -> list[Row]:
    logging.disable()
    grid = product(np.linspace(-0.4, 0.4, 81), np.linspace(0, 1, 7), (-5e-5, -2.5e-5, 0, 2.5e-5, 5e-5))
    worst_db = max(interpolation_error_db(*point) for point in grid)
    with TemporaryDirectory() as folder, redirect_stderr(StringIO()):
        runs = [through_the_pass(case, Path(folder)) for case in CASES]
    doppler_hz = [found.doppler_hz - timeline["doppler_hz"] for found, timeline, _ in runs]
    delay_s = [found.delay_s - timeline["delay_s"] + first_s for found, timeline, first_s in runs]
    snr_db = [found.snr_db - mean_snr_db(timeline) for found, timeline, _ in runs]
    ber_pct = [100 * (found.ber / timeline["ber"].mean() - 1) for found, timeline, _ in runs]
    return [
        Row("Interpolation: worst sample, 80% of the band", "≤ −60 dB", f"{worst_db:.1f} dB", worst_db <= -60),
        difference_row("A receiver's Doppler", doppler_hz, 2, "Hz"),
        difference_row("Its delay", 1e6 * np.array(delay_s), 1.5, "µs"),
        difference_row("Its Es/N₀", snr_db, 0.15, "dB"),
        difference_row("Its BER", ber_pct, 8, "%"),
    ]
