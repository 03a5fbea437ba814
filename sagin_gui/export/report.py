"""The report: scenario, budget, design answers and figures in one PDF."""

import io
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from sagin_gui.export.drawing import as_text
from sagin_gui.export.figure import draw_plot, lay_out_once, new_figure, plot_texts, print_style
from sagin_gui.export.sizes import SIZES
from sagin_gui.plots.description import Plot, Subject
from sagin_gui.plots.listing import Listing, ListingPage
from sagin_gui.plots.page import Panel
from sagin_gui.plots.pages import LISTINGS, PAGES
from sagin_gui.plots.pins import pin_differences
from sagin_gui.state.wording import in_form_words
from sagin_model.about import NAME, PAPER_CITATION, VERSION
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.scenario.scenario import PARAMETERS, form_label, unused_reason
from sagin_model.studies.constellation import constellation_label, has_constellation, studied_label
from sagin_model.studies.geometry import satellite_label
from sagin_model.text.wording import printable

_A4_IN = (8.27, 11.69)
_MARGIN_IN, _LINE_IN, _VALUE_COLUMN_IN = 0.8, 0.175, 2.3
_SIZE = replace(SIZES["two-column"], width_in=_A4_IN[0] - 2 * _MARGIN_IN)
_LETTERS_PER_INCH = 17
_ROWS_KEPT_TOGETHER, _MOST_ROWS = 42, 200

# A heading, a table, or a row of a name and its text; a row with no name takes the whole width.
_Entry = str | Listing | tuple[str, str]


def report_bytes(subject: Subject, plots: Mapping[str, Plot], progress: Progress) -> bytes:
    entries = list(_entries(subject, plots, progress))
    texts = list(map(_words_of, entries))
    texts += [text for plot in plots.values() for text in (*plot_texts(plot), *plot.notes)]
    named = sorted(plots.items(), key=lambda each: PAGES[each[0]].panel is not Panel.CONSTELLATION)
    stream = io.BytesIO()
    with print_style(_SIZE, texts), PdfPages(stream, metadata={"Title": f"{NAME} report", "CreationDate": None}) as pdf:
        for page in _text_pages(entries):
            pdf.savefig(page)
        for first in range(0, len(named), 2):
            progress(first / len(named))
            pdf.savefig(_figure_page(named[first : first + 2], first + 1))
    return stream.getvalue()


def _words_of(entry: _Entry) -> str:
    return "".join(chain(entry.headings, *entry.rows) if isinstance(entry, Listing) else entry)


def _entries(subject: Subject, plots: Mapping[str, Plot], progress: Progress) -> Iterator[_Entry]:
    session, scenario = subject.session, subject.session.scenario
    served = has_constellation(scenario)
    yield f"Link report: {constellation_label(scenario) if served else satellite_label(scenario)}"
    yield "", f"Computed by {NAME} {VERSION}, which implements and corrects {PAPER_CITATION}"
    if session.notes.strip():
        yield "Notes"
        yield from (("", line) for line in session.notes.splitlines())
    if served:
        studied = f"pass {scenario.window.pass_number} of {studied_label(scenario)}"
        yield (
            "",
            f"The stretches, their figure, the globe and the sky are of the constellation. The rest is of {studied}.",
        )
    for page in sorted(LISTINGS.values(), key=lambda page: page.panel is not Panel.HANDOVERS):
        try:
            if page.wanted(subject):
                yield from _listing_entries(page, page.build(subject, progress))
        except InputError as error:
            yield from (page.title, ("", str(error))) * page.prose  # the answers say why, for the tables too
    if "orbit-plane" in plots:
        yield "Orbit"
        yield from plots["orbit-plane"].facts
    yield "Scenario"
    for key, parameter in PARAMETERS.items():
        if not unused_reason(scenario, key):
            yield key, f"{form_label(key)}: {parameter.show(scenario[key])}"
    if scenario.orbit.kind == "elements" and scenario.orbit.omm:
        yield "Element set"
        yield from ((key, str(value)) for key, value in omm_from_element_set(scenario.orbit.omm).items())
    if session.view.pins:
        yield "Pins"
        yield from (
            ("", f"{pin.name}: {', '.join(pin_differences(pin, scenario)) or 'as now'}") for pin in session.view.pins
        )


