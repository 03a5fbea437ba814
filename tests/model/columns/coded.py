"""The modes, the data and the contacts, from frames that are drawn one by one and from the outside budget."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import optimize
from scipy.interpolate import CubicSpline, make_interp_spline

from tests.model.coding.references import draw_frames, gain_and_error
from tests.model.columns import receiver
from tests.model.columns.geometry import chosen_pass, motion_columns, symbol_rate_hz
from tests.model.columns.outside import SIGMAS, Outside, on_rows
from tests.model.columns.path import BITS, budget_row, rays_along

FRAMES, SNR_DB = 200_000, 0.15  # so many frames place a required SNR that well, at an FER of 0.1
# CCSDS 130.1-G-3: each code's rate and Eb/N₀.
_CODES = {"turbo 1/6": (1 / 6, 0.27), "turbo 1/4": (1 / 4, 0.56), "turbo 1/3": (1 / 3, 0.77), "turbo 1/2": (0.5, 1.42)}
_CODES |= {"ar4ja 1/2": (0.5, 1.27), "conv+rs": (223 / 510, 2.34), "conv 1/2": (0.5, 4.17)}
NAMES = np.array([f"{on} {code}" for on in ("bpsk", "qpsk") for code in _CODES])
EFFICIENCY = np.array([bits * rate for bits in (1, 2) for rate, _ in _CODES.values()])
THRESHOLD_DB = np.array([ebn0_db for _, ebn0_db in _CODES.values()] * 2) + 10 * np.log10(EFFICIENCY)
_GRID_DB = np.arange(-6, 27, 2.0)


def data_hz(scenario):
    return max(symbol_rate_hz(scenario) - 1 / (2 * scenario.receiver.pilot_delay_s), 0)


def link_of(scenario):
    return receiver.link_of(scenario, receiver.point_of(scenario))


@cache
def simulated(link):
    """Return each mode's FER, and in dB how far the estimate's bias lowers the mean SINR."""
    channel, estimate = draw_frames(link, FRAMES, np.random.default_rng(0))
    (gain, error), noise = gain_and_error(channel, estimate), 10 ** (-link.snr_db / 10)
    fit = np.vdot(estimate, channel).real / gain.sum()
    matched = fit**2 * gain.mean() / (noise + np.mean(abs(channel - fit * estimate) ** 2))
    bias_db = 10 * np.log10(gain.mean() / (noise + error.mean()) / matched)
    # The guard of docs/coding.md: no more than perfect knowledge gives, and no more than 2.5 times the matched SINR.
    guard_db = max(0, 10 * np.log10(gain.mean() / (noise + error.mean()) * noise / link.antennas), bias_db - 3.98)
    sinr_db = np.sort(10 * np.log10(gain / (noise + error)))
    return [np.searchsorted(sinr_db, THRESHOLD_DB + shift_db) / FRAMES for shift_db in (guard_db, bias_db)]


@cache
def fer_curves(scenario, cautious=False):
    """Return a function from the SNR to each mode's FER, as [SNR, mode]."""
    link = link_of(scenario)
    fer = np.array([simulated(replace(link, snr_db=snr_db))[cautious] for snr_db in _GRID_DB])
    spline = CubicSpline(_GRID_DB, np.log(fer + 1e-6))
    return lambda snr_db: np.exp(spline(snr_db))


def required_db(scenario, cautious=False):
    snr_db = np.linspace(*_GRID_DB[[0, -1]], 3201)
    return snr_db[np.argmax(fer_curves(scenario, cautious)(snr_db) <= scenario.coding.target_fer, axis=0)]


def choice(scenario, fer):
    """Return the mode that delivers most, or the most robust, and its data bits a symbol."""
    bits = EFFICIENCY * (1 - fer) * (fer <= scenario.coding.target_fer) * _allowed(scenario)
    return np.where(bits.any(axis=-1), bits.argmax(axis=-1), _robust(scenario)), bits.max(axis=-1)


def _allowed(scenario):
    return np.array([scenario.coding.mode in (name, "best") for name in NAMES])


def _robust(scenario):
    return np.where(_allowed(scenario), THRESHOLD_DB, np.inf).argmin()


def counted(fer):
    return Outside(fer, SIGMAS * np.sqrt((fer + 1 / FRAMES) / FRAMES), share=0.02)


def available_pct(scenario, ray, needed_db):
    clear, common, rare = (
        budget_row(scenario.with_values({"weather.exceeded_pct": share}), ray)["snr_db"].value - needed_db
        for share in (None, 49, 0.0011)
    )
    if common < 0 or rare > 0:
        return 0 if clear < 0 else 50 if common < 0 else 99.999
    return 100 - receiver.outage_pct(scenario, ray, needed_db)


def outage(value_pct):
    return Outside(value_pct, 0.05 * (100 - np.asarray(value_pct)))


