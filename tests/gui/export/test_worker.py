import multiprocessing
import os
from multiprocessing.connection import _ConnectionBase
from multiprocessing.context import SpawnProcess

import pytest

from sagin_gui.export import worker
from sagin_gui.export.worker import run_in_worker
from sagin_model.base.work import allow_processes, no_progress


@pytest.fixture(autouse=True)
def _workers():
    allow_processes()
    yield
    while worker._idle:
        worker._idle.pop().close()


def process_id(progress):
    return os.getpid()


def die_in_a_worker(progress):
    if multiprocessing.parent_process():
        os._exit(1)
    return "done here"


def fail(log, progress):
    with log.open("a") as stream:
        stream.write("ran\n")
    raise OSError("a fault")


def test_a_worker_is_kept_and_an_ended_one_is_replaced_even_where_polling_it_raises(monkeypatch):
    def poll_as_on_windows(*_):
        raise BrokenPipeError

    monkeypatch.setattr(_ConnectionBase, "poll", poll_as_on_windows)
    first = run_in_worker(process_id, progress=no_progress)
    assert run_in_worker(process_id, progress=no_progress) == first != os.getpid()
    (process,) = multiprocessing.active_children()
    process.kill()
    process.join()
    assert run_in_worker(process_id, progress=no_progress) not in (first, os.getpid())


def test_an_error_comes_from_the_worker_and_the_work_is_not_repeated(tmp_path):
    with pytest.raises(OSError, match="a fault") as raised:
        run_in_worker(fail, tmp_path / "log", progress=no_progress)
    assert "in fail" in raised.value.__notes__[0] and (tmp_path / "log").read_text() == "ran\n"


def test_the_work_is_done_here_if_the_worker_dies():
    assert run_in_worker(die_in_a_worker, progress=no_progress) == "done here"
    assert not multiprocessing.active_children()


def test_the_work_is_done_here_if_no_worker_can_start(monkeypatch):
    def refuse(process):
        raise BlockingIOError

    monkeypatch.setattr(SpawnProcess, "start", refuse)
    assert run_in_worker(process_id, progress=no_progress) == os.getpid()
