"""The editor for one parameter, built from its declaration."""

import math
from collections.abc import Callable, Hashable
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QPushButton, QSizePolicy, QSlider, QWidget

from sagin_gui.state.field_names import field_name
from sagin_gui.widgets.labels import tooltip
from sagin_gui.widgets.text_box import TextBox
from sagin_model.coding.modes import ADAPTIVE, STANDARD_MODES, mode_title
from sagin_model.scenario.parameter import Parameter
from sagin_model.scenario.scenario import PARAMETERS, Scenario, form_label
from sagin_model.text.clock import clock_text, zone_suffix

_SLIDER_STEPS = 500


def uses_decimal_comma() -> bool:
    return QLocale().decimalPoint() == ","


def parameter_help(key: str) -> str:
    parameter = PARAMETERS[key]
    limits = f" From {parameter.allowed.removeprefix('whole numbers from ')}." if parameter.numeric else ""
    return parameter.help + limits


class Editor(QObject):
    """`on_edit` is told what the user gave, unchecked, and the gesture that it is part of."""

    on_edit: Callable[[object, Hashable], None]
    widget: QWidget

    def __init__(self, key: str, widget: QWidget) -> None:
        super().__init__(widget)
        self.key, self.parameter, self.widget = key, PARAMETERS[key], widget
        widget.setObjectName(key)
        widget.setAccessibleName(field_name(key))
        widget.setAccessibleDescription(parameter_help(key))
        widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        widget.installEventFilter(self)

    def prepare_for_sight(self) -> None:
        """Do what only a field that shows needs. Most stay folded away."""
        self.tip = tooltip(f"{self.widget.accessibleDescription()}\n{self.key}")
        self.widget.setToolTip(self.tip)
        self.widget.setStatusTip(self.widget.accessibleDescription())
        self.widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def value_in(self, scenario: Scenario) -> Any:
        """Return what `show_value` is to be given."""
        return scenario[self.key]

    def show_value(self, value: Any, local_time: bool) -> None:
        raise NotImplementedError

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent) and not self.widget.hasFocus():
            event.ignore()  # scrolling the form must not change what passes under the pointer
            return True
        return False


class TextEditor(Editor):
    def __init__(self, key: str, parent: QWidget) -> None:
        self.line = TextBox(parent=parent, placeholderText=PARAMETERS[key].empty)
        super().__init__(key, self.line)
        self._shown = ""
        self.line.editingFinished.connect(self.commit)

    def commit(self) -> None:
        if self.line.isModified():
            self.line.setModified(False)
            self.on_edit(self.line.text(), None)

    def show_value(self, value: Any, local_time: bool) -> None:
        self._shown = "" if value is None else self.parameter.show(value, uses_decimal_comma())
        if self.parameter.kind == "time" and value is not None:
            whole_s, fraction = (
                value.replace(microsecond=0).timestamp(),
                f".{value.microsecond:06}".rstrip("0").rstrip("."),
            )
            zone = zone_suffix(whole_s) if local_time else " UTC"
            self._shown = f"{clock_text(whole_s, local_time, '%Y-%m-%d %H:%M:%S')}{fraction}{zone}"
        self.line.setText(self._shown)
        self.line.setCursorPosition(0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            self.line.setText(self._shown)
            self.on_edit(self._shown, None)
            return True
        return False


class SwitchEditor(Editor):
    def __init__(self, key: str, parent: QWidget) -> None:
        self._box = QCheckBox(form_label(key), parent)
        super().__init__(key, self._box)
        self._box.clicked.connect(lambda checked: self.on_edit(checked, None))

    def show_value(self, value: Any, local_time: bool) -> None:
        self._box.setChecked(value)


class ChoiceEditor(Editor):
    def __init__(self, key: str, parent: QWidget) -> None:
        self._box = QComboBox(parent)
        super().__init__(key, self._box)
        for name, title in self.parameter.choices:
            self._box.addItem(title, name)
        self._box.activated.connect(lambda: self.on_edit(self._box.currentData(), None))

    def show_value(self, value: Any, local_time: bool) -> None:
        self._box.setCurrentIndex(self._box.findData(value))


class ModeEditor(ChoiceEditor):
    """Offers the modes of the scheme that is chosen."""

    def value_in(self, scenario: Scenario) -> Any:
        return scenario.coding.scheme, scenario.coding.mode

    def show_value(self, value: Any, local_time: bool) -> None:
        self._box.clear()
        self._box.addItem(mode_title(ADAPTIVE), ADAPTIVE)
        for mode in STANDARD_MODES.get(value[0], ()):
            self._box.addItem(mode.title, mode.name)
        super().show_value(value[1], local_time)


class SatelliteEditor(Editor):
    """A button with the satellite's name. Pressing it asks for another, by sending no value."""

    def __init__(self, key: str, parent: QWidget) -> None:
        self._button = QPushButton(parent)
        super().__init__(key, self._button)
        self._button.clicked.connect(lambda: self.on_edit(None, None))

    def show_value(self, value: Any, local_time: bool) -> None:
        name = (value.name or value.label) if value else "Choose"
        self._button.setText(
            self._button.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 160).replace("&", "&&")
        )


