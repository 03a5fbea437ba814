"""The scenario and sweep behind each of the paper's figures."""

from dataclasses import dataclass

from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.session.session import Session
from sagin_model.session.view import AxisSweep, BerView, Family, View


@dataclass(frozen=True)
class PaperFigure:
    """`plots` names the plots that show it. The session's notes say which of the paper's settings were followed."""

    name: str
    title: str
    plots: tuple[str, ...]
    session: Session


def _figure(name: str, title: str, plots: str, notes: str, values: dict[str, object], ber: BerView) -> PaperFigure:
    return PaperFigure(
        name, title, tuple(plots.split()), Session(PAPER_SCENARIO.with_values(values), View(ber=ber), notes)
    )


def _ber_view(axis: tuple[str, float, float, int], family: tuple[str, tuple[float, ...]]) -> BerView:
    key, start, stop, points = axis
    sweep = AxisSweep(key=key, start=start, stop=stop, points=points)
    curves = Family(key=family[0], values=family[1])
    return BerView(axis=sweep, family=curves, references=False, gamma=True, simulated=True)


_SNR_AXIS = ("link.snr_db", 0, 15, 31)
_STEADY: dict[str, object] = {"fading.k_db": 10, "fading.m": 12}

PAPER_FIGURES = (
    _figure(
        "fig2-circle-and-ellipse",
        "Fig. 2: circle against ellipse",
        "orbit-plane",
        "The paper's figure is a sketch. The eccentricity here is 0.2, so that the gap can be seen; "
        "Remark 1's 1e-4 and 1e-3 are in the table of the paper's numbers.",
        {"orbit.eccentricity": 0.2},
        BerView(),
    ),
    _figure(
        "fig3-distributions",
        "Fig. 3: joint and marginal distributions",
        "channel-joint channel-joint-cdf channel-marginals channel-tail",
        "At 18 dBW, as in the text; with a clean pilot the power does not enter. "
        "The Gamma law matches mean and variance, in place of the paper's unnamed curve fit.",
        {"link.tx_power_dbw": 18},
        BerView(),
    ),
    _figure(
        "fig4-ber-by-m",
        "Fig. 4: BER against SNR, for three m",
        "ber",
        "The text's 18 to 33 dBW are an Es/N₀ of about 0 to 15 dB.",
        {},
        _ber_view(_SNR_AXIS, ("fading.m", (2, 4, 12))),
    ),
    _figure(
        "fig5-ber-by-k",
        "Fig. 5: BER against SNR, for three K",
        "ber",
        "K is in decibels, as in the caption; the text gives no unit.",
        {},
        _ber_view(_SNR_AXIS, ("fading.k_db", (2, 5, 10))),
    ),
    _figure(
        "fig6-ber-by-delay",
        "Fig. 6: BER against delay, for three powers",
        "ber",
        "The powers and delays follow the caption (25, 30 and 35 dBW; 0.4 to 3.1 ms), not the text "
        "(36 dBW; 0.2 to “−3” ms). K = 10 dB and m = 12 are from the text.",
        _STEADY,
        _ber_view(("receiver.pilot_delay_s", 0.4e-3, 3.1e-3, 28), ("link.tx_power_dbw", (25, 30, 35))),
    ),
    _figure(
        "fig7-ber-by-doppler",
        "Fig. 7: BER against residual Doppler, for three elevations",
        "ber",
        "36 dBW, K = 10 dB and m = 12 are from the text; the elevations are from the caption.",
        _STEADY | {"link.tx_power_dbw": 36},
        _ber_view(("fading.residual_doppler_hz", 100, 1600, 31), ("link.elevation_deg", (20, 50, 80))),
    ),
    _figure(
        "fig8-ber-by-power",
        "Fig. 8: BER against power, for five antenna gains",
        "ber",
        "The text takes “the settings of the previous figures”, which differ among themselves; "
        "these are the section's defaults, K = 12 dB and m = 8.",
        {},
        _ber_view(("link.tx_power_dbw", 18, 33, 31), ("link.antenna_gain_dbi", (0, 2, 5, 8, 10))),
    ),
    _figure(
        "four-models",
        "All four models at the paper's setting",
        "ber",
        "Not in the paper: its formulas as printed, and corrected, beside the exact and the simulated BER.",
        {"simulation.max_symbols": 20_000_000},
        BerView(references=False, gamma=True, printed=True, simulated=True),
    ),
)
