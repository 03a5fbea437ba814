"""The Scenario dock: a form made from the parameters' declarations. A few fields lead, and the rest are folded."""

import html
from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShortcut, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QVBoxLayout, QWidget

from sagin_gui.panels.dock import Dock
from sagin_gui.panels.form_defaults import changed_keys, default_text, default_values
from sagin_gui.panels.form_derived import DerivedValue, TerminalPlace
from sagin_gui.panels.form_fields import FormFields
from sagin_gui.panels.form_files import FormFiles
from sagin_gui.panels.form_search import found_keys
from sagin_gui.state.field_names import field_name
from sagin_gui.state.wording import in_form_words, keep_as_typed, users_texts_in
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.fields import TextEditor, uses_decimal_comma
from sagin_gui.widgets.form_rows import FieldRow, FormColumn, GroupHeading, needs_html, note_label
from sagin_gui.widgets.text_box import TextBox
from sagin_model.base.errors import InputError
from sagin_model.scenario.presets import PRESETS, Preset
from sagin_model.scenario.scenario import (
    PARAMETERS,
    PLACE_KEYS,
    SECTION_TITLES,
    form_label,
    is_for_another_choice,
    keys_of,
    unused_reason,
)
from sagin_model.studies.in_force import DERIVATIONS

USUAL_LEAD = (
    *("orbit.kind", "orbit.omm", "orbit.altitude_km", *PLACE_KEYS),
    *("link.carrier_hz", "link.tx_power_dbw", "link.elevation_deg", "fading.residual_doppler_hz"),
    *("receiver.modulation", "coding.scheme", "receiver.target_ber"),
)
_CHANGED = "changed"  # the search that lists what differs from its default
_MOST_FOUND = 20


