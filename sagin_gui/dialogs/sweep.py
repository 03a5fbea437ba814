"""Choosing the BER plot's x axis and its families of curves."""

import re

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialogButtonBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from sagin_gui.dialogs.common import Dialog
from sagin_gui.state.wording import in_form_words
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_model.base.errors import InputError
from sagin_model.scenario.scenario import SECTION_TITLES, form_label, keys_of
from sagin_model.scenario.sweep_keys import EBN0_KEY, SHADOWING_KEY, SNR_KEY, SWEPT_PARAMETERS
from sagin_model.session.file import validation_message
from sagin_model.session.view import FAMILY_LIMIT, LINE_FAMILY_LIMIT, PLOTTED_POINT_LIMIT, AxisSweep, BerView, Family

_Button = QDialogButtonBox.StandardButton
_FIRST_SECTIONS = ("link", "fading", "receiver")


def _fill(box: QComboBox, view: BerView, numeric: bool) -> None:
    """List what can be swept, with the usual choices first."""
    usual = (SNR_KEY, EBN0_KEY) if numeric else ("receiver.modulation", SHADOWING_KEY, SNR_KEY, EBN0_KEY)
    in_use = {view.axis.key, *(family.key for family in view.families)}
    for key in usual:
        box.addItem(SWEPT_PARAMETERS[key].label, key)
    box.insertSeparator(box.count())
    for section in dict.fromkeys([*_FIRST_SECTIONS, *SECTION_TITLES]):
        for key in keys_of(section):
            parameter = SWEPT_PARAMETERS[key]
            offered = parameter.can_sweep and (parameter.on_ber_plot or key in in_use)
            if offered and key not in usual and (parameter.numeric or not numeric):
                box.addItem(f"{SECTION_TITLES[section]}: {form_label(key)}", key)


class _FamilyFields:
    """A parameter, and its values as text."""

    def __init__(self, view: BerView, limit: int) -> None:
        self._limit = limit
        self.key, self.values = QComboBox(maxVisibleItems=24), QLineEdit()
        self.key.addItem("None", "")
        _fill(self.key, view, numeric=False)
        self.values.setToolTip(f"Up to {limit} values, parted by semicolons")
        self.key.currentIndexChanged.connect(self._suggest_values)

    def read(self) -> Family | None:
        comma, key = uses_decimal_comma(), self.key.currentData()
        texts = filter(str.strip, re.split(r";|,\s" if comma else "[;,]", self.values.text()))
        return Family(key=key, values=tuple(SWEPT_PARAMETERS[key].read(text, comma) for text in texts)) if key else None

    def show(self, family: Family | None) -> None:
        self.key.setCurrentIndex(self.key.findData(family.key if family else ""))
        self._show_values(family.values if family else ())

    def _suggest_values(self) -> None:
        parameter = SWEPT_PARAMETERS.get(self.key.currentData())
        if parameter is None:
            self._show_values(())
        elif parameter.numeric:
            self._show_values(AxisSweep.usual(self.key.currentData()).model_copy(update={"points": 3}).values())
        elif parameter.kind == "mode":
            self._show_values(("best",))
        else:
            self._show_values(tuple(name for name, _ in parameter.choices)[: self._limit] or (False, True))

    def _show_values(self, values: tuple[object, ...]) -> None:
        key = self.key.currentData()
        self.values.setEnabled(bool(key))
        texts = ("null" if each is None else SWEPT_PARAMETERS[key].show(each, uses_decimal_comma()) for each in values)
        self.values.setText("; ".join(texts))
        self.values.setCursorPosition(0)


class SweepDialog(Dialog):
    chosen = Signal(object)

    def __init__(self, parent: QWidget, view: BerView) -> None:
        super().__init__(parent, "Sweep")
        self._view = view
        self.key = QComboBox(maxVisibleItems=24)
        _fill(self.key, view, numeric=True)
        self._colours, self._lines = _FamilyFields(view, FAMILY_LIMIT), _FamilyFields(view, LINE_FAMILY_LIMIT)
        self.family, self.values = self._colours.key, self._colours.values
        self.line_family, self.line_values = self._lines.key, self._lines.values
        self.start, self.stop = QLineEdit(), QLineEdit()
        self.points = QSpinBox(minimum=2, maximum=PLOTTED_POINT_LIMIT)
        self.logarithmic = QCheckBox("Lo&garithmic steps")
        self.references = QCheckBox("Also draw &AWGN and the perfect estimate")
        self.fault = plain_label()
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        form = QFormLayout(self)
        for label, widget in (
            ("&X axis", self.key),
            ("&From", self.start),
            ("&Up to", self.stop),
            ("&Points", self.points),
            ("", self.logarithmic),
            ("A colou&r for each", self.family),
            ("&Values", self.values),
            ("A &line for each", self.line_family),
            ("Valu&es", self.line_values),
            ("", self.references),
        ):
            form.addRow(label, widget)
        form.addRow(self.fault)
        form.addRow(buttons)
        self.key.currentIndexChanged.connect(lambda: self._show_axis(AxisSweep.usual(self.key.currentData())))
        for box in (self.family, self.line_family):
            box.currentIndexChanged.connect(self._spare_references)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._show(BerView()))
        self._show(view)
        self.setMinimumWidth(520)

    def accept(self) -> None:
        try:
            self.chosen.emit(self._read())
        except (InputError, ValidationError) as error:
            self.fault.setText(
                _in_words(validation_message(error) if isinstance(error, ValidationError) else str(error))
            )
            return
        super().accept()

    def _read(self) -> BerView:
        key = self.key.currentData()
        start, stop = (SWEPT_PARAMETERS[key].read(end.text(), uses_decimal_comma()) for end in (self.start, self.stop))
        axis = AxisSweep(
            key=key, start=start, stop=stop, points=self.points.value(), logarithmic=self.logarithmic.isChecked()
        )
        changes = {"axis": axis, "family": self._colours.read(), "line_family": self._lines.read()}
        switches = {
            "references": self.references.isChecked(),
            "per_bit": self._view.per_bit and key == self._view.axis.key,
        }
        return BerView.model_validate(dict(self._view) | changes | switches)

    def _show(self, view: BerView) -> None:
        self.key.setCurrentIndex(self.key.findData(view.axis.key))
        self._show_axis(view.axis)
        self._colours.show(view.family)
        self._lines.show(view.line_family)
        self.references.setChecked(view.references)

    def _show_axis(self, axis: AxisSweep) -> None:
        for field, value in ((self.start, axis.start), (self.stop, axis.stop)):
            field.setText(SWEPT_PARAMETERS[axis.key].show(value, uses_decimal_comma()))
        self.points.setValue(axis.points)
        self.logarithmic.setChecked(axis.logarithmic)

    def _spare_references(self) -> None:
        """References for every pair of values would bury the curves that were asked for."""
        if self.family.currentData() and self.line_family.currentData() and len(self._view.families) < 2:
            self.references.setChecked(False)


def _in_words(message: str) -> str:
    return in_form_words(message.replace(EBN0_KEY, SWEPT_PARAMETERS[EBN0_KEY].label))
