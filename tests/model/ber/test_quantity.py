"""The interpolators with quantities other than the BER, and with a field of which they have never heard."""

from dataclasses import dataclass

import numpy as np
import pytest

from sagin_model.base.arrays import Floats
from sagin_model.base.work import no_progress
from sagin_model.ber.ageing import ageing_curve
from sagin_model.ber.along_pass import along_pass
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.quantity import Quantity
from sagin_model.fading.channel import Channel
from sagin_model.numerics.interpolation import LinearScale, LogScale
from tests.model.ber.references import overhead_pass


def sinr(point):
    return 1 / (point.noise_power + point.channel.scatter_power * point.channel.innovation)


def outage(point, progress=no_progress):
    return -np.expm1(-((3 / sinr(point)) ** point.channel.m))


def signed_rate_bit_s(point, progress=no_progress):
    return 1e6 * (np.log2(1 + sinr(point)) - 5)


QUANTITIES = pytest.mark.parametrize(
    ("compute", "scale", "tolerance"),
    [(outage, LogScale(), {"rtol": 1e-4}), (signed_rate_bit_s, LinearScale(1e6), {"rtol": 0, "atol": 100})],
)


def interpolated_and_cost(compute, scale, point):
    sizes = []
    values = along_pass(Quantity(lambda rows, _: sizes.append(rows.size) or compute(rows), scale), point)
    return values, sum(sizes)


@QUANTITIES
@pytest.mark.parametrize("by_elevation", [False, True])
def test_any_quantity_is_interpolated_along_a_pass(compute, scale, tolerance, by_elevation):
    point = overhead_pass(20_000, by_elevation=by_elevation)
    values, computed_rows = interpolated_and_cost(compute, scale, point)
    np.testing.assert_allclose(values, compute(point), **tolerance)
    assert computed_rows < 1500


@QUANTITIES
def test_any_quantity_has_an_ageing_curve_of_its_own(compute, scale, tolerance):
    point, rho = OperatingPoint(Channel(3.0, 2.0), 30.0), 1 - np.geomspace(1e-12, 1.4, 500)
    curve = ageing_curve(point, no_progress, Quantity(compute, scale))
    np.testing.assert_allclose(curve(rho), compute(point.with_rho_jakes(rho)), **tolerance)


@dataclass(frozen=True)
class LatePoint(OperatingPoint):
    lag_s: Floats = 0.0


@dataclass(frozen=True)
class LateChannel(Channel):
    lag_s: Floats = 0.0


@pytest.mark.parametrize("in_channel", [False, True])
@pytest.mark.parametrize("smooth_part_s", [0.0, 1e-9])
def test_a_new_field_is_followed_however_small_its_unit(in_channel, smooth_part_s):
    lag_s, snr_db = smooth_part_s * np.sin(np.linspace(0, 3, 5000)), np.linspace(0, 20, 5000)
    lag_s[1234] += 1e-11
    if in_channel:
        point = OperatingPoint(LateChannel(12.0, 8.0, lag_s=lag_s), snr_db)
    else:
        point = LatePoint(Channel(12.0, 8.0), snr_db, lag_s=lag_s)

    def compute(rows):
        return np.log1p(sinr(rows)) + 1e9 * (rows.channel if in_channel else rows).lag_s

    values, computed_rows = interpolated_and_cost(compute, LinearScale(), point)
    np.testing.assert_allclose(values, compute(point), rtol=0, atol=1e-4)
    assert computed_rows < 500
