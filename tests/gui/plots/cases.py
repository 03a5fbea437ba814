"""Every page, built on scenarios in which nothing is degenerate."""

from functools import cache, partial

from sagin_gui.plots.description import Subject
from sagin_gui.plots.pages import PAGES
from sagin_gui.plots.simulation import run_simulation
from sagin_model.base.work import no_progress
from sagin_model.session.session import Session
from sagin_model.session.view import AxisSweep, Camera, Family, Pin
from tests.model.columns.links import ADAPTIVE, CLEAN_PILOT, DOWNLINK, ELLIPSE, LATE, LINK, OTHER, UPLINK
from tests.model.columns.served import SERVED

CHECKED_PAGES = [name for name in PAGES if name != "pass-measured"]  # that one has tests of its own
# Its pass peaks some seconds apart, and its every curve differs.
PINNED = CLEAN_PILOT.with_values(
    {"terminal.latitude_deg": 46, "fading.k_db": 6, "link.tx_power_dbw": 15, "receiver.symbol_rate_hz": 1e6}
)
PINNED_CODED = ADAPTIVE.with_values({"fading.k_db": 5, "link.tx_power_dbw": 1})
_SESSION = (
    Session(LINK)
    .with_view(pins=(Pin(name="Before", scenario=PINNED),))
    .with_screen(cursor_fraction=0.3, camera=Camera(latitude_deg=25, longitude_deg=-10, zoom=0.8))
)
_SNR = AxisSweep(key="link.snr_db", start=8, stop=28, points=5)
_BER = _SESSION.with_ber_view(axis=_SNR, gamma=True)
_NOISY_ESTIMATE = _SESSION.with_values({"link.snr_db": 6})  # so that its law is far from the channel's


def _on(scenario):
    return Session(scenario, _SESSION.view)


# Each case is named for its page.
SESSIONS = dict.fromkeys(CHECKED_PAGES, _SESSION) | {
    "orbit-plane": _on(ELLIPSE),
    "correlation-delay": _SESSION.with_ber_view(printed=True),
    **dict.fromkeys(("channel-marginals", "channel-tail", "channel-joint", "channel-joint-cdf"), _NOISY_ESTIMATE),
    "channel-symbols": _on(LINK.with_values({"link.snr_db": 14})),
    "channel-symbols, BPSK": _on(LINK.with_values({"link.snr_db": -3, "receiver.modulation": "bpsk"})),
    **dict.fromkeys(
        ("budget", "budget-antennas", "budget-weather", "pass-link", "pass-detail, ionosphere"), _on(DOWNLINK)
    ),
    "pass-offset": _on(LATE),
    "constellation": Session(SERVED),
    **dict.fromkeys(
        ("pass-data", "modes-errors", "modes-efficiency"),
        Session(ADAPTIVE).with_view(pins=(Pin(name="Before", scenario=PINNED_CODED),)),
    ),
    "budget-antennas, uplink": _on(UPLINK),
    "budget, other choices": _on(OTHER),
    "budget-path, at the peak": _on(OTHER),
    "budget-absorption, at the peak": _on(LINK.with_values({"link.elevation_deg": None})),
    "ber": _BER.with_ber_view(per_bit=True),
    "ber, every model": Session(CLEAN_PILOT, _BER.view).with_ber_view(printed=True, simulated=True),
    "ber, no errors": Session(LINK.with_values({"receiver.modulation": "bpsk", "fading.k_db": 30})).with_ber_view(
        axis=AxisSweep(key="link.snr_db", start=2, stop=50, points=2), references=False, simulated=True
    ),
    "ber, by elevation": _SESSION.with_ber_view(axis=AxisSweep(key="link.elevation_deg", start=15, stop=75, points=3)),
    "ber, family": _BER.with_ber_view(
        axis=AxisSweep(key="receiver.pilot_delay_s", start=1e-5, stop=1e-3, points=3, logarithmic=True),
        family=Family(key="fading.m", values=(1.5, 6)),
        gamma=False,
    ),
}


class ByPage(dict):
    def of(self, page, *arguments):
        """Decorate the function that describes a page. It is given `arguments` first."""

        def register(function):
            self[page] = partial(function, *arguments)
            return function

        return register


# For each page, a function from the session and the page's data to what each column should hold.
COLUMNS = ByPage()
# For each page, a function from the session and the page's data to its charts. It may add columns of its own making.
DRAWN = ByPage()


def page_of(case):
    return case.split(",")[0]


def build(page, session):
    run = run_simulation(session, no_progress) if session.view.ber.simulated else None
    return PAGES[page].build(Subject(session, run), no_progress)


@cache
def plot_of(case):
    return build(page_of(case), SESSIONS[case])