def mode_columns(scenario):
    link, needed_db = link_of(scenario), required_db(scenario)
    fer = simulated(link)[0]
    works, rate_bit_s = fer <= scenario.coding.target_fer, data_hz(scenario) * EFFICIENCY
    assert 0 < works.sum() < len(works)
    return {
        "mode": Outside(NAMES),
        "modulation": Outside([name[:4] for name in NAMES]),
        "efficiency": Outside(EFFICIENCY, 1e-12),
        "awgn_snr_db": Outside(THRESHOLD_DB, 1e-9),
        "required_snr_db": Outside(needed_db, SNR_DB),
        "margin_db": Outside(link.snr_db - needed_db, SNR_DB),
        "fer": counted(fer),
        "rate_bit_s": Outside(rate_bit_s, share=1e-12),
        "availability_pct": outage([available_pct(scenario, None, each) for each in needed_db]),
        "delivered_bit_s": Outside(rate_bit_s * (1 - fer) * works, share=0.005),
        "works": Outside(works),
        "in_use": Outside(np.arange(len(fer)) == choice(scenario, fer)[0]),
        "snr_db": Outside(link.snr_db, 0.005),
        "shannon_snr_db": Outside(10 * np.log10(2**EFFICIENCY - 1), 1e-9),
        "cautious_snr_db": Outside(required_db(scenario, cautious=True), SNR_DB),
        "required_snr_reason": Outside(""),
    }


def snr_along(scenario, time_s):
    return np.array([budget_row(scenario, ray)["snr_db"].value for ray in rays_along(scenario, time_s)])


@cache
def _whole_pass(scenario):
    """Return fine times, and the data rate at each."""
    _, rise_s, _, set_s = chosen_pass(scenario)
    knots_s, time_s = np.linspace(rise_s, set_s, 21), np.linspace(rise_s, set_s, 20_001)
    if scenario.coding.scheme != "none":
        fer = fer_curves(scenario)(CubicSpline(knots_s, snr_along(scenario, knots_s))(time_s))
        return time_s, data_hz(scenario) * choice(scenario, fer)[1]
    log_ber = make_interp_spline(knots_s, np.log(receiver.along(scenario, knots_s)["ber"].value), 5)(time_s)
    return time_s, data_hz(scenario) * BITS[scenario.receiver.modulation] * (
        np.exp(log_ber) <= scenario.receiver.target_ber
    )


def _uncoded_need_db(scenario, time_s, offset_hz=None):
    offset_hz = receiver.offset_hz(scenario, time_s) if offset_hz is None else offset_hz
    clock_s = motion_columns(scenario, time_s)["clock_offset_s"].value * (not scenario.receiver.relativity_corrected)
    rows = zip(rays_along(scenario, time_s), np.abs(clock_s), offset_hz, strict=True)
    points, target = [receiver.point_of(scenario, *row) for row in rows], scenario.receiver.target_ber
    possible = [receiver.exact_ber(replace(point, snr_db=40)) < target for point in points]
    return np.array(
        [
            receiver.required_snr_db(point, target) if can else np.nan
            for point, can in zip(points, possible, strict=True)
        ]
    )


def moment_columns(scenario, time_s, offset_hz=None):
    """Return what `timeline` says of the mode and the data at some times."""
    snr_db, (fine_s, fine_bit_s) = snr_along(scenario, time_s), _whole_pass(scenario)
    if scenario.coding.scheme == "none":
        needed_db = robust_db = _uncoded_need_db(scenario, time_s, offset_hz)
        bits = BITS[scenario.receiver.modulation] * (snr_db >= needed_db)
        names, fer, within_db = "uncoded", Outside(np.nan), 0.03
    else:
        every_fer = fer_curves(scenario)(snr_db)
        mode, bits = choice(scenario, every_fer)
        needed_db, robust_db, within_db = required_db(scenario)[mode], required_db(scenario)[_robust(scenario)], SNR_DB
        names, fer = NAMES[mode], counted(every_fer[np.arange(len(mode)), mode])
    total_bits = np.cumsum(fine_bit_s) * (fine_s[1] - fine_s[0])
    return {
        "mode": Outside(np.where(bits > 0, names, "")),
        "required_snr_db": Outside(needed_db, within_db),
        "margin_db": Outside(snr_db - needed_db, within_db),
        "robust_margin_db": Outside(snr_db - robust_db, within_db),
        "fer": fer,
        "delivered_bit_s": Outside(data_hz(scenario) * bits, share=0.005),
        "delivered_bits": Outside(np.interp(time_s, fine_s, total_bits), 0.02 * total_bits[-1]),
    }


