"""An editor for every parameter, kept in step with the open session."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from sagin_gui.panels.form_files import FormFiles
from sagin_gui.state.field_names import field_name
from sagin_gui.state.wording import in_form_words
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.fields import Editor, MembersEditor, SliderEditor, editor_for, uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.theme import colour
from sagin_model.base.errors import InputError
from sagin_model.coding.modes import ADAPTIVE
from sagin_model.scenario.scenario import PARAMETERS, PLACE_KEYS, located_place, unused_reason
from sagin_model.text.coordinates import parse_place

_MOST_FAULTS_SHOWN = 2


class FormFields:
    """Each editor's widget has its key for a name. Until it is given a row, it waits unseen and is never laid out."""

    def __init__(self, parent: QWidget, workspace: Workspace, files: FormFiles) -> None:
        self._workspace, self._document, self._files = workspace, workspace.document, files
        self._shown: dict[Editor, Any] = {}
        self._faults: dict[Editor, str] = {}
        waiting = QWidget(parent)
        waiting.hide()
        self.editors = {key: editor_for(key, waiting) for key in PARAMETERS}
        self.sliders = {key: SliderEditor(key, waiting) for key in PARAMETERS if PARAMETERS[key].slider}
        self.all: list[Editor] = [*self.editors.values(), *self.sliders.values()]
        for editor in self.all:
            editor.on_edit = partial(self._edit, editor)
        self.fault = plain_label()
        self.fault.setMargin(6)
        self.fault.hide()
        self._document.replaced.connect(self._shown.clear)

    def show(self) -> None:
        """A refused entry stays, with its message, until it is mended or dropped, or its parameter changes."""
        scenario, local_time = self._document.scenario, self._document.session.view.local_time
        for editor in self.all:
            value, unused = editor.value_in(scenario), bool(unused_reason(scenario, editor.key))
            state = (value, local_time and editor.parameter.kind == "time", unused)
            if self._shown.get(editor) != state:
                self._shown[editor] = state
                editor.show_value(value, local_time)
                self._set_fault(editor, "")
                editor.widget.setEnabled(not unused)

    def _edit(self, editor: Editor, given: object, gesture: Hashable) -> None:
        key, scenario = editor.key, self._document.scenario
        shown = self._shown.pop(editor, None)
        if key == "orbit.omm" or (key == "orbit.kind" and given == "elements" and scenario.orbit.omm is None):
            self.show()
            self._workspace.satellite_wanted.emit()
            return
        if isinstance(editor, MembersEditor) or (
            key == "constellation.source" and given == "elements" and scenario.constellation.satellites is None
        ):
            self.show()
            self._workspace.constellation_wanted.emit()
            return
        section, name = key.split(".")
        if editor.parameter.kind == "pattern" or (
            name == "pattern" and given == "table" and not scenario[f"{section}.table"]
        ):
            self.show()
            self._files.choose_pattern(section)
            return
        another_scheme = {"coding.mode": ADAPTIVE} if key == "coding.scheme" and given != scenario[key] else {}
        try:
            self._document.set_values(_values(key, given) | another_scheme, field_name(key), gesture)
        except InputError as error:
            self._shown[editor] = shown  # so that what was typed stays, to be mended
            reason = str(error).removeprefix(f"{key}: ")
            reason = reason if str(given).strip() in PARAMETERS else in_form_words(reason)
            self._set_fault(editor, f"{field_name(key)}: {reason} The last good value still holds.")
        self.show()

    def _set_fault(self, editor: Editor, text: str) -> None:
        if not (self._faults.pop(editor, "") or text):
            return
        palette = QPalette()
        if text:
            self._faults[editor] = text
            for role in (QPalette.ColorRole.Text, QPalette.ColorRole.WindowText):
                palette.setColor(role, colour("cursor"))
            self.fault.setPalette(palette)
        editor.widget.setPalette(palette)
        self.fault.setText("\n".join(list(self._faults.values())[-_MOST_FAULTS_SHOWN:]))
        self.fault.setVisible(bool(self._faults))


def _values(key: str, given: object) -> dict[str, object]:
    """Read what was typed. A whole place, pasted into either coordinate, sets both."""
    try:
        value = PARAMETERS[key].read(given, uses_decimal_comma())
    except InputError:
        if place := _place(key, given):
            return place
        raise
    # A locator's centre is rounded to a tenth of a metre, or its field would fill with threes.
    return {name: round(degrees, 6) for name, degrees in located_place({key: given}).items()} or {key: value}


def _place(key: str, given: object) -> dict[str, object]:
    if key in PLACE_KEYS:
        with suppress(InputError):
            return dict(zip(PLACE_KEYS, parse_place(str(given), uses_decimal_comma()), strict=True))
    return {}
