"""All that a session holds."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from sagin_model.base.watching import Watchable
from sagin_model.scenario.scenario import Scenario
from sagin_model.session.figures import FigureChoices
from sagin_model.session.measurement import Measurement
from sagin_model.session.view import View


@dataclass(frozen=True)
class Session(Watchable):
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

    def figure(self, page: str) -> FigureChoices:
        return next((each for each in self.view.figures if each.page == page), FigureChoices(page=page))

    def with_figure(self, choices: FigureChoices) -> Self:
        figures = {each.page: each for each in (*self.view.figures, choices)}
        return self.with_view(figures=tuple(figures.values()))

    def with_screen(self, **changes: Any) -> Self:
        return self.with_view(screen=self.view.screen.model_copy(update=changes))
