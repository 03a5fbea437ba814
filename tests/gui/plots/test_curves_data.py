"""Every column that a page exports, against a value from outside the program.

`test_curves.py` ties each drawn item to these columns. A new page or column fails here until `COLUMNS` describes it.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import stats

from tests.gui.plots import budget_pages, coded_pages, served_pages  # noqa: F401 - they add to COLUMNS
from tests.gui.plots.cases import COLUMNS, PINNED, SESSIONS, build, page_of, plot_of
from tests.gui.plots.page_data import own_grid, pass_times, pinned, prefixed, timeline
from tests.model.ber import references
from tests.model.columns import geometry, path, receiver
from tests.model.columns.geometry import ANGLE_DEG, PLACE_M, TIME_S
from tests.model.columns.links import over_sweep
from tests.model.columns.outside import SIGMAS, Outside, faults, on_rows, only, stacked

PAIRS, SYMBOLS, PERIODOGRAMS = 200_000, 2000, 128  # how many the pages draw


@COLUMNS.of("globe")
def globe(session, data):
    flight, time_s = geometry.chosen_pass(session.scenario)[0], pass_times(session.scenario, data["time_utc"])
    columns = {"time_utc": Outside(time_s, TIME_S)}
    for name, place in (("satellite", flight.beneath(time_s)), ("terminal", flight.terminal(time_s))):
        columns[f"{name}_latitude_deg"] = Outside(place.latitude.degrees, ANGLE_DEG)
        columns[f"{name}_longitude_deg"] = Outside(place.longitude.degrees, ANGLE_DEG)
        columns[f"{name}_height_m"] = Outside(place.elevation.m, PLACE_M)
    return columns


@COLUMNS.of("sky")
def sky(session, data):
    motion = geometry.motion_columns(session.scenario, pass_times(session.scenario, data["time_utc"]))
    return only(motion, "time_utc", "azimuth_deg", "elevation_deg")


@COLUMNS.of("orbit-plane")
def orbit_plane(session, data):
    period_s, state = geometry.newtons_orbit(*geometry.axis_and_eccentricity(session.scenario))
    x, y = state(np.linspace(0, period_s, 20_001))[:2]
    angle = np.linspace(0, 2 * np.pi, len(data["true_anomaly_deg"]))
    radius_m = np.interp(angle, np.unwrap(np.arctan2(y, x)), np.hypot(x, y))
    columns = {"true_anomaly_deg": Outside(np.degrees(angle), 1e-9)}
    for name, from_centre_m in (("ellipse", radius_m), ("circle", x[0])):
        columns[f"{name}_x_m"] = Outside(from_centre_m * np.cos(angle), PLACE_M)
        columns[f"{name}_y_m"] = Outside(from_centre_m * np.sin(angle), PLACE_M)
    return (
        columns | {"height_over_circle_m": Outside(radius_m - x[0], PLACE_M)} | geometry.ellipse_row(session.scenario)
    )


@COLUMNS.of("pass")
def along_pass(session, data):
    return timeline(session.scenario, data) | pinned(timeline(PINNED, data))


@COLUMNS.of("pass-offset")
def pass_offset(session, data):
    centred = session.scenario.with_values({"receiver.prediction_lag_s": 0, "receiver.carrier_offset_hz": 0})
    borne = Outside(receiver.peak_offset_hz(session.scenario), share=receiver.BER_SHARE)
    return timeline(session.scenario, data) | {
        "no_offset_ber": timeline(centred, data)["ber"],
        "highest_offset_hz": borne,
    }


@COLUMNS.of("pass-detail")
def pass_detail(session, data):
    return timeline(session.scenario, data)


@COLUMNS.of("correlation-delay", "receiver.pilot_delay_s")
@COLUMNS.of("correlation-doppler", "fading.residual_doppler_hz")
def correlation(key, session, data):
    values = np.linspace(0, data[key][-1], len(data[key]))
    rows = slice(1, None, len(values) // 6)
    own, pin = (over_sweep(receiver.correlation_row, each, {key: values[rows]}) for each in (session.scenario, PINNED))
    swept = {key: Outside(values, share=1e-9)}
    return on_rows(rows, own) | swept | pinned(on_rows(rows, pin) | swept)


def drawn_pairs(point, count):
    """Return the channel and its estimate, built from Gaussians as the model defines them. 2m must be whole."""
    rng, rho = np.random.default_rng(1), point.rho_jakes
    pilot, fresh = rng.normal(size=(2, round(2 * point.m) + 2, count))

    def gain(parts):
        line_of_sight = np.sqrt((1 - point.scatter_power) * np.mean(parts[2:] ** 2, axis=0))
        return line_of_sight + np.sqrt(point.scatter_power / 2) * (parts[0] + 1j * parts[1])

    noise = np.sqrt(point.pilot_noise_power / 2) * rng.normal(size=2 * count).view(complex)
    return gain(rho * pilot + np.sqrt(1 - rho**2) * fresh), gain(pilot) + noise


def amplitude_law(point, law, amplitude, noise_power=0.0):
    """Rice's PDF or CDF, averaged over the line of sight."""
    line_of_sight, _, weight = replace(point, slow_shadowing=True).line_of_sight()
    deviation = np.sqrt((point.scatter_power + noise_power) / 2)
    return np.sum(weight * getattr(stats.rice, law)(amplitude, line_of_sight / deviation, scale=deviation), axis=0)


