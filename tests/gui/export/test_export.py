import csv
import io
import json
import multiprocessing
import os
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader
from scipy.io import loadmat

from sagin_gui.dialogs.export import ExportDialog
from sagin_gui.export import worker
from sagin_gui.export.animation import FRAME_COUNT, animation_bytes
from sagin_gui.export.figure import draw_plot, height_in, new_figure, print_style
from sagin_gui.export.folder import Output, export_paper, page_file, plot_files
from sagin_gui.export.report import report_bytes
from sagin_gui.export.sizes import SIZES
from sagin_gui.launcher import main
from sagin_gui.plots.description import Axis, Chart, Plot, Subject
from sagin_gui.plots.pages import LISTINGS, PAGES
from sagin_model.base.errors import InputError
from sagin_model.base.work import Cancelled, no_progress
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.session.file import read_session
from sagin_model.session.paper_figures import PAPER_FIGURES
from sagin_model.session.session import Session
from sagin_model.session.view import Pin

NAMES = ("$x^2$", "<b>", "=1+1", "../x", r"_a \frac{ $", "Спутник")
SESSION = Session(PAPER_SCENARIO, notes="A note with $x^2$ in it.").with_view(
    pins=tuple(Pin(name=name, scenario=PAPER_SCENARIO) for name in NAMES)
)


def plot(name, session=SESSION):
    return PAGES[name].build(Subject(session), no_progress)


def picture_size(path):
    with Image.open(path) as picture:
        return picture.size


def cancel_midway(fraction):
    if 0.05 < fraction < 0.9:
        raise Cancelled


def process_id(progress):
    return os.getpid()


def pdf_text(content):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


@pytest.fixture(scope="module")
def ber_files():
    return plot_files(plot("ber"), Output(("png", "svg", "pdf", "csv", "mat", "npz"), "one-column", 200))


def test_a_figure_has_the_size_asked_for_and_is_on_white(ber_files):
    picture = Image.open(io.BytesIO(ber_files["png"]))
    assert picture.width == 700 and picture.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
    assert float(PdfReader(io.BytesIO(ber_files["pdf"])).pages[0].mediabox.width) == 3.5 * 72


def test_fonts_are_embedded_and_none_is_type_3(ber_files):
    fonts = PdfReader(io.BytesIO(ber_files["pdf"])).pages[0]["/Resources"]["/Font"].values()
    descriptors = [font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"] for font in fonts]
    assert descriptors and all("/FontFile2" in descriptor for descriptor in descriptors)


def test_names_are_drawn_as_typed(ber_files):
    text = pdf_text(ber_files["pdf"])
    assert all(name in text for name in NAMES)
    assert ElementTree.fromstring(ber_files["svg"]).tag.endswith("svg")


def test_even_a_colour_map_is_true_vector():
    files = plot_files(plot("ber-map"), Output(("svg", "pdf"), "slide"))
    assert b"<image" not in files["svg"] and not PdfReader(io.BytesIO(files["pdf"])).pages[0].images


def test_every_data_format_holds_the_plotted_numbers_in_full(ber_files):
    drawn = plot("ber").data["ber_exact"]
    rows = csv.DictReader(io.StringIO(ber_files["csv"].decode()))
    assert [float(row["ber_exact"]) for row in rows] == drawn.tolist()
    assert (np.load(io.BytesIO(ber_files["npz"]))["ber_exact"] == drawn).all()
    assert (loadmat(io.BytesIO(ber_files["mat"]))["ber_exact"].ravel() == drawn).all()


def test_the_report_has_scenario_budget_answers_and_figures():
    text = pdf_text(report_bytes(Subject(SESSION), {name: plot(name) for name in ("budget", "ber")}, no_progress))
    assert all(part in text for part in ("fading.k_db", "Path loss", "15.75 dB", "Figure 2", SESSION.notes, *NAMES))


def test_the_animation_moves_and_can_be_cancelled():
    subject = Subject(Session(PAPER_SCENARIO))
    assert Image.open(io.BytesIO(animation_bytes(subject, no_progress))).n_frames == FRAME_COUNT
    with pytest.raises(Cancelled):
        animation_bytes(subject, cancel_midway)


def test_the_export_command_needs_no_display_and_its_session_makes_the_same_data(tmp_path, monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)
    view = {"pins": [{"name": "../x", "scenario": {}}], "ber": {"simulated": True}}
    served = {"constellation.walker": "53:600/20/1", "window.hours": 1}
    (tmp_path / "in.json").write_text(json.dumps({"simulation": {"max_symbols": 1e4}, "view": view} | served))
    launch = [sys.executable, "-c", "import sys; from sagin_gui.launcher import main; sys.exit(main())", "export"]
    for source, out in (("in.json", "first"), ("first/session.json", "second")):
        subprocess.run([*launch, tmp_path / source, "--out", tmp_path / out, "--format", "csv"], check=True)
    expected = {
        f"{name}.csv" for name in (*PAGES, *LISTINGS, "passes") if name not in ("pass-measured", "modes-errors")
    }
    assert {path.name for path in (tmp_path / "first").iterdir()} == expected | {
        "session.json",
        "window.png",
        "contacts.ics",
    }
    for name in expected:
        assert (tmp_path / "first" / name).read_bytes() == (tmp_path / "second" / name).read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {"in.json", "first", "second"}
    assert picture_size(tmp_path / "first" / "window.png") == (1920, 1080)


@pytest.mark.parametrize(("flags", "word"), [(["--format", "bmp"], "bmp"), (["--dpi", "99999"], "--dpi")])
def test_bad_export_options_are_refused(tmp_path, capsys, flags, word):
    assert main(["paper", "--out", str(tmp_path), *flags]) == 2
    assert word in capsys.readouterr().err


def test_each_of_the_papers_ber_figures_has_exact_within_its_simulation(tmp_path):
    export_paper(tmp_path, Output(("npz",)), no_progress)
    inside = []
    for figure in (figure for figure in PAPER_FIGURES if figure.plots == ("ber",)):
        assert read_session(tmp_path / f"{figure.name}.json")[0].scenario == figure.session.scenario
        with np.load(tmp_path / f"{figure.name}.npz") as data:
            within = (data["simulated_ber_low"] <= data["ber_exact"]) & (
                data["ber_exact"] <= data["simulated_ber_high"]
            )
            inside += within[data["simulated_bits"] > 0].tolist()
            assert "ber_gamma" in data
    assert len(inside) > 150 and np.mean(inside) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / len(inside))
    assert (tmp_path / "paper-numbers.csv").exists()


