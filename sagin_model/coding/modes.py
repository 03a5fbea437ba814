"""The modes of each standard: a constellation, the data bits that a symbol carries, and the Es/N₀ needed on AWGN."""

import difflib
import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from sagin_model.base.errors import InputError
from sagin_model.coding.information import Constellation, snr_for_information_db
from sagin_model.text.wording import quoted

ADAPTIVE = "best"
_NR_GAP_DB = 1.2


@dataclass(frozen=True)
class Mode:
    """`efficiency` is in data bits a symbol. With no `stated_snr_db`, the threshold is that of an NR code."""

    name: str
    constellation: Constellation
    efficiency: float
    stated_snr_db: float | None = None

    @property
    def title(self) -> str:
        """The name as it stands in a sentence."""
        return {"custom": "the data sheet's mode", "uncoded": "the uncoded link"}.get(self.name) or mode_title(
            self.name
        )

    @cached_property
    def awgn_snr_db(self) -> float:
        """The threshold γ. TS 38.214 states none, so NR's lies 1.2 dB above the SNR at which I is the efficiency."""
        if self.stated_snr_db is not None:
            return self.stated_snr_db
        return snr_for_information_db(self.constellation, self.efficiency) + _NR_GAP_DB


# EN 302 307-1: the data bits in a normal frame (table 5a), the thresholds in dB (table 13) and the rings (9 and 10).
_DVBS2_K_BCH = {"1/4": 16008, "1/3": 21408, "2/5": 25728, "1/2": 32208, "3/5": 38688, "2/3": 43040}
_DVBS2_K_BCH |= {"3/4": 48408, "4/5": 51648, "5/6": 53840, "8/9": 57472, "9/10": 58192}
_DVBS2: dict[str, dict[str, tuple[float, ...]]] = {
    "qpsk": {"1/4": (-2.35,), "1/3": (-1.24,), "2/5": (-0.30,), "1/2": (1.00,), "3/5": (2.23,), "2/3": (3.10,)}
    | {"3/4": (4.03,), "4/5": (4.68,), "5/6": (5.18,), "8/9": (6.20,), "9/10": (6.42,)},
    "8psk": {"3/5": (5.50,), "2/3": (6.62,), "3/4": (7.91,), "5/6": (9.35,), "8/9": (10.69,), "9/10": (10.98,)},
    "16apsk": {"2/3": (8.97, 3.15), "3/4": (10.21, 2.85), "4/5": (11.03, 2.75), "5/6": (11.61, 2.70)}
    | {"8/9": (12.89, 2.60), "9/10": (13.13, 2.57)},
    "32apsk": {"3/4": (12.73, 2.84, 5.27), "4/5": (13.64, 2.72, 4.87), "5/6": (14.28, 2.64, 4.64)}
    | {"8/9": (15.69, 2.54, 4.33), "9/10": (16.05, 2.53, 4.30)},
}
_FRAME_BITS, _BASEBAND_HEADER_BITS, _HEADER_SYMBOLS = 64_800, 80, 90

# TS 38.214, tables 5.1.3.1-1 to 5.1.3.1-3: each constellation's code rates times 1024, in the order of the MCS index.
_NR: dict[str, dict[str, tuple[float, ...]]] = {
    "nr1": {
        "qpsk": (120, 157, 193, 251, 308, 379, 449, 526, 602, 679),
        "16qam": (340, 378, 434, 490, 553, 616, 658),
        "64qam": (438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948),
    },
    "nr2": {
        "qpsk": (120, 193, 308, 449, 602),
        "16qam": (378, 434, 490, 553, 616, 658),
        "64qam": (466, 517, 567, 616, 666, 719, 772, 822, 873),
        "256qam": (682.5, 711, 754, 797, 841, 885, 916.5, 948),
    },
    "nr3": {
        "qpsk": (30, 40, 50, 64, 78, 99, 120, 157, 193, 251, 308, 379, 449, 526, 602),
        "16qam": (340, 378, 434, 490, 553, 616),
        "64qam": (438, 466, 517, 567, 616, 666, 719, 772),
    },
}

# The code rate, and the Eb/N₀ in dB for a BER of 1e-5. docs/coding.md says where each is from.
_CCSDS = {
    "turbo 1/6": (1 / 6, 0.27),
    "turbo 1/4": (1 / 4, 0.56),
    "turbo 1/3": (1 / 3, 0.77),
    "turbo 1/2": (1 / 2, 1.42),
    "ar4ja 1/2": (1 / 2, 1.27),
    "conv+rs": (223 / 255 / 2, 2.34),
    "conv 1/2": (1 / 2, 4.17),
}


