"""What the wheel and the bundle must both do."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import psutil
import pytest
import sigmf
from PIL import Image, ImageColor, ImageGrab
from pypdf import PdfReader
from scipy.io import loadmat

from benchmarks.synthetic_catalog import EPOCH_UTC, element_sets
from sagin_gui.plots.palette import colour_of
from sagin_model.about import NAME, VERSION
from sagin_model.base.work import core_count
from sagin_model.files.elements.omm import omm_from_element_set
from tests.model.files.test_climate_maps import made_up_wheel

CHECKOUT = Path(__file__).resolve().parents[1]


@pytest.fixture
def example(program):
    """The program's own copy of an example: a bundle has it beside the command, a wheel inside the package."""
    beside = program.parent / "examples" / "iss.json"
    return beside if beside.exists() else next(program.parents[1].rglob("sagin_model/resources/examples/iss.json"))


def test_version(sagin):
    assert sagin("--version").strip() == f"{NAME} {VERSION}"


@pytest.mark.parametrize(
    "command",
    ["orbit", "passes", "timeline", "budget", "sheet", "correlation", "ber", "solve", "pilots", "modes", "contacts"],
)
def test_an_example_gives_the_numbers_of_the_source(sagin, example, command):
    source = subprocess.check_output([sys.executable, CHECKOUT / "main.py", command, example, "--json"])
    rows = json.loads(sagin(command, example, "--json"))
    assert rows
    assert rows == [pytest.approx(row) for row in json.loads(source)]


def test_a_constellation_gives_the_numbers_of_the_source(sagin, example):
    arguments = ("handover", example.with_name("atlantic.json"), "--json")
    source = json.loads(subprocess.check_output([sys.executable, CHECKOUT / "main.py", *arguments]))
    assert len(source) > 100
    assert json.loads(sagin(*arguments)) == [pytest.approx(row) for row in source]


def test_the_climate_and_a_pattern_come_from_the_users_files(sagin, tmp_path):
    (row,) = json.loads(sagin("climate", "--itur", made_up_wheel(tmp_path / "itur.whl"), "--json"))
    assert row["rain_rate_mm_h"] == pytest.approx(1)
    (tmp_path / "patch.csv").write_text("angle,gain\n0,6\n90,-3\n")
    antenna = ("--set", "terminal_antenna.pattern=table", "--set", "terminal_antenna.table=patch.csv")
    assert json.loads(sagin("budget", *antenna, "--json"))[0]["terminal_gain_dbi"] == 6


def test_passes_of_a_large_catalogue(program, environment, tmp_path):
    """A frozen program starts worker processes in its own way, and finishes alone, in silence, if they fail."""
    count = 6000
    (tmp_path / "catalogue.json").write_text(json.dumps([omm_from_element_set(one) for one in element_sets(count)]))
    window = ("--set", f"window.start={EPOCH_UTC.isoformat()}", "--set", "window.hours=48")
    command = [program, "passes", "--elements", "catalogue.json", *window, "--json", "-o", "passes.json"]
    helped = sys.platform != "linux" or core_count() == 1
    with psutil.Popen(command, cwd=tmp_path, env=environment) as process:
        while process.poll() is None:
            helped = helped or has_busy_worker(process)
            time.sleep(0.05)
    assert process.returncode == 0
    assert helped
    assert len(json.loads((tmp_path / "passes.json").read_text())) > 4 * count  # most pass several times a day


def test_a_recording_through_the_pass_and_the_channel_alone(sagin, example, tmp_path):
    """Writing SigMF needs the schemas that the sigmf and jsonschema packages keep as data."""
    sent = sigmf.fromarray(np.ones(50_000, np.complex64))
    sent.sample_rate = 1e6
    sent.tofile(tmp_path / "sent")
    emulate = ["emulate", example, "--in", "sent.sigmf-meta", "--out"]
    sagin(*emulate, "ours")
    subprocess.run([sys.executable, CHECKOUT / "main.py", *emulate, "source"], cwd=tmp_path, check=True)
    ours, source = (sigmf.fromfile(tmp_path / f"{name}.sigmf-meta").read_samples() for name in ("ours", "source"))
    assert ours == pytest.approx(source, abs=1e-5)
    sagin("channel", example, "--out", "channel", "--duration", "1")
    sigmf.fromfile(tmp_path / "channel" / "channel-gain.sigmf-meta").validate()


def test_export(sagin, example, tmp_path):
    sagin("export", example, "--out", "out", "--format", "pdf,svg,png,csv,mat,report,gif", "--dpi", "100")
    out = tmp_path / "out"
    assert "BER" in PdfReader(out / "ber.pdf").pages[0].extract_text()
    assert len(PdfReader(out / "report.pdf").pages) > 1
    assert ElementTree.parse(out / "ber.svg").getroot().tag.endswith("svg")
    assert loadmat(out / "ber.mat")
    for name in ("ber.png", "window.png"):
        with Image.open(out / name) as picture:
            assert pixels_in("exact", picture) > 50
    with Image.open(next(out.glob("*.gif"))) as animation:
        assert animation.n_frames > 1


@pytest.mark.skipif(sys.platform != "linux", reason="fontconfig decides which fonts there are")
def test_the_picture_of_the_window_needs_no_system_font(sagin, example, tmp_path):
    """Boxes would make two names of the same length look the same."""
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    for name in ("ISS", "MIR"):
        (tmp_path / "in.json").write_text(example.read_text("utf-8").replace("ISS", name), "utf-8")
        sagin("export", "in.json", "--out", name, "--format", "csv", FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert (tmp_path / "ISS" / "window.png").read_bytes() != (tmp_path / "MIR" / "window.png").read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="xdotool drives X11")
@pytest.mark.parametrize("ending", ["ctrl+q", "terminate"])
def test_the_window_shows_a_result_and_quits(program, example, environment, tmp_path, ending):
    with subprocess.Popen([program, example], cwd=tmp_path, env=environment, stderr=subprocess.PIPE) as process:
        try:
            window = wait_for(process, lambda: xdotool("search", "--onlyvisible", "--name", "ZARYA"))
            # Only computed curves and the globe have these colours.
            wait_for(process, lambda: all(pixels_in(role, ImageGrab.grab()) > 100 for role in ("second", "land")))
            assert str(CHECKOUT) not in Path(f"/proc/{process.pid}/maps").read_text()
            if ending == "terminate":
                process.terminate()
            else:
                xdotool("windowfocus", "--sync", window, "key", ending)
            errors = process.communicate(timeout=30)[1].decode()
        finally:
            process.kill()
    assert process.returncode == 0 and "Traceback" not in errors, errors


def has_busy_worker(process):
    with suppress(psutil.Error):
        workers = [child for child in process.children() if "--multiprocessing-fork" in child.cmdline()]
        return any("sgp4" in mapped.path for worker in workers for mapped in worker.memory_maps())
    return False


def pixels_in(role, picture):
    return np.all(np.asarray(picture.convert("RGB")) == ImageColor.getrgb(colour_of(role)), axis=-1).sum()


def xdotool(*arguments):
    return subprocess.run(["xdotool", *arguments], capture_output=True, text=True, timeout=30).stdout.strip()


def wait_for(process, look):
    deadline = time.monotonic() + 60
    while not (seen := look()):
        assert process.poll() is None, process.stderr.read().decode()
        assert time.monotonic() < deadline, "the window did not get there in a minute"
        time.sleep(0.2)
    return seen
