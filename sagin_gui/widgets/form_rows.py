"""The lines of the Scenario form: a field's row, a group's heading, and the column that they stand in."""

import html
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sagin_gui.state.field_names import field_name
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.fields import Editor
from sagin_gui.widgets.labels import plain_label, tooltip
from sagin_gui.widgets.theme import small_font
from sagin_model.scenario.parameter import Condition
from sagin_model.scenario.scenario import PARAMETERS, Scenario, unmet_conditions

_SLIDER_PX = 15


class FieldRow(QWidget):
    """A label, its editor, a slider if it has one, and a note. A changed field is bold and has a reset button."""

    reset_wanted = Signal()
    field_wanted = Signal(str)

    def __init__(self, parent: QWidget, editor: Editor, slider: Editor | None) -> None:
        super().__init__(parent)
        self._editor, self._slider = editor, slider
        for each in filter(None, (editor, slider)):
            each.prepare_for_sight()
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(2, 0, 0, 0)
        grid.setSpacing(0)
        grid.setColumnStretch(1, 1)
        self.label: QLabel | QCheckBox
        if isinstance(editor.widget, QCheckBox):
            self.label = editor.widget
            grid.addWidget(editor.widget, 0, 0, 1, 2)
        else:
            self.label = plain_label(wrap=False)
            self.label.setBuddy(editor.widget)
            grid.addWidget(self.label, 0, 0)
            grid.addWidget(editor.widget, 0, 1)
        self.reset = _reset_button(self, f"Reset {field_name(editor.key)}")
        self.reset.clicked.connect(self.reset_wanted)
        grid.addWidget(self.reset, 0, 2)
        grid.setColumnMinimumWidth(2, self.reset.width())
        if slider:
            slider.widget.setFixedHeight(_SLIDER_PX)
            grid.addWidget(slider.widget, 1, 0, 1, 2)
        self.note: QLabel | None = None
        self._shown: object = None

    def controls(self) -> list[QWidget]:
        return [
            each for each in (self._editor.widget, self._slider and self._slider.widget, self.reset, self.note) if each
        ]

    def label_px(self, text: str) -> int:
        return 0 if self.label is self._editor.widget else QFontMetrics(_font(self, True)).horizontalAdvance(text) + 6

    def set_label_column(self, width_px: int) -> None:
        self._grid.setColumnMinimumWidth(0, width_px)

    def show_state(self, label: str, default: str | None, needs: str, note: str) -> None:
        """`default` is given if the value differs. `needs`, which would turn the field on, and `note` are HTML."""
        if (state := (label, default, needs, note)) == self._shown:
            return
        self._shown = state
        self.label.setText(label)
        self.label.setFont(_font(self, default is not None))
        self.label.setEnabled(not needs)
        for widget in (self.label, self._editor.widget):
            widget.setToolTip(self._editor.tip.replace("<qt>", f"<qt>{needs}<br>") if needs else self._editor.tip)
        if default is None and self.reset.hasFocus():
            self._editor.widget.setFocus()
        self.reset.setVisible(default is not None)
        self.reset.setToolTip(tooltip(f"Reset to the default: {default}"))
        if note and self.note is None:
            self.note = note_label(self)
            self.note.setTextFormat(Qt.TextFormat.RichText)
            self.note.setTextInteractionFlags(
                Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
            )
            self.note.linkActivated.connect(self.field_wanted)
            self._grid.addWidget(self.note, 2, 0, 1, 3)
        if self.note:
            self.note.setText(note)
            self.note.setFocusPolicy(Qt.FocusPolicy.TabFocus if needs else Qt.FocusPolicy.NoFocus)
            self.note.setVisible(bool(note))


