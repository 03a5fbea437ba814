"""The report: scenario, budget, design answers and figures in one PDF."""

import io
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from sagin_gui.export.drawing import as_text
from sagin_gui.export.figure import draw_plot, lay_out_once, new_figure, plot_texts, print_style
from sagin_gui.export.sizes import SIZES
from sagin_gui.plots.description import Plot
from sagin_gui.plots.pages import PAGES
from sagin_gui.plots.pins import pin_differences
from sagin_model.about import NAME, PAPER_CITATION, VERSION
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.scenario.scenario import PARAMETERS, unused_reason
from sagin_model.session.session import Session
from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.derived import link_elevation_words
from sagin_model.studies.geometry import satellite_label
from sagin_model.studies.solve import answers
from sagin_model.text.wording import printable

_A4_IN = (8.27, 11.69)
_MARGIN_IN, _LINE_IN, _VALUE_COLUMN_IN = 0.8, 0.175, 1.9
_SIZE = replace(SIZES["two-column"], width_in=_A4_IN[0] - 2 * _MARGIN_IN)
_LETTERS_PER_INCH = 17

# A heading, or a row of a name and its text; a row with no name takes the whole width.
_Entry = str | tuple[str, str]


def report_bytes(session: Session, plots: Mapping[str, Plot], progress: Progress) -> bytes:
    entries = list(_entries(session, plots, progress))
    texts = ["".join(entry) for entry in entries]
    texts += [text for plot in plots.values() for text in (*plot_texts(plot), *plot.notes)]
    named = list(plots.items())
    stream = io.BytesIO()
    with print_style(_SIZE, texts), PdfPages(stream, metadata={"Title": f"{NAME} report", "CreationDate": None}) as pdf:
        for page in _text_pages(entries):
            pdf.savefig(page)
        for first in range(0, len(named), 2):
            progress(first / len(named))
            pdf.savefig(_figure_page(named[first : first + 2], first + 1))
    return stream.getvalue()


def _entries(session: Session, plots: Mapping[str, Plot], progress: Progress) -> Iterator[_Entry]:
    scenario = session.scenario
    yield f"Link report: {satellite_label(scenario)}"
    yield "", f"Computed by {NAME} {VERSION}, which implements and corrects {PAPER_CITATION}"
    if session.notes.strip():
        yield "Notes"
        yield from (("", line) for line in session.notes.splitlines())
    yield "Design answers"
    try:
        table = answers(scenario, progress=progress)
        yield from (("Note", note) for note in table.notes)
        yield from answers_in_words(scenario, progress)
    except InputError as error:
        yield "", str(error)
    if "budget" in plots:
        steps = plots["budget"].data
        yield f"Budget at {link_elevation_words(scenario, progress)}"
        for row, (step, change_db) in enumerate(zip(steps["step"], steps["change_db"], strict=True)):
            yield str(step), f"{change_db:+z.3f} {'dB' if row else 'dBW'}".replace("-", "−")
        yield "Es/N₀", f"{steps['level_db'][-1]:.3f} dB".replace("-", "−")
    if "orbit-plane" in plots:
        yield "Orbit"
        yield from plots["orbit-plane"].facts
    yield "Scenario"
    for key, parameter in PARAMETERS.items():
        if not unused_reason(scenario, key):
            yield key, f"{parameter.label}: {parameter.show(scenario[key])}"
    if scenario.orbit.kind == "elements" and scenario.orbit.omm:
        yield "Element set"
        yield from ((key, str(value)) for key, value in omm_from_element_set(scenario.orbit.omm).items())
    if session.view.pins:
        yield "Pins"
        yield from (
            ("", f"{pin.name}: {', '.join(pin_differences(pin, scenario)) or 'as now'}") for pin in session.view.pins
        )


def _text_pages(entries: list[_Entry]) -> Iterator[Figure]:
    page, down_in = Figure(_A4_IN), _MARGIN_IN

    def write(text: str, left_in: float, bold: bool = False) -> None:
        place = ((_MARGIN_IN + left_in) / _A4_IN[0], 1 - down_in / _A4_IN[1])
        page.text(*place, as_text(text), weight="bold" if bold else "normal", size=12 if bold else _SIZE.font_pt)

    for entry in entries:
        name, text = ("", entry) if isinstance(entry, str) else entry
        heading, left_in = isinstance(entry, str), _VALUE_COLUMN_IN if name else 0
        down_in += _LINE_IN * heading
        for index, line in enumerate(_lines(text, (_SIZE.width_in - left_in) * (0.7 if heading else 1))):
            if down_in > _A4_IN[1] - _MARGIN_IN - 3 * _LINE_IN * heading:
                yield page
                page, down_in = Figure(_A4_IN), _MARGIN_IN
            write("" if index else name, 0)
            write(line, left_in, heading)
            down_in += _LINE_IN * (1.35 if heading else 1)
    yield page


def _lines(text: str, width_in: float) -> list[str]:
    wide_share = sum(ord(letter) >= 0x2E80 for letter in text) / max(
        len(text), 1
    )  # East Asian letters are twice as wide
    return textwrap.wrap(printable(text), int(width_in * _LETTERS_PER_INCH / (1 + wide_share))) or [""]


def _figure_page(named: list[tuple[str, Plot]], first_number: int) -> Figure:
    page = new_figure(*_A4_IN)
    margin_in, gap_in = _MARGIN_IN, 0.3
    each_in = (_A4_IN[1] - 2 * margin_in - gap_in) / 2
    heights = [min(each_in, _SIZE.width_in * plot.aspect + 0.9) for _, plot in named] + [each_in] * (2 - len(named))
    rows = [margin_in, heights[0], gap_in, heights[1], _A4_IN[1] - margin_in - gap_in - sum(heights)]
    grid = page.add_gridspec(
        5, 3, height_ratios=rows, width_ratios=[margin_in, _SIZE.width_in, margin_in], hspace=0, wspace=0
    )
    for index, (name, plot) in enumerate(named):
        caption = " ".join([f"Figure {first_number + index}. {PAGES[name].title}.", *plot.notes])
        lines = _lines(caption, _SIZE.width_in)[:5]
        shares = [heights[index] - len(lines) * _LINE_IN, len(lines) * _LINE_IN]
        charts, words = np.ravel(page.add_subfigure(grid[1 + 2 * index, 1]).subfigures(2, height_ratios=shares))  # type: ignore[arg-type]
        draw_plot(charts, plot, _SIZE)
        words.text(0.5, 1, as_text("\n".join(lines)), ha="center", va="top")
    lay_out_once(page)
    return page
