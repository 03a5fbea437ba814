"""The link budget as an ordered list of named terms, from the transmit power to Es/N₀.

    C/N₀  = power + gains − losses + mean fading power − N₀
    Es/N₀ = C/N₀ − 10·log R_s

The terms are added up in the order in which they stand in this file. The sum, the columns of `budget` and `timeline`,
the plot of gains and losses and the report all follow from them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.link.absorption import optical_thickness_db, path_absorption_db
from sagin_model.link.budget import noise_density_dbw_hz, path_loss_db
from sagin_model.link.refraction import Ray
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import shadowing_at, symbol_rate_hz, symbol_rate_notes

LINE_BY_LINE_HZ = (1e9, 1e12)


@dataclass(frozen=True)
class Line:
    """One column of the budget. With a `sign` of +1 or −1 it is also a step of the sum, shown as `title`."""

    column: str
    value_db: Floats
    title: str = ""
    sign: int = 0


def gain(column: str, title: str, value_db: Floats) -> Line:
    return Line(column, value_db, title, +1)


def loss(column: str, title: str, value_db: Floats) -> Line:
    return Line(column, value_db, title, -1)


@dataclass
class Budget:
    """The budget on some rays. Each term is given it as far as it has come: `level_db` is the sum of its lines."""

    scenario: Scenario
    ray: Ray
    lines: list[Line] = field(default_factory=list)
    level_db: Floats = 0.0
    notes: list[str] = field(default_factory=list)

    @property
    def columns(self) -> dict[str, Floats]:
        return {line.column: line.value_db for line in self.lines}


Term: TypeAlias = Callable[[Budget], Iterator[Line]]
TERMS: list[Term] = []


def term(lines: Term) -> Term:
    """Declare the next term. It must yield the same columns in every scenario, with NaN in any that does not apply."""
    TERMS.append(lines)
    return lines


def add_up(scenario: Scenario, ray: Ray) -> Budget:
    """Return every gain and loss on each ray."""
    budget = Budget(scenario, ray)
    for lines in TERMS:
        for line in lines(budget):
            budget.lines.append(line)
            if line.sign:
                budget.level_db = budget.level_db + line.sign * line.value_db
    return budget


@term
def _transmitter(budget: Budget) -> Iterator[Line]:
    yield gain("tx_power_dbw", "Transmit power", budget.scenario.link.tx_power_dbw)
    yield gain("antenna_gain_dbi", "Antenna gain", budget.scenario.link.antenna_gain_dbi)


@term
def _spreading(budget: Budget) -> Iterator[Line]:
    link = budget.scenario.link
    yield loss("path_loss_db", "Path loss", path_loss_db(budget.ray.length_m, link.carrier_hz, link.path_loss_exponent))


@term
def _gases(budget: Budget) -> Iterator[Line]:
    atmosphere, carrier_hz = budget.scenario.atmosphere, budget.scenario.link.carrier_hz
    if atmosphere.optical_thickness is not None:
        yield from (Line("oxygen_db", np.nan), Line("water_vapour_db", np.nan))
        yield loss("absorption_db", "Absorption", optical_thickness_db(atmosphere.optical_thickness))
        return
    gases = path_absorption_db(budget.ray, carrier_hz, atmosphere.water_vapour_g_m3)
    yield loss("oxygen_db", "Oxygen", gases.oxygen_db)
    yield loss("water_vapour_db", "Water vapour", gases.water_vapour_db)
    yield Line("absorption_db", gases.total_db)
    if carrier_hz < LINE_BY_LINE_HZ[0]:
        budget.notes.append("ITU-R P.676 begins at 1 GHz; the absorption at this carrier is extrapolated.")


@term
def _extra_loss(budget: Budget) -> Iterator[Line]:
    yield loss("extra_loss_db", "Extra loss", budget.scenario.link.extra_loss_db)


@term
def _mean_fading(budget: Budget) -> Iterator[Line]:
    shadowing, notes = shadowing_at(budget.scenario, budget.ray.apparent_elevation_deg)
    budget.notes += notes
    yield gain("mean_fading_power_db", "Mean fading", shadowing.mean_power_db)


@term
def _noise(budget: Budget) -> Iterator[Line]:
    link = budget.scenario.link
    density_dbw_hz = noise_density_dbw_hz(link.noise_density_dbm_hz, link.g_over_t_db_k)
    bandwidth_db_hz = 10 * np.log10(link.bandwidth_hz)
    title = "Minus noise density" if link.g_over_t_db_k is None else "G/T minus Boltzmann"
    yield loss("noise_density_dbw_hz", title, density_dbw_hz)
    yield Line("noise_power_dbw", density_dbw_hz + bandwidth_db_hz)
    yield Line("cn0_db_hz", budget.level_db)
    yield Line("cn_db", budget.level_db - bandwidth_db_hz)


@term
def _symbol_rate(budget: Budget) -> Iterator[Line]:
    budget.notes[:0] = symbol_rate_notes(budget.scenario)
    yield loss("symbol_rate_db_hz", "Minus symbol rate", 10 * np.log10(symbol_rate_hz(budget.scenario)))
