import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.context import SpawnProcess
from pathlib import Path

import pytest

from sagin_model.base.errors import InputError
from sagin_model.base.processes import process_map
from sagin_model.base.work import Cancelled

ENDLESS_PROGRAM = """
import multiprocessing, sys, time
from sagin_model.base.processes import process_map

def endless(item, progress):
    if multiprocessing.parent_process():
        print("working", flush=True)
    while True:
        progress(0.0)
        time.sleep(0.01)

if __name__ == "__main__":
    import signal
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        process_map(endless, [0, 1], 1)
    except KeyboardInterrupt:
        sys.exit(130)
elif sys.argv[1] == "starting":
    print("starting", flush=True)
    time.sleep(0.3)
"""


def act(item, progress):
    """Keep the parent on its first item until a worker has taken one, and then do as the item says."""
    action, marker = item
    in_worker = multiprocessing.parent_process() is not None
    if in_worker:
        marker.touch()
    while not marker.exists():
        progress(0.0)
        time.sleep(0.01)
    if action == "die" and in_worker:
        os._exit(1)
    return action, in_worker


class Unpicklable(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} {second}")


def fail_in_a_worker(kind, progress):
    """The parent's own item never ends, and shrugs off bad input."""
    if multiprocessing.parent_process():
        raise kind("bad", "item") if kind is Unpicklable else kind("bad item")
    while True:
        with suppress(InputError):
            progress(0.0)
        time.sleep(0.01)


def test_a_windows_thread_leaves_all_the_work_to_processes(tmp_path):
    with ThreadPoolExecutor(1) as job:
        results = job.submit(process_map, act, [(number, tmp_path / "taken") for number in range(4)], 1).result()
    assert results == [(number, True) for number in range(4)]


def test_results_come_in_order_from_both_sides(tmp_path):
    fractions = []
    results = process_map(act, [(number, tmp_path / "taken") for number in range(6)], 2, fractions.append)
    assert [number for number, _ in results] == list(range(6))
    assert {in_worker for _, in_worker in results} == {False, True}
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert not multiprocessing.active_children()


def test_the_item_of_a_dead_worker_is_done_here(tmp_path):
    assert process_map(act, [("die", tmp_path / "taken")] * 3, 1) == [("die", False)] * 3


@pytest.mark.parametrize(
    ("kind", "arrives_as"),
    [(KeyError, KeyError), (OSError, OSError), (EOFError, EOFError), (Unpicklable, RuntimeError)],
)
def test_an_error_in_a_worker_is_raised_here_with_its_traceback(kind, arrives_as, capfd):
    with pytest.raises(arrives_as, match="bad item") as raised:
        process_map(fail_in_a_worker, [kind] * 2, 1)
    assert "in fail_in_a_worker" in raised.value.__notes__[0]
    assert capfd.readouterr().err == "" and not multiprocessing.active_children()


def test_bad_input_found_in_a_worker_is_raised_here_as_such():
    with pytest.raises(InputError, match=r"^bad item$"):
        process_map(fail_in_a_worker, [InputError] * 2, 1)


def test_the_work_is_done_here_if_no_process_can_start(tmp_path, monkeypatch):
    def refuse(process):
        raise BlockingIOError

    monkeypatch.setattr(SpawnProcess, "start", refuse)
    assert process_map(act, [(0, tmp_path), (1, tmp_path)], 2) == [(0, False), (1, False)]


def test_cancelling_ends_the_workers(tmp_path):
    def cancel(fraction):
        assert len(multiprocessing.active_children()) == 2
        raise Cancelled

    with pytest.raises(Cancelled):
        process_map(act, [(0, tmp_path / "taken")] * 3, 2, cancel)
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("stage", ["starting", "working"])
@pytest.mark.parametrize("ending", ["kill", "interrupt"])
def test_workers_end_quietly_with_the_program(stage, ending, tmp_path):
    if ending == "interrupt" and sys.platform == "win32":
        pytest.skip("Ctrl+C cannot be sent to one process group")
    script = tmp_path / "endless.py"
    script.write_text(ENDLESS_PROGRAM, encoding="utf-8")
    with subprocess.Popen(
        [sys.executable, script, stage],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])},
        start_new_session=True,
    ) as program:
        assert program.stdout.readline() == f"{stage}\n"
        if ending == "kill":
            program.kill()
        else:
            os.killpg(program.pid, signal.SIGINT)
        # The pipes close only when the worker, which shares them, has ended too.
        assert program.communicate(timeout=60)[1] == ""


def test_a_catalogue_worker_loads_neither_qt_nor_scipy():
    code = "import sys, main, sagin_model.orbit.batch_passes; sys.exit(bool({'scipy', 'PySide6'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3], check=True)