class ScenarioPanel(Dock):
    """A field stands in one place: at the top while it leads and is active, and otherwise in its group."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Scenario")
        self.files = FormFiles(self, workspace)
        self.presets = self._presets_menu()
        self.search = TextBox(placeholderText="Find a field", clearButtonEnabled=True)
        self.search.setAccessibleName("Find a field")
        self.search.setToolTip(f"Search the fields' names, keys and help. The word “{_CHANGED}” lists your changes.")
        self._presets_button = tool_button("Presets", "Links, sites, shadowing and terminals", self.presets)
        self.climate = tool_button(
            "From Maps", "Fill in the climate at the terminal's place, from the ITU's maps", flat=False
        )
        self.climate.clicked.connect(self.files.fill_climate)
        self.column = FormColumn()
        self._fields = FormFields(self.column.page, workspace, self.files)
        self.editors, self.fault = self._fields.all, self._fields.fault
        self.rows: dict[str, FieldRow] = {}
        self.headings = {section: self._heading(section) for section in SECTION_TITLES}
        self._remarks: dict[str, QLabel] = {}
        self._derived: dict[str, DerivedValue] = {}
        self._place: TerminalPlace | None = None
        self._lead: Sequence[str] = USUAL_LEAD
        self._found: list[str] = []
        self._unfolded: set[str] = set()
        self.setWidget(self._content())
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_first_found)
        escape = QShortcut(Qt.Key.Key_Escape, self.search)
        escape.setContext(Qt.ShortcutContext.WidgetShortcut)
        escape.activated.connect(self.search.clear)
        self.document.changed.connect(self._show)
        self.document.replaced.connect(lambda: keep_as_typed(self.document.session.notes.splitlines()[:1]))
        self._show()

    def lead_with(self, keys: Sequence[str]) -> None:
        """Put these fields first, in this order. One that has no effect stays in its group until it has."""
        if unknown := [key for key in keys if key not in PARAMETERS]:
            raise KeyError(f"The form cannot lead with unknown keys: {', '.join(unknown)}")
        self._lead = tuple(dict.fromkeys(keys))
        self.search.clear()
        self._search()

    def find_field(self) -> None:
        self.take_focus()
        self.search.setFocus()
        self.search.selectAll()

    def reveal(self, key: str) -> None:
        """Bring a field into sight and give it the keyboard. One of a choice that is not made is searched for."""
        self.bring_forward()
        self.search.setText(key if is_for_another_choice(self.document.scenario, key) else "")
        if key not in self._leading():
            self._unfolded.add(_section(key))
        self._arrange()
        self._fields.editors[key].widget.setFocus()
        self._scroll_to(self.rows[key])

    def commit_typing(self) -> None:
        """Take a value that was typed but not yet entered, before the session is saved or closed."""
        for editor in self.editors:
            if isinstance(editor, TextEditor):
                editor.commit()

    def showEvent(self, event: QShowEvent) -> None:
        self._arrange()

    def _content(self) -> QWidget:
        content = QWidget()
        top, layout = QHBoxLayout(), QVBoxLayout(content)
        top.setContentsMargins(6, 1, 0, 3)
        top.setSpacing(4)
        top.addWidget(self.search, 1)
        top.addWidget(self._presets_button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.column, 1)
        layout.addWidget(self.fault)
        return content

    def _presets_menu(self) -> QMenu:
        menu = QMenu("&Presets", self, toolTipsVisible=True)
        for group, presets in PRESETS.items():
            submenu = menu.addMenu(group) if group else menu
            submenu.setToolTipsVisible(True)
            for preset in presets:
                action = submenu.addAction(preset.name)
                action.setToolTip(in_form_words(preset.help))
                action.setStatusTip(action.toolTip())
                action.triggered.connect(partial(self._apply, preset))
        return menu

    def _apply(self, preset: Preset, _: bool = False) -> None:
        values, notes = preset.values_for(self.document.scenario)
        self.document.set_values(values, preset.name, notes=notes)

    def _heading(self, section: str) -> GroupHeading:
        heading = GroupHeading(
            self.column.page, SECTION_TITLES[section], self.climate if section == "weather" else None
        )
        heading.button.clicked.connect(lambda: self._fold(section))
        heading.reset_wanted.connect(lambda: self._reset(self._members(section), SECTION_TITLES[section]))
        return heading

    def _row(self, key: str) -> FieldRow:
        if key not in self.rows:
            editor, slider = self._fields.editors[key], self._fields.sliders.get(key)
            row = self.rows[key] = FieldRow(self.column.page, editor, slider)
            row.reset_wanted.connect(lambda: self._reset([key], field_name(key)))
            row.field_wanted.connect(self.reveal)
            if key in DERIVATIONS and isinstance(editor, TextEditor):
                self._derived[key] = DerivedValue(self.workspace, editor, slider)
        return self.rows[key]

    def _reset(self, keys: Sequence[str], name: str) -> None:
        try:
            self.document.set_values(default_values(self.document.scenario, keys), f"Reset {name}")
        except InputError as error:
            self.document.note([f"{name} was not reset. {error}"])

    def _fold(self, section: str) -> None:
        """The heading of what a search has found leads to its whole group."""
        self._unfolded ^= {section}
        if self._query:
            self._unfolded.add(section)
            self.search.clear()
        self._arrange()
        if section in self._unfolded:
            self._scroll_to(self.headings[section], to_top=True)

    def _scroll_to(self, line: QWidget, to_top: bool = False) -> None:
        def scroll() -> None:
            below = (self.rows.get(key) for key in PARAMETERS if self.headings[_section(key)] is line)
            shown = [row for row in below if row and not row.isHidden()] if to_top else []
            for each in (*sorted(shown, key=QWidget.y)[-1:], line):
                self.column.ensureVisible(0, each.geometry().center().y(), 0, each.height() // 2 + 2)

        QTimer.singleShot(20, self, scroll)  # once the column has its new length

    @property
    def _query(self) -> str:
        return self.search.text().strip().casefold()

    def _search(self) -> None:
        self._found = found_keys(self._query)
        self._arrange()
        self.column.verticalScrollBar().setValue(0)

    def _go_to_first_found(self) -> None:
        editors = (line.controls()[0] for line in self.column.lines if isinstance(line, FieldRow))
        if first := next(filter(QWidget.isEnabled, editors), None):
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def _show(self) -> None:
        keep_as_typed([self.document.name, *users_texts_in(self.document.session)])
        self._fields.show()
        self._arrange()

    def _leading(self) -> list[str]:
        return [] if self._query else [key for key in self._lead if not unused_reason(self.document.scenario, key)]

    def _members(self, section: str) -> list[str]:
        """Return the keys that a heading stands for."""
        if self._query:
            return [
                key
                for key in self._found[: None if self._query == _CHANGED else _MOST_FOUND]
                if _section(key) == section
            ]
        scenario = self.document.scenario
        return [key for key in keys_of(section) if key not in self._lead or unused_reason(scenario, key)]

    def _arrange(self) -> None:
        self._show_lines()
        for each in filter(None, (*self._derived.values(), self._place)):
            each.feed.refresh()

    def _show_lines(self) -> None:
        if not self.isVisible():
            return
        changed = changed_keys(self.document.scenario)
        if self._query == _CHANGED:
            self._found = changed
        self.column.arrange(list(self._lines(changed)), self._presets_button)

    def _lines(self, changed: list[str]) -> Iterator[QWidget]:
        scenario, leading = self.document.scenario, self._leading()
        yield from self._block(leading, changed, alone=True)
        for section in dict.fromkeys(map(_section, self._found)) if self._query else SECTION_TITLES:
            members, unfolded = self._members(section), bool(self._query) or section in self._unfolded
            if self._query and not members:
                continue
            self.headings[section].show_state(unfolded, [form_label(key) for key in members if key in changed])
            yield self.headings[section]
            if unfolded:
                shown = [key for key in members if self._query or not is_for_another_choice(scenario, key)]
                yield from self._block(shown, changed, alone=False)
                if above := [field_name(key) for key in leading if _section(key) == section]:
                    yield self._remark(section, f"At the top of the form: {', '.join(above)}.")
        if self._query == _CHANGED:
            yield from [self._remark("", "Every field is at its default.")] if not changed else []
        elif self._query and not self._found:
            yield self._remark("", "No field has these words. Try fewer, or press Esc to see all.")
        elif len(self._found) > _MOST_FOUND:
            yield self._remark("", f"{len(self._found) - _MOST_FOUND} more fields match. Type more to find them.")

    def _block(self, keys: Sequence[str], changed: list[str], alone: bool) -> Iterator[FieldRow]:
        """Yield rows whose editors line up. The place of a moving terminal is the one at the start, and says so."""
        scenario = self.document.scenario
        moving = [key for key in keys if key in PLACE_KEYS and scenario.terminal.speed_m_s]
        labels = {key: field_name(key) if alone else form_label(key) for key in keys}
        labels |= {key: f"Start {form_label(key).lower()}" for key in moving}
        least = "Residual Doppler" if alone else "Noise temperature"
        width_px = max((self._row(key).label_px(text) for key in keys for text in (labels[key], least)), default=0)
        if moving and self._place is None:
            self._place = TerminalPlace(self.column, self.workspace, self._show_lines)
        for key in keys:
            needs = needs_html(scenario, key)
            note = html.escape(self._place.text) if self._place and [key] == moving[-1:] else needs * bool(self._query)
            default = default_text(scenario, key, uses_decimal_comma()) if key in changed else None
            self.rows[key].show_state(labels[key], default, needs, note)
            self.rows[key].set_label_column(width_px)
            yield self.rows[key]

    def _remark(self, section: str, text: str) -> QLabel:
        if section not in self._remarks:
            self._remarks[section] = note_label(self.column.page)
        self._remarks[section].setText(text)
        return self._remarks[section]


def _section(key: str) -> str:
    return key.partition(".")[0]
