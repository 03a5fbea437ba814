import errno
import io
import sys
from itertools import count
from types import SimpleNamespace

import pytest

from sagin_model.cli import console


def _shown(monkeypatch, command, terminal=True, tick_s=1.0):
    """Return a command's status and messages, on a clock that advances by `tick_s` whenever it is read."""
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(console, "time", SimpleNamespace(monotonic=count(0, tick_s).__next__))
    return console.run_command(command), stream.getvalue()


def test_long_work_draws_a_bar_on_a_terminal_and_wipes_it(monkeypatch):
    _, shown = _shown(monkeypatch, lambda progress: progress(0.5))
    _, bar, wiped, rest = shown.split("\r")
    assert (bar, wiped.strip(), rest) == (f"[{'#' * 15}{' ' * 15}]  50%", "", "")


@pytest.mark.parametrize(("terminal", "tick_s"), [(False, 1.0), (True, 0.01)], ids=["pipe", "short"])
def test_there_is_no_bar_in_a_pipe_or_for_short_work(terminal, tick_s, monkeypatch):
    assert _shown(monkeypatch, lambda progress: progress(0.5), terminal, tick_s)[1].strip() == ""


def test_an_interrupt_ends_quietly(monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    assert _shown(monkeypatch, interrupted, terminal=False) == (130, "sagin: interrupted\n")


def test_a_name_cannot_send_escape_codes_to_the_terminal(monkeypatch):
    assert _shown(monkeypatch, lambda _: console.warn(["a\x1b[2Jb"]), terminal=False)[1] == "sagin: warning: a [2Jb\n"


@pytest.mark.parametrize(
    ("platform", "number", "status"),
    [("linux", errno.EPIPE, 0), ("win32", errno.EINVAL, 0), ("linux", errno.EINVAL, 2), ("win32", errno.ENOSPC, 2)],
)
def test_a_reader_that_has_gone_is_no_error_but_other_failures_are(platform, number, status, monkeypatch, tmp_path):
    def fail(pieces):
        raise OSError(number, "the cause")

    with (tmp_path / "output").open("wb") as output, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", SimpleNamespace(buffer=SimpleNamespace(writelines=fail), fileno=output.fileno))
        patch.setattr(sys, "platform", platform)
        shown = _shown(patch, lambda _: console.write_standard_output([b"row"]), terminal=False)
        output.write(b"what the flush at exit would write")
    assert shown == (status, "sagin: error: Cannot write to standard output: the cause.\n" if status else "")
    assert (tmp_path / "output").read_bytes() == b""
