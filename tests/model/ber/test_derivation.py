"""Each step of docs/exact-ber.md, typed in from the page and checked by other means and against the code."""

import ast
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, special, stats

from sagin_model.ber.constellations import threshold_crossings
from sagin_model.ber.crossing_probability import crossing_probabilities, probability_bound
from sagin_model.ber.line_of_sight import ChangingLineOfSight, steady_probabilities
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.quadratic_form import QuadraticForms
from sagin_model.ber.ratio_average import integrate_ratio
from sagin_model.fading.channel import Channel
from sagin_model.numerics.quadrature import integrate_peak
from tests.model.ber.references import LEVELS, ber_from_regions, kibble_pairs

ROOT = Path(__file__).parents[3]
# K = 3, an SNR of 10 dB and a pilot with 10 dB more.
SCATTER, LOS, M, NOISE, PILOT_NOISE = 0.25, 0.75, 1.7, 0.1, 0.01
SYMBOL, THRESHOLD = 0.9 + 0.4j, 0.6
ONLY_TERM = np.zeros(1, np.intp)

each_rho = pytest.mark.parametrize("rho", [0.9, -0.3])
either_side_of_the_threshold = pytest.mark.parametrize("z2", [1.1, 0.3])
each_xi = pytest.mark.parametrize("xi", [-1.5, 0.0, 0.8])


def page(rho, z1, z2):
    """Return the quantities of steps 2 to 4."""
    sigma_g = np.sqrt(SCATTER + PILOT_NOISE)
    c = SCATTER * rho / sigma_g**2
    sigma_w = np.sqrt(abs(SYMBOL) ** 2 * SCATTER * (SCATTER * (1 - rho**2) + PILOT_NOISE) / sigma_g**2 + NOISE)
    k = (c * SYMBOL.real - THRESHOLD) * sigma_g / sigma_w
    v = k + np.sqrt(k**2 + 1)
    p, omega = v**2 / (1 + v**2), (z2 / z1 - c) * sigma_g / sigma_w
    a, b = (np.sqrt(2) * (1 - p) * z1 / sigma_g * v * abs(x) for x in (1 / v - SYMBOL * omega, v + SYMBOL * omega))
    d_minus, d_plus = (b - a) / np.sqrt(2), (b + a) / np.sqrt(2)
    bessel = special.i0e(a * b) * np.exp(-(d_minus**2))
    marcum = 1 - special.chndtr(b**2, 2, a**2)
    probability = marcum - p * bessel
    return SimpleNamespace(**locals())


def forms(rho):
    point = OperatingPoint(Channel(10 * np.log10(3), M, rho), 10.0, "16qam", True, 10.0).flattened()
    return QuadraticForms(point, *np.array([[SYMBOL.real], [THRESHOLD], [SYMBOL.imag**2]]))


def integral(function, low=0.0, high=np.inf):
    return integrate.quad(function, low, high, epsabs=1e-12, epsrel=1e-10)[0]


def amplitudes(rho, xi, power):
    """Return Z₁ and Z₂, given ξ and R."""
    ratio = np.exp(np.arcsinh(np.sqrt(1 - rho**2) * np.sinh(xi)))
    z1 = np.sqrt(power * LOS / M / (1 + ratio**2))
    return z1, ratio * z1


def joint_density(rho, xi, power):
    """Return the density of ξ and R: equation (42) of Zhang et al. 2026 times the Jacobian."""
    t1, t2 = M / LOS * np.square(amplitudes(rho, xi, power))
    eta, kappa, mean = rho**2, 1 - rho**2, np.sqrt(t1 * t2)
    argument = 2 * abs(rho) * mean / kappa
    kibble = (mean**2 / eta) ** ((M - 1) / 2) * np.exp(argument - power / kappa) * special.ive(M - 1, argument)
    du_dxi = np.sqrt(kappa) * np.cosh(xi) / np.sqrt(1 + kappa * np.sinh(xi) ** 2)
    return kibble / (kappa * special.gamma(M)) * 2 * t1 * t2 / power * du_dxi


def density(xi):
    return special.gamma(M + 0.5) / (np.sqrt(np.pi) * special.gamma(M)) * np.cosh(xi) ** (-2 * M)


@pytest.mark.parametrize("modulation", LEVELS)
def test_step_1_weighted_crossings_count_the_wrong_bits(modulation):
    def below(level, threshold):
        return special.expit(threshold - 1.3 * level)

    table, count = threshold_crossings(modulation), LEVELS[modulation]
    assert table.weight @ below(table.level, table.threshold) == pytest.approx(ber_from_regions(modulation, below))
    assert abs(table.weight) == pytest.approx(2 / (count * np.log2(count)))


