"""Every plot there is. The panels, the exports and the report all take them from here."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from operator import attrgetter

from sagin_gui.plots import along_pass, ber, ber_map, budget, channel, correlation, globe, measured, orbit, pilots
from sagin_gui.plots.description import Plot, Subject
from sagin_model.base.work import Progress
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies import budget as budget_studies
from sagin_model.studies.channel import DRAWN, TRACED
from sagin_model.studies.correlation import DELAY_KEY, DOPPLER_KEY
from sagin_model.studies.engine.cache import keys_under
from sagin_model.studies.operating import CHANNEL
from sagin_model.studies.passes import GEOMETRY
from sagin_model.studies.pilots import PILOTS
from sagin_model.studies.timeline import plotted_timeline


@dataclass(frozen=True)
class Page:
    """A plot, with the scenario keys (`reads`) and the other parts of the subject (`shows`) that it depends on."""

    name: str
    tab: str
    title: str
    build: Callable[[Subject, Progress], Plot]
    reads: tuple[str, ...]
    shows: tuple[str, ...] = ()

    @cached_property
    def _values(self) -> Callable[[Scenario], Hashable]:
        return attrgetter(*self.reads)

    def inputs(self, subject: Subject) -> tuple[Hashable, ...]:
        """Return what the plot is made from; while this stays equal, it need not be made again."""
        scenario = subject.session.scenario
        shown = tuple(attrgetter(path)(subject) for path in self.shows)
        if _PINS in self.shows and subject.session.view.pins:  # their labels name every difference
            return scenario, shown
        return self._values(scenario), shown


_PINS, _ZONE = "session.view.pins", "session.view.local_time"
_PRINTED = "session.view.ber.printed"
_TARGET = "receiver.target_ber"
_ALONG = plotted_timeline.reads
_EVERYTHING = keys_under(*_ALONG, "link", "receiver", "simulation")

# fmt: off
PAGES = {page.name: page for page in (
    Page("globe", "Globe", "The pass on the globe", globe.globe_plot, GEOMETRY),
    Page("sky", "Sky", "The pass in the terminal's sky", orbit.sky_plot, GEOMETRY),
    Page("orbit-plane", "Orbit plane", "The ellipse beside the circle through its perigee", orbit.plane_plot, GEOMETRY),
    Page("pass", "Pass", "Doppler, delay, clock offset, SNR and BER along the pass",
         along_pass.pass_plot, (*_ALONG, _TARGET), (_PINS, _ZONE)),
    Page("pass-detail", "Finer terms", "Doppler rate and the relativistic terms",
         along_pass.detail_plot, _ALONG, (_ZONE,)),
    Page("pass-measured", "Measured", "Measured against predicted Doppler",
         measured.measured_plot, (*GEOMETRY, "link.carrier_hz"), (_ZONE, "session.measurement")),
    Page("correlation-delay", "By delay", "Correlation against pilot delay",
         partial(correlation.correlation_plot, DELAY_KEY), CHANNEL, (_PINS, _PRINTED)),
    Page("correlation-doppler", "By Doppler", "Correlation against residual Doppler",
         partial(correlation.correlation_plot, DOPPLER_KEY), CHANNEL, (_PINS, _PRINTED)),
    Page("channel-marginals", "Marginals", "Distribution of the channel and its estimate",
         partial(channel.marginals_plot, False), DRAWN),
    Page("channel-tail", "Log tail", "The distributions' lower tail", partial(channel.marginals_plot, True), DRAWN),
    Page("channel-joint", "Joint PDF", "Joint PDF of the channel and its estimate",
         partial(channel.joint_plot, "pdf"), DRAWN),
    Page("channel-joint-cdf", "Joint CDF", "Joint CDF of the channel and its estimate",
         partial(channel.joint_plot, "cdf"), DRAWN),
    Page("channel-trace", "Trace", "Fading in time, and the Jakes spectrum", channel.trace_plot, TRACED),
    Page("channel-symbols", "Symbols", "The equalised constellation", channel.symbols_plot, DRAWN),
    Page("budget", "Gains and losses", "The link budget", budget.steps_plot, budget_studies.BUDGET),
    Page("budget-path", "Bent path", "The bent against the straight path",
         budget.path_plot, (*GEOMETRY, "link.elevation_deg")),
    Page("budget-absorption", "Absorption", "Absorption by frequency",
         budget.absorption_plot, budget_studies.absorption_by_frequency.reads),
    Page("ber", "Curves", "Bit error rate", ber.ber_plot, _EVERYTHING, (_PINS, "session.view.ber", "simulation")),
    Page("ber-map", "Map", "BER over pilot delay and residual Doppler", ber_map.map_plot, (*DRAWN, _TARGET)),
    Page("pilots", "Pilots", "BER and usable rate against the pilot interval",
         pilots.pilots_plot, (*PILOTS, _TARGET), (_PINS,)),
)}
# fmt: on
