"""All that a session holds."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from sagin_model.scenario.parameter import Parameter
from sagin_model.scenario.scenario import Scenario
from sagin_model.session.view import View

MEASURED_COLUMNS = {
    "time_s": Parameter("Time", "Seconds since 1970, in UTC.", "s", (-1e11, 1e12)),
    "frequency_hz": Parameter("Frequency", "The received frequency, or its shift.", "Hz", (-1e16, 1e16)),
}


@dataclass(frozen=True)
class Measurement:
    """Measured frequency against POSIX time: the received frequency, or the Doppler shift alone."""

    name: str
    time_s: tuple[float, ...]
    frequency_hz: tuple[float, ...]


@dataclass(frozen=True)
class Session:
    scenario: Scenario = field(default_factory=Scenario)
    view: View = field(default_factory=View)
    notes: str = ""
    measurement: Measurement | None = None

    def with_values(self, values: dict[str, object]) -> Self:
        return replace(self, scenario=self.scenario.with_values(values))

    def with_view(self, **changes: Any) -> Self:
        return replace(self, view=self.view.model_copy(update=changes))

    def with_ber_view(self, **changes: Any) -> Self:
        return self.with_view(ber=self.view.ber.model_copy(update=changes))

    def with_screen(self, **changes: Any) -> Self:
        return self.with_view(screen=self.view.screen.model_copy(update=changes))
