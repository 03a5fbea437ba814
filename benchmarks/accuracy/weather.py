"""The weather against ITU-Rpy, and against the ITU's validation examples in the folder `SAGIN_BENCH_ITU`."""

import os
from pathlib import Path

import numpy as np

from benchmarks import itur_references
from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from sagin_model.files.climate_maps import site_climate
from sagin_model.link.cloud import cloud_db
from sagin_model.link.rain import rain_db, specific_rain_db_km
from sagin_model.link.scintillation import scintillation_db
from sagin_model.link.weather import Climate, WeatherLoss, outage_pct, path_weather


def itur_rows(count: int = 300) -> list[Row]:
    rng, rain, scintillation = np.random.default_rng(618), [], []
    for _ in range(count):
        latitude, depth_km, rate, wet, tilt, diameter = rng.uniform(
            [-80, 0.1, 1, 5, 0, 0.2], [80, 5.5, 150, 140, 90, 5]
        )
        ghz, elevation, share = np.exp(rng.uniform(np.log([1, 0.5, 0.001]), np.log([55, 90, 5])))
        climate, effective_m = Climate(rate, depth_km, 0, wet), np.sqrt(0.6) * diameter
        ours = path_weather(climate, latitude, 0, 1e9 * ghz, elevation, tilt, effective_m).loss(share)
        rain.append(ours.rain_db / itur_references.rain_db(latitude, depth_km, rate, ghz, elevation, tilt, share) - 1)
        theirs_db = itur_references.scintillation_db(wet, ghz, max(elevation, 5), share, diameter, 0.6)
        scintillation.append(ours.scintillation_db - theirs_db)
    return [
        difference_row(f"Rain on {count} random links, against ITU-Rpy", rain, 1e-9, "relative"),
        difference_row("Scintillation on the same links", scintillation, 1e-9, "dB"),
    ]


def example_rows(folder: Path) -> list[Row]:
    def read(name: str) -> np.ndarray:
        return np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True)

    def compared(subject: str, name: str, difference, tolerance: float, unit: str = "dB") -> Row:
        table = read(name)
        return difference_row(f"{subject}, {len(table)} rows", list(map(difference, table)), tolerance, unit)

    rain, scintillation, curve = read("p618-14_rain"), read("p618-14_scintillation"), read("p618-14_total_curve")

    def loss(row: np.void, share_pct: float | np.ndarray, **given: float) -> WeatherLoss:
        """The climate of a row's site is in the tables of rain and scintillation."""
        site = given | dict(zip(row.dtype.names, row, strict=True))
        wet, dry = rain[rain["lat"] == site["lat"]][0], scintillation[scintillation["lat"] == site["lat"]][0]
        climate = Climate(wet["r001_mmh"], wet["hr_km"], 0, dry["nwet"])
        effective_m = np.sqrt(site.get("eta", 0)) * site.get("d_m", 0)
        link = (1e9 * site["f_ghz"], site["el_deg"], site.get("tau_deg", 0), effective_m)
        return path_weather(climate, site["lat"], wet["hs_km"], *link).loss(share_pct)

    def total(row: np.void) -> float:
        ours = loss(row, row["p_pct"])
        return row["ag_db"] + WeatherLoss(ours.rain_db, row["ac_db"], ours.scintillation_db).total_db - row["at_db"]

    def on_curve(row: np.void) -> float:
        """Its link is not given, so A₀.₀₁ and σ are taken from its rows for 0.01% and 1%."""
        reference_db, deviation_db = curve["ar_db"][curve["p_pct"] == 0.01], curve["as_db"][curve["p_pct"] == 1] / 3
        ours = WeatherLoss(
            rain_db(reference_db, row["p_pct"], 45, 45), row["ac_db"], scintillation_db(deviation_db, row["p_pct"])
        )
        return row["ag_db"] + ours.total_db[0] - row["at_db"]

    def non_gso(row: np.void) -> float:
        """Its link is not given. A fit to its rows finds the site at 33.94° north, at 29.6 GHz and 45° of tilt."""
        share_pct = outage_pct(
            lambda paths, p: loss(row, p, lat=33.94, f_ghz=29.6, tau_deg=45).rain_db + 0 * paths,
            np.array([row["margin_db"]]),
        )
        return share_pct[0] / row["exceeded_pct"] - 1

    def mapped(name: str, index: int, column: str, unit: str) -> Row:
        table = read(name)
        table = table[table["p_pct"] == 0.01] if "p_pct" in table.dtype.names else table
        differences = [site_climate(row["lat"], row["lon"], None)[index] - row[column] for row in table]
        return difference_row(f"The maps against {name}, {len(table)} sites", differences, 0.05, unit)

    return [
        compared("P.618-14 rain", "p618-14_rain", lambda row: loss(row, row["p_pct"]).rain_db - row["ar_db"], 1e-6),
        compared(
            "P.618-14 scintillation",
            "p618-14_scintillation",
            lambda row: loss(row, row["p_pct"]).scintillation_db - row["as_db"],
            1e-6,
        ),
        compared("P.618-14 total, with the row's gases and cloud", "p618-14_total", total, 1e-3),
        compared("P.618-14 total against the share of the year", "p618-14_total_curve", on_curve, 0.01),
        compared("P.618-14 outage of a non-geostationary link", "p618-14_non_gso", non_gso, 1e-3, "relative"),
        compared(
            "P.838-3 specific attenuation",
            "p838-3_specific",
            lambda row: (
                specific_rain_db_km(row["r_mmh"], 1e9 * row["f_ghz"], row["el_deg"], row["tau_deg"])
                - row["gamma_db_km"]
            ),
            1e-6,
            "dB/km",
        ),
        compared(
            "P.840-9 cloud",
            "p840-9_cloud",
            lambda row: cloud_db(row["l_kg_m2"], 1e9 * row["f_ghz"], row["el_deg"]) - row["ac_db"],
            1e-6,
        ),
        mapped("p837-7_rain_rate", 0, "rp_mmh", "mm/h"),
        mapped("p839-4_height", 1, "hr_km", "km"),
        mapped("p453-14_nwet", 2, "nwet", "N-units"),
    ]


def measure() -> list[Row]:
    folder = os.environ.get("SAGIN_BENCH_ITU")
    skipped = Row("The ITU's validation examples", "", "skipped: SAGIN_BENCH_ITU is not set")
    return [*itur_rows(), *(example_rows(Path(folder)) if folder else [skipped])]
