"""The BER of the Shadowed-Rician link, with no approximation but quadrature. docs/exact-ber.md derives it.

The BER is a weighted sum of the probabilities that a symbol crosses a threshold. This module forms the sum, and decides
how accurately each crossing is needed. The steps of the derivation are in these modules:

    1       constellations          the crossings and their weights
    2 to 4  quadratic_form          one crossing, given the line of sight at the pilot and at the data symbol
    5, 7    crossing_probability    its average over the summed power of those two, by a rule from `crossing_rules`
    6, 8    line_of_sight           its average over their ratio, with the nodes from `ratio_average`
    9       other_axis              its average over the symbol's other axis
    10, 11  any_receiver            the same for an offset, interpolation, several antennas or no fading
    12      snr_curve               many SNRs for the price of a few
"""

import math
from itertools import product

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.work import Progress, core_count, no_progress
from sagin_model.ber.any_receiver import any_receiver_ber
from sagin_model.ber.constellations import quadrature_levels, threshold_crossings
from sagin_model.ber.crossing_rules import ROUGH_ACCURACY
from sagin_model.ber.line_of_sight import ChangingLineOfSight, steady_probabilities
from sagin_model.ber.operating_point import OperatingPoint, evaluate_in_chunks
from sagin_model.ber.other_axis import gauss_nodes, node_counts, other_squares
from sagin_model.ber.quadratic_form import QuadraticForms
from sagin_model.ber.ratio_average import (
    LEAST_PROBABILITY,
    allowed_error,
    integrate_ratio,
    raised_estimates,
    rough_integrals,
    underestimated,
)
from sagin_model.numerics.quadrature import sums_by

_CROSSINGS_PER_CHUNK = 1800
_STEADY_CROSSINGS_PER_CHUNK = 4096


def exact_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return the BER at every point, to about 1e-5 of its value.

    With m = 1 the fading is Rayleigh's, where BPSK with a perfect estimate has the BER (1 − √(SNR/(1 + SNR)))/2:

    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = OperatingPoint(Channel(k_db=5.0, m=1.0), snr_db=np.array([0.0, 10.0]), modulation="bpsk")
    >>> exact_ber(rayleigh).round(5).tolist()
    [0.14645, 0.02327]

    This is 16-QAM on the default link, whose pilot is 0.2 ms old at a residual Doppler of 100 Hz:

    >>> from sagin_model.fading.correlation import jakes_correlation
    >>> channel = Channel(k_db=12.0, m=8.0, rho_jakes=jakes_correlation(100.0, 2e-4))
    >>> [f"{ber:.2e}" for ber in exact_ber(OperatingPoint(channel, snr_db=np.array([10.0, 20.0, 30.0])))]
    ['7.37e-02', '1.13e-03', '2.13e-05']
    """
    steady = point.channel.slow_shadowing or np.all(point.channel.rho_jakes == 1)
    crossings = _STEADY_CROSSINGS_PER_CHUNK if steady else _CROSSINGS_PER_CHUNK
    if not point.is_plain.all():  # each level of the other axis is then a term of its own
        crossings = 2 * crossings // quadrature_levels(point.modulation).size
    most = max(crossings // threshold_crossings(point.modulation).weight.size, 1)
    # Equal chunks, the same number for each core, unless they would be too small to be worth a thread.
    chunks = core_count() * math.ceil(point.size / (most * core_count()))
    chunk_size = max(math.ceil(point.size / max(chunks, 1)), math.ceil(most / 3))
    return evaluate_in_chunks(_chunk_ber, point, chunk_size, progress)


def _chunk_ber(point: OperatingPoint) -> FloatArray:
    is_steady = np.equal(point.channel.innovation, 0) | point.channel.slow_shadowing
    is_plain, ber = point.is_plain, np.empty(is_steady.size)
    for steady, plain in product(np.unique(is_steady), np.unique(is_plain)):
        if (rows := (is_steady == steady) & (is_plain == plain)).any():
            ber[rows] = (_summed_crossings if plain else any_receiver_ber)(point.take(rows), steady)
    return ber


def _summed_crossings(point: OperatingPoint, steady: bool) -> FloatArray:
    """Return the BER of flat points. `steady` says that the line of sight is the same at pilot and data in them all."""
    table, squares = threshold_crossings(point.modulation), other_squares(point.modulation)
    # There is one row for each crossing of each point.
    every_row = np.arange(point.size * table.weight.size)
    point_of_row, crossing_of_row = np.divmod(every_row, table.weight.size)

    def forms_at(rows: IndexArray, q: FloatArray) -> QuadraticForms:
        crossing = crossing_of_row[rows]
        return QuadraticForms(point.take(point_of_row[rows]), table.level[crossing], table.threshold[crossing], q)

    # A rough estimate of each row, at the least and at the greatest q, shows how much it matters to the sum.
    ends = forms_at(np.tile(every_row, 2), np.repeat(squares[[0, -1]], every_row.size))
    if steady:
        rough = steady_probabilities(ends, ROUGH_ACCURACY)
    else:
        rough = rough_integrals(ChangingLineOfSight(ends, ROUGH_ACCURACY), np.arange(ends.m.size))
    least, most = np.sort(np.maximum(rough, LEAST_PROBABILITY).reshape(2, -1), axis=0)
    least_mean = least + (most - least) / squares.size
    nearest_sum = sums_by(point_of_row, least_mean * table.nearest[crossing_of_row])
    allowed = allowed_error(nearest_sum, table.weight.size)[point_of_row]
    log_probability_span = np.log(most / least)
    log_variance_span = np.diff(np.log(ends.error_variance).reshape(2, -1), axis=0)[0]

    def means_over_q(rows: IndexArray, estimate: FloatArray) -> FloatArray:
        tolerance = allowed[rows] / estimate[rows]
        counts = node_counts(point.modulation, log_probability_span[rows], log_variance_span[rows], tolerance)
        rule, q, weight = gauss_nodes(point.modulation, counts)
        forms = forms_at(rows[rule], q)
        if steady:
            return sums_by(rule, weight * steady_probabilities(forms))
        return sums_by(rule, weight * integrate_ratio(ChangingLineOfSight(forms), allowed[rows[rule]], tolerance[rule]))

    estimate = most if steady else raised_estimates(most, ends.m[: every_row.size])
    probabilities = means_over_q(every_row, estimate)
    if (again := underestimated(probabilities, estimate, allowed)).size:
        probabilities[again] = means_over_q(again, probabilities)
    return sums_by(point_of_row, probabilities * table.weight[crossing_of_row])
