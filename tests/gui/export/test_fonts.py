import io
from pathlib import Path

import matplotlib
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTFont
from matplotlib.font_manager import fontManager
from pypdf import PdfReader

from sagin_gui.export import fonts
from sagin_gui.export.folder import Output, plot_files
from sagin_gui.export.report import report_bytes
from sagin_gui.plots.description import Subject
from sagin_gui.plots.pages import PAGES
from sagin_model.base.work import no_progress
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.session.session import Session
from sagin_model.session.view import Pin

NAME = "衛星"
SESSION = Session(PAPER_SCENARIO).with_view(pins=(Pin(name=NAME, scenario=PAPER_SCENARIO),))
# Each letter is one cubic arch over its base line, which encloses 3/5 of the box of its control points.
ARCH_WIDTH, ARCH_HEIGHT = 800, 900


@pytest.fixture
def postscript_font(tmp_path, monkeypatch):
    """Leave matplotlib with its own fonts, and one with CFF outlines for the letters of the name."""
    names = {ord(letter): f"uni{ord(letter):04X}" for letter in NAME}
    order, outlines = [".notdef", *names.values()], {}
    for name in order:
        pen = T2CharStringPen(1000, None)
        pen.moveTo((100 + ARCH_WIDTH, 0))
        pen.curveTo((100 + ARCH_WIDTH, ARCH_HEIGHT), (100, ARCH_HEIGHT), (100, 0))
        pen.closePath()
        outlines[name] = pen.getCharString()
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(order)
    builder.setupCharacterMap(names)
    builder.setupCFF("Arches", {}, outlines, {})
    builder.setupHorizontalMetrics(dict.fromkeys(order, (1000, 100)))
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": "Arches", "styleName": "Regular", "psName": "Arches"})
    builder.setupOS2(usWeightClass=400)
    builder.setupPost()
    builder.save(tmp_path / "arches.otf")
    own = [font for font in fontManager.ttflist if Path(font.fname).is_relative_to(matplotlib.get_data_path())]
    monkeypatch.setattr(fontManager, "ttflist", own)
    fontManager.addfont(tmp_path / "arches.otf")
    yield
    fonts._truetype_copies.cache_clear()


def figure_pdf():
    return plot_files(PAGES["ber"].build(Subject(SESSION), no_progress), Output(("pdf",)))["pdf"]


@pytest.mark.parametrize(
    "draw", [figure_pdf, lambda: report_bytes(Subject(SESSION), {}, no_progress)], ids=["figure", "report"]
)
def test_a_postscript_font_is_embedded_with_truetype_outlines_of_the_same_shape(postscript_font, draw):
    pages = PdfReader(io.BytesIO(draw())).pages
    assert NAME in "".join(page.extract_text() for page in pages)
    areas = []
    for entry in pages[0]["/Resources"]["/Font"].values():
        descriptor = entry.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
        font = TTFont(io.BytesIO(descriptor["/FontFile2"].get_data()))
        assert "glyf" in font and font.sfntVersion != "OTTO"
        for name in font.getGlyphOrder()[1:] if "Arches" in descriptor["/FontName"] else ():
            font.getGlyphSet()[name].draw(pen := AreaPen())
            areas.append(pen.value)
    assert areas == pytest.approx([-0.6 * ARCH_WIDTH * ARCH_HEIGHT] * len(NAME), rel=0.005)  # negative is clockwise


def test_the_copy_is_the_same_each_time_and_is_not_left_behind(postscript_font):
    before, first = list(fontManager.ttflist), figure_pdf()
    fonts._truetype_copies.cache_clear()
    assert figure_pdf() == first and fontManager.ttflist == before
