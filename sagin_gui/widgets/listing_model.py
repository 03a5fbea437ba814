"""A listing as the model of a Qt table."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QTableView

from sagin_gui.plots.listing import Listing

_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# `data` is called seven times for each cell that is drawn or measured, and looking up Qt's names is slow.
_TEXT, _ALIGNMENT = _Role.DisplayRole, _Role.TextAlignmentRole
_LEFT, _RIGHT = _Align.AlignVCenter | _Align.AlignLeft, _Align.AlignVCenter | _Align.AlignRight


class ListingModel(QAbstractTableModel):
    """`order` holds the listing's rows as they are shown."""

    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._view = view
        self.listing: Listing | None = None
        self.order: list[int] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show(self, listing: Listing | None) -> None:
        """New numbers in the same cells keep the view's place and selection."""
        if listing and (len(listing.rows), len(listing.headings)) == (self.rowCount(), self.columnCount()):
            self.listing, self.order = listing, self._order_of(listing)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        else:
            self.beginResetModel()
            self.listing, self.order = listing, self._order_of(listing) if listing else []
            self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.show(self.listing)

    def _order_of(self, listing: Listing) -> list[int]:
        """An empty cell comes last, whichever way its column is sorted."""
        column, order = self._sorting
        if not 0 <= column < len(listing.sorted_by):
            return list(range(len(listing.rows)))
        keys = listing.data[listing.sorted_by[column]]
        ranks = np.unique(keys, return_inverse=True)[1] * (1 if order == Qt.SortOrder.AscendingOrder else -1)
        return np.lexsort((ranks, keys != keys)).tolist()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.listing.rows) if self.listing and not parent.isValid() else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.listing.headings) if self.listing else 0

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if (listing := self.listing) is None:
            return None
        row = self.order[index.row()]
        if role == _TEXT:
            return listing.rows[row][index.column()]
        if role == _ALIGNMENT:
            return self._alignment(index.column())
        if row in listing.strong and role == _Role.FontRole:
            font = self._view.font()
            font.setBold(True)
            return font
        if row == listing.marked and role in (_Role.BackgroundRole, _Role.ForegroundRole):
            palette = self._view.palette()
            return palette.highlight() if role == _Role.BackgroundRole else palette.highlightedText()
        if row in listing.faint and role == _Role.ForegroundRole:
            return self._view.palette().color(QPalette.ColorRole.PlaceholderText)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if self.listing is None or orientation != Qt.Orientation.Horizontal or section >= self.columnCount():
            return None
        if role == _Role.DisplayRole:
            return self.listing.headings[section]
        return self._alignment(section) if role == _Role.TextAlignmentRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_text = self.listing is not None and column < self.listing.text_columns
        return _LEFT if is_text else _RIGHT
