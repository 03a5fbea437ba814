import numpy as np
import pytest
from scipy import integrate, special, stats

from sagin_model.ber.crossing_probability import crossing_probabilities
from sagin_model.ber.crossing_rules import FULL_ACCURACY, periodic_rule, probabilities_within
from sagin_model.ber.line_of_sight import ChangingLineOfSight, steady_transform
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.quadratic_form import QuadraticForms
from sagin_model.fading.channel import Channel


@pytest.mark.parametrize(("a", "b"), [(0.2, 1.5), (1.5, 0.2), (0.0, 0.7)])
def test_the_periodic_rule_averages_marcum_q_over_the_power(a, b):
    m, p = 2.5, 0.8

    def given_power(power):
        near, far = a * np.sqrt(power), b * np.sqrt(power)
        bessel = special.i0e(near * far) * np.exp(-((far - near) ** 2) / 2)
        return stats.gamma.pdf(power, m, scale=2) * (stats.ncx2.sf(far**2, 2, near**2) - p * bessel)

    d_minus, d_plus = np.array([[b - a], [b + a]]) / np.sqrt(2)
    transform = steady_transform(np.array([m]))
    found = periodic_rule(d_minus, d_plus, np.array([1 - p]), transform, transform(d_minus**2), nodes=8)
    assert found == pytest.approx([integrate.quad(given_power, 0, 200)[0]], rel=1e-7)


@pytest.mark.parametrize("share", [1e-5, 1e-3])
def test_no_shorter_rule_errs_by_more_than_it_may(share):
    rng, count = np.random.default_rng(0), 20_000
    k_db, log_m, log_change, snr_db, level, distance, q, xi = rng.uniform(
        (-30, -0.3, -6, -10, -1, 0.07, 0, -3), (40, 2, 0.14, 60, 1.2, 2, 1.3, 3), (count, 8)
    ).T
    point = OperatingPoint(Channel(k_db, 10**log_m, 1 - 10**log_change), snr_db).flattened()
    forms = QuadraticForms(point, level, level - distance, q)
    d_minus, d_plus, transform = ChangingLineOfSight(forms).given_ratio(np.arange(count), np.sinh(xi))
    terms = d_minus, d_plus, forms.one_minus_p, forms.m, transform
    expected = crossing_probabilities(*terms, doublings=2)
    errors = abs(probabilities_within(*terms, share * expected, FULL_ACCURACY) - expected)
    assert np.all(errors <= share * expected)
