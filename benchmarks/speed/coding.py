"""The table of modes against a real decoder, and the contacts of a month against those of a day."""

from importlib.util import find_spec
from itertools import count

from benchmarks.commands import run_command
from benchmarks.harness import Row, median_seconds
from sagin_model import Scenario, contacts_table, load_scenario, modes_table
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.session.examples import example_path
from tests.model.ber.receivers import Link

_FRAMES, _POINTS_A_SEARCH = 2000, 5
_new = count(1)


def _uncached(scenario: Scenario) -> Scenario:
    return scenario.with_values({"fading.m": 8 + 1e-3 * next(_new), "terminal.latitude_deg": 48 + 1e-3 * next(_new)})


def modes_rows() -> list[Row]:
    coded = PAPER_SCENARIO.with_values({"coding.scheme": "dvbs2"})
    ours_s = median_seconds(lambda: modes_table(_uncached(coded)))
    rows = [Row("The table of all 28 DVB-S2 modes", "", f"{1e3 * ours_s:.0f} ms")]
    if not find_spec("sionna"):
        return [*rows, Row("The same SNRs by Sionna", "≥ 1,000× as long", "not run: install the `bench` extra")]
    from benchmarks.ldpc_reference import Modem

    modem = Modem("qpsk", 0.5)
    point_s = median_seconds(lambda: modem.fer(Link(8.3), False, _FRAMES), 3)
    ratio = 28 * _POINTS_A_SEARCH * point_s / ours_s
    subject = f"The same SNRs by Sionna, reckoned from {_POINTS_A_SEARCH} points a mode of {_FRAMES:,} frames each"
    return [*rows, Row(subject, "≥ 1,000× as long", f"{ratio:,.0f}× ({point_s:.1f} s a point)", ratio >= 1000)]


def contacts_rows() -> list[Row]:
    coded = load_scenario(example_path("iss")).with_values({"coding.scheme": "dvbs2"})
    day_s, month_s = (
        median_seconds(lambda hours=hours: contacts_table(_uncached(coded).with_values({"window.hours": hours})), 3)
        for hours in (24, 720)
    )
    command = ["contacts", str(example_path("iss")), "--set", "coding.scheme=dvbs2", "--set", "window.hours=720"]
    _, peak_mb = run_command(command)
    measured = f"{month_s / day_s:.0f}× ({month_s:.1f} s against {day_s:.2f} s)"
    return [
        Row(
            "A month of the ISS's contacts against a day's, adaptive DVB-S2",
            "about 30×",
            measured,
            month_s < 36 * day_s,
        ),
        Row("The month's peak memory, as a command", "≤ 500 MB", f"{peak_mb:.0f} MB", peak_mb <= 500),
    ]


def measure() -> list[Row]:
    return [*contacts_rows(), *modes_rows()]
