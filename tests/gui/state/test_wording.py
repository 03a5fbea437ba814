"""The window names fields where the command line names keys, and leaves the user's own text alone."""

import re
from collections import deque
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QLabel, QTextEdit

from sagin_gui.dialogs.common import show_refusal
from sagin_gui.plots.pages import LISTINGS, PAGES
from sagin_gui.state import wording
from sagin_gui.state.wording import in_form_words, keep_as_typed
from sagin_gui.widgets.labels import NoteStrip
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.session.session import Session
from tests.model.scenarios import ELEMENTS

KEY = re.compile("|".join(map(re.escape, PARAMETERS)))


@pytest.fixture(autouse=True)
def _no_earlier_names(monkeypatch):
    monkeypatch.setattr(wording, "_users_texts", deque())


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Raise link.bandwidth_hz.", "Raise “Bandwidth”."),
        ("fading.m, fading.k_db: too low", "“Nakagami m”, “Rician K”: too low"),
        ("orbit.kind is “elements”, but", "“Kind of orbit” is “Element set”, but"),
        ("window.pass_number is 7, but", "“Pass number” is 7, but"),
        ("Choose Edit ▸ Fit, or give --offset-per-pass.", "Choose Edit ▸ Fit."),
    ],
)
def test_a_key_becomes_its_fields_name(message, expected):
    assert in_form_words(message) == expected


@pytest.mark.parametrize(
    "message",
    [
        "/home/me/fading.m cannot be read.",
        r"C:\work\fading.m cannot be read.",
        "fading.m.json and my-fading.m and old.fading.m and link.txt",
        'Save “fading.m”? "link.snr_db" is no number.',
        "fading.mm: unknown key. Did you mean fading.m?",
    ],
)
def test_paths_quotations_and_spellings_stay(message):
    assert in_form_words(message) == message


def test_a_name_that_is_a_key_stays_once_it_is_known():
    keep_as_typed(["fading.m", "ordinary.txt"])
    assert in_form_words("fading.m is empty. Set window.start.") == "fading.m is empty. Set “Start time”."


def test_a_refusal_names_the_field_and_that_of_a_file_its_key_too(user):
    show_refusal(user.window, "Lower terminal.min_elevation_deg.")
    assert user.refusal() == "Lower “Elevation mask”."
    show_refusal(user.window, "a.json: fading.k_db: 99 is not allowed.", of_a_file=True)
    assert user.refusal() == "a.json: “Rician K” (fading.k_db): 99 is not allowed."


def test_a_satellite_that_is_named_like_a_key_keeps_its_name(user):
    named = replace(ELEMENTS["orbit.omm"], name="terminal.min_elevation_deg")
    user.document.load(Session(ELEMENTS.with_values({"orbit.omm": named, "terminal.min_elevation_deg": 89.9})))
    message = user.view("pass").message.text()
    assert f"{named.label} never rises" in message and "Lower “Elevation mask”" in message


@pytest.mark.parametrize(
    "values",
    [
        {"terminal.min_elevation_deg": 85, "link.elevation_deg": None},
        {"fading.enabled": False, "link.snr_db": 9, "receiver.symbol_rate_hz": 2e7, "orbit.peak_elevation_deg": 40},
    ],
)
def test_no_page_shows_a_key(user, values):
    user.document.load(Session().with_values(values))
    texts = []
    for name in (name for name, page in (LISTINGS | PAGES).items() if page.tab):
        view = user.view(name)
        texts += [each.text() for each in view.findChildren(QLabel)]
        texts += [each.text for each in view.findChildren(NoteStrip)]
        texts += [each.toPlainText() for each in view.findChildren(QTextEdit)]
    assert [text for text in texts if KEY.search(text)] == []
    assert sum("“" in text for text in texts) > 5