class PatternEditor(SatelliteEditor):
    """A button that tells of the measured pattern, and asks for another."""

    def show_value(self, value: Any, local_time: bool) -> None:
        self._button.setText(f"{len(value):,} angles…" if value else "Load CSV…")


class MembersEditor(SatelliteEditor):
    """A button that counts a list of satellites, and asks for another list."""

    def show_value(self, value: Any, local_time: bool) -> None:
        self._button.setText(f"{self.parameter.show(value)}…" if value else "Choose…")


class EpochLabel(Editor):
    """Tells which of the satellite's element sets is flown. The start time chooses it, so it cannot be edited."""

    def __init__(self, key: str, parent: QWidget) -> None:
        self._label = QLabel(parent)
        super().__init__(key, self._label)
        self._label.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def value_in(self, scenario: Scenario) -> Any:
        return scenario.orbit.omm

    def show_value(self, value: Any, local_time: bool) -> None:
        self._label.setText(f"{value.epoch_utc:%Y-%m-%d %H:%M} UTC" if value else "")


class SliderEditor(Editor):
    """Spans the parameter's usual range. One drag is one gesture, and so one undo step."""

    def __init__(self, key: str, parent: QWidget) -> None:
        self.slider = QSlider(Qt.Orientation.Horizontal, parent)
        self.slider.setMaximum(_SLIDER_STEPS)
        self.slider.setSingleStep(_SLIDER_STEPS // 100)
        self.slider.setPageStep(_SLIDER_STEPS // 10)
        super().__init__(key, self.slider)
        self.slider.setAccessibleName(f"{self.parameter.label} slider")
        self._gesture: Hashable = None
        self.slider.valueChanged.connect(self._emit)

    def show_value(self, value: Any, local_time: bool) -> None:
        if value is not None and not self.slider.isSliderDown():
            low, high, value = (_spread(self.parameter, each) for each in (*_usual(self.parameter), value))
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(min(max((value - low) / (high - low), 0), 1) * _SLIDER_STEPS))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and not event.isAutoRepeat()
        if pressed or event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self._gesture = object()
        return super().eventFilter(watched, event)

    def _emit(self, step: int) -> None:
        low, high = (_spread(self.parameter, end) for end in _usual(self.parameter))
        value = low + (high - low) * step / _SLIDER_STEPS
        value = math.exp(value) if self.parameter.logarithmic else round(value, 12)
        self.on_edit(float(f"{value:.3g}"), self._gesture)


def editor_for(key: str, parent: QWidget) -> Editor:
    special = {
        "switch": SwitchEditor,
        "choice": ChoiceEditor,
        "mode": ModeEditor,
        "element_set": SatelliteEditor,
        "members": MembersEditor,
        "history": EpochLabel,
        "pattern": PatternEditor,
    }
    return special.get(PARAMETERS[key].kind, TextEditor)(key, parent)


def _usual(parameter: Parameter) -> tuple[float, float]:
    return parameter.usual or parameter.limits


def _spread(parameter: Parameter, value: float) -> float:
    return math.log(value) if parameter.logarithmic else value
