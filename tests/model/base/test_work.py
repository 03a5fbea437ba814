import itertools
import threading
from contextlib import closing

import pytest

from sagin_model.base import work
from sagin_model.base.work import Cancelled, core_count, parallel_map, parallel_stream, process_count, share_of


def core_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("sagin-core")]


def test_a_share_covers_its_own_step():
    fractions = []
    share_of(fractions.append, 1, 4)(0.5)
    assert fractions == [0.375]


@pytest.mark.parametrize("value", ["", "0", "-2", "1.5", "many"])
def test_a_bad_thread_count_is_ignored(value, monkeypatch):
    monkeypatch.delenv("SAGIN_THREADS", raising=False)
    granted = core_count()
    monkeypatch.setenv("SAGIN_THREADS", value)
    assert core_count() == granted >= 1


def test_processes_are_used_only_once_allowed(monkeypatch):
    monkeypatch.setenv("SAGIN_THREADS", "5")
    monkeypatch.setattr(work, "_processes_allowed", False)
    assert (core_count(), process_count()) == (5, 1)
    work.allow_processes()
    assert process_count() == 5


@pytest.mark.parametrize("count", [0, 1, 20])
def test_results_and_progress_come_in_order(count):
    fractions = []
    assert parallel_map(str, range(count), fractions.append) == list(map(str, range(count)))
    assert fractions == [(index + 1) / count for index in range(count)]


def test_cancelling_leaves_no_thread_and_skips_the_rest(monkeypatch):
    def cancel(fraction):
        raise Cancelled

    monkeypatch.setenv("SAGIN_THREADS", "2")
    begun = []
    with pytest.raises(Cancelled):
        parallel_map(begun.append, range(1000), cancel)
    assert len(begun) <= 5 and not core_threads()


def test_an_endless_stream_can_be_left():
    with closing(parallel_stream(abs, itertools.count())) as stream:
        assert list(itertools.islice(stream, 3)) == [0, 1, 2]
    assert not core_threads()
