"""Wrong results that were corrected after a release, and telling those who open a session that one affects.

A session file lists the corrections that the release which saved it already had.
"""

import math
from collections.abc import Callable, Collection, Iterator

from sagin_model.scenario.scenario import Scenario
from sagin_model.session.session import Session


def _symbol_rate(scenario: Scenario) -> str:
    rate_hz, bandwidth_hz = scenario.receiver.symbol_rate_hz, scenario.link.bandwidth_hz
    if rate_hz is None or rate_hz == bandwidth_hz:
        return ""
    change_db = 10 * math.log10(bandwidth_hz / rate_hz)
    return (
        f"the budget's Es/N₀ is {abs(change_db):.2f} dB {'higher' if change_db > 0 else 'lower'} than release 1.0 "
        "gave. That release wrongly took the noise over the bandwidth, and not over the symbol rate."
    )


CORRECTIONS: dict[str, Callable[[Scenario], str]] = {"symbol-rate": _symbol_rate}
"""By its name in the file, what each correction changes in a scenario; or nothing, if it leaves that one alone."""


def correction_notes(session: Session, already_made: Collection[object]) -> Iterator[str]:
    """Yield a warning for the scenario, and for each pin, whose results are no longer those that it was saved with."""
    scenarios = [("", session.scenario), *((f" in the pin “{pin.name}”", pin.scenario) for pin in session.view.pins)]
    for name, describe in CORRECTIONS.items():
        for where, scenario in scenarios:
            if name not in already_made and (change := describe(scenario)):
                yield f"A result was corrected{where}: {change}"