@each_rho
def test_step_2_the_residual_is_independent_of_the_estimate(rho):
    step, code = page(rho, 1.0, 1.0), forms(rho)
    # The rows give g and w in terms of A₁, A₂, e and n.
    g = np.array([1, 0, 1, 0])
    mixing = np.array([g, np.array([0, SYMBOL, 0, 1]) - step.c * SYMBOL * g])
    sources = np.diag([SCATTER, SCATTER, PILOT_NOISE, NOISE])
    sources[0, 1] = sources[1, 0] = rho * SCATTER
    expected = np.diag([step.sigma_g**2, step.sigma_w**2])
    np.testing.assert_allclose(mixing @ sources @ mixing.conj().T, expected, atol=1e-15)
    np.testing.assert_allclose([1 - code.one_minus_c[0], code.sigma_ratio[0]], [step.c, step.sigma_g / step.sigma_w])


@each_rho
def test_step_3_the_rotation_makes_the_decision_variable_diagonal(rho):
    step, y, g = page(rho, 1.0, 1.0), 0.3 - 1.2j, -0.7 + 0.5j
    unit_g, unit_w, v = g / step.sigma_g, (y - step.c * SYMBOL * g) / step.sigma_w, step.v
    u_plus, u_minus = np.array([v * unit_g + unit_w, unit_g - v * unit_w]) / np.sqrt(1 + v**2)
    decision = ((y / g).real - THRESHOLD) * abs(g) ** 2 / (step.sigma_g * step.sigma_w)
    assert step.k * abs(unit_g) ** 2 + (unit_w * unit_g.conjugate()).real == pytest.approx(decision)
    assert v / 2 * abs(u_plus) ** 2 - abs(u_minus) ** 2 / (2 * v) == pytest.approx(decision)
    assert forms(rho).v == pytest.approx([v])


@each_rho
@either_side_of_the_threshold
def test_step_4_marcums_q_is_the_chance_that_the_form_is_negative(rho, z2):
    step = page(rho, 0.8, z2)
    mean_g, mean_w, v = 0.8 / step.sigma_g, SYMBOL * (z2 - step.c * 0.8) / step.sigma_w, step.v
    plus, minus = 2 * abs(np.array([v * mean_g + mean_w, mean_g - v * mean_w])) ** 2 / (1 + v**2)
    assert [step.a**2, step.b**2] == pytest.approx([(1 - step.p) * minus, step.p * plus])
    negative = integral(lambda x: stats.ncx2.pdf(x, 2, minus) * special.chndtr(x / v**2, 2, plus))
    assert step.probability == pytest.approx(negative, rel=1e-8)

    product = 2 * v * (1 - step.p) * mean_g**2 * step.sigma_g / step.sigma_w * (SYMBOL.real * z2 / 0.8 - THRESHOLD)
    assert step.d_minus * step.d_plus == pytest.approx(product)
    at_unit_power = np.ravel(forms(rho).marcum_arguments(ONLY_TERM, np.array([z2 / 0.8 - 1])))
    assert at_unit_power * np.sqrt(M * (0.8**2 + z2**2) / LOS) == pytest.approx([step.d_minus, step.d_plus])


@each_rho
@either_side_of_the_threshold
def test_step_5_one_exponential_gives_the_same_probability(rho, z2):
    step = page(rho, 0.8, z2)
    a, b, r = step.a, step.b, step.d_minus / step.d_plus

    def over_angle(weight):
        exponent = (a**2 + b**2) / 2 - a * b * np.cos(np.pi * (np.arange(4000) + 0.5) / 4000)
        return np.mean(weight(exponent) * np.exp(-exponent))

    def integrand(x):
        exponent = (step.d_minus**2 + step.d_plus**2 * x**2) / (1 + x**2)
        return (r / (r**2 + x**2) - (2 * step.p - 1) / (1 + x**2)) * np.exp(-exponent)

    assert over_angle(np.ones_like) == pytest.approx(step.bessel)
    assert (a > b) + over_angle(lambda exponent: 1 + (b**2 - a**2) / (2 * exponent)) / 2 == pytest.approx(step.marcum)
    assert (r < 0) + integral(integrand) / np.pi == pytest.approx(step.probability, rel=1e-8)