def timeline_columns(scenario, time_s, offset_hz=None):
    """`offset_hz` is the table's, which has its own check. Near the floor, 0.3 Hz moves the need by 0.2 dB."""
    rows = (np.array([0, 0.2, 0.45, 1]) * (len(time_s) - 1)).astype(int)
    return on_rows(rows, moment_columns(scenario, time_s[rows], None if offset_hz is None else offset_hz[rows]))


def _mean_availability(scenario):
    """Gauss' rule over the time for which a clear sky closes the link."""
    _, rise_s, peak_s, set_s = chosen_pass(scenario)
    needed_db = (
        required_db(scenario)[_robust(scenario)]
        if scenario.coding.scheme != "none"
        else _uncoded_need_db(scenario, np.array([peak_s]))[0]
    )
    clear, knots_s = scenario.with_values({"weather.exceeded_pct": None}), np.linspace(rise_s, set_s, 21)
    margin_db = CubicSpline(knots_s, snr_along(clear, knots_s) - needed_db)
    first_s, last_s = margin_db.roots(extrapolate=False) if margin_db(rise_s) < 0 else (rise_s, set_s)
    nodes, weights = np.polynomial.legendre.leggauss(48)
    rays = rays_along(scenario, first_s + (last_s - first_s) * (1 + nodes) / 2)
    mean_pct = weights @ [available_pct(scenario, ray, needed_db) for ray in rays] / 2
    return Outside(mean_pct * (last_s - first_s) / (set_s - rise_s), 0.7)


def contact_columns(scenario):
    peak_s, (time_s, rate_bit_s) = np.array([chosen_pass(scenario)[2]]), _whole_pass(scenario)
    peak, step_s = moment_columns(scenario, peak_s), time_s[1] - time_s[0]
    return {
        "peak_margin_db": peak["margin_db"],
        "link_time_s": Outside(step_s * np.count_nonzero(rate_bit_s), share=0.02),
        "delivered_bits": Outside(step_s * rate_bit_s.sum(), share=0.02),
        "availability_pct": _mean_availability(scenario),
        "peak_mode": peak["mode"],
        "peak_snr_db": Outside(snr_along(scenario, peak_s), 0.005),
        "peak_robust_margin_db": peak["robust_margin_db"],
    }


_LIMITS = {
    "longest_pilot_delay_s": ("delay_s", 2.5e-3),
    "highest_residual_doppler_hz": ("doppler_hz", 1800),
    "highest_carrier_offset_hz": ("offset_hz", 1000),
}
_ANSWERS = ("required_snr_db", "availability_pct", *_LIMITS, "best_interval_s")


def answer_columns(scenario):
    """Return what `solve` adds to the uncoded answers."""
    contact = contact_columns(scenario)
    columns = {name: contact[name] for name in ("link_time_s", "peak_margin_db", "peak_mode", "delivered_bits")}
    columns = {name: replace(each, value=np.ravel(each.value)[0]) for name, each in columns.items()}
    coded = _coded_answers(scenario) if scenario.coding.scheme != "none" else {}
    reason = Outside("" if coded else "The link has no code.")
    coded = coded or {"mode": Outside("")} | dict.fromkeys(
        (*_ANSWERS, "margin_db", "rate_bit_s", "best_rate_bit_s"), Outside(np.nan)
    )
    coded |= {f"{name.rpartition('_')[0]}_reason": reason for name in _ANSWERS}
    return (
        columns
        | {"pass_availability_pct": contact["availability_pct"]}
        | {f"coded_{name}": each for name, each in coded.items()}
    )


def _coded_answers(scenario):
    """The answers for one fixed mode."""
    link, mode = link_of(scenario), list(NAMES).index(scenario.coding.mode)
    needed_db, target = required_db(scenario)[mode], scenario.coding.target_fer

    def fer(**changes):
        return simulated(replace(link, **changes))[0][mode]

    def limit(field, far):
        return Outside(optimize.brentq(lambda x: fer(**{field: x}) - target, 0, far, rtol=2e-3), share=0.03)

    delays_s = np.geomspace(5e-6, 2e-4, 13)
    rates = (
        (symbol_rate_hz(scenario) - 0.5 / delays_s) * EFFICIENCY[mode] * [1 - fer(delay_s=each) for each in delays_s]
    )
    return {
        "mode": Outside(scenario.coding.mode),
        "margin_db": Outside(link.snr_db - needed_db, SNR_DB),
        "rate_bit_s": Outside(data_hz(scenario) * EFFICIENCY[mode] * (1 - fer()), share=0.002),
        "required_snr_db": Outside(needed_db, SNR_DB),
        "availability_pct": outage(available_pct(scenario, None, needed_db)),
        **{name: limit(*search) for name, search in _LIMITS.items()},
        "best_interval_s": Outside(2 * delays_s[rates.argmax()], share=0.3),  # the peak is very flat
        "best_rate_bit_s": Outside(rates.max(), share=0.002),
    }