def _dvbs2_mode(modulation: str, rate: str, threshold_db: float, *ring_ratios: float) -> Mode:
    constellation = Constellation(modulation, ring_ratios)
    efficiency = (_DVBS2_K_BCH[rate] - _BASEBAND_HEADER_BITS) / (_FRAME_BITS / constellation.bits + _HEADER_SYMBOLS)
    return Mode(f"{modulation} {rate}", constellation, efficiency, threshold_db)


def _nr_modes(table: dict[str, tuple[float, ...]]) -> tuple[Mode, ...]:
    rows = [(Constellation(modulation), rate / 1024) for modulation, rates in table.items() for rate in rates]
    return tuple(Mode(f"mcs {index}", shape, shape.bits * rate) for index, (shape, rate) in enumerate(rows))


def rated_mode(name: str, modulation: str, rate: float, ebn0_db: float) -> Mode:
    """Return the mode of a data sheet, which gives the Eb/N₀ for a data bit."""
    efficiency = rate * Constellation(modulation).bits
    return Mode(name, Constellation(modulation), efficiency, ebn0_db + 10 * math.log10(efficiency))


STANDARD_MODES: dict[str, tuple[Mode, ...]] = {
    "dvbs2": tuple(_dvbs2_mode(name, rate, *row) for name, rows in _DVBS2.items() for rate, row in rows.items()),
    **{scheme: _nr_modes(table) for scheme, table in _NR.items()},
    "ccsds": tuple(rated_mode(f"{on} {code}", on, *row) for on in ("bpsk", "qpsk") for code, row in _CCSDS.items()),
}


def shannon_snr_db(efficiency: float) -> float:
    """Return the least Es/N₀ at which any code carries so many bits a symbol, 2^efficiency − 1."""
    return 10 * math.log10(math.expm1(efficiency * math.log(2)))


def mode_title(name: str) -> str:
    """Return a mode's name as the standards print it.

    >>> [mode_title(name) for name in ("8psk 2/3", "mcs 4", "bpsk turbo 1/6", "qpsk conv+rs", "uncoded")]
    ['8PSK 2/3', 'MCS 4', 'BPSK turbo 1/6', 'QPSK conv+RS', 'Uncoded']
    """
    if name == ADAPTIVE:
        return "Adaptive"
    return re.sub(r"\w*psk|mcs|rs$|ar4ja|^[cu]", lambda found: found[0].upper(), name)


@lru_cache(maxsize=64)
def known_mode(text: str, scheme: str) -> str:
    """Return a mode's name in its own spelling, or refuse it with the nearest names.

    A scheme that has one mode takes any standard's, so that the choice is kept while it is not in use.

    >>> known_mode("8-PSK ⅔", "dvbs2"), known_mode("13", "nr1"), known_mode("Adaptive", "ccsds")
    ('8psk 2/3', 'mcs 13', 'best')
    """
    modes = STANDARD_MODES.get(scheme) or [mode for each in STANDARD_MODES.values() for mode in each]
    names = {_plain(mode.name): mode.name for mode in modes}
    own = ("uncoded", "custom") * (scheme not in STANDARD_MODES)
    typed = _plain(f"mcs {text}" if text.strip().isdecimal() else text)
    if typed in (ADAPTIVE, "adaptive", "acm", *own):
        return ADAPTIVE
    if typed in names:
        return names[typed]
    nearest = sorted(names, key=lambda name: _distance(typed, name))[:3]
    where = f"a mode of {scheme}" if scheme in STANDARD_MODES else "a known mode"
    raise InputError(
        f"{quoted(text)} is not {where}. The nearest are {', '.join(map(names.__getitem__, nearest))}; "
        f"{ADAPTIVE} is adaptive."
    )


def _plain(text: str) -> str:
    fractions = {"½": "1/2", "⅓": "1/3", "⅔": "2/3", "¼": "1/4", "¾": "3/4", "⅖": "2/5", "⅗": "3/5", "⅘": "4/5"}
    fractions |= {"⅙": "1/6", "⅚": "5/6", "⁄": "/"}
    return re.sub(r"(?<=mcs)0+(?=\d)", "", re.sub(r"[\s_+-]", "", text.lower().translate(str.maketrans(fractions))))


def _distance(typed: str, name: str) -> tuple[float, float]:
    """Rank by the letters, and then by how near the code rate or the index is."""
    (typed_stem, typed_number), (stem, number) = map(_stem_and_number, (typed, name))
    return -difflib.SequenceMatcher(None, typed_stem, stem).ratio(), abs(typed_number - number)


def _stem_and_number(name: str) -> tuple[str, float]:
    found = re.fullmatch(r"(.*?)([0-9]{1,4}(?:/[1-9][0-9]{0,3}|\.[0-9]{1,6})?)", name)
    return (found[1], float(Fraction(found[2]))) if found else (name, 0.0)
