"""The SNR that a coded link needs, against Sionna's 5G LDPC decoder. It takes about 20 minutes."""

import sys
from importlib.util import find_spec
from itertools import product

import numpy as np

from benchmarks.harness import Row
from sagin_model.coding.decoder import Decoder
from sagin_model.coding.information import Constellation, snr_for_information_db
from sagin_model.coding.links import Links
from sagin_model.coding.modes import Mode
from tests.model.ber.receivers import Link

TARGET_FER, AIM_DB = 0.1, 0.5
CODES = (("qpsk", 1 / 4), ("qpsk", 1 / 2), ("16qam", 1 / 2), ("64qam", 3 / 4))
CHANNELS = {
    "the default channel": Link(),
    "heavy shadowing": Link(k_db=-21.5, m=0.739),
    "a noisy pilot": Link(k_db=5.2, m=10, pilot_noise=True),
    "2 antennas, 400 Hz": Link(doppler_hz=400, antennas=2),
    "an offset of 80 Hz": Link(offset_hz=80),
}


def measure() -> list[Row]:
    if not find_spec("sionna"):
        return [Row("Against Sionna's LDPC decoder", "", "not run: install the `bench` extra")]
    from benchmarks.ldpc_reference import Modem

    rows, first = [], np.zeros(1, dtype=np.intp)
    for modulation, rate in CODES:
        modem, constellation = Modem(modulation, rate), Constellation(modulation)
        limit_db = snr_for_information_db(constellation, rate * modem.bits)
        threshold_db = modem.required_snr_db(Link(fades=False), False, TARGET_FER, limit_db + 1)
        name = f"{modulation} at rate {rate:g}"
        rows.append(Row(f"{name} on AWGN, over the SNR where I is its rate", "", f"{threshold_db - limit_db:.2f} dB"))
        mode = Mode(name, constellation, rate * modem.bits, threshold_db)
        for (channel, link), interleaved in product(CHANNELS.items(), (False, True)):
            links = Links.like(link.point())
            (ours_db,) = Decoder((mode,), interleaved, TARGET_FER).required_snr_db(links, first, first)
            real_db = modem.required_snr_db(link, interleaved, TARGET_FER, 40.0 if np.isnan(ours_db) else ours_db)
            subject = f"{name}, {channel}, {'interleaved' if interleaved else 'one fade'}"
            agree = abs(ours_db - real_db) <= AIM_DB or (np.isnan(ours_db) and np.isnan(real_db))
            measured = f"{ours_db - real_db:+.2f} dB ({ours_db:.2f} against {real_db:.2f})"
            if link.pilot_noise:
                cautious = Decoder((mode,), interleaved, TARGET_FER, cautious=True)
                (cautious_db,) = cautious.required_snr_db(links, first, first)
                measured += f"; cautious {cautious_db - real_db:+.2f} dB"
            rows.append(Row(subject, f"≤ {AIM_DB} dB", measured, agree))
            print(f"{subject}: {measured}", file=sys.stderr)
    return rows