def power_moments(point, noise_power):
    """Return the mean and the variance of the power."""
    line_of_sight, _, weight = replace(point, slow_shadowing=True).line_of_sight()
    half = (point.scatter_power + noise_power) / 2
    mean, variance = stats.ncx2.stats(2, line_of_sight**2 / half, scale=half)
    return np.sum(weight * mean), np.sum(weight * (variance + mean**2)) - np.sum(weight * mean) ** 2


def counted(share, samples, per=1.0):
    """A share of draws, or a density. The few counts added cover bins in which hardly any fall."""
    return Outside(share / per, SIGMAS * (np.sqrt(share * (1 - share).clip(0) / samples) + 1 / samples) / per)


@COLUMNS.of("channel-marginals", np.linspace)
@COLUMNS.of("channel-tail", np.geomspace)
def marginals(spacing, session, data):
    point, middle = receiver.point_of(session.scenario), own_grid(data["amplitude"], spacing)
    reach = (middle[1] - middle[0]) / (middle[1] + middle[0]) * middle
    reach = reach if spacing is np.geomspace else (middle[1] - middle[0]) / 2
    columns = {"amplitude": Outside(middle, 1e-9), "amplitude_db": Outside(path.decibels(middle**2), 1e-9)}
    for name, noise_power in (("channel", 0.0), ("estimate", point.pilot_noise_power)):
        cdf = partial(amplitude_law, point, "cdf", noise_power=noise_power)
        mean, variance = power_moments(point, noise_power)
        gamma = stats.nakagami(mean**2 / variance, scale=np.sqrt(mean))
        columns |= {
            f"{name}_pdf_simulated": counted(cdf(middle + reach) - cdf(middle - reach), PAIRS, per=2 * reach),
            f"{name}_pdf_exact": Outside(amplitude_law(point, "pdf", middle, noise_power), share=1e-3),
            f"{name}_pdf_gamma": Outside(gamma.pdf(middle), share=1e-3),
            f"{name}_cdf_simulated": counted(cdf(middle), PAIRS),
            f"{name}_cdf_exact": Outside(cdf(middle), share=1e-3),
            f"{name}_cdf_gamma": Outside(gamma.cdf(middle), share=1e-3),
        }
    return columns


def gamma_pairs(session, count):
    """Return amplitudes whose powers are Kibble's pair, with an independent Gamma part for the greater shape."""
    point, rng = receiver.point_of(session.scenario), np.random.default_rng(2)
    means, variances = np.transpose([power_moments(point, noise) for noise in (0, point.pilot_noise_power)])
    shapes = means**2 / variances
    covariance = receiver.correlation_row(session.scenario)["rho_sr"].value * variances[0]
    eta = covariance * np.prod(shapes / means) / shapes.min()
    lesser = rng.gamma(shapes.min(), size=count)
    partner = (1 - eta) / 2 * rng.noncentral_chisquare(2 * shapes.min(), 2 * eta * lesser / (1 - eta))
    pair = np.array([lesser, partner + rng.gamma(np.ptp(shapes), size=count)])[np.argsort(shapes)]
    return np.sqrt(pair * (means / shapes)[:, None])


