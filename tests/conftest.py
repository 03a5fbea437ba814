import os

import pytest
from hypothesis import HealthCheck, settings

from sagin_model.base.work import allow_processes

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    # qasync 0.28 calls this for every callback, and Python 3.14 deprecates it. As an error it stops the event loop.
    config.addinivalue_line("filterwarnings", "ignore:'asyncio.iscoroutinefunction':DeprecationWarning:qasync")


@pytest.fixture(autouse=True)
def _no_processes_left_allowed():
    """The launcher allows processes for the rest of its program, which here would be every later test."""
    yield
    allow_processes(False)
