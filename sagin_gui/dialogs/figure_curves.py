"""The list in which a figure's curves are renamed or hidden."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QScrollArea, QWidget

from sagin_gui.charts.painting import line_pen, paint_marker, plain_text
from sagin_gui.export.finishing import identity, named_curves
from sagin_gui.plots.description import Curve, Plot
from sagin_gui.widgets.labels import plain_label, tooltip
from sagin_model.session.figures import CurveChoice
from sagin_model.session.state import NAME_LIMIT

_SAMPLE = QSize(34, 14)


class CurveFields(QScrollArea):
    """A box that shows each curve, and a field with its name in the legend."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rows: dict[str, tuple[QCheckBox, QLineEdit]] = {}
        self._own_labels: dict[str, str] = {}
        self._absent: tuple[CurveChoice, ...] = ()

    def show_plot(self, plot: Plot) -> None:
        content, curves = QWidget(), named_curves(plot)
        grid = QGridLayout(content)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for index, curve in enumerate(curves):
            if index and curves[index - 1].label and not curve.label:
                grid.addWidget(plain_label("Single curves. A name gives one its own key."), grid.rowCount(), 0, 1, 2)
            row, title = grid.rowCount(), plain_text(curve.label or curve.name)
            shown, name = QCheckBox(), QLineEdit(maxLength=NAME_LIMIT, placeholderText=title)
            shown.setIcon(self._sample(curve))
            shown.setIconSize(_SAMPLE)
            shown.setAccessibleName(f"Show {title}")
            name.setAccessibleName(f"Name of {title}")
            name.setToolTip(tooltip(f"{title}\nWith no name it is drawn, but has no key in the legend."))
            shown.clicked.connect(self.changed)
            name.editingFinished.connect(self.changed)
            grid.addWidget(shown, row, 0)
            grid.addWidget(name, row, 1)
            self.rows[identity(curve)] = (shown, name)
            self._own_labels[identity(curve)] = plain_text(curve.label)[:NAME_LIMIT].strip()
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(content)

    def choices(self) -> tuple[CurveChoice, ...]:
        """Return what differs from the plot's own. Choices for curves that it lacks just now are kept."""
        chosen = []
        for key, (shown, name) in self.rows.items():
            label = None if name.text().strip() == self._own_labels[key] else name.text().strip()
            if label is not None or not shown.isChecked():
                chosen.append(CurveChoice(curve=key, label=label, hidden=not shown.isChecked()))
        return (*chosen, *self._absent)

    def set_choices(self, choices: Iterable[CurveChoice]) -> None:
        by_key = {choice.curve: choice for choice in choices}
        self._absent = tuple(choice for key, choice in by_key.items() if key not in self.rows)
        for key, (shown, name) in self.rows.items():
            choice = by_key.get(key, CurveChoice(curve=key))
            shown.setChecked(not choice.hidden)
            name.setText(self._own_labels[key] if choice.label is None else choice.label)
            name.setCursorPosition(0)
        self.changed.emit()

    def _sample(self, curve: Curve) -> QPixmap:
        sample, middle = QPixmap(_SAMPLE * self.devicePixelRatioF()), QPointF(_SAMPLE.width(), _SAMPLE.height()) / 2
        sample.setDevicePixelRatio(self.devicePixelRatioF())
        sample.fill(Qt.GlobalColor.transparent)
        with QPainter(sample) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if curve.dash != "none":
                painter.setPen(line_pen(curve))
                painter.drawLine(QPointF(0, middle.y()), QPointF(_SAMPLE.width(), middle.y()))
            if curve.marker:
                paint_marker(painter, middle, curve)
        return sample