@each_rho
@each_xi
def test_step_6_the_power_and_the_ratio_follow_from_the_bivariate_gamma_law(rho, xi):
    kappa, exponent, power = 1 - rho**2, 0.7, np.array([0.5, 2.0, 5.0])
    cosh_u = np.sqrt(1 + kappa * np.sinh(xi) ** 2)
    shape = power**M * np.exp(-power / kappa) * special.iv(M - 1, abs(rho) * power / (kappa * cosh_u))
    share = joint_density(rho, xi, power) / shape
    assert share == pytest.approx(share[0])
    assert integral(lambda power: joint_density(rho, xi, power)) == pytest.approx(density(xi))

    chi = (cosh_u / np.cosh(xi)) ** 2
    transform = (1 + kappa * exponent) * (1 + chi * exponent * (2 + kappa * exponent)) ** (-M - 0.5)
    mean = integral(lambda power: np.exp(-exponent * power) * joint_density(rho, xi, power)) / density(xi)
    *_, in_code = ChangingLineOfSight(forms(rho)).given_ratio(ONLY_TERM, np.sinh([xi]))
    assert [transform, in_code(np.array([exponent]))[0]] == pytest.approx([mean, mean])


@each_rho
def test_step_6_a_steady_line_of_sight_needs_one_average(rho):
    law = stats.nakagami(M, scale=np.sqrt(LOS))
    expected = integral(lambda z: law.pdf(z) * page(rho, z, z).probability, high=8.0)
    assert steady_probabilities(forms(rho)) == pytest.approx([expected], rel=1e-5)


@each_rho
@each_xi
def test_step_7_the_transform_averages_over_the_power_and_stays_under_the_bound_of_step_8(rho, xi):
    step, code = page(rho, *amplitudes(rho, xi, 1.0)), forms(rho)
    d_minus, d_plus, transform = ChangingLineOfSight(code).given_ratio(ONLY_TERM, np.sinh([xi]))
    r, least = step.d_minus / step.d_plus, transform(d_plus**2)[0]

    def given_power(power):
        return joint_density(rho, xi, power) / density(xi) * page(rho, *amplitudes(rho, xi, power)).probability

    def integrand(x):
        excess = transform((d_minus**2 + d_plus**2 * x**2) / (1 + x**2))[0] - least
        return (r / (r**2 + x**2) - (2 * step.p - 1) / (1 + x**2)) * excess

    expected = integral(given_power, high=200.0)
    assert (1 - step.p) * least + (r < 0) * (1 - least) + integral(integrand) / np.pi == pytest.approx(expected)
    in_code = crossing_probabilities(d_minus, d_plus, code.one_minus_p, code.m, transform)
    assert in_code == pytest.approx([expected], rel=1e-5)

    bound = (1 - step.p + step.a / step.b) * transform(d_minus**2)[0] if r > 0 else 2 - step.p
    assert probability_bound(d_minus, d_plus, code.one_minus_p, transform) == pytest.approx([bound])
    assert expected <= bound


def test_step_7_the_logistic_step_makes_up_for_a_pole_between_the_nodes():
    r = np.array([-0.3, -0.02, -1e-9, 0.0, 1e-4, 0.05])

    def craig(rows, x_squared):
        return r[rows] / (r[rows] ** 2 + x_squared) * np.exp(-(r[rows] ** 2) - x_squared)

    midpoint_sum, step = integrate_peak(craig, r, np.ones(r.size), np.full(r.size, 5.0))
    assert step == pytest.approx(1 / (1 + np.exp(2 * np.pi * np.arcsin(r) / (np.arcsinh(5.0) / 16))))
    assert midpoint_sum + step == pytest.approx(special.erfc(r) / 2, rel=1e-9)


@each_rho
def test_step_8_the_average_over_the_ratio_completes_that_over_both_amplitudes(rho):
    first, second, weight = kibble_pairs(M, rho**2, 0.12)
    expected = np.sum(weight * page(rho, np.sqrt(first * LOS / M), np.sqrt(second * LOS / M)).probability)
    assert integrate_ratio(ChangingLineOfSight(forms(rho)), np.array([1e-9])) == pytest.approx([expected], rel=1e-5)


def test_every_variable_in_the_table_is_defined_in_its_file():
    table = (ROOT / "docs" / "exact-ber.md").read_text(encoding="utf-8").partition("|---|---|---|---|\n")[2]
    rows = table.partition("\n\n")[0].splitlines()
    assert rows
    for row in rows:
        variable, file = re.findall(r"`([^`]+)`", row)
        defined = set()
        for node in ast.walk(ast.parse((ROOT / "sagin_model" / file).read_text(encoding="utf-8"))):
            match node:
                case ast.Name(id=name, ctx=ast.Store()) | ast.Attribute(attr=name, ctx=ast.Store()):
                    defined.add(name)
                case ast.arg(arg=name) | ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                    defined.add(name)
        assert variable in defined, row