@COLUMNS.of("channel-joint")
@COLUMNS.of("channel-joint-cdf")
def joint(session, data):
    middle, count = own_grid(np.unique(data["channel_amplitude"])), 2 * PAIRS
    step = middle[1] - middle[0]
    across, up = np.meshgrid(middle, middle)
    columns = {"channel_amplitude": Outside(across.ravel(), 1e-9), "estimate_amplitude": Outside(up.ravel(), 1e-9)}
    for name, (channel, estimate), samples in (
        ("simulated", np.abs(drawn_pairs(receiver.point_of(session.scenario), count)), 1 / (1 / count + 1 / PAIRS)),
        ("gamma", gamma_pairs(session, count), count),
    ):
        cells = np.histogram2d(estimate, channel, np.append(middle, middle[-1] + step) - step / 2)[0] / count
        below = np.histogram2d(estimate, channel, np.append(0, middle))[0].cumsum(0).cumsum(1) / count
        columns[f"pdf_{name}"] = counted(cells.ravel(), samples, per=step**2)
        columns[f"cdf_{name}"] = counted(below.ravel(), samples)
    return columns


@COLUMNS.of("channel-trace")
def trace(session, data):
    """One history is too short to show its law, so those of further seeds join it."""
    point, doppler_hz = receiver.point_of(session.scenario), receiver.residual_doppler_hz(session.scenario)
    others = [build("channel-trace", session.with_values({"simulation.seed": 100 + seed})).data for seed in range(15)]
    levels_db, lag = np.array([-6, -3, 0, 3]), 12
    later = session.scenario.with_values({"receiver.pilot_delay_s": data["time_s"][lag], "receiver.sync_error_s": 0})
    change = 2 * power_moments(point, 0)[1] * (1 - receiver.correlation_row(later)["rho_sr"].value)

    def each_history(column):
        """The share of the time below each level, and the mean square change of the power over the lag."""
        histories_db = np.array([column, *(other["power_db"] for other in others)])
        power = 10 ** (histories_db / 10)
        changes = np.mean((power[:, lag:] - power[:, :-lag]) ** 2, axis=1)
        return np.column_stack([np.mean(histories_db[..., None] < levels_db, axis=1), changes])

    frequency_hz = own_grid(data["spectrum_frequency_hz"])
    jakes, inside = stats.arcsine(-doppler_hz, 2 * doppler_hz), np.abs(frequency_hz) < 0.9 * doppler_hz
    clear = np.abs(np.abs(frequency_hz) / doppler_hz - 1) > 0.1  # of the poles, which the window smears
    assert inside.any() and (clear & ~inside).any()
    return {
        "time_s": Outside(np.linspace(0, 20 / doppler_hz, len(data["time_s"])), 1e-12),
        "power_db": Outside(
            [*amplitude_law(point, "cdf", 10 ** (levels_db / 20)), change],
            SIGMAS * stats.sem(each_history(data["power_db"])),
            of=lambda column: each_history(column).mean(axis=0),
        ),
        "spectrum_frequency_hz": Outside(frequency_hz, 1e-9),
        "spectrum_jakes_per_hz": Outside(jakes.pdf(frequency_hz[clear]), 1e-12, of=lambda column: column[clear]),
        # Under a Hann window two neighbouring bins count as one.
        "spectrum_simulated_per_hz": Outside(
            [jakes.pdf(part).mean() for part in np.array_split(frequency_hz[inside], 5)],
            share=SIGMAS / np.sqrt(PERIODOGRAMS * inside.sum() / 5 / 2),
            of=lambda column: [part.mean() for part in np.array_split(column[inside], 5)],
        ),
    }


