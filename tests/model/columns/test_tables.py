"""Every column of every table, against a value from outside the program.

A new column fails here until the function that describes its table has an entry for it, and a new table or BER model
until `CASES` has one.
"""

from functools import partial
from typing import get_args, get_type_hints

import numpy as np
import pytest
from scipy import special
from scipy.constants import c
from sgp4.api import Satrec
from sgp4.conveniences import sat_epoch_datetime

import sagin_model
from benchmarks.itur_references import mapped_climate
from sagin_model.studies.paper import paper_numbers
from tests.model.columns import coded, geometry, path, receiver, served, sheet
from tests.model.columns.geometry import EARTH_RAD_S, EQUATOR_M, GM_M3_S2, J2
from tests.model.columns.links import (
    ADAPTIVE,
    CLEAN_PILOT,
    DOWNLINK,
    ELLIPSE,
    FAST_FADING,
    INTERPOLATING,
    LATE,
    LINK,
    ONE_MODE,
    OTHER,
    UNFADED,
    UPLINK,
    grid,
    over_sweep,
)
from tests.model.columns.outside import SIGMAS, Outside, containing, faults, only
from tests.model.files.samples import LINES, RECORDS, TLE

# The window opens in a pass of the high satellite, and closes in one of the low satellite.
STANDING = LINK.with_values({"terminal.speed_m_s": 0, "window.hours": 3.4})
LEVELS = {"link.tx_power_dbw": (4, 13)}


def swept(function, row_of, scenario, sweep, **options):
    return lambda _: (
        function(scenario, sweep=sweep, **options),
        over_sweep(partial(row_of, **options), scenario, sweep),
    )


def satellites(elements):
    records = [Satrec.twoline2rv(*lines) for lines in LINES.values()]
    return sagin_model.satellites_table(elements), {
        "catalog_number": Outside([record.satnum for record in records]),
        "name": Outside(list(LINES)),
        "epoch_utc": Outside([sat_epoch_datetime(record).timestamp() for record in records], 1e-5),
        "inclination_deg": Outside([np.degrees(record.inclo) for record in records], 1e-9),
        "eccentricity": Outside([record.ecco for record in records], 1e-12),
        "mean_motion_rev_day": Outside([record.no_kozai * 1440 / (2 * np.pi) for record in records], 1e-9),
    }


def passes(scenario, _):
    return sagin_model.passes_table(scenario), geometry.pass_columns([scenario])


def passes_of_a_file(elements):
    each = grid(STANDING, {"orbit.omm": RECORDS})
    return sagin_model.passes_table(STANDING, elements=elements), geometry.pass_columns(each)


def timeline(scenario, _):
    _, rise_s, _, set_s = geometry.chosen_pass(scenario)
    table = sagin_model.timeline_table(scenario, step_s=20)
    time_s = np.append(np.arange(rise_s, set_s, 20), set_s)
    data = coded.timeline_columns(scenario, time_s, table["carrier_offset_hz"])
    return table, receiver.timeline_columns(scenario, time_s) | data


def solve(scenario):
    return swept(
        sagin_model.solve_table, lambda each: receiver.solve_row(each) | coded.answer_columns(each), scenario, {}
    )


def contacts(scenario, _):
    return sagin_model.contacts_table(scenario), geometry.pass_columns([scenario]) | coded.contact_columns(scenario)


def days(_):
    contact, (_, rise_s, _, set_s) = coded.contact_columns(ADAPTIVE), geometry.chosen_pass(ADAPTIVE)
    return sagin_model.contacts_table(ADAPTIVE, daily=True), {
        "date_utc": Outside("2025-04-17"),
        "searched_s": Outside(900),
        "passes": Outside(1),
        "duration_s": Outside(set_s - rise_s, geometry.TIME_S),
        **only(contact, "link_time_s", "delivered_bits"),
    }


def pilots(scenario, _):
    interval_s = np.array([2e-6, 1e-4, 1e-3, 5e-3, 0.014, 0.03])  # the last two reach past J₀'s first minimum
    table = sagin_model.pilots_table(scenario, sweep={"interval_s": interval_s})
    return table, receiver.pilot_columns(scenario, interval_s)


def ber(model, scenario, sweep=LEVELS):
    return swept(sagin_model.ber_table, receiver.ber_row, scenario, sweep, model=model)


def budget_sheet(_):
    time_s = geometry.chosen_pass(DOWNLINK)[2] - 40
    table = sagin_model.sheet_table(DOWNLINK, at=np.datetime64(round(time_s * 1e6), "us"))
    return table, sheet.sheet_columns(DOWNLINK, time_s)


