import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from sagin_model.base.errors import InputError
from sagin_model.files.atomic import make_folder, write_atomically, write_together

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "work.json"
    path.write_bytes(b"old")
    return path


def _assert_refused_and_untouched(old, cause):
    with pytest.raises(InputError, match=rf"work\.json.*{cause}"):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def _failing(code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    return fail


def test_a_full_disk(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", _failing(errno.ENOSPC))
    _assert_refused_and_untouched(old, "No space")


def test_a_read_only_folder(old, monkeypatch):
    old.parent.chmod(0o555)
    if os.access(old.parent, os.W_OK):  # root and Windows ignore the mode, so the refusal is played
        opened = Path.open
        monkeypatch.setattr(
            Path, "open", lambda path, mode, **rest: (_failing(errno.EACCES) if "x" in mode else opened)(path, mode)
        )
    try:
        _assert_refused_and_untouched(old, "Permission denied")
    finally:
        old.parent.chmod(0o755)


def test_a_read_only_file(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    _assert_refused_and_untouched(old, "read-only")


def test_a_kill_in_the_middle(old):
    program = """
import sys
from sagin_model.files.atomic import write_atomically

def pieces():
    yield bytes(100_000)
    print("halfway", flush=True)
    sys.stdin.read()

write_atomically(sys.argv[1], pieces())
"""
    with subprocess.Popen([sys.executable, "-c", program, old], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline().strip() == b"halfway"
        child.kill()
        child.wait()
    assert old.read_bytes() == b"old"


@posix_only
def test_a_link_and_the_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.json")
    link.symlink_to(old)
    write_atomically(link, [b"n", b"ew"])
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (True, b"new", 0o640)


def test_impossible_places_are_refused_by_name(old):
    for path in (old.parent, old / "inside", old.with_name("a\0b")):
        with pytest.raises(InputError, match="Cannot write"):
            write_atomically(path, b"new")
    with pytest.raises(InputError, match="Cannot make the folder"):
        make_folder(old)


def test_files_that_belong_together_are_all_replaced_or_none(old, monkeypatch):
    fresh, locked = old.with_name("fresh"), old.with_name("locked")
    locked.write_bytes(b"old")
    contents, replace = dict.fromkeys([old, fresh, locked], b"new"), Path.replace
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"locked.*Permission"):
        patch.setattr(Path, "replace", lambda *ends: (_failing(errno.EACCES) if locked in ends else replace)(*ends))
        write_together(contents)
    assert {path: path.read_bytes() for path in old.parent.iterdir()} == dict.fromkeys([old, locked], b"old")
    write_together(contents)
    assert {path: path.read_bytes() for path in old.parent.iterdir()} == contents
