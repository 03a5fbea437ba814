"""The Scenario dock: a form for every parameter, made from their declarations."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QMenu, QScrollArea, QVBoxLayout, QWidget

from sagin_gui.panels.dock import Dock
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.fields import Editor, SliderEditor, TextEditor, editor_for, uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.theme import colour
from sagin_model.base.errors import InputError
from sagin_model.scenario.presets import PRESETS, Preset
from sagin_model.scenario.scenario import PARAMETERS, unused_reason
from sagin_model.text.coordinates import parse_place

_GROUPS = {
    "orbit": "Satellite",
    "terminal": "Terminal",
    "window": "Time window",
    "link": "Link",
    "atmosphere": "Atmosphere",
    "fading": "Fading",
    "receiver": "Receiver",
    "simulation": "Simulation",
}
_PLACE_KEYS = ("terminal.latitude_deg", "terminal.longitude_deg")


class ScenarioPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Scenario")
        self.editors: list[Editor] = []
        self._rows: dict[Editor, tuple[QFormLayout, QWidget]] = {}
        self._shown: dict[Editor, Any] = {}
        self._faulty: Editor | None = None
        self.presets = self._presets_menu()
        page = QWidget()
        self._groups = QVBoxLayout(page)
        self._groups.setContentsMargins(6, 0, 6, 6)
        self._groups.setSpacing(0)
        explore = self._add_group("Explore", tool_button("Presets", "Links, shadowing and terminals", self.presets))
        for key in sorted((key for key in PARAMETERS if PARAMETERS[key].slider), key=lambda key: "fading" not in key):
            self._add_row(explore, TextEditor(key), SliderEditor(key))
        for section, title in _GROUPS.items():
            form = self._add_group(title)
            for key in PARAMETERS:
                if key.startswith(f"{section}."):
                    self._add_row(form, editor_for(key))
        self._groups.addStretch()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setWidget(page)
        self.fault = plain_label()
        self.fault.setMargin(6)
        self.fault.hide()
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._scroll, 1)
        layout.addWidget(self.fault)
        self.setWidget(content)
        self.document.changed.connect(self._show)
        self.document.replaced.connect(self._clear_fault)
        self._show()

    def commit_typing(self) -> None:
        """Take a value that was typed but not yet entered, before the session is saved or closed."""
        for editor in self.editors:
            if isinstance(editor, TextEditor):
                editor.commit()

    def _presets_menu(self) -> QMenu:
        menu = QMenu("&Presets", self, toolTipsVisible=True)
        for group, presets in PRESETS.items():
            menu.addSection(group)
            for preset in presets:
                action = menu.addAction(preset.name)
                action.setToolTip(preset.help)
                action.setStatusTip(preset.help)
                action.triggered.connect(partial(self._apply, preset))
        return menu

    def _apply(self, preset: Preset, _: bool = False) -> None:
        self.document.set_values(preset.values, preset.name)

    def _add_group(self, title: str, extra: QWidget | None = None) -> QFormLayout:
        heading = tool_button(title)
        heading.setCheckable(True)
        heading.setArrowType(Qt.ArrowType.DownArrow)
        heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        heading.setAccessibleName(f"Fold {title}")
        font = heading.font()
        font.setBold(True)
        heading.setFont(font)
        body = QWidget()
        heading.toggled.connect(body.setHidden)
        heading.toggled.connect(
            lambda folded: heading.setArrowType(Qt.ArrowType.RightArrow if folded else Qt.ArrowType.DownArrow)
        )
        row = QHBoxLayout()
        row.addWidget(heading)
        row.addStretch()
        if extra:
            row.addWidget(extra)
        self._groups.addLayout(row)
        self._groups.addWidget(body)
        form = QFormLayout(body)
        form.setContentsMargins(2, 0, 0, 6)
        form.setVerticalSpacing(2)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        return form

    def _add_row(self, form: QFormLayout, editor: Editor, slider: Editor | None = None) -> None:
        label = QLabel(editor.parameter.label)
        label.setToolTip(editor.widget.toolTip())
        label.setBuddy(editor.widget)
        label.setMinimumWidth(self.fontMetrics().horizontalAdvance("Path-loss exponent"))
        if editor.parameter.kind == "switch":
            form.addRow(editor.widget)
        elif editor.parameter.kind == "time":  # too long to stand beside its label
            form.addRow(label)
            form.addRow(editor.widget)
        else:
            form.addRow(label, editor.widget)
        if slider:
            form.addRow(slider.widget)
        for each in filter(None, (editor, slider)):
            each.edited.connect(partial(self._edit, each))
            self.editors.append(each)
            self._rows[each] = (form, label)

    def _edit(self, editor: Editor, given: object, gesture: Hashable) -> None:
        key, scenario = editor.key, self.document.scenario
        self._clear_fault(keep_text_of=editor)
        self._shown.pop(editor, None)
        if key == "orbit.omm" or (key == "orbit.kind" and given == "elements" and scenario.orbit.omm is None):
            self._show()
            self.workspace.satellite_wanted.emit()
            return
        try:
            self.document.set_values(_values(key, given), editor.parameter.label, gesture)
        except InputError as error:
            self._shown[editor] = (
                scenario[key],
                self.document.session.view.local_time,
            )  # what was typed stays, to be mended
            self._show_fault(editor, f"{editor.parameter.label}: {error} The last good value still holds.")
        self._show()

    def _show(self) -> None:
        scenario, local_time = self.document.scenario, self.document.session.view.local_time
        for editor in self.editors:
            state = (scenario[editor.key], local_time)
            if self._shown.get(editor) != state:
                self._shown[editor] = state
                editor.show_value(*state)
                if editor is self._faulty:
                    self._clear_fault(keep_text_of=editor)
            unused = bool(unused_reason(scenario, editor.key))
            if editor.widget.isEnabled() == unused:
                form, label = self._rows[editor]
                for widget in (label, editor.widget):
                    widget.setEnabled(not unused)
                    if editor.parameter.orbit_kinds:
                        form.setRowVisible(widget, not unused)

    def _show_fault(self, editor: Editor, text: str) -> None:
        self._faulty = editor
        for widget in (editor.widget, self.fault):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.Text, colour("cursor"))
            palette.setColor(QPalette.ColorRole.WindowText, colour("cursor"))
            widget.setPalette(palette)
        self.fault.setText(text)
        self.fault.show()

    def _clear_fault(self, keep_text_of: Editor | None = None) -> None:
        faulty, self._faulty = self._faulty, None
        self.fault.hide()
        if faulty:
            faulty.widget.setPalette(QPalette())
            if faulty is not keep_text_of:
                self._shown.pop(faulty, None)


def _values(key: str, given: object) -> dict[str, object]:
    """Read what was typed. A whole place, pasted into either coordinate, sets both."""
    try:
        return {key: PARAMETERS[key].read(given, uses_decimal_comma())}
    except InputError as error:
        if key not in _PLACE_KEYS:
            raise
        try:
            return dict(zip(_PLACE_KEYS, parse_place(str(given), uses_decimal_comma()), strict=True))
        except InputError:
            raise error from None