def climate(_):
    place = {"latitude_deg": -23.4, "longitude_deg": -46.9}
    scenario = LINK.with_values({f"terminal.{name}": degrees for name, degrees in place.items()})
    names = ("rain_rate_mm_h", "rain_height_km", "wet_refractivity")
    values = place | dict(zip(names, mapped_climate(*place.values()), strict=True))
    return sagin_model.climate_table(scenario), {name: Outside(value, 1e-9) for name, value in values.items()}


def paper(_):
    """The paper's setting by closed forms for a circle 300 km above the equator, beside the figures that it prints."""
    radius_m = EQUATOR_M + 300e3
    speed_m_s, mask = np.sqrt(GM_M3_S2 * 1.0001 / radius_m), np.radians(10)  # at perigee, with e = 0.0001
    pass_s = 2 * (np.arccos(EQUATOR_M / radius_m * np.cos(mask)) - mask) / (speed_m_s / radius_m - EARTH_RAD_S)
    slowing = (speed_m_s**2 - (EARTH_RAD_S * EQUATOR_M) ** 2) / 2 / c**2
    depths = [GM_M3_S2 / r * (1 + J2 / 2 * (EQUATOR_M / r) ** 2) / c**2 for r in (EQUATOR_M, radius_m)]
    circle_s = 2 * np.pi * np.sqrt(6671e3**3 / (6.6743e-11 * 5.972e24))
    gases_db = path.launched_ray(80, 0, 300e3).gases_db(2e9, 7.5).sum()
    loss_db = 20 * np.log10(4 * np.pi * path.launched_ray(80, 0, 300e3).length_m * 2e9 / c) + gases_db
    scatter = 1 / (1 + 10**1.2)
    variance = scatter**2 + 2 * scatter * (1 - scatter) + (1 - scatter) ** 2 / 8
    point = partial(receiver.Point, 12, 8, special.j0(2 * np.pi * 100 * 2e-4), False)
    points = {level: point(level, "16qam", False, 0) for level in (10, 20, 30)}
    # A word of the quantity, its unit, the paper's figure, ours, and whether they agree.
    rows = [
        ("e = 0.0001", "s", 0.8135, circle_s * (0.9999**-1.5 - 1), True),
        ("e = 0.001", "s", 8.1440, circle_s * (0.999**-1.5 - 1), True),
        ("Length", "s", 317, pass_s, True),
        ("Speed", "m/s", 7903.5, speed_m_s, False),
        ("velocity part", "s", 1.1e-7, slowing * pass_s, False),
        ("both parts", "s", 3.3e-7, (slowing - depths[0] + depths[1]) * pass_s, False),
        ("Doppler", "Hz", 1e5, 2e9 / c * speed_m_s * EQUATOR_M / radius_m, False),
        *((f"{dbw} dBW", "dB", dbw - 18.18, dbw - loss_db + 130, True) for dbw in (25, 30, 35)),
        ("correlation", "", variance / (variance + scatter * (1 - scatter)), 1, False),
        *(
            (f"{level} dB", "", receiver.BER_MODELS["printed"](each), receiver.exact_ber(each), False)
            for level, each in points.items()
        ),
    ]
    words, units, stated, ours, agrees = zip(*rows, strict=True)
    # The Doppler's closed form has a round Earth that stands still.
    shares = np.where(np.equal(units, "Hz"), 0.01, 2e-4)
    return paper_numbers(), {
        "quantity": containing(words),
        "unit": Outside(units),
        "paper": Outside(stated, share=receiver.BER_SHARE),
        "ours": Outside(ours, shares * np.abs(ours)),
        "remark": Outside(agrees, of=lambda texts: np.char.startswith(texts, "Agrees")),
    }


