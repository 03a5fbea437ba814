"""The parameters of the error-correcting code."""

from typing import Annotated

from sagin_model.coding.modes import ADAPTIVE, STANDARD_MODES
from sagin_model.scenario.parameter import Parameter, when
from sagin_model.scenario.section import Section

SCHEMES = (
    ("none", "No code"),
    ("dvbs2", "DVB-S2"),
    ("nr1", "5G NR, 64-QAM"),
    ("nr2", "5G NR, 256-QAM"),
    ("nr3", "5G NR, low rates"),
    ("ccsds", "CCSDS"),
    ("custom", "Data sheet"),
)
_CODED, _CUSTOM = (when("scheme", *STANDARD_MODES, "custom"),), (when("scheme", "custom"),)


# fmt: off
class CodingSection(Section):
    title = "Coding"

    scheme: Annotated[str, Parameter(
        "Scheme", "The family of modes. The three of 5G NR are the MCS tables 1, 2 and 3 of TS 38.214. A data sheet "
        "gives any other modem, such as GMSK or FSK.", kind="choice", choices=SCHEMES, on_ber_plot=False)] = "none"
    mode: Annotated[str, Parameter(
        "Mode", "An adaptive link takes, at each moment, the mode that delivers most. A fixed link keeps one.",
        kind="mode", on_ber_plot=False, active=(when("scheme", *STANDARD_MODES),))] = ADAPTIVE
    rate: Annotated[float, Parameter(
        "Code rate", "Data bits over all bits; 1 is no code. They are sent on the receiver's modulation, which is BPSK "
        "for a modem with one bit a symbol.", "", (0.001, 1), usual=(0.1, 1), on_ber_plot=False, active=_CUSTOM)] = 1.0
    required_ebn0_db: Annotated[float, Parameter(
        "Required Eb/N₀", "What the data sheet says that the modem needs, for a data bit, with noise alone.",
        "dB", (-1.5, 40), usual=(0, 15), on_ber_plot=False, active=_CUSTOM)] = 9.6
    interleaved: Annotated[bool, Parameter(
        "Interleaved", "Off, a frame sees one fade. On, it is spread over so many that it sees them all. A real link "
        "lies between the two.", kind="switch", on_ber_plot=False, active=_CODED)] = False
    target_fer: Annotated[float, Parameter(
        "Target FER", "A mode works while it loses no more than this share of its frames.",
        "", (1e-4, 0.5), usual=(1e-4, 0.1), logarithmic=True, on_ber_plot=False,
        active=(*_CODED, when("interleaved", False)))] = 0.01
# fmt: on
