"""The link budget as an ordered list of named terms, from the transmit power to Es/N₀.

    C/N₀  = EIRP − losses + mean fading power + G/T − k − sky noise
    Es/N₀ = C/(N₀ + I₀) − implementation loss − 10·log R_s

The terms are added up in the order in which they stand in this file. The sum, the columns of `budget` and `timeline`,
the budget's table, the plot of gains and losses and the report all follow from them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.link.absorption import optical_thickness_db, path_absorption_db
from sagin_model.link.budget import BOLTZMANN_DBW_K_HZ, interference_loss_db, path_loss_db
from sagin_model.link.ionosphere import LOWEST_IONOSPHERE_HZ, ionosphere_delay_s
from sagin_model.link.refraction import Ray
from sagin_model.link.weather import WeatherLoss
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import shadowing_at, symbol_rate_hz, symbol_rate_notes
from sagin_model.studies.link_ends import aim, antenna_of, noise_temperature_k, sender_and_receiver
from sagin_model.studies.site_weather import sky_at

LINE_BY_LINE_HZ = (1e9, 1e12)


@dataclass(frozen=True)
class Line:
    """One number of the budget. It is a column of the tables if it has a `column`, and is shown if it has a `title`.

    Attributes:
        sign: +1 or −1 for a step of the sum, and for a "part" of the step before it; 0 for any other.
        role: a "part" explains the step before it, a "total" is a result, and a "fact" is none of these.
        always: it is shown even where it is 0.
    """

    column: str
    value: Floats
    title: str = ""
    sign: int = 0
    unit: str = "dB"
    role: Literal["step", "part", "total", "fact"] = "step"
    always: bool = False

    @property
    def is_step(self) -> bool:
        return self.role == "step" and self.sign != 0

    @property
    def signed(self) -> Floats:
        return (self.sign or 1) * self.value + 0.0  # no negative zero


def gain(column: str, title: str, value_db: Floats, unit: str = "dB", always: bool = False) -> Line:
    return Line(column, value_db, title, +1, unit, always=always)


def loss(column: str, title: str, value_db: Floats) -> Line:
    return Line(column, value_db, title, -1)


def part(column: str, title: str, value: Floats, sign: int, unit: str = "dB") -> Line:
    return Line(column, value, title, sign, unit, "part")


def total(column: str, title: str, value: Floats, unit: str = "dB") -> Line:
    return Line(column, value, title, 0, unit, "total", always=True)


@dataclass
class Budget:
    """The budget on some rays. Each term is given it as far as it has come: `level_db` is the sum of its lines."""

    scenario: Scenario
    ray: Ray
    lines: list[Line] = field(default_factory=list)
    level_db: Floats = 0.0
    sky_noise_db: Floats = 0.0
    notes: list[str] = field(default_factory=list)

    @property
    def columns(self) -> dict[str, Floats]:
        return {line.column: line.value for line in self.lines if line.column}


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
            if line.is_step:
                budget.level_db = budget.level_db + line.signed
    return budget


@term
def _transmitter(budget: Budget) -> Iterator[Line]:
    link, end = budget.scenario.link, sender_and_receiver(budget.scenario)[0]
    antenna = aim(budget.scenario, end, budget.ray)
    budget.notes += antenna.notes
    yield gain("tx_power_dbw", "Transmit power", link.tx_power_dbw, "dBW", always=True)
    yield loss("feeder_loss_db", "Transmit feeder", link.feeder_loss_db)
    yield Line(f"{end}_off_axis_deg", antenna.off_axis_deg)
    yield gain(f"{end}_gain_dbi", f"{end.capitalize()} antenna", antenna.gain_dbi, "dBi")
    # Beside G/T the extra gain can only be the transmitter's. Otherwise it may be of both ends, and is not in the EIRP.
    extra = gain("antenna_gain_dbi", "Extra gain", link.antenna_gain_dbi, "dBi")
    yield from [extra] * (link.g_over_t_db_k is not None)
    yield total("eirp_dbw", "EIRP", budget.level_db, "dBW")
    yield from [extra] * (link.g_over_t_db_k is None)


@term
def _pointing(budget: Budget) -> Iterator[Line]:
    for end in sender_and_receiver(budget.scenario):
        loss_db = antenna_of(budget.scenario, end).pointing_loss_db
        yield loss(f"{end}_pointing_loss_db", f"{end.capitalize()} pointing", loss_db)
    yield loss("polarisation_loss_db", "Polarisation", budget.scenario.link.polarisation_loss_db)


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
def _weather(budget: Budget) -> Iterator[Line]:
    found = WeatherLoss(0.0, 0.0, 0.0)
    if (exceeded_pct := budget.scenario.weather.exceeded_pct) is not None:
        sky, notes = sky_at(budget.scenario, budget.ray.apparent_elevation_deg, budget.columns["absorption_db"])
        found = sky.weather.loss(exceeded_pct)
        budget.sky_noise_db = sky.noise_db(found)
        budget.notes += notes
    yield loss("weather_db", "Weather", found.total_db)
    yield part("rain_db", "Rain", found.rain_db, -1)
    yield part("cloud_db", "Cloud", found.cloud_db, -1)
    yield part("scintillation_db", "Scintillation", found.scintillation_db, -1)


@term
def _ionosphere(budget: Budget) -> Iterator[Line]:
    tec_tecu, carrier_hz = budget.scenario.atmosphere.tec_tecu, budget.scenario.link.carrier_hz
    yield Line("ionosphere_delay_s", ionosphere_delay_s(budget.ray, tec_tecu, carrier_hz))
    if np.any(tec_tecu) and carrier_hz < LOWEST_IONOSPHERE_HZ:
        budget.notes.append("Below 100 MHz the ionosphere also bends the ray, so its delay here is only a rough guide.")


@term
def _extra_loss(budget: Budget) -> Iterator[Line]:
    yield loss("extra_loss_db", "Extra loss", budget.scenario.link.extra_loss_db)


@term
def _mean_fading(budget: Budget) -> Iterator[Line]:
    shadowing, notes = shadowing_at(budget.scenario, budget.ray.apparent_elevation_deg)
    budget.notes += notes
    yield gain("mean_fading_power_db", "Mean fading", shadowing.mean_power_db)


@term
def _receiver(budget: Budget) -> Iterator[Line]:
    link, end = budget.scenario.link, sender_and_receiver(budget.scenario)[1]
    antenna, system_k = aim(budget.scenario, end, budget.ray), noise_temperature_k(budget.scenario)
    budget.notes += antenna.notes
    yield Line(f"{end}_off_axis_deg", antenna.off_axis_deg)
    if link.g_over_t_db_k is None:
        assert system_k is not None
        noise_db_k = 10 * np.log10(system_k)
        yield _g_over_t(antenna.gain_dbi - link.receive_feeder_loss_db - noise_db_k)
        yield part(f"{end}_gain_dbi", f"{end.capitalize()} antenna", antenna.gain_dbi, +1, "dBi")
        yield part("receive_feeder_loss_db", "Receive feeder", link.receive_feeder_loss_db, -1)
        yield part("noise_temperature_k", "Noise temperature", system_k, 0, "K")
        yield Line("noise_density_dbw_hz", BOLTZMANN_DBW_K_HZ + noise_db_k)
        return
    fall_db = antenna.gain_dbi - antenna.peak_dbi
    yield _g_over_t(link.g_over_t_db_k + fall_db)
    yield part("", "Antenna off its peak", fall_db, +1)
    yield Line(f"{end}_gain_dbi", antenna.gain_dbi)
    yield Line("receive_feeder_loss_db", 0.0)
    yield Line("noise_temperature_k", np.nan if system_k is None else system_k)
    yield Line("noise_density_dbw_hz", BOLTZMANN_DBW_K_HZ - link.g_over_t_db_k)


def _g_over_t(value_db_k: Floats) -> Line:
    return gain("g_over_t_db_k", "G/T", value_db_k, "dB/K", always=True)


@term
def _noise(budget: Budget) -> Iterator[Line]:
    bandwidth_db_hz = 10 * np.log10(budget.scenario.link.bandwidth_hz)
    yield gain(
        "",
        "Boltzmann's constant",
        -BOLTZMANN_DBW_K_HZ,
    )
    yield loss("sky_noise_db", "Sky noise", budget.sky_noise_db)
    yield Line("noise_power_dbw", budget.columns["noise_density_dbw_hz"] + bandwidth_db_hz)
    yield total("cn0_db_hz", "C/N₀", budget.level_db, "dB·Hz")
    yield total("cn_db", "C/N", budget.level_db - bandwidth_db_hz)


@term
def _impairments(budget: Budget) -> Iterator[Line]:
    link = budget.scenario.link
    loss_db = 0.0 if link.c_over_i_db is None else interference_loss_db(budget.columns["cn_db"], link.c_over_i_db)
    yield loss("interference_db", "Interference", loss_db)
    yield loss("implementation_loss_db", "Modem loss", link.implementation_loss_db)


@term
def _symbol_rate(budget: Budget) -> Iterator[Line]:
    budget.notes[:0] = symbol_rate_notes(budget.scenario)
    yield Line("symbol_rate_db_hz", 10 * np.log10(symbol_rate_hz(budget.scenario)), "Symbol rate", -1, "dB·Hz")
