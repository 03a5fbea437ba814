import gc
import platform
import re
import subprocess
import sys
from pathlib import Path

import pytest

from sagin_model.base.memory import present_objects_exempt

CHECKOUT = Path(__file__).parents[3]
FAULTS = """
import resource
from sagin_model.base.memory import tune_memory

def faults():
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    blocks = [b"x" * size for size in [1 << 20] * 16]
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

tune_memory()
print(faults(), faults(), faults())
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the setting is glibc's")
def test_freed_arrays_are_used_again_without_new_page_faults():
    first, _, third = map(int, subprocess.check_output([sys.executable, "-c", FAULTS], cwd=CHECKOUT).split())
    assert third <= first / 100


def test_nothing_stays_exempt_from_collection():
    with present_objects_exempt():
        assert gc.get_freeze_count() > 0
    assert gc.get_freeze_count() == 0


def test_the_settings_have_one_home_and_only_entry_points_make_them():
    def files_with(pattern):
        sources = CHECKOUT.glob("sagin_*/**/*.py")
        return {
            path.relative_to(CHECKOUT).as_posix() for path in sources if re.search(pattern, path.read_text("utf-8"))
        }

    assert files_with(r"gc\.(freeze|set_threshold)|mallopt\(_|malloc_trim") == {"sagin_model/base/memory.py"}
    assert files_with(r"(?<!def )tune_(memory|heap)\w*\(") == {
        "sagin_model/base/memory.py",
        "sagin_model/base/worker_process.py",
        "sagin_gui/launcher.py",
        "sagin_gui/runtime/application.py",
    }
