"""How old a pilot, how fast a fade and how far off a carrier a coded link bears, and its best pilot interval.

An adaptive link bears what its most robust mode does. Each limit is found at the link elevation, going up from 0, with
everything else as it stands.
"""

from dataclasses import replace

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress
from sagin_model.ber.design import Answer
from sagin_model.coding.links import PHASE_NODES_RAD, Links
from sagin_model.numerics.lattice import Coordinate
from sagin_model.numerics.roots import bracketed_roots
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import symbol_rate_hz
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.modem import data_symbols_hz, decoder_of
from sagin_model.studies.operating import present_point, timing_of

_NAMES = {
    "pilot_delay_s": "pilot delay",
    "residual_doppler_hz": "residual Doppler",
    "carrier_offset_hz": "carrier offset",
}
_NODES_AT_ONCE = 5


@cached
def coded_limit(scenario: Scenario, field: str, progress: Progress) -> Answer:
    """Return the value of one field of `Timing` at which the link is first lost."""
    name = _NAMES[field]
    if field == "residual_doppler_hz" and not scenario.fading.enabled:
        return Answer(None, "There is no fading, so a residual Doppler has no effect.")

    def spare(values: FloatArray) -> FloatArray:
        return _performance(scenario, field, values, progress)[1].max(axis=1)

    if (found := spare(np.zeros(1)))[0] < 0:
        return Answer(None, f"No mode works even with no {name}.")
    nodes = _nodes(scenario, field)
    while found.size < nodes.size and found.min() >= 0:
        found = np.append(found, spare(nodes[found.size : found.size + _NODES_AT_ONCE]))
    if found.min() >= 0:
        return Answer(None, f"The link works at any {name}.")
    low, high = ([int(np.argmax(found < 0)) + side] for side in (-1, 0))
    ends, values = (nodes[low], nodes[high]), (found[low], found[high])
    return Answer(float(bracketed_roots(lambda _, x: spare(x), ends, values, 1e-6 * nodes[high[0]])[0]))


@cached
def best_coded_interval(scenario: Scenario, progress: Progress) -> tuple[Answer, float]:
    """Return the pilot interval T at which most data get through, and that rate. The pilot delay is taken as T/2."""
    nodes, half_symbol_s = _nodes(scenario, "pilot_delay_s"), 0.5 / symbol_rate_hz(scenario)
    if nodes.size == 1:
        return Answer(None, "The channel stands still, so fewer pilots are always better."), np.nan
    efficiency = np.array([mode.efficiency for mode in decoder_of(scenario).modes])
    longest_s = coded_limit(scenario, "pilot_delay_s", progress=progress).value or nodes[-1]
    delays_s, best_s, rate_bit_s = np.geomspace(half_symbol_s, max(longest_s, half_symbol_s), 600), 0.0, 0.0
    for _ in range(3):
        fer, spare = _performance(scenario, "pilot_delay_s", delays_s, progress)
        rates = data_symbols_hz(scenario, delays_s) * ((spare >= 0) * (1 - fer) * efficiency).max(axis=1)
        best = int(rates.argmax())
        best_s, rate_bit_s = float(delays_s[best]), float(rates[best])
        delays_s = np.union1d(np.geomspace(delays_s[max(best - 1, 0)], delays_s[best : best + 2][-1], 21), [best_s])
    if rate_bit_s < 1e-9 * symbol_rate_hz(scenario):
        return Answer(None, "No data get through at any pilot interval."), np.nan
    if best_s > 0.99 * nodes[-1]:
        return Answer(None, "The data rate has no peak: the link works as well with a very old pilot."), np.nan
    return Answer(2 * best_s), rate_bit_s


def _nodes(scenario: Scenario, field: str) -> FloatArray:
    """Return the values that take the phase between pilot and data through `PHASE_NODES_RAD`; or 0, if none can."""
    timing = timing_of(scenario)
    factor = timing.fastest_hz if field == "pilot_delay_s" else timing.pilot_delay_s + timing.sync_error_s
    return PHASE_NODES_RAD / (2 * np.pi * factor) if factor > 1e-30 else np.zeros(1)


def _performance(
    scenario: Scenario, field: str, values: FloatArray, progress: Progress
) -> tuple[FloatArray, FloatArray]:
    point, timing = present_point(scenario, progress)[0], timing_of(scenario)
    links = Links(
        lambda snr_db, value: replace(timing, **{field: value}).applied_to(replace(point, snr_db=snr_db)),
        (Coordinate(_nodes(scenario, field), values),),
        snr_nodes_db=np.array([point.snr_db]),
    )
    return decoder_of(scenario).performance(links, np.full(values.size, point.snr_db), progress)
