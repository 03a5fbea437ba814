"""Text from a user or a file is shown as it was typed, wherever Qt would otherwise read it as HTML."""

from dataclasses import replace

import pytest
from PySide6.QtGui import QAction, Qt, QTextDocument
from PySide6.QtWidgets import QLabel, QMessageBox, QTextEdit, QWidget

from sagin_gui.charts.items import ChartLayout
from sagin_gui.charts.legend import Legend
from sagin_gui.dialogs.common import message_box
from sagin_gui.dialogs.information import paper_numbers_dialog
from sagin_gui.plots.description import Axis, Chart, Curve, Label
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.labels import NoteStrip, plain_label, tooltip
from sagin_model import Table
from sagin_model.session.session import Session
from sagin_model.session.view import Pin
from tests.model.columns.links import LINK

TYPED = "<b>Zq</b> &amp; 1<2"


def as_shown(text, text_format=Qt.TextFormat.AutoText):
    """Return the characters that Qt draws for a label's or a tool tip's text."""
    guessed_rich = text_format == Qt.TextFormat.AutoText and Qt.mightBeRichText(text)
    if text_format != Qt.TextFormat.RichText and not guessed_rich:
        return text
    document = QTextDocument()
    document.setHtml(text)
    return document.toPlainText()


def texts_in(root):
    """Yield all that a widget and its children show in labels, tool tips and text boxes."""
    for each in [root, *root.findChildren(QWidget), *root.findChildren(QAction)]:
        yield as_shown(each.toolTip())
        if isinstance(each, QLabel):
            yield as_shown(each.text(), each.textFormat())
        elif isinstance(each, QTextEdit):
            yield each.toPlainText()


def filled(widget, fill):
    fill(widget)
    return widget


def numbers_dialog():
    table = Table({"quantity": TYPED, "paper": 1.0, "ours": 1.0, "unit": "", "remark": ""})
    return paper_numbers_dialog(None, table)


WIDGETS = {
    "label": lambda: plain_label(TYPED),
    "label set later": lambda: filled(plain_label(wrap=False), lambda label: label.setText(TYPED)),
    "notes": lambda: filled(NoteStrip(), lambda strip: strip.set_notes([TYPED])),
    "button's hint": lambda: tool_button("Press", TYPED),
    "legend": lambda: filled(Legend(), lambda legend: legend.set_keys([Curve((), (), TYPED)])),
    "message": lambda: message_box(None, QMessageBox.Icon.Warning, TYPED),
    "table in a dialog": numbers_dialog,
}


@pytest.mark.parametrize("make", WIDGETS.values(), ids=WIDGETS)
def test_a_widget_shows_markup_as_typed(make, qtbot):
    qtbot.addWidget(widget := make())
    shown = [text for text in texts_in(widget) if "Zq" in text]
    assert shown and all(TYPED in text for text in shown)


def test_a_tool_tip_keeps_its_lines_and_is_absent_when_empty(qapp):
    assert as_shown(tooltip(f"{TYPED}\n{TYPED}")).splitlines() == [TYPED, TYPED]
    assert tooltip("") == ""


def test_a_legend_draws_markup_as_letters(qtbot):
    """As HTML, these two labels would look alike."""
    pictures = []
    for label in ("<span>Zq</span>", "<font>Zq</font>"):
        qtbot.addWidget(legend := Legend())
        legend.resize(400, 20)
        legend.set_keys([Curve((), (), label)])
        pictures.append(legend.grab().toImage())
    assert pictures[0] != pictures[1]


def test_a_label_in_a_chart_shows_markup_as_typed(qapp):
    (item,) = ChartLayout(Chart(Axis(), Axis(), (Label(0, 0, TYPED),))).graphics()
    assert item.toPlainText() == TYPED


def test_names_reach_every_part_of_the_window_as_typed(user):
    named = LINK.with_values({"orbit.omm": replace(LINK["orbit.omm"], name=TYPED)})
    # With no pass, the refusals name the satellite and the pin. A given SNR leaves the answers something to say.
    no_pass = named.with_values({"terminal.min_elevation_deg": 89, "link.snr_db": 20})
    for scenario, least in ((named, 3), (no_pass, 5)):
        pins = (Pin(name=TYPED, scenario=LINK), Pin(name=TYPED, scenario=no_pass))
        user.document.load(Session(scenario, notes=TYPED).with_view(pins=pins), name=TYPED)
        user.docks.answers.bring_forward()
        user.settle()
        shown = [text for text in texts_in(user.window) if "Zq" in text]
        assert len(shown) >= least
        assert [text for text in shown if text.count("Zq") != text.count(TYPED)] == []
    assert TYPED in user.docks.answers.views["answers"].text.toPlainText()
