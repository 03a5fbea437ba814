"""Choosing a code, and the tables of modes, contacts and pinned answers."""

import csv

from icalendar import Calendar
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox

import sagin_model
from sagin_model.session.session import Session
from sagin_model.session.view import Pin
from tests.model.scenarios import ELEMENTS

REAL = ELEMENTS.with_values({"coding.scheme": "dvbs2", "link.tx_power_dbw": 38, "link.elevation_deg": None})


def _choose(user, key, name):
    box = user.window.findChild(QComboBox, key)
    box.setCurrentIndex(box.findData(name))
    box.activated.emit(box.currentIndex())
    user.settle()
    return box


def test_the_form_offers_the_schemes_modes_and_another_scheme_is_adaptive_again(user):
    _choose(user, "coding.scheme", "dvbs2")
    box, view = _choose(user, "coding.mode", "qpsk 1/2"), user.view("modes")
    assert (box.count(), len(view.listing.rows)) == (29, 28)
    assert view.listing.rows[view.listing.marked][:4] == ("QPSK 1/2", "0.99", "1.00", "8.34")
    assert user.readings()[-1] == "QPSK 1/2"
    _choose(user, "coding.scheme", "nr1")
    assert (box.currentText(), box.itemText(1), view.listing.rows[0][0]) == ("Adaptive", "MCS 0", "MCS 0")
    user.document.undo_stack.undo()
    assert user.document.scenario.coding.mode == "qpsk 1/2"


def test_the_contacts_sort_choose_a_pass_and_are_copied_and_exported(user, tmp_path):
    user.document.load(Session(REAL))
    view, table = user.view("contacts"), sagin_model.contacts_table(REAL)
    data_column = view.listing.sorted_by.index("delivered_bits")
    view.table.sortByColumn(data_column, Qt.SortOrder.DescendingOrder)
    user.click_row(view.table, 0)
    assert user.document.scenario.window.pass_number == table["delivered_bits"].argmax() + 1 > 1
    view.copy()
    headings, first, *_ = csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t")
    assert (headings[data_column], first[data_column]) == ("Data (Gbit)", f"{table['delivered_bits'].max() / 1e9:.2f}")
    for action, name in zip(view.actions()[1:], ("contacts.csv", "contacts.ics"), strict=True):
        user.will_choose(tmp_path / name)
        action.trigger()
        user.settle()
    rows = list(csv.DictReader((tmp_path / "contacts.csv").read_text().splitlines()))
    assert [float(row["peak_margin_db"]) for row in rows] == table["peak_margin_db"].tolist()
    assert len(Calendar.from_ical((tmp_path / "contacts.ics").read_bytes()).walk("VEVENT")) == len(rows)


def test_pins_have_their_answers_side_by_side_also_in_the_report(user, tmp_path):
    bare = REAL.with_values({"coding.scheme": "none"})
    user.document.load(Session(REAL).with_view(pins=(Pin(name="No <b>code", scenario=bare),)))
    listing = user.view("answers-pins").listing
    rows = {name.strip(): cells for name, *cells in listing.rows}
    coded, uncoded = sagin_model.solve_table(REAL), sagin_model.solve_table(bare)
    assert listing.headings[1:] == ("Present", "No <b>code")
    assert rows["Es/N₀ needed"] == [
        f"{each[0]:.2f} dB" for each in (coded["coded_required_snr_db"], uncoded["required_snr_db"])
    ]
    user.command("Export Report", tmp_path / "report.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages[:5])
    assert all(words in text for words in ("Verdict", "EIRP", "Contacts", "32APSK 9/10", "No <b>code", rows["Data"][0]))
