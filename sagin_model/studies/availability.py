"""For how much of the year the weather leaves the link its required Es/N₀ (ITU-R P.618-14)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, Floats, IndexArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.ber.design import Answer
from sagin_model.link.budget import needed_cn_db
from sagin_model.link.weather import SHARE_RANGE_PCT, SHARES_PCT, outage_pct
from sagin_model.numerics.array_fields import map_array_fields
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.budget import present_budget
from sagin_model.studies.delivery import present_delivery, requirement_of
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.modem import present_links
from sagin_model.studies.site_weather import Sky, sky_at

HIGHEST_PCT, LOWEST_PCT = (100 - share_pct for share_pct in SHARE_RANGE_PCT)
_SET_SNR = "With link.snr_db set, the weather has no effect on the link."


@dataclass(frozen=True)
class ClearSky:
    """Some rows of a budget with their weather taken out again, and the sky that they may meet."""

    cn_db: FloatArray
    cni_over_snr_db: FloatArray
    c_over_i_db: float
    sky: Sky
    notes: tuple[str, ...]

    def allowance_db(self, required_snr_db: Floats) -> FloatArray:
        """Return how far C/N may fall. With interference that is more than the margin, since I falls with C."""
        return self.cn_db - needed_cn_db(required_snr_db + self.cni_over_snr_db, self.c_over_i_db)

    def availability_pct(self, required_snr_db: Floats) -> FloatArray:
        """Return 100% less the share that uses up the allowance; or 0, where even a clear sky leaves none."""
        allowance_db = self.allowance_db(required_snr_db)
        closes = np.flatnonzero(allowance_db >= 0)

        def cost_db(paths: IndexArray, exceeded_pct: FloatArray) -> FloatArray:
            rows = closes[paths]
            sky = map_array_fields(self.sky, lambda field: np.broadcast_to(field, allowance_db.shape)[rows])
            return sky.cost_db(exceeded_pct)

        available_pct = np.zeros(len(allowance_db))
        available_pct[closes] = 100 - outage_pct(cost_db, allowance_db[closes])
        return available_pct


def clear_sky(scenario: Scenario, budget: Mapping[str, NDArray[Any]]) -> ClearSky:
    """Return the clear sky of a table with the budget's columns and `apparent_elevation_deg`."""
    sky, notes = sky_at(scenario, budget["apparent_elevation_deg"], budget["absorption_db"])
    c_over_i_db = scenario.link.c_over_i_db
    return ClearSky(
        budget["cn_db"] + budget["weather_db"] + budget["sky_noise_db"],
        budget["cn_db"] - budget["interference_db"] - budget["budget_snr_db"],
        np.inf if c_over_i_db is None else c_over_i_db,
        sky,
        tuple(notes),
    )


def availability_of(scenario: Scenario, budget: Table, required: Answer) -> tuple[Answer, tuple[str, ...]]:
    """Return the availability in per cent of a budget's one row, and notes. Its `reason` also says if it is a bound."""
    if scenario.link.snr_db is not None:
        return Answer(None, _SET_SNR), ()
    if required.value is None:
        return required, ()
    clear = clear_sky(scenario, budget)
    available_pct = float(clear.availability_pct(required.value)[0])
    reason = {
        0.0: "The link misses its target even under a clear sky.",
        LOWEST_PCT: f"This is an upper bound: ITU-R P.618 does not go below {LOWEST_PCT:g}%.",
        HIGHEST_PCT: f"This is a lower bound: ITU-R P.618 does not go above {HIGHEST_PCT:g}%.",
    }.get(available_pct, "")
    return Answer(available_pct, reason), () if reason else clear.notes


def availability_text(available_pct: float) -> str:
    """Return the number with its sign of a bound, and with two digits of its outage. It is never rounded up."""
    if np.isnan(available_pct) or available_pct == 0:
        return "0" if available_pct == 0 else "–"
    if available_pct in (LOWEST_PCT, HIGHEST_PCT):
        return f"{'≤' if available_pct == LOWEST_PCT else '≥'} {available_pct:g}"
    digits = max(1, 1 - int(np.floor(np.log10(100 - available_pct))))
    return f"{np.floor(available_pct * 10**digits + 1e-6) / 10**digits:.{digits}f}"


def present_requirement(scenario: Scenario, progress: Progress) -> Answer:
    """Return the Es/N₀ that the most robust mode needs at the link elevation."""
    links, found = present_links(scenario, progress)[0], present_delivery(scenario, progress=progress)
    return requirement_of(scenario, links, found, scenario.receiver.carrier_offset_hz, progress)


@cached
def present_availability(scenario: Scenario, progress: Progress) -> tuple[Answer, tuple[str, ...]]:
    """Return `availability_of` the link elevation."""
    if scenario.link.snr_db is not None:  # there are answers then even without a pass
        return Answer(None, _SET_SNR), ()
    return availability_of(scenario, present_budget(scenario, progress), present_requirement(scenario, progress))


def availabilities_pct(scenario: Scenario, budget: Table, required_snr_db: FloatArray) -> FloatArray:
    """Return the availability of each row, or of each requirement on one row. It is 0 with no ray or no such SNR."""
    if scenario.link.snr_db is not None:
        return np.full(required_snr_db.size, np.nan)
    rows = np.broadcast_to(np.arange(len(budget["snr_db"])), required_snr_db.shape)
    possible, available_pct = np.isfinite(budget["snr_db"] - required_snr_db), np.zeros(required_snr_db.size)
    if possible.any():
        clear = clear_sky(scenario, {name: column[rows[possible]] for name, column in budget.items()})
        available_pct[possible] = clear.availability_pct(required_snr_db[possible])
    return available_pct


@cached
def loss_by_share(scenario: Scenario, progress: Progress) -> tuple[Table, float]:
    """Return the weather at the link elevation against the share of the year, and the loss that the link can bear."""
    if scenario.link.snr_db is not None:
        raise InputError(f"{_SET_SNR} Empty that field to see it.")
    clear, share_pct = clear_sky(scenario, present_budget(scenario, progress)), SHARES_PCT[::-1]
    loss, required = clear.sky.weather.loss(share_pct), present_requirement(scenario, progress)
    columns = {
        "exceeded_pct": share_pct,
        "rain_db": loss.rain_db,
        "cloud_db": loss.cloud_db,
        "scintillation_db": loss.scintillation_db,
        "weather_db": loss.total_db,
        "sky_noise_db": clear.sky.noise_db(loss),
        "total_db": clear.sky.cost_db(share_pct),
    }
    return Table(columns, clear.notes), np.nan if required.value is None else float(
        clear.allowance_db(required.value)[0]
    )
