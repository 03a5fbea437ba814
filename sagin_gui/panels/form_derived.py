"""The form's computed values. Each is worked out in a job, and is taken away the moment that it is out of date."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from sagin_gui.plots.description import Subject
from sagin_gui.state.feed import Feed
from sagin_gui.state.field_names import field_name
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.fields import SliderEditor, TextEditor, uses_decimal_comma
from sagin_model.base.work import Progress
from sagin_model.scenario.scenario import PARAMETERS, unused_reason
from sagin_model.studies.constellation import has_constellation
from sagin_model.studies.in_force import DERIVATIONS, derived_value, terminal_later_deg

_DIGITS = 4


class _Computed:
    """Calls `show` whenever `value` changes, which is None while it is out of date and if there is none."""

    def __init__(self, widget: QWidget, workspace: Workspace, title: str) -> None:
        self._result: Any = None
        self.feed = Feed(widget, workspace, title, self.work)
        self.feed.ready.connect(self._keep)
        self.feed.failed.connect(lambda: self._keep(None))
        self.feed.outdated_changed.connect(lambda: self.show())

    @property
    def value(self) -> Any:
        return None if self.feed.outdated else self._result

    def work(self, subject: Subject, progress: Progress) -> Any:
        raise NotImplementedError

    def show(self) -> None:
        raise NotImplementedError

    def _keep(self, result: object) -> None:
        self._result = result


class DerivedValue(_Computed):
    """Puts the value in force into an empty field, in grey, and its slider there."""

    def __init__(self, workspace: Workspace, editor: TextEditor, slider: SliderEditor | None) -> None:
        self._document, self._editor, self._slider = workspace.document, editor, slider
        super().__init__(editor.widget, workspace, f"Finding {field_name(editor.key)}")

    def work(self, subject: Subject, progress: Progress) -> float | None:
        scenario, key = subject.session.scenario, self._editor.key
        return None if unused_reason(scenario, key) else derived_value(scenario, key, progress)

    def show(self) -> None:
        key = self._editor.key
        parameter, text = PARAMETERS[key], PARAMETERS[key].empty
        source = DERIVATIONS[key].source or parameter.empty
        if self.feed.outdated:
            text = f"… ({source})"
        elif self.value is not None:
            text = f"{parameter.show(self.value, uses_decimal_comma(), _DIGITS)} ({source})"
            if self._slider and self._document.scenario[key] is None:
                self._slider.show_value(self.value, False)
        self._editor.line.setPlaceholderText(text)


class TerminalPlace(_Computed):
    """Says where a moving terminal is during the chosen pass."""

    def __init__(self, widget: QWidget, workspace: Workspace, changed: Callable[[], None]) -> None:
        self._document, self._changed = workspace.document, changed
        super().__init__(widget, workspace, "Finding the terminal")

    def work(self, subject: Subject, progress: Progress) -> tuple[float, float] | None:
        scenario = subject.session.scenario
        return terminal_later_deg(scenario, progress) if scenario.terminal.speed_m_s else None

    def show(self) -> None:
        self._changed()

    @property
    def text(self) -> str:
        scenario = self._document.scenario
        opening = f"Terminal at the peak of pass {scenario.window.pass_number}:"
        if has_constellation(scenario):
            opening = f"Terminal after {scenario.window.hours:g} h:"
        if self.value is None:
            return f"{opening} …" if self.feed.outdated else "The terminal is here only at the start time."
        angles = [
            f"{abs(degrees):.2f}°{letters[round(degrees, 2) < 0]}".replace(".", "," if uses_decimal_comma() else ".")
            for degrees, letters in zip(self.value, ("NS", "EW"), strict=True)
        ]
        return f"{opening} {' '.join(angles)}"
