"""One listing, kept up to date."""

import html
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QTableView, QTextBrowser, QVBoxLayout, QWidget

from sagin_gui.plots.listing import Listing
from sagin_gui.plots.pages import LISTINGS
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.listing_model import ListingModel
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.tables import style_table
from sagin_model.files.tables import pasted_text
from sagin_model.scenario.scenario import in_form_words

_CURSOR_PACE_MS = 200  # numbers that change faster cannot be read


class _ListingFrame(ResultView):
    """What every listing has: its feed, its notes and its menu."""

    def __init__(self, workspace: Workspace, name: str, content: QWidget) -> None:
        super().__init__(content)
        self.listing: Listing | None = None
        page = LISTINGS[name]
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._copy = self.addAction("&Copy Table")
        self._copy.triggered.connect(self.copy)
        self.addAction("Export &Data…").triggered.connect(partial(workspace.export_wanted.emit, name, "data"))
        if page.calendar:
            self.addAction("Export Ca&lendar…").triggered.connect(
                partial(workspace.export_wanted.emit, name, "calendar")
            )
        self.follow(Feed(self, workspace, page.title, page.build))
        self.feed.ready.connect(self._set_listing)
        self.feed.failed.connect(lambda: self._set_listing(None))

    def copy(self) -> None:
        if listing := self.listing:
            headings = [heading.replace("\n", " ") for heading in listing.headings]
            QApplication.clipboard().setText(pasted_text([headings, *self._shown_rows(listing)], uses_decimal_comma()))

    def _shown_rows(self, listing: Listing) -> Sequence[tuple[str, ...]]:
        return listing.rows

    def _set_listing(self, listing: Listing | None) -> None:
        self.listing = listing
        if listing:
            self.notes.set_notes(listing.data.notes)


class ProseView(_ListingFrame):
    """Topics with sentences, which wrap."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        self.text = QTextBrowser()
        super().__init__(workspace, name, self.text)
        self.text.setAccessibleName(LISTINGS[name].title)
        self.text.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.text.setAcceptDrops(False)
        self.feed.ready.connect(self._show)

    def _show(self, listing: Listing) -> None:
        shade = f" bgcolor='{self.palette().alternateBase().color().name()}'"
        rows = "".join(
            f"<tr{shade * (row in listing.strong)}><td><nobr><b>{html.escape(topic)}</b></nobr></td>"
            f"<td>{html.escape(in_form_words(text))}</td></tr>"
            for row, (topic, text) in enumerate(listing.rows)
        )
        scrolled = self.text.verticalScrollBar().value()
        self.text.setHtml(f"<table cellpadding='3' cellspacing='0'>{rows}</table>")
        self.text.verticalScrollBar().setValue(scrolled)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "listing", None):
            self._show(self.listing)  # type: ignore[arg-type]


class ListingView(_ListingFrame):
    """A table under its summary. A heading sorts it and a row can be chosen, where the listing allows that."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        content = QWidget()
        super().__init__(workspace, name, content)
        self._document = workspace.document
        self.summary, self.table = plain_label(), QTableView()
        self.summary.setMargin(3)
        self._model = ListingModel(self.table)
        self.table.setModel(self._model)
        style_table(self.table, LISTINGS[name].title, row_padding_px=2)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.horizontalHeader().setMinimumSectionSize(20)
        self.table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.summary)
        layout.addWidget(self.table, 1)
        self._copy.setShortcut(QKeySequence.StandardKey.Copy)
        self._copy.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.feed.ready.connect(self._show)
        self.feed.failed.connect(lambda: self._model.show(None))
        self.table.clicked.connect(self._choose)
        self.table.activated.connect(self._choose)
        self._pace = QTimer(self, singleShot=True, interval=_CURSOR_PACE_MS)
        self._pace.timeout.connect(self.feed.refresh)
        workspace.cursor.moved.connect(self._follow_cursor)

    def _shown_rows(self, listing: Listing) -> Sequence[tuple[str, ...]]:
        return [listing.rows[row] for row in self._model.order]

    def _follow_cursor(self) -> None:
        if not self._pace.isActive() and self.isVisible():
            self._pace.start()

    def _choose(self, index: QModelIndex) -> None:
        if self.listing and self.listing.choices and not self.feed.outdated:
            self._document.set_values(self.listing.choices[self._model.order[index.row()]], "Choose a pass")

    def _show(self, listing: Listing) -> None:
        was_marked = self._model.listing and self._model.listing.marked
        self._model.show(listing)
        self.summary.setText(listing.summary)
        if self.table.isSortingEnabled() != bool(listing.sorted_by):
            self.table.setSortingEnabled(bool(listing.sorted_by))
        if listing.marked is not None:  # the mark must not be mistaken for a selection
            self.table.setSelectionMode(QTableView.SelectionMode.NoSelection)
        metrics = self.fontMetrics()
        for column, (heading, *cells) in enumerate(zip(listing.headings, *listing.rows, strict=True)):
            longest = [*heading.split("\n"), *sorted(cells, key=len)[-4:]]
            self.table.setColumnWidth(column, max(map(metrics.horizontalAdvance, longest)) + metrics.height() - 3)
        if listing.marked != was_marked and listing.marked in self._model.order:
            marked = self._model.order.index(listing.marked)
            QTimer.singleShot(0, self, lambda: self.table.scrollTo(self._model.index(marked, 0)))
