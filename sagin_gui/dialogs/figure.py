"""Finishing one figure: its size, ranges, curves and legend."""

from itertools import pairwise

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QHBoxLayout, QLineEdit, QPushButton, QWidget

from sagin_gui.dialogs.export import FORMAT_TITLES, ExportDialog, last_output
from sagin_gui.dialogs.figure_curves import CurveFields
from sagin_gui.dialogs.figure_ranges import RangeFields
from sagin_gui.export.sizes import FIGURE_FORMATS
from sagin_gui.plots.description import Plot, Subject
from sagin_gui.plots.pages import PAGES
from sagin_gui.runtime.jobs import Jobs
from sagin_gui.widgets.labels import plain_label
from sagin_model.session.figures import AxisRange, FigureChoices, LegendPlace

_LEGEND_TITLES: dict[LegendPlace, str] = {
    "above": "Above",
    "below": "Below",
    "right": "To the right",
    "upper right": "Inside, upper right",
    "upper left": "Inside, upper left",
    "lower left": "Inside, lower left",
    "lower right": "Inside, lower right",
    "none": "None",
}
_FOR_ONE_LEGEND = ("below", "right")  # where charts have keys of their own, these would not say whose they are
_Role = QDialogButtonBox.ButtonRole


class FigureDialog(ExportDialog):
    """`chosen` gives the choices for the session to keep; `accepted` follows it if a file is wanted too."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, jobs: Jobs, subject: Subject, name: str, zoom: tuple[AxisRange, ...]) -> None:
        size = subject.session.figure(name).size or last_output().size
        super().__init__(parent, f"Export Figure: {PAGES[name].title}", jobs, subject, name, size)
        self.format, self.legend, self.ranges, self.curves = QComboBox(), QComboBox(), RangeFields(), CurveFields()
        for key in reversed(FIGURE_FORMATS):
            self.format.addItem(FORMAT_TITLES[key], key)
        for place, title in _LEGEND_TITLES.items():
            self.legend.addItem(title, place)
        self.legend.setCurrentIndex(self.legend.findData(self._saved.legend))
        self.dpi.setAccessibleName("PNG resolution")
        self.dpi.setEnabled(False)
        self.take_zoom, self.take_whole = QPushButton("&Zoom on Screen"), QPushButton("&Whole Range")
        self.take_zoom.setEnabled(bool(zoom))
        self.take_zoom.setToolTip("Take the ranges from the plot in the window. Scroll over it to zoom.")
        self._lay_out()
        self.keep = self.buttons.addButton("&Keep Choices", _Role.ApplyRole)
        self.keep.setToolTip("Keep these choices in the session, and write no file")
        self.buttons.addButton("Save &As…", _Role.AcceptRole)
        self.buttons.addButton(QDialogButtonBox.StandardButton.Reset).clicked.connect(self._reset)
        self.keep.clicked.connect(lambda: self.reject() if self._commit() else None)
        self.take_zoom.clicked.connect(lambda: self.ranges.set_ranges(zoom))
        self.take_whole.clicked.connect(lambda: self.ranges.set_ranges(()))
        self.format.currentIndexChanged.connect(lambda: self.dpi.setEnabled(self.formats() == ("png",)))
        for changed in (self.legend.currentIndexChanged, self.ranges.changed, self.curves.changed):
            changed.connect(self.redraw)
        room = self.screen().availableSize()
        self.resize(QSize(max(1080, room.width() * 2 // 3), max(640, room.height() * 3 // 4)).boundedTo(room * 0.92))

    def formats(self) -> tuple[str, ...]:
        return (self.format.currentData(),)

    def choices(self) -> FigureChoices:
        update = {"size": self.figure_size.currentData(), "legend": self.legend.currentData()}
        if self.plot:
            update |= {"ranges": self.ranges.ranges(), "curves": self.curves.choices()}
        return self._saved.model_copy(update=update)

    def show_plot(self, plot: Plot) -> None:
        for place in () if plot.shares_legend else _FOR_ONE_LEGEND:
            if self.legend.currentData() == place:
                self.legend.setCurrentIndex(0)
            self.legend.removeItem(self.legend.findData(place))
        self.ranges.show_plot(plot)
        self.ranges.set_ranges(self._saved.ranges)
        self.curves.show_plot(plot)
        self.curves.set_choices(self._saved.curves)
        for widget in (self._ranges_title, self.take_zoom, self.take_whole):
            widget.setVisible(bool(self.ranges.fields))
        self._curves_title.setVisible(bool(self.curves.rows))
        ends = [field for pair in self.ranges.fields for field in pair]
        order = [self.legend, self.take_zoom, self.take_whole, *ends]
        order += [widget for row in self.curves.rows.values() for widget in row]
        for first, second in pairwise([self.figure_size, self.format, self.dpi, *order]):
            self.setTabOrder(first, second)
        super().show_plot(plot)

    def accept(self) -> None:
        if self._commit():
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field shows its effect, and does not close the dialog."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not isinstance(self.focusWidget(), QLineEdit):
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        self._ranges_title, self._curves_title = _heading("Ranges"), _heading("Curves and their names")
        formats, ranges = QHBoxLayout(), QHBoxLayout()
        formats.addWidget(self.format, 1)
        formats.addWidget(self.dpi)
        label = plain_label("&Format", wrap=False)
        label.setBuddy(self.format)
        self.form.addRow(label, formats)
        self.form.addRow("&Legend", self.legend)
        ranges.addWidget(self._ranges_title, 1)
        ranges.addWidget(self.take_zoom)
        ranges.addWidget(self.take_whole)
        self.column.addSpacing(6)
        self.column.addLayout(ranges)
        self.column.addWidget(self.ranges)
        self.column.addSpacing(6)
        self.column.addWidget(self._curves_title)
        self.column.addWidget(self.curves, 1)
        for widget in (self.ranges, self.curves):
            widget.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 52)

    def _commit(self) -> bool:
        if sound := self.ranges.commit():
            self.chosen.emit(self.choices())
        return sound

    def _reset(self) -> None:
        self.legend.setCurrentIndex(0)
        self.ranges.set_ranges(())
        self.curves.set_choices(())


def _heading(text: str) -> QWidget:
    label = plain_label(text, wrap=False)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label