def _listing_entries(page: ListingPage, listing: Listing) -> Iterator[_Entry]:
    yield page.title
    if page.prose:
        yield from ((topic, in_form_words(text)) for topic, text in listing.rows)
        yield from (("Note", in_form_words(note)) for note in listing.data.notes)
        return
    headings = tuple(heading.replace("\n", " ") for heading in listing.headings)
    yield from (("", listing.summary), replace(listing, headings=headings, rows=listing.rows[:_MOST_ROWS]))
    if len(listing.rows) > _MOST_ROWS:
        yield "", f"These are the first {_MOST_ROWS} of {len(listing.rows):,} rows. The exported data have them all."
    yield from (("", f"Note: {in_form_words(note)}") for note in listing.data.notes)


def _text_pages(entries: list[_Entry]) -> list[Figure]:
    pages = _Pages()
    for index, entry in enumerate(entries):
        if isinstance(entry, Listing):
            pages.write_table(entry)
        elif isinstance(entry, str):
            tables = [each for each in entries[index + 1 : index + 3] if isinstance(each, Listing)]
            # A table that is too long for one page may as well begin on this one.
            counts = (len(each.rows) + 2 for each in tables)
            pages.write_heading(entry, 3 + sum(count if count <= _ROWS_KEPT_TOGETHER else 8 for count in counts))
        else:
            pages.write_row(*entry)
    return pages.figures


class _Pages:
    """Pages of text, filled from the top."""

    def __init__(self) -> None:
        self.figures = [Figure(_A4_IN)]
        self._down_in = _MARGIN_IN

    def write_heading(self, text: str, lines_after: int) -> None:
        self._down_in += _LINE_IN
        self._make_room(lines_after)
        for line in _lines(text, 0.7 * _SIZE.width_in):
            self._write(line, 0, weight="bold", size=12)
            self._down_in += 1.35 * _LINE_IN

    def write_row(self, name: str, text: str) -> None:
        left_in = _VALUE_COLUMN_IN if name else 0
        for index, line in enumerate(_lines(text, _SIZE.width_in - left_in)):
            self._make_room()
            self._write("" if index else name, 0)
            self._write(line, left_in)
            self._down_in += _LINE_IN

    def write_table(self, listing: Listing) -> None:
        widths = np.array([max(map(len, cells)) + 3 for cells in zip(listing.headings, *listing.rows, strict=True)])
        letter_in = min(_SIZE.width_in / widths.sum(), 1.3 / _LETTERS_PER_INCH)
        edges_in, size = (
            np.append(0, widths.cumsum()) * letter_in,
            _SIZE.font_pt * min(letter_in * _LETTERS_PER_INCH, 1),
        )

        def write_cells(cells: tuple[str, ...], **style: Any) -> None:
            for column, cell in enumerate(cells):
                is_text, indent_in = column < listing.text_columns, 0.12 * cell.startswith(" ")
                left_in = edges_in[column] + indent_in if is_text else edges_in[column + 1]
                self._write(cell.strip(), left_in, ha="left" if is_text else "right", size=size, **style)
            self._down_in += _LINE_IN

        for row, cells in enumerate(listing.rows):
            if self._make_room(1) or row == 0:
                write_cells(listing.headings, style="italic")
            colour = "0.35" if row in listing.faint else "black"
            write_cells(cells, weight="bold" if row in (*listing.strong, listing.marked) else "normal", color=colour)

    def _make_room(self, lines: int = 0) -> bool:
        """Begin a new page if so many more lines would not fit, and say whether it did."""
        if full := self._down_in > _A4_IN[1] - _MARGIN_IN - lines * _LINE_IN:
            self.figures.append(Figure(_A4_IN))
            self._down_in = _MARGIN_IN
        return full

    def _write(self, text: str, left_in: float, **style: Any) -> None:
        place = ((_MARGIN_IN + left_in) / _A4_IN[0], 1 - self._down_in / _A4_IN[1])
        self.figures[-1].text(*place, as_text(text), **{"size": _SIZE.font_pt, **style})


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
        caption = " ".join([f"Figure {first_number + index}. {PAGES[name].title}.", *map(in_form_words, plot.notes)])
        lines = _lines(caption, _SIZE.width_in)[:5]
        shares = [heights[index] - len(lines) * _LINE_IN, len(lines) * _LINE_IN]
        charts, words = np.ravel(page.add_subfigure(grid[1 + 2 * index, 1]).subfigures(2, height_ratios=shares))  # type: ignore[arg-type]
        draw_plot(charts, plot, _SIZE)
        words.text(0.5, 1, as_text("\n".join(lines)), ha="center", va="top")
    lay_out_once(page)
    return page
