"""The recipes of the manual's page on architecture are true: its four examples, pasted into a copy of the source."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
RECIPES = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").partition("## Recipes")[2]
PARAMETER, TERM, STUDY, PAGE = re.findall(r"```text\n(.*?)```", RECIPES, re.DOTALL)
IN_THE_WINDOW = """
from PySide6.QtWidgets import QLineEdit
from sagin_gui.export.folder import build_plots

def test_window(user):
    assert user.legend("loss-by-elevation") == ["Path loss"]
    assert user.docks.budget.page == "loss-by-elevation"
    before_db = user.plot("budget").data["level_db"][-1]
    user.type("link.radome_loss_db", "1.5 dB")
    assert "Radome" in user.plot("budget").data["step"]
    assert abs(user.plot("budget").data["level_db"][-1] - (before_db - 1.5)) < 1e-9
    assert "loss-by-elevation" in build_plots(user.workspace.subject(), lambda _: None)[0]
    user.type("link.snr_db", "9")
    assert not user.window.findChild(QLineEdit, "link.radome_loss_db").isEnabled()
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Run Python in the changed copy, and return its output."""
    copy = tmp_path_factory.mktemp("recipes")
    for name in ("sagin_model", "sagin_gui", "resources", "tests"):
        shutil.copytree(ROOT / name, copy / name)
    for name in ("main.py", "pyproject.toml"):
        shutil.copy(ROOT / name, copy)
    for name, before, addition in (
        ("sagin_model/scenario/link_sections.py", "    extra_loss_db: ", PARAMETER),
        ("sagin_model/studies/budget_terms.py", "@term\ndef _noise", TERM),
    ):
        text = (copy / name).read_text(encoding="utf-8")
        (copy / name).write_text(text.replace(before, addition + before), encoding="utf-8")
    (copy / "sagin_model/studies/wavelength.py").write_text(STUDY, encoding="utf-8")
    (copy / "sagin_gui/plots/loss.py").write_text(PAGE, encoding="utf-8")
    (copy / "tests/gui/test_added.py").write_text(IN_THE_WINDOW, encoding="utf-8")

    def run(arguments):
        environment = os.environ | {"PYTHONPATH": str(copy)}
        done = subprocess.run(
            [sys.executable, *arguments.split()], cwd=copy, env=environment, capture_output=True, timeout=300
        )
        assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
        return done.stdout

    return run


def test_a_parameter_and_its_term_reach_the_tables(python):
    without, with_loss = json.loads(python("main.py solve --sweep link.radome_loss_db=0,2 --json"))
    assert without["snr_db"] == pytest.approx(11.83, abs=0.01)
    assert with_loss["margin_db"] == pytest.approx(without["margin_db"] - 2)
    rows = json.loads(python("main.py timeline --step 100 --set link.radome_loss_db=2 --json"))
    assert {row["radome_loss_db"] for row in rows} == {2}


def test_a_study_becomes_a_command(python):
    rows = json.loads(python("main.py wavelength --sweep link.carrier_hz=1GHz,3GHz --json"))
    assert [row["wavelength_m"] for row in rows] == pytest.approx([0.2998, 0.09993], rel=1e-3)
    assert b"the carrier's wavelength" in python("main.py --help")


def test_a_parameter_a_term_and_a_page_reach_the_window(python):
    assert b"1 passed" in python("-m pytest -q tests/gui/test_added.py")
