"""A message that is true only of one state of the scenario."""

from dataclasses import dataclass

from sagin_model.base.watching import agree_on
from sagin_model.scenario.scenario import Scenario


@dataclass(frozen=True)
class Notice:
    """`text` is shown for as long as the present scenario agrees with `scenario` on the keys that it is `about`."""

    text: str
    scenario: Scenario
    about: tuple[str, ...]

    def holds_for(self, scenario: Scenario) -> bool:
        return agree_on(self.about, self.scenario, scenario)