def test_an_export_in_another_process_gives_the_same_file_errors_and_cancelling(monkeypatch):
    monkeypatch.setattr(worker, "processes_allowed", lambda: True)
    subject, output = Subject(SESSION), Output(("csv",))
    assert worker.run_in_worker(process_id, progress=no_progress) != os.getpid()
    there = worker.run_in_worker(page_file, subject, "ber", output, progress=no_progress)
    assert there == page_file(subject, "ber", output, no_progress)
    with pytest.raises(InputError, match="No measurement"):
        worker.run_in_worker(page_file, subject, "pass-measured", output, progress=no_progress)
    with pytest.raises(Cancelled):
        worker.run_in_worker(animation_bytes, subject, progress=cancel_midway)
    assert not multiprocessing.active_children()


def test_a_plots_own_menu_previews_saves_and_copies(user, tmp_path, qapp):
    actions = {action.iconText().rstrip("…"): action for action in user.view("correlation-delay").actions()}
    actions["Export Figure"].trigger()
    user.settle()
    dialog = user.window.findChild(ExportDialog)
    assert not dialog.preview.pixmap().isNull()
    dialog.format.setCurrentText("PNG")
    dialog.dpi.setValue(100)
    user.will_choose(tmp_path / "rho.png")
    dialog.accept()
    user.will_choose(tmp_path / "rho.csv")
    actions["Export Data"].trigger()
    actions["Copy Figure"].trigger()
    user.settle()
    assert picture_size(tmp_path / "rho.png")[0] == qapp.clipboard().image().width() == 350
    assert (tmp_path / "rho.csv").read_text().splitlines()[1].startswith("0.0,1.0,")


def test_closing_during_an_export_asks_first(user, tmp_path):
    user.will_choose(tmp_path / "pass.gif")
    user.window.exports.animation()
    asked = user.will_answer("Yes")
    assert user.window.close() and "export is still running" in asked[0]


def test_export_everything_leaves_out_stale_points(user, tmp_path):
    user.document.set_values({"simulation.max_symbols": 1e4}, "Edit")
    user.command("Simulate")
    user.document.edit(replace(user.document.session, notes="kept").with_values({"fading.m": 2}), "Edit")
    user.command("Export Everything", tmp_path / "out")
    dialog = user.window.findChild(ExportDialog)
    for name, switch in dialog.switches.items():
        switch.setChecked(name == "csv")
    dialog.accept()
    user.settle()
    assert "simulated" not in (tmp_path / "out" / "ber.csv").read_text()
    assert read_session(tmp_path / "out" / "session.json")[0].notes == "kept"


@pytest.mark.parametrize("size", SIZES.values(), ids=SIZES)
def test_a_title_stands_clear_of_the_legend_and_inside_the_figure(size):
    pilots = plot("pilots")
    with print_style(size, ()):
        figure = new_figure(size.width_in, size.height_in or height_in(pilots, size))
        axes = draw_plot(figure, pilots, size)[0].axes
        figure.canvas.draw()
        title, legend = axes.title.get_window_extent(), axes.get_legend().get_window_extent()
    assert legend.y1 <= title.y0 < title.y1 <= figure.bbox.y1


@pytest.mark.parametrize("limits", [(1.2e-3, 9e-2), (3.1e-3, 3.2e-2), (2e-3, 8e-3), (1e-5, 1)])
def test_a_logarithmic_axis_has_two_labels_or_more(limits):
    size = SIZES["one-column"]
    with print_style(size, ()):
        figure = new_figure(3, 2)
        axis = draw_plot(figure, Plot((Chart(Axis(log=True, limits=limits), Axis(), ()),), {}), size)[0].axes.xaxis
        labels = [label for label in axis.get_ticklabels(which="both") if label.get_text()]
    assert sum(limits[0] <= label.get_position()[0] <= limits[1] for label in labels) >= 2
