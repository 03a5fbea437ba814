"""These tests run an installed program, the one that $SAGIN names, as its user would."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program():
    return Path(os.environ["SAGIN"]).absolute()


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    """An empty home, and a PATH with no Python on it."""
    home = str(tmp_path_factory.mktemp("home"))
    kept = {name: os.environ[name] for name in ("DISPLAY", "XAUTHORITY", "SYSTEMROOT") if name in os.environ}
    homes = dict.fromkeys(("HOME", "USERPROFILE", "TEMP", "XDG_RUNTIME_DIR", "PATH"), home)
    return {**kept, **homes, "LANG": "C.UTF-8"}


@pytest.fixture
def sagin(program, environment, tmp_path):
    """Run a command in an empty folder, and return what it printed."""

    def run(*arguments, **variables):
        done = subprocess.run(
            [program, *arguments], cwd=tmp_path, env=environment | variables, capture_output=True, timeout=300
        )
        errors = done.stderr.decode(errors="replace")
        assert done.returncode == 0 and "Traceback" not in errors, errors
        return done.stdout.decode(errors="replace")

    return run
