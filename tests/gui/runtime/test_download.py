"""The download dialog, against a server on loopback."""

import os
import socket
import threading
import time
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtNetwork import QNetworkProxyFactory

from sagin_gui.dialogs import download as download_dialog
from sagin_gui.dialogs.download import ADDRESS_SETTING, DownloadDialog
from sagin_gui.runtime import download
from sagin_model.files.celestrak.cache import DownloadCache
from sagin_model.files.celestrak.queries import DEFAULT_ADDRESS, group_query
from tests.model.files.samples import TEXTS

ELEMENTS = TEXTS["csv"].encode()


class Handler(BaseHTTPRequestHandler):
    timeout = 0.5  # for a connection that Qt opens and leaves idle

    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers["User-Agent"]))
        if server.status == "silent":
            server.ending.wait(10)
        elif server.status != "hang up":
            self.send_response(server.status)
            self.send_header("Location", "/elsewhere")
            self.send_header("Content-Length", str(len(server.body) + server.missing_bytes))
            self.end_headers()
            self.wfile.write(server.body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.body, server.missing_bytes = [], 200, ELEMENTS, 0
        server.ending, server.daemon_threads = threading.Event(), False
        server.address = f"http://127.0.0.1:{server.server_port}/gp.php"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.ending.set()
        server.shutdown()
        thread.join()


@pytest.fixture
def settings(tmp_path, monkeypatch):
    settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
    monkeypatch.setattr(download_dialog, "QSettings", lambda: settings)
    return settings


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(download_dialog, "cache_folder", lambda: tmp_path / "cache")
    return DownloadCache(tmp_path / "cache")


@pytest.fixture
def open_dialog(qtbot, server, settings, cache):
    QNetworkProxyFactory.setUseSystemConfiguration(False)
    settings.setValue(ADDRESS_SETTING, server.address)

    def open_dialog():
        dialog = DownloadDialog()
        qtbot.addWidget(dialog)
        dialog.show()
        assert dialog.address.text().startswith("http://127.0.0.1:")
        return dialog

    return open_dialog


@pytest.fixture
def old_copy(cache, server):
    path = cache.store(group_query("stations", server.address), b"old", datetime.now(UTC) - timedelta(hours=3))
    os.utime(path, (time.time() - 3 * 3600,) * 2)
    return path


def download_in_vain(qtbot, dialog):
    with qtbot.assertNotEmitted(dialog.downloaded):
        dialog.download_button.click()
        qtbot.waitUntil(lambda: not dialog.progress.isVisible())
    return dialog.message.text()


def test_a_group_is_downloaded_once_and_then_comes_from_the_cache(qtbot, open_dialog, server):
    dialog = open_dialog()
    with qtbot.waitSignal(dialog.downloaded) as first:
        assert server.requests == []
        dialog.download_button.click()
    path, title = first.args
    assert (path.read_bytes(), title, dialog.isVisible()) == (ELEMENTS, "CelesTrak: stations", False)

    later = open_dialog()
    assert not later.download_button.isEnabled()
    assert "next try is in 2 h" in later.message.text()
    with qtbot.waitSignal(later.downloaded) as second:
        later.cached_button.click()
    assert second.args == first.args
    [(request, agent)] = server.requests
    assert request == "/gp.php?GROUP=stations&FORMAT=CSV"
    assert agent.startswith("SAGIN-Studio/")


def test_a_number_is_checked_before_it_is_sent(qtbot, open_dialog, server):
    dialog = open_dialog()
    dialog.by_number.click()
    dialog.number.setText("1&GROUP=active")
    assert not dialog.download_button.isEnabled()
    dialog.number.setText("T0002")
    with qtbot.waitSignal(dialog.downloaded):
        dialog.download_button.click()
    assert server.requests[0][0] == "/gp.php?CATNR=270002&FORMAT=CSV"


def test_two_windows_do_not_both_ask(qtbot, open_dialog, server):
    one, other = open_dialog(), open_dialog()
    with qtbot.waitSignal(one.downloaded):
        one.download_button.click()
        other.download_button.click()
    assert "asked for already" in other.message.text()
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("status", "body", "missing_bytes", "told"),
    [
        (301, b"", 0, 'moved to "/elsewhere"'),
        (403, b"GP data has not updated since your last successful\ndownload", 0, "have not changed"),
        (403, b"<b>Go away</b>", 0, "refuses requests"),
        (404, b"", 0, "HTTP 404"),
        (500, b"", 0, "HTTP 500"),
        (200, b"<!DOCTYPE html><html>Sorry</html>", 0, "web page"),
        (200, b"No GP data found", 0, "no data for the group stations"),
        (200, b"", 0, "empty"),
        (200, ELEMENTS[:-40], 0, "cut short"),
        (200, ELEMENTS, 500, "broke before"),
        (200, ELEMENTS * 9, 0, "larger than the limit"),
        ("silent", b"", 0, "timed out"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_failure_is_explained_is_not_repeated_and_keeps_the_copy(
    qtbot, open_dialog, server, old_copy, monkeypatch, status, body, missing_bytes, told
):
    monkeypatch.setattr(download, "REPLY_LIMIT_BYTES", 4 * len(ELEMENTS))
    if status == "silent":
        monkeypatch.setattr(download, "SILENCE_LIMIT_MS", 700)
    server.status, server.body, server.missing_bytes = status, body, missing_bytes
    dialog = open_dialog()
    message = download_in_vain(qtbot, dialog)
    assert told in message
    assert "cached copy, 3 h old" in message
    assert (len(server.requests), old_copy.read_bytes()) == (1, b"old")
    assert dialog.cached_button.isEnabled()
    assert not dialog.download_button.isEnabled()


def test_a_server_that_hangs_up_is_then_left_alone(qtbot, open_dialog, server):
    server.status = "hang up"
    dialog = open_dialog()
    assert "broke before" in download_in_vain(qtbot, dialog)
    assert not dialog.download_button.isEnabled()


def test_being_offline_does_not_use_up_the_two_hours(qtbot, open_dialog, settings):
    with socket.create_server(("127.0.0.1", 0)) as closed:
        settings.setValue(ADDRESS_SETTING, f"http://127.0.0.1:{closed.getsockname()[1]}")
    dialog = open_dialog()
    assert "offline" in download_in_vain(qtbot, dialog)
    assert dialog.download_button.isEnabled()


@pytest.mark.parametrize("closing", [False, True])
def test_a_cancelled_request_still_counts(qtbot, open_dialog, server, closing):
    server.status = "silent"
    dialog = open_dialog()
    dialog.download_button.click()
    qtbot.waitUntil(lambda: bool(server.requests))
    dialog.close() if closing else dialog.cancel_button.click()
    assert dialog.isVisible() != closing
    assert "cancelled" in dialog.message.text()
    assert not open_dialog().download_button.isEnabled()


def test_nothing_is_asked_if_the_request_cannot_be_noted(qtbot, open_dialog, server, cache):
    cache.folder.write_text("a file where the folder should be")
    assert "Cannot make the folder" in download_in_vain(qtbot, open_dialog())
    assert server.requests == []


def test_the_address_is_remembered_and_can_be_reset(qtbot, open_dialog, server, settings):
    dialog = open_dialog()
    dialog.address.setText(f"{server.address}/mirror")
    with qtbot.waitSignal(dialog.downloaded):
        dialog.download_button.click()
    later = open_dialog()
    assert later.address.text() == f"{server.address}/mirror"
    later.default_address.click()
    assert (later.address.text(), settings.contains(ADDRESS_SETTING)) == (DEFAULT_ADDRESS, False)
