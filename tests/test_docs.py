"""The manual's commands and code run, its links lead somewhere, and its generated page is current."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from sagin_gui.launcher import main
from sagin_model import load_scenario, timeline_table
from sagin_model.key_reference import key_reference
from sagin_model.studies.engine.commands import all_commands

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
TABLE_COMMANDS = {command.name for command in all_commands()}


def _blocks(page, language):
    return [code for fence, code in FENCED.findall(page.read_text(encoding="utf-8")) if fence == language]


def _table_commands(page):
    lines = "".join(_blocks(page, "sh")).replace("\\\n", " ").splitlines()
    commands = (re.split(r" [|>] ", line)[0] for line in lines if re.match(r" *(\.venv/bin/)?sagin ", line))
    words = [shlex.split(command, comments=True)[1:] for command in commands]
    # A line that opens the window, or exports from it, is left to the window's own tests.
    return [each for each in words if len(each) > 1 or set(each) & TABLE_COMMANDS if each[0] not in ("export", "paper")]


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """Work in a folder with the checkout's examples, and with the one file that the manual asks its reader for."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sagin_gui.launcher.allow_processes", lambda: None)
    shutil.copytree(ROOT / "resources" / "examples", "resources/examples")
    scenario = load_scenario("resources/examples/iss.json")
    table = timeline_table(scenario.with_values({"link.carrier_hz": 437.8e6}), step_s=10)
    rows = zip(np.datetime_as_string(table["time_utc"]), 437.8e6 + table["doppler_hz"], strict=True)
    Path("doppler.csv").write_text("time,frequency\n" + "".join(f"{time}Z,{hz:.0f}\n" for time, hz in rows))


@pytest.mark.parametrize("page", [page for page in PAGES if _table_commands(page)], ids=lambda page: page.name)
def test_commands_run(page, readers_folder, capsys):
    for arguments in _table_commands(page):
        with pytest.raises(SystemExit) as stop:  # --help ends this way by itself
            sys.exit(main(arguments))
        assert stop.value.code == 0, f"sagin {shlex.join(arguments)}\n{capsys.readouterr().err}"
        capsys.readouterr()


def test_the_readme_needs_nothing_on_the_path_and_no_file_but_the_checkouts():
    code = "".join(_blocks(PAGES[0], "sh") + _blocks(PAGES[0], "python"))
    assert not re.search(r"^ *sagin ", code, re.MULTILINE)
    files = re.findall(r"[\w/.-]+\.(?:tle|json|csv|txt)\b", code)
    assert files and all((ROOT / name).is_file() for name in files)


@pytest.mark.parametrize("page", [page for page in PAGES if _blocks(page, "python")], ids=lambda page: page.name)
def test_python_runs(page, readers_folder):
    namespace = {}
    for code in _blocks(page, "python"):
        exec(compile(code, page.name, "exec"), namespace)
    assert namespace.keys() - {"__builtins__"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)", FENCED.sub("", page.read_text(encoding="utf-8"))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in _anchors(target)):
            broken.append(link)
    assert broken == []


def _anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_page_of_session_keys_is_current():
    page = (ROOT / "docs" / "session-keys.md").read_text(encoding="utf-8")
    assert page == key_reference(), "Run: python -m sagin_model.key_reference docs/session-keys.md"
