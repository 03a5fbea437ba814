"""Choosing the BER plot's x axis and its family of curves."""

import re

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialogButtonBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from sagin_gui.dialogs.common import Dialog
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_model.base.errors import InputError
from sagin_model.scenario.scenario import PARAMETERS, SECTION_TITLES, form_label, keys_of
from sagin_model.session.file import validation_message
from sagin_model.session.view import PLOTTED_POINT_LIMIT, AxisSweep, BerView, Family

_Button = QDialogButtonBox.StandardButton
_FIRST_SECTIONS = ("link", "fading", "receiver")


class SweepDialog(Dialog):
    chosen = Signal(object)

    def __init__(self, parent: QWidget, view: BerView) -> None:
        super().__init__(parent, "Sweep")
        self._view = view
        self.key, self.family = QComboBox(maxVisibleItems=24), QComboBox(maxVisibleItems=24)
        self.family.addItem("None: one curve", "")
        in_use = {view.axis.key, *([view.family.key] if view.family else [])}
        for section in dict.fromkeys([*_FIRST_SECTIONS, *SECTION_TITLES]):
            for key in keys_of(section):
                parameter = PARAMETERS[key]
                if parameter.can_sweep and (parameter.on_ber_plot or key in in_use):
                    for box in (self.key, self.family) if parameter.numeric else (self.family,):
                        box.addItem(f"{SECTION_TITLES[section]}: {form_label(key)}", key)
        self.start, self.stop, self.values = QLineEdit(), QLineEdit(), QLineEdit()
        self.values.setToolTip("Up to eight values, parted by semicolons")
        self.points = QSpinBox(minimum=2, maximum=PLOTTED_POINT_LIMIT)
        self.logarithmic = QCheckBox("&Logarithmic steps")
        self.fault = plain_label()
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        form = QFormLayout(self)
        rows = {
            "&X axis": self.key,
            "&From": self.start,
            "&Up to": self.stop,
            "&Points": self.points,
            "": self.logarithmic,
        }
        for label, widget in (rows | {"One &curve for each": self.family, "&Values": self.values}).items():
            form.addRow(label, widget)
        form.addRow(self.fault)
        form.addRow(buttons)
        self.key.currentIndexChanged.connect(lambda: self._show_axis(AxisSweep.usual(self.key.currentData())))
        self.family.currentIndexChanged.connect(self._suggest_values)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._show(BerView()))
        self._show(view)
        self.setMinimumWidth(420)

    def accept(self) -> None:
        try:
            self.chosen.emit(self._read())
        except (InputError, ValidationError) as error:
            self.fault.setText(validation_message(error) if isinstance(error, ValidationError) else str(error))
            return
        super().accept()

    def _read(self) -> BerView:
        comma, key, family_key = uses_decimal_comma(), self.key.currentData(), self.family.currentData()
        start, stop = (PARAMETERS[key].read(end.text(), comma) for end in (self.start, self.stop))
        axis = AxisSweep(
            key=key, start=start, stop=stop, points=self.points.value(), logarithmic=self.logarithmic.isChecked()
        )
        family = None
        if family_key:
            texts = filter(str.strip, re.split(r";|,\s" if comma else "[;,]", self.values.text()))
            family = Family(key=family_key, values=tuple(PARAMETERS[family_key].read(text, comma) for text in texts))
        return BerView.model_validate(dict(self._view) | {"axis": axis, "family": family})

    def _show(self, view: BerView) -> None:
        self.key.setCurrentIndex(self.key.findData(view.axis.key))
        self._show_axis(view.axis)
        self.family.setCurrentIndex(self.family.findData(view.family.key if view.family else ""))
        self._show_values(view.family.values if view.family else ())

    def _show_axis(self, axis: AxisSweep) -> None:
        for field, value in ((self.start, axis.start), (self.stop, axis.stop)):
            field.setText(PARAMETERS[axis.key].show(value, uses_decimal_comma()))
        self.points.setValue(axis.points)
        self.logarithmic.setChecked(axis.logarithmic)

    def _suggest_values(self) -> None:
        parameter = PARAMETERS.get(self.family.currentData())
        if parameter is None:
            self._show_values(())
        elif parameter.numeric:
            self._show_values(AxisSweep.usual(self.family.currentData()).model_copy(update={"points": 3}).values())
        else:
            self._show_values(tuple(name for name, _ in parameter.choices) or (False, True))

    def _show_values(self, values: tuple[object, ...]) -> None:
        key = self.family.currentData()
        self.values.setEnabled(bool(key))
        texts = ("null" if value is None else PARAMETERS[key].show(value, uses_decimal_comma()) for value in values)
        self.values.setText("; ".join(texts))
