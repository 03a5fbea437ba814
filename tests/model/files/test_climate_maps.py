import io
import zipfile

import numpy as np
import pytest

from benchmarks.itur_references import mapped_climate
from sagin_model import InputError, Scenario, with_climate
from sagin_model.files.climate_maps import site_climate

SHAPES = {"837/v7_r001": (1441, 2881), "839/v4_esa0height": (121, 241), "453/v13_nwet_annual_50": (241, 481)}


def made_up_wheel(path, shapes=SHAPES):
    """Its three maps hold 1, 2 and 3 everywhere."""
    with zipfile.ZipFile(path, "w") as wheel:
        for value, (name, shape) in enumerate(shapes.items(), 1):
            stream = io.BytesIO()
            np.savez_compressed(stream, np.full(shape, float(value)))
            wheel.writestr(f"itur/data/{name}.npz", stream.getvalue())
    return path


@pytest.mark.parametrize("place", [(51.5, -0.14), (-33.9, 151.2), (3.1, 179.99), (64, 340), (-89.9, -179.9)])
def test_the_maps_are_read_as_itu_rpy_reads_them(place):
    assert site_climate(*place, None) == pytest.approx(mapped_climate(*place), abs=1e-9)


def test_a_wheel_serves_in_place_of_the_package(tmp_path):
    at_the_pole = Scenario().with_values({"terminal.latitude_deg": 90, "terminal.longitude_deg": 360})
    site = with_climate(at_the_pole, itur=made_up_wheel(tmp_path / "itur.whl")).weather
    assert (site.rain_rate_mm_h, site.rain_height_km, site.wet_refractivity) == (1, 2.36, 3)


def test_without_the_maps_it_says_how_to_get_them(tmp_path, monkeypatch):
    monkeypatch.setattr("sagin_model.files.climate_maps.find_spec", lambda _: None)
    (tmp_path / "text.whl").write_text("not a wheel")
    other = made_up_wheel(tmp_path / "other.whl", dict.fromkeys(SHAPES, (3, 3)))
    for source in (None, tmp_path, tmp_path / "text.whl", other):
        with pytest.raises(InputError, match="pip download"):
            site_climate(0, 0, source)
