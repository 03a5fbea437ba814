"""The verdict above the panels is in sight, is up to date or says that it is not, and agrees with them."""

import threading

import pytest

from sagin_model.studies.headline import link_headline


def test_the_first_launch_is_a_real_satellite_whose_coded_link_closes(open_window):
    user = open_window(as_launched=True)
    scenario, verdict = user.document.scenario, user.window.verdict
    assert (scenario.orbit.omm.catalog_number, scenario.coding.scheme) == (25544, "dvbs2")
    assert verdict.words.startswith("Pass 1: the link closes for all 6 min 34 s")
    assert "January 2018" in user.window.notices.strip.text
    assert not user.document.modified and user.document.path is None
    for name in user.window.layouts.names:
        user.choose_layout(name)
        assert verdict.visibleRegion().boundingRect() == verdict.rect()
        assert verdict.mapTo(user.window, verdict.rect().bottomLeft()).y() < user.docks.scenario.y()


def test_it_follows_edits_undo_and_the_layout(user):
    verdict = user.window.verdict
    assert "does not close" in verdict.words and "4.49e-02" in verdict.words and "BER 4.49e-02" in user.readings()
    user.type("link.tx_power_dbw", "40")
    assert verdict.headline.closes == "partly"
    user.choose_layout("Link design")
    margin_db = user.view("budget-table").listing.summary.split("Margin ")[1].split()[0]
    assert f"{float(margin_db):.1f} dB to spare" in verdict.words
    user.command("Undo")
    assert verdict.headline.closes == "never"


def test_with_no_pass_it_says_why_and_keeps_no_old_numbers(user):
    user.type("terminal.min_elevation_deg", "85")
    assert user.window.verdict.words.startswith("No verdict") and "close" not in user.window.verdict.words
    assert len(user.window.verdict.words) > 30


@pytest.mark.parametrize("another_session", [False, True])
def test_an_overtaken_verdict_does_not_pass_for_the_present_one(user, qtbot, another_session):
    verdict, go = user.window.verdict, threading.Event()

    def slow(scenario, progress):
        assert go.wait(30)
        return link_headline(scenario, progress)

    go.set()
    verdict.judge_by(slow)
    user.settle()
    go.clear()
    stronger = user.document.session.with_values({"link.tx_power_dbw": 60})
    if another_session:
        user.document.load(stronger)
        assert verdict.words == "Computing…"
    else:
        user.document.edit(stronger, "Power")
        qtbot.waitUntil(lambda: verdict.words.startswith("Out of date"))
    go.set()
    user.settle()
    assert verdict.words.startswith("The pass: the link closes for all")
