"""The parameters of a constellation."""

from typing import Annotated

from pydantic import InstanceOf

from sagin_model.files.elements.members import Members
from sagin_model.scenario.parameter import Parameter, when
from sagin_model.scenario.section import Section

SOURCES = (("none", "One satellite"), ("walker", "Walker pattern"), ("elements", "Element sets"))
RULES = (("highest", "Always the highest"), ("stay", "Stay until it sets"))
_WALKER = (when("source", "walker"),)


# fmt: off
class ConstellationSection(Section):
    title = "Constellation"

    source: Annotated[str, Parameter(
        "Constellation", "The satellites that take turns to serve the terminal. Each has the scenario's link.",
        kind="choice", choices=SOURCES, sweepable=False)] = "none"
    walker: Annotated[str, Parameter(
        "Walker pattern", "Inclination:satellites/planes/phasing, as in 53:1584/72/1. The orbits are circles at the "
        "satellite's altitude.", kind="walker", on_ber_plot=False, active=_WALKER)] = "53:1584/72/1"
    spread: Annotated[str, Parameter(
        "Planes", "A delta spreads its planes all round the equator. A star, such as Iridium, spreads them over half.",
        kind="choice", choices=(("delta", "Delta, 360°"), ("star", "Star, 180°")), on_ber_plot=False,
        active=_WALKER)] = "delta"
    longitude_deg: Annotated[float, Parameter(
        "First plane at", "The longitude at which the first satellite crosses the equator northwards at the start "
        "time. Change it to see whether a result rests on a lucky place of the planes.", "deg", (-360, 360),
        usual=(0, 360), on_ber_plot=False, active=_WALKER)] = 0.0
    satellites: Annotated[InstanceOf[Members] | None, Parameter(
        "Satellites", "One element set for each satellite of the constellation.",
        kind="members", empty="none chosen", active=(when("source", "elements"),))] = None
    rule: Annotated[str, Parameter(
        "Handover rule", "The terminal always uses the highest satellite above its mask, or keeps one until it sets "
        "and then takes the highest.", kind="choice", choices=RULES, on_ber_plot=False,
        active=(when("source", "walker", "elements"),))] = "highest"
# fmt: on
