"""The two things in the form that come from a file: a measured pattern, and the site's climate."""

from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QMessageBox, QWidget

from sagin_gui.dialogs.common import ask, ask_path, show_refusal
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.workspace import Workspace
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.scenario.scenario import PLACE_KEYS

_Button = QMessageBox.StandardButton


class FormFiles:
    """Each file is read in a job. One that is refused leaves the scenario as it was."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._parent, self._workspace, self._document = parent, workspace, workspace.document

    def choose_pattern(self, section: str) -> None:
        from sagin_model.files.antenna.reader import read_pattern

        def loaded(found: tuple[object, list[str]]) -> None:
            values = {f"{section}.pattern": "table", f"{section}.table": found[0]}
            self._document.set_values(values, "Antenna pattern", notes=found[1])

        if path := ask_path(
            self._parent, "Load an Antenna Pattern", ["Tables (*.csv *.txt *.tsv *.dat)", "All files (*)"]
        ):
            job = Job(f"Reading {path.name}", lambda _: read_pattern(path), loaded, self._refused)
            self._workspace.jobs.start(f"{section}.table", job)

    def fill_climate(self) -> None:
        from sagin_model.files.climate_maps import HOW_TO_GET_MAPS, installed_maps
        from sagin_model.studies.climate import climate, climate_values

        remembered, scenario = Path(str(QSettings().value("itur", ""))), self._document.scenario
        source = installed_maps() or (remembered if remembered.is_file() else None)
        if (
            source is None
            and ask(self._parent, HOW_TO_GET_MAPS, _Button.Yes, {_Button.Yes: "Choose the &Wheel…"}) == _Button.Yes
        ):
            source = ask_path(self._parent, "Choose itur's Wheel", ["Wheels (*.whl)", "All files (*)"])
        if source is None:
            return

        def found(table: Table) -> None:
            QSettings().setValue("itur", str(source))
            if all(self._document.scenario[key] == scenario[key] for key in PLACE_KEYS):
                told = "The rain rate, rain height and wet refractivity are now the ITU's for the terminal's place."
                self._document.set_values(climate_values(table), "Climate", notes=[told, *table.notes])

        def failed(error: Exception) -> None:
            QSettings().remove("itur")
            self._refused(error)

        job = Job("Reading the ITU's maps", lambda progress: climate(scenario, source, progress), found, failed)
        self._workspace.jobs.start("climate", job)

    def _refused(self, error: Exception) -> None:
        if isinstance(error, InputError):
            show_refusal(self._parent, str(error))
