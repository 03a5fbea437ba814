"""The Scenario dock: a form for every parameter, made from their declarations."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QMenu, QScrollArea, QVBoxLayout, QWidget

from sagin_gui.panels.dock import Dock
from sagin_gui.panels.form_files import FormFiles
from sagin_gui.plots.description import Subject
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.fields import Editor, SliderEditor, TextEditor, editor_for, uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.theme import colour
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.coding.modes import ADAPTIVE
from sagin_model.scenario.presets import PRESETS, Preset
from sagin_model.scenario.scenario import (
    PARAMETERS,
    PLACE_KEYS,
    SECTION_TITLES,
    form_label,
    is_for_another_choice,
    keys_of,
    located_place,
    unused_reason,
)
from sagin_model.studies.operating import present_value
from sagin_model.text.coordinates import parse_place

_MOST_FAULTS_SHOWN = 2


class ScenarioPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Scenario")
        self.editors: list[Editor] = []
        self._rows: dict[Editor, tuple[QFormLayout, QWidget]] = {}
        self._shown: dict[Editor, Any] = {}
        self._faults: dict[Editor, str] = {}
        self.presets = self._presets_menu()
        self.files = FormFiles(self, workspace)
        self.climate = tool_button("From Maps", "Fill in the climate at the terminal's place, from the ITU's maps")
        self.climate.clicked.connect(self.files.fill_climate)
        page = QWidget()
        self._groups = QVBoxLayout(page)
        self._groups.setContentsMargins(6, 0, 6, 6)
        self._groups.setSpacing(0)
        explore = self._add_group(
            "Explore", tool_button("Presets", "Links, sites, shadowing and terminals", self.presets)
        )
        for key in sorted((key for key in PARAMETERS if PARAMETERS[key].slider), key=lambda key: "fading" not in key):
            self._add_row(explore, TextEditor(key), SliderEditor(key))
        for section, title in SECTION_TITLES.items():
            form = self._add_group(title, self.climate if section == "weather" else None)
            for key in keys_of(section):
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
        self.document.replaced.connect(self._shown.clear)
        self._derived = Feed(self, workspace, "Derived values", _derived_slider_values)
        self._derived.ready.connect(self._place_sliders)
        self._show()

    def commit_typing(self) -> None:
        """Take a value that was typed but not yet entered, before the session is saved or closed."""
        for editor in self.editors:
            if isinstance(editor, TextEditor):
                editor.commit()

    def _presets_menu(self) -> QMenu:
        menu = QMenu("&Presets", self, toolTipsVisible=True)
        for group, presets in PRESETS.items():
            submenu = menu.addMenu(group) if group else menu
            submenu.setToolTipsVisible(True)
            for preset in presets:
                action = submenu.addAction(preset.name)
                action.setToolTip(preset.help)
                action.setStatusTip(preset.help)
                action.triggered.connect(partial(self._apply, preset))
        return menu

    def _apply(self, preset: Preset, _: bool = False) -> None:
        values, notes = preset.values_for(self.document.scenario)
        self.document.set_values(values, preset.name, notes=notes)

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
        label = QLabel(form_label(editor.key))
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
        shown = self._shown.pop(editor, None)
        if key == "orbit.omm" or (key == "orbit.kind" and given == "elements" and scenario.orbit.omm is None):
            self._show()
            self.workspace.satellite_wanted.emit()
            return
        section, name = key.split(".")
        if editor.parameter.kind == "pattern" or (
            name == "pattern" and given == "table" and not scenario[f"{section}.table"]
        ):
            self._show()
            self.files.choose_pattern(section)
            return
        another_scheme = {"coding.mode": ADAPTIVE} if key == "coding.scheme" and given != scenario[key] else {}
        try:
            self.document.set_values(_values(key, given) | another_scheme, editor.parameter.label, gesture)
        except InputError as error:
            self._shown[editor] = shown  # so that what was typed stays, to be mended
            self._set_fault(editor, f"{editor.parameter.label}: {error} The last good value still holds.")
        self._show()

    def _show(self) -> None:
        """A refused entry stays, with its message, until it is mended or dropped, or its parameter changes."""
        scenario, local_time = self.document.scenario, self.document.session.view.local_time
        for editor in self.editors:
            value, unused = editor.value_in(scenario), bool(unused_reason(scenario, editor.key))
            state = (value, local_time and editor.parameter.kind == "time", unused)
            form, label = self._rows[editor]
            if self._shown.get(editor) != state:
                self._shown[editor] = state
                editor.show_value(value, local_time)
                self._set_fault(editor, "")
                for widget in (label, editor.widget):
                    widget.setEnabled(not unused)
            wanted = not is_for_another_choice(scenario, editor.key)
            if form.isRowVisible(editor.widget) != wanted:
                for widget in (label, editor.widget) if label.parent() else (editor.widget,):
                    form.setRowVisible(widget, wanted)

    def _place_sliders(self, derived: dict[str, float | None]) -> None:
        for editor in self.editors:
            if isinstance(editor, SliderEditor) and self.document.scenario[editor.key] is None:
                editor.show_value(derived.get(editor.key), False)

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


def _derived_slider_values(subject: Subject, progress: Progress) -> dict[str, float | None]:
    """Return where each slider belongs whose field is empty."""
    scenario, derived = subject.session.scenario, {}
    for key, parameter in PARAMETERS.items():
        if parameter.slider and parameter.empty and scenario[key] is None:
            with suppress(InputError):
                derived[key] = present_value(scenario, key, progress)
    return derived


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
