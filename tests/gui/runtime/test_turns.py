import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from sagin_gui.runtime import turns as turns_module
from sagin_gui.runtime.jobs import Job
from sagin_gui.runtime.turns import Turns, drawing


def test_short_work_never_overlaps():
    turns, inside, seen = Turns(longest_s=60), [], []

    def work(number):
        with turns.taken():
            inside.append(number)
            threading.Event().wait(0.002)
            seen.append(list(inside))
            inside.remove(number)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(12)))
    assert sorted(seen) == [[number] for number in range(12)]


def test_long_work_does_not_hold_up_the_rest():
    turns, together = Turns(longest_s=0.01), threading.Barrier(3, timeout=20)

    def work(_):
        with turns.taken():
            return together.wait()

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(work, range(3))) == [0, 1, 2]


def test_work_that_fails_gives_up_its_turn():
    turns, next_began = Turns(longest_s=600), threading.Event()

    def work():
        with turns.taken():
            next_began.set()

    with pytest.raises(ZeroDivisionError), turns.taken():
        raise ZeroDivisionError
    threading.Thread(target=work, daemon=True).start()
    assert next_began.wait(20)


def test_a_job_stops_at_its_progress_while_a_chart_is_drawn(monkeypatch):
    monkeypatch.setattr(turns_module, "_LONGEST_WAIT_S", 600)
    worker = threading.Thread(target=Job("", print, print, print).progress, args=(0.5,), daemon=True)
    with drawing():
        worker.start()
        worker.join(0.05)
        assert worker.is_alive()
    worker.join(20)
    assert not worker.is_alive()