class GroupHeading(QWidget):
    """Folds its group, and tells how many of the group's fields are changed."""

    reset_wanted = Signal()

    def __init__(self, parent: QWidget, title: str, extra: QWidget | None = None) -> None:
        super().__init__(parent)
        self.button, self._extra = tool_button(title), extra
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setAccessibleName(f"{title} fields")
        self.button.setFont(_font(self, True))
        self.count = plain_label(wrap=False)
        self.count.setFont(small_font())
        self.reset = _reset_button(self, f"Reset the {title} fields")
        self.reset.setToolTip("Reset this group's fields to their defaults")
        self.reset.clicked.connect(self.reset_wanted)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.button)
        if extra:
            row.addWidget(extra)
        row.addStretch()
        row.addWidget(self.count)
        row.addWidget(self.reset)
        self._shown: object = None

    def controls(self) -> list[QWidget]:
        return [each for each in (self.button, self._extra, self.reset) if each]

    def show_state(self, unfolded: bool, changed: Sequence[str]) -> None:
        if (unfolded, changed) == self._shown:
            return
        self._shown = unfolded, changed
        self.button.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self.count.setText(f"{len(changed)} changed" if changed else "")
        self.count.setToolTip(tooltip(", ".join(changed)))
        self.button.setAccessibleDescription(f"{'Unfolded' if unfolded else 'Folded'}, {len(changed)} changed")
        self.reset.setVisible(bool(changed))
        if self._extra:
            self._extra.setVisible(unfolded)


class FormColumn(QScrollArea):
    """Shows the lines that it is given, in that order, and hides all others."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.page = QWidget()
        self.lines: list[QWidget] = []
        self._layout = QVBoxLayout(self.page)
        self._layout.setContentsMargins(4, 0, 0, 4)
        self._layout.setSpacing(1)
        self._layout.addStretch()
        self.setWidget(self.page)

    def arrange(self, lines: list[QWidget], after: QWidget) -> None:
        """The Tab key leads from `after` through the lines."""
        if lines == self.lines:
            return
        self._layout.setEnabled(False)  # or it is laid out again for each line that is shown
        for line in self.lines:
            self._layout.removeWidget(line)
        earlier, self.lines = self.lines, lines
        for index, line in enumerate(lines):
            self._layout.insertWidget(index, line)
            line.show()
        self._layout.setEnabled(True)
        self._layout.invalidate()
        controls = (each for line in lines if isinstance(line, FieldRow | GroupHeading) for each in line.controls())
        for first, second in pairwise([after, *(each for each in controls if each.focusPolicy().value)]):
            QWidget.setTabOrder(first, second)
        for line in earlier:  # last, because a field that loses the focus enters its text, which arranges all anew
            if line not in self.lines:
                line.hide()


def note_label(parent: QWidget) -> QLabel:
    label = plain_label()
    label.setParent(parent)
    label.setFont(small_font())
    label.setContentsMargins(2, 0, 2, 2)
    return label


def needs_html(scenario: Scenario, key: str) -> str:
    """Say what would turn an inactive field on, with a link to each field that is named."""
    unmet = unmet_conditions(scenario, key)
    clauses = (f"<a href='{each.key}'>{html.escape(field_name(each.key))}</a> is {_wanted(each)}" for each in unmet)
    return f"Takes effect when {' and '.join(clauses)}." if unmet else ""


def _wanted(condition: Condition) -> str:
    parameter = PARAMETERS[condition.key]
    if parameter.kind == "switch":
        return "on" if condition.holds(True) else "off"
    if not parameter.choices:
        return "empty" if condition.holds(None) else "given"
    titles = {
        holds: [f"“{html.escape(title)}”" for name, title in parameter.choices if condition.holds(name) == holds]
        for holds in (True, False)
    }
    return f"not {titles[False][0]}" if len(titles[False]) == 1 < len(titles[True]) - 1 else " or ".join(titles[True])


def _reset_button(parent: QWidget, name: str) -> QToolButton:
    button = tool_button("↺")
    button.setParent(parent)
    button.setAccessibleName(name)
    side_px = parent.fontMetrics().height() + 5
    button.setFixedSize(side_px, side_px)
    button.hide()
    return button


def _font(widget: QWidget, bold: bool) -> QFont:
    font = widget.font()
    font.setBold(bold)
    return font
