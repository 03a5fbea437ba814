import pytest

from benchmarks.accuracy.budgets import tr_38_821_rows
from benchmarks.itur_references import mapped_climate
from sagin_model.scenario.presets import PAPER_SETTING, PRESETS
from sagin_model.studies.operating import residual_doppler_hz
from tests.model.scenarios import DESIGNED, ELEMENTS, KEPLER

BY_NAME = {preset.name: preset for group in PRESETS.values() for preset in group}


def test_the_presets_give_all_sixty_budgets_that_3gpp_publishes():
    assert [row.met for row in tr_38_821_rows()] == [True, True]


@pytest.mark.parametrize("preset", PRESETS["Site and climate"], ids=lambda preset: preset.name)
def test_a_site_has_the_climate_of_the_itus_maps(preset):
    scenario = DESIGNED.with_values(preset.values)
    site, mapped = scenario.weather, mapped_climate(scenario.terminal.latitude_deg, scenario.terminal.longitude_deg)
    assert (site.rain_rate_mm_h, site.rain_height_km, site.wet_refractivity) == pytest.approx(mapped, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "b0", "m", "omega"),
    [("Light", 0.158, 19.4, 1.29), ("Average", 0.126, 10.1, 0.835), ("Heavy", 0.063, 0.739, 8.97e-4)],
)
def test_shadowing_gives_back_the_sets_of_abdi_et_al(name, b0, m, omega):
    fading = DESIGNED.with_values(BY_NAME[f"{name} shadowing"].values).fading
    k, power = 10 ** (fading.k_db / 10), 10 ** (fading.mean_power_db / 10)
    assert (power / (1 + k) / 2, fading.m, power * k / (1 + k)) == pytest.approx((b0, m, omega), rel=1e-4)


@pytest.mark.parametrize("preset", PRESETS["Terminal"], ids=lambda preset: preset.name)
def test_a_moving_terminal_sets_the_residual_doppler(preset):
    scenario = DESIGNED.with_values(preset.values)
    assert residual_doppler_hz(scenario) == pytest.approx(scenario.terminal.speed_m_s * 2e9 / 299_792_458)


def test_the_papers_setting_undoes_every_other_preset():
    scenario = ELEMENTS
    for preset in BY_NAME.values():
        scenario = scenario.with_values(preset.values)
    assert scenario.with_values(PAPER_SETTING.values) == DESIGNED


@pytest.mark.parametrize("scenario", [ELEMENTS, KEPLER])
@pytest.mark.parametrize("preset", BY_NAME.values(), ids=BY_NAME)
def test_no_preset_replaces_a_satellite_without_saying_so(preset, scenario):
    values, notes = preset.values_for(scenario)
    replaced = scenario.with_values(values).orbit != scenario.orbit
    assert replaced == (preset is PAPER_SETTING) == any("replaced" in note for note in notes)
    assert any("kept" in note for note in notes) == preset.name.startswith("Set ")
