"""A study's table in a Qt table view, however long it is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from sagin_gui.plots.listing import Listing, short_duration
from sagin_gui.widgets.tables import style_table
from sagin_model.base.table import Table, posix_seconds, row_count
from sagin_model.base.work import Progress
from sagin_model.text.clock import clock_text, zone_name

_Select = QItemSelectionModel.SelectionFlag
_ROOT = QModelIndex()
_Index = QModelIndex | QPersistentModelIndex


@dataclass(frozen=True)
class Column:
    """`widest` is a sample that sets the width; without one the column takes the room that is left."""

    name: str
    title: str
    widest: str = ""
    text: Callable[[Any], str] = str
    sorted_by: str = ""


def pass_columns(table: Mapping[str, NDArray[Any]], local: bool) -> list[Column]:
    first_s = posix_seconds(table["rise_utc"][:1])
    zone = zone_name(first_s[0] if len(first_s) else 0, local).removeprefix("local, ")
    return [
        Column(
            "rise_utc",
            f"Rise ({zone})",
            "Dec 00 00:00:00",
            lambda t: clock_text(float(posix_seconds(t)), local, "%b %d %H:%M:%S"),
        ),
        Column("peak_elevation_deg", "Peak", "00.0°", "{:.1f}°".format),
        Column("duration_s", "Length", "≥ " * bool(table["clipped"].any()) + "00m 00s", short_duration),
        Column("rise_azimuth_deg", "From", "000°", "{:.0f}°".format),
        Column("set_azimuth_deg", "To", "000°", "{:.0f}°".format),
    ]


@dataclass(frozen=True)
class ShownTable:
    """What a list shows at one moment, for a job to work on."""

    table: Mapping[str, NDArray[Any]]
    columns: Sequence[Column]
    rows: NDArray[np.intp]

    def data(self) -> Table:
        """Return all of the study's columns, but none that only serves for sorting."""
        ranks = {column.sorted_by for column in self.columns}
        return Table({name: values[self.rows] for name, values in self.table.items() if name not in ranks})

    def listing(self, progress: Progress) -> Listing:
        data, cells = self.data(), []
        for index, column in enumerate(self.columns):
            progress(index / len(self.columns))
            cells.append(list(map(column.text, data[column.name])))
        titles, names = tuple(each.title for each in self.columns), tuple(each.name for each in self.columns)
        text_columns = int(names[:1] == ("name",))
        return Listing("", titles, tuple(zip(*cells, strict=True)), data, text_columns, sorted_by=names)


class ColumnsModel(QAbstractTableModel):
    """`rows` holds the table's rows that are shown, in their order."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table: Mapping[str, NDArray[Any]] = {}
        self.columns: Sequence[Column] = ()
        self.rows: NDArray[np.intp] = np.arange(0)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        cut = column.name == "duration_s" and self.table["clipped"][row]
        return "≥ " * bool(cut) + column.text(self.table[column.name][row])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        shown = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.columns[section].title if shown and section < len(self.columns) else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self.columns):
            self.beginResetModel()
            keys = self.table[self.columns[column].sorted_by or self.columns[column].name][self.rows]
            self.rows = self.rows[np.argsort(keys)][:: 1 if order == Qt.SortOrder.AscendingOrder else -1]
            self.endResetModel()


class ColumnsView(QTableView):
    """`chosen` gives the table's own row number, on a click, on Enter and when a key moves to another row.

    The user never moves the highlight. Only `highlight` does, so that it cannot differ from what the window shows.
    """

    chosen = Signal(int)

    def __init__(self, name: str, sortable: bool = True) -> None:
        super().__init__()
        self.source = ColumnsModel(self)
        self.setModel(self.source)
        self._highlighted: int | None = None
        self.source.modelReset.connect(self._show_highlight)
        style_table(self, name, row_padding_px=5)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setMinimumSectionSize(20)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(sortable)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)

    def show_table(
        self, table: Mapping[str, NDArray[Any]], columns: Sequence[Column], rows: Sequence[int] | None = None
    ) -> None:
        model, header = self.source, self.horizontalHeader()
        model.beginResetModel()
        model.table, model.columns = table, columns
        model.rows = np.arange(row_count(table)) if rows is None else np.array(rows, dtype=np.intp)
        model.endResetModel()
        model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        header.setStretchLastSection(all(column.widest for column in columns))
        for index, column in enumerate(columns):
            header.setSectionResizeMode(
                index, QHeaderView.ResizeMode.Interactive if column.widest else QHeaderView.ResizeMode.Stretch
            )
            header.resizeSection(
                index, max(map(self.fontMetrics().horizontalAdvance, (column.widest, column.title + " "))) + 8
            )

    def shown(self) -> ShownTable:
        return ShownTable(self.source.table, self.source.columns, self.source.rows)

    def highlight(self, table_row: int | None) -> None:
        """Mark this row of the table, or none, and bring it into view if it is a new one."""
        moved, self._highlighted = table_row != self._highlighted, table_row
        if (index := self._show_highlight()) and moved:
            self.scrollTo(index)

    def selectionCommand(self, index: _Index, event: QEvent | None = None) -> QItemSelectionModel.SelectionFlag:
        return _Select.NoUpdate

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() != row:
            self._choose(self.currentIndex())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)

    def _show_highlight(self) -> QModelIndex | None:
        shown = np.flatnonzero(self.source.rows == (-1 if self._highlighted is None else self._highlighted))
        index = self.source.index(int(shown[0]), 0) if len(shown) else None
        self.setAutoScroll(False)  # a list that was just sorted or searched stays at its top
        self.selectionModel().setCurrentIndex(index or _ROOT, _Select.ClearAndSelect | _Select.Rows)
        self.setAutoScroll(True)
        return index

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(int(self.source.rows[index.row()]))