@COLUMNS.of("channel-symbols")
def symbols(session, data):
    point, rng = receiver.point_of(session.scenario), np.random.default_rng(3)
    real, imaginary = references.axes(point.modulation)
    alphabet = np.add.outer(real, 1j * imaginary).ravel()
    sent = rng.integers(alphabet.size, size=50_000)
    channel, estimate = drawn_pairs(point, len(sent))
    noise = 10 ** (-point.snr_db / 20) / np.sqrt(2) * rng.normal(size=2 * len(sent)).view(complex)
    received = (channel * alphabet[sent] + noise) / estimate
    wrong = np.abs(received[:, None] - alphabet).argmin(axis=1) != sent

    def below(values):
        return np.mean(values[:, None] < np.linspace(-1.6, 1.6, 17), axis=0)

    samples = 1 / (1 / SYMBOLS + 1 / len(sent))
    return {
        "in_phase": replace(counted(below(received.real), samples), of=below),
        "quadrature": replace(counted(below(received.imag), samples), of=below),
        "in_error": replace(counted(wrong.mean(), samples), of=np.mean),
        "sent_in_phase": Outside(np.sort(alphabet.real), 1e-12, of=np.sort),
        "sent_quadrature": Outside(np.sort(alphabet.imag), 1e-12 * alphabet.imag.any(), of=np.sort),
    }


@COLUMNS.of("ber")
def ber(session, _):
    view, axis = session.view.ber, session.view.ber.axis
    sweep = {view.family.key: view.family.values} if view.family else {}
    sweep[axis.key] = (np.geomspace if axis.logarithmic else np.linspace)(axis.start, axis.stop, axis.points)

    def in_model(model, scenario=session.scenario):
        columns = over_sweep(partial(receiver.ber_row, model=model), scenario, sweep)
        return columns | {axis.key: replace(columns[axis.key], share=1e-12)}

    models = {"exact": True, "gamma": view.gamma, "printed": view.printed}
    models |= dict.fromkeys(("perfect_estimate", "awgn"), view.references)
    columns = only(in_model("exact"), *sweep, "snr_db", "ebn0_db")
    columns |= {f"ber_{model}": in_model(model)["ber"] for model in filter(models.get, models)}
    if view.simulated:
        columns |= prefixed("simulated", only(in_model("simulated"), "ber", "ber_low", "ber_high", "errors", "bits"))
    return columns | pinned(in_model("exact", PINNED))


@COLUMNS.of("ber-map")
def ber_map(session, data):
    keys = ("fading.residual_doppler_hz", "receiver.pilot_delay_s")
    doppler_hz, delay_s = (own_grid(np.unique(data[key]), np.geomspace) for key in keys)
    doppler_hz, delay_s = (each.ravel() for each in np.meshgrid(doppler_hz, delay_s, indexing="ij"))
    rows = slice(None, None, 149)
    points = [dict(zip(keys, pair, strict=True)) for pair in zip(doppler_hz[rows], delay_s[rows], strict=True)]
    columns = on_rows(rows, stacked([receiver.ber_row(session.scenario.with_values(point)) for point in points]))
    return columns | {keys[0]: Outside(doppler_hz, share=1e-9), keys[1]: Outside(delay_s, share=1e-9)}


@COLUMNS.of("pilots")
def pilots(session, data):
    own = receiver.pilot_columns(session.scenario, own_grid(data["interval_s"], np.geomspace))
    pin = receiver.pilot_columns(PINNED, own_grid(data["pin1_interval_s"], np.geomspace))
    best = receiver.pilot_columns(session.scenario, data["best_interval_s"])
    best["interval_s"] = Outside(receiver.best_interval_s(session.scenario), share=receiver.FLAT_PEAK_SHARE)
    return (
        own | pinned(pin) | prefixed("best", best) | {"longest_interval_s": receiver.longest_interval(session.scenario)}
    )


# With no error seen there is no BER to compare; that case is for what is drawn in its place.
@pytest.mark.parametrize("case", [case for case in SESSIONS if case != "ber, no errors"])
def test_every_exported_column_has_its_outside_value(case):
    assert page_of(case) in COLUMNS, "This page's data have no outside values: give them some."
    data = plot_of(case).data
    assert not (found := faults(data, COLUMNS[page_of(case)](SESSIONS[case], data))), "\n".join(found)