# Each case is named for its table, takes an element file, and returns the table and what its columns should hold.
CASES = {
    "satellites": satellites,
    "passes, moving": partial(passes, OTHER),
    "passes, of a file": passes_of_a_file,
    "timeline": partial(timeline, LINK),
    "timeline, other choices": partial(timeline, OTHER),
    "timeline, clock offset counts": partial(timeline, FAST_FADING),
    "timeline, corrected": partial(timeline, FAST_FADING.with_values({"receiver.relativity_corrected": True})),
    "orbit": swept(sagin_model.orbit_table, geometry.ellipse_row, ELLIPSE, {"orbit.eccentricity": (0.05, 0.2)}),
    "orbit, elements": swept(sagin_model.orbit_table, geometry.ellipse_row, LINK, {}),
    "budget": swept(sagin_model.budget_table, path.budget_row, LINK, {**LEVELS, "link.elevation_deg": (4, 47)}),
    "budget, other choices": swept(sagin_model.budget_table, path.budget_row, OTHER, {}),
    "budget, downlink": swept(
        sagin_model.budget_table, path.budget_row, DOWNLINK, {"weather.exceeded_pct": (0.004, 20)}
    ),
    "budget, uplink": swept(sagin_model.budget_table, path.budget_row, UPLINK, {"link.elevation_deg": (3, 47)}),
    "budget, G/T and a temperature": swept(
        sagin_model.budget_table,
        path.budget_row,
        DOWNLINK.with_values({"link.g_over_t_db_k": 17, "link.noise_temperature_k": 210}),
        {},
    ),
    "timeline, downlink": partial(timeline, DOWNLINK),
    "timeline, uplink": partial(timeline, UPLINK),
    "timeline, late": partial(timeline, LATE),
    "timeline, interpolating": partial(timeline, INTERPOLATING),
    "timeline, no fading": partial(timeline, UNFADED),
    "timeline, circular": partial(
        timeline, LATE.with_values({"receiver.doppler_tracking": "circular", "link.carrier_hz": 2e9})
    ),
    "timeline, untracked": partial(
        timeline,
        UNFADED.with_values(
            {"receiver.doppler_tracking": "none", "receiver.pilot_delay_s": 1e-7, "receiver.sync_error_s": 0}
        ),
    ),
    "ber, exact, receivers": ber(
        "exact", LATE, {"receiver.estimator": ("nearest", "linear"), "receiver.antennas": (1, 2)}
    ),
    "sheet": budget_sheet,
    "climate": climate,
    "solve, downlink": solve(DOWNLINK),
    "solve, coded": solve(ONE_MODE),
    "timeline, adaptive": partial(timeline, ADAPTIVE),
    "modes": lambda _: (sagin_model.modes_table(ADAPTIVE), coded.mode_columns(ADAPTIVE)),
    "contacts": partial(contacts, ADAPTIVE),
    "contacts, no code": partial(contacts, DOWNLINK),
    "contacts, daily": days,
    "handover": lambda _: (sagin_model.handover_table(served.SERVED), served.stretch_columns()),
    "handover, summary": lambda _: (
        sagin_model.handover_table(served.SERVED, rows="summary"),
        served.summary_columns(),
    ),
    "handover, moments": lambda _: served.moments_case(sagin_model.handover_table(served.SERVED, rows="moments")),
    "budget, given SNR": swept(sagin_model.budget_table, path.budget_row, LINK, {"link.snr_db": (-3, 7)}),
    "correlation": swept(
        sagin_model.correlation_table, receiver.correlation_row, LINK, {"receiver.pilot_delay_s": (1e-3, 4e-3)}
    ),
    "correlation, other choices": swept(sagin_model.correlation_table, receiver.correlation_row, OTHER, {}),
    "ber, exact": ber("exact", LINK),
    "ber, exact, other choices": ber("exact", OTHER),
    "ber, gamma": ber("gamma", LINK),
    "ber, printed": ber("printed", CLEAN_PILOT),
    "ber, simulated": ber("simulated", LINK),
    "solve": solve(LINK),
    "solve, at the peak": solve(LINK.with_values({"link.elevation_deg": None})),
    "pilots": partial(pilots, LINK),
    "pilots, other choices": partial(pilots, OTHER),
    "paper": paper,
}


@pytest.mark.parametrize("case", CASES)
def test_every_column_has_its_outside_value(case, tmp_path):
    elements = tmp_path / "two.tle"
    elements.write_text(TLE)
    assert not (found := faults(*CASES[case](elements))), "\n".join(found)


def test_every_table_and_model_has_a_case():
    tables = {name.removesuffix("_table") for name in sagin_model.__all__ if name.endswith("_table")}
    assert tables - {"measured"} <= {case.split(",")[0] for case in CASES}
    assert {f"ber, {model}" for model in get_args(get_type_hints(sagin_model.ber_table)["model"])} <= CASES.keys()


def test_the_simulated_interval_reaches_two_standard_errors_each_way():
    table, columns = ber("simulated", LINK)(None)
    reach = np.subtract(columns["ber_high"].value, columns["ber"].value)
    # A standard error is itself known to about 1/√(2·errors).
    share = SIGMAS / np.sqrt(2 * table["errors"].min())
    assert table["ber_high"] - table["ber"] == pytest.approx(reach, rel=share)
    assert table["ber"] - table["ber_low"] == pytest.approx(reach, rel=share)


def test_a_column_that_is_unknown_wrong_or_too_small_to_tell_is_a_fault():
    table = {name: np.array([1.0, 2.0]) for name in ("right", "new", "wrong", "vague")}
    columns = {"right": Outside([1, 2.01], 0.02), "wrong": Outside([1, -2], 0.02), "vague": Outside([1, 2], 1)}
    assert sorted(fault.split()[0] for fault in faults(table, columns)) == ["new", "vague", "wrong"]
