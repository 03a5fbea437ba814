"""One listing, kept up to date."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QKeySequence, QPalette
from PySide6.QtWidgets import QApplication, QTableView, QVBoxLayout, QWidget

from sagin_gui.plots.listing import Listing
from sagin_gui.plots.pages import LISTINGS
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.tables import style_table
from sagin_model.files.tables import pasted_text

_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_CURSOR_PACE_MS = 200  # numbers that change faster cannot be read


class ListingView(ResultView):
    def __init__(self, workspace: Workspace, name: str) -> None:
        page, content = LISTINGS[name], QWidget()
        super().__init__(content)
        self.summary, self.table = plain_label(), QTableView()
        self.summary.setMargin(3)
        self._model = _ListingModel(self.table)
        self.table.setModel(self._model)
        style_table(self.table, page.title, row_padding_px=2)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.summary)
        layout.addWidget(self.table, 1)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = self.addAction("&Copy Table")
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        copy.triggered.connect(self.copy)
        self.addAction("Export &Data…").triggered.connect(partial(workspace.export_wanted.emit, name, "data"))
        self.follow(Feed(self, workspace, page.title, page.build))
        self.feed.ready.connect(self._show)
        self.feed.failed.connect(lambda: self._model.show(None))
        self._pace = QTimer(self, singleShot=True, interval=_CURSOR_PACE_MS)
        self._pace.timeout.connect(self.feed.refresh)
        workspace.cursor.moved.connect(self._follow_cursor)

    @property
    def listing(self) -> Listing | None:
        return self._model.listing

    def copy(self) -> None:
        if listing := self.listing:
            QApplication.clipboard().setText(pasted_text([listing.headings, *listing.rows], uses_decimal_comma()))

    def _follow_cursor(self) -> None:
        if not self._pace.isActive() and self.isVisible():
            self._pace.start()

    def _show(self, listing: Listing) -> None:
        self._model.show(listing)
        self.summary.setText(listing.summary)
        self.notes.set_notes(listing.data.notes)
        metrics = self.fontMetrics()
        for column, cells in enumerate(zip(listing.headings, *listing.rows, strict=True)):
            longest = sorted(cells, key=len)[-4:]
            self.table.setColumnWidth(column, max(map(metrics.horizontalAdvance, longest)) + metrics.height() - 2)


class _ListingModel(QAbstractTableModel):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._view = view
        self.listing: Listing | None = None

    def show(self, listing: Listing | None) -> None:
        """New numbers in the same cells keep the view's place and selection."""
        if listing and (len(listing.rows), len(listing.headings)) == (self.rowCount(), self.columnCount()):
            self.listing = listing
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        else:
            self.beginResetModel()
            self.listing = listing
            self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.listing.rows) if self.listing and not parent.isValid() else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.listing.headings) if self.listing else 0

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if (listing := self.listing) is None:
            return None
        if role == _Role.DisplayRole:
            return listing.rows[index.row()][index.column()]
        if role == _Role.FontRole and index.row() in listing.strong:
            font = self._view.font()
            font.setBold(True)
            return font
        if role == _Role.ForegroundRole and index.row() in listing.faint:
            return self._view.palette().color(QPalette.ColorRole.PlaceholderText)
        return self._alignment(index.column()) if role == _Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if self.listing is None or orientation != Qt.Orientation.Horizontal or section >= self.columnCount():
            return None
        if role == _Role.DisplayRole:
            return self.listing.headings[section]
        return self._alignment(section) if role == _Role.TextAlignmentRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_text = self.listing is not None and column < self.listing.text_columns
        return _Align.AlignVCenter | (_Align.AlignLeft if is_text else _Align.AlignRight)
