"""Real frames through Sionna's 5G LDPC encoder, mapper, demapper and decoder. Importing this needs Sionna."""

from dataclasses import replace

import numpy as np
import torch
from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder
from sionna.phy.mapping import Demapper, Mapper

from sagin_model.ber.constellations import BITS_PER_SYMBOL
from tests.model.ber.receivers import Link
from tests.model.coding.references import draw_frames, gain_and_error

FRAME_BITS = 1536
_DRAWS_A_FRAME, _FRAMES_AT_ONCE = 200, 100


class Modem:
    """The receiver combines with its estimate, and tells the demapper of the noise and the estimate's mean error."""

    def __init__(self, modulation: str, rate: float) -> None:
        self.bits = BITS_PER_SYMBOL[modulation]
        self._encoder = LDPC5GEncoder(round(FRAME_BITS * rate), FRAME_BITS, num_bits_per_symbol=self.bits)
        self._decoder = LDPC5GDecoder(self._encoder, num_iter=20)
        self._mapper, self._demapper = Mapper("qam", self.bits), Demapper("app", "qam", self.bits)

    def fer(self, link: Link, interleaved: bool, frames: int) -> float:
        """Return the share of frames lost. Every call draws the same random numbers, so it is smooth in the SNR."""
        rng, noise_power, symbols = np.random.default_rng(0), 10 ** (-link.snr_db / 10), FRAME_BITS // self.bits
        channel, estimate = draw_frames(link, frames * (symbols if interleaved else _DRAWS_A_FRAME), rng)
        gain, error = gain_and_error(channel, estimate)
        turned, mean_error = (estimate.conj() * channel).sum(axis=0) / gain, error.mean()
        if not interleaved:  # evenly spaced ranks of many fades: no bias, and far less scatter than a plain sample
            kept = np.argsort(gain / (noise_power + error))[_DRAWS_A_FRAME // 2 :: _DRAWS_A_FRAME]
            gain, turned = gain[kept], turned[kept]
        gain, turned = gain.reshape(frames, -1), turned.reshape(frames, -1)
        data = torch.tensor(rng.integers(2, size=(frames, self._encoder.k)), dtype=torch.float32)
        noise = rng.standard_normal((frames, symbols, 2)) @ [1, 1j] * np.sqrt(noise_power / 2 / gain)
        received = torch.tensor(turned * self._mapper(self._encoder(data)).numpy() + noise, dtype=torch.complex64)
        variance = torch.tensor((noise_power + mean_error) / gain, dtype=torch.float32).expand(frames, symbols)
        parts = zip(received.split(_FRAMES_AT_ONCE), variance.split(_FRAMES_AT_ONCE), strict=True)
        decoded = torch.cat([self._decoder(self._demapper(*part)) for part in parts])
        return float((decoded != data).any(dim=1).float().mean())

    def required_snr_db(self, link: Link, interleaved: bool, target_fer: float, near_db: float) -> float:
        """Return the Es/N₀ for the target, by bisection with up to 400 frames; or NaN if 8 dB more is too little."""
        low_db, high_db = near_db - 8, near_db + 8
        for frames in (100, 100, 200, 400, 400, 400, 400, 400):
            middle_db = (low_db + high_db) / 2
            if self.fer(replace(link, snr_db=middle_db), interleaved, frames) > target_fer:
                low_db = middle_db
            else:
                high_db = middle_db
        return np.nan if high_db == near_db + 8 else (low_db + high_db) / 2
