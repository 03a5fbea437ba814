"""One listing, kept up to date."""

import html
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QPoint, Qt, QTimer
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QTableView, QTextBrowser, QVBoxLayout, QWidget

from sagin_gui.plots.listing import Listing
from sagin_gui.plots.pages import LISTINGS
from sagin_gui.state.feed import Feed
from sagin_gui.state.wording import in_form_words
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.listing_model import ListingModel
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.tables import add_copy_command, clipboard_text, put_on_clipboard, style_table

_CURSOR_PACE_MS = 200  # numbers that change faster cannot be read


class _ListingFrame(ResultView):
    """What every listing has: its feed, its notes and its menu."""

    def __init__(self, workspace: Workspace, name: str, content: QWidget) -> None:
        super().__init__(content)
        self.listing: Listing | None = None
        page = LISTINGS[name]
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        add_copy_command(self, self.copy)
        self.addAction("Export &Data…").triggered.connect(partial(workspace.export_wanted.emit, name, "data"))
        if page.calendar:
            self.addAction("Export Ca&lendar…").triggered.connect(
                partial(workspace.export_wanted.emit, name, "calendar")
            )
        self.follow(Feed(self, workspace, page.title, page.build))
        self.feed.ready.connect(self._set_listing)
        self.feed.failed.connect(lambda: self._set_listing(None))

    def copy(self) -> None:
        if self.listing:
            put_on_clipboard(self, self._clipboard_text(self.listing))

    def _clipboard_text(self, listing: Listing) -> str:
        raise NotImplementedError

    def _set_listing(self, listing: Listing | None) -> None:
        self.listing = listing
        for action in self.actions():
            action.setEnabled(listing is not None)
        if listing:
            self.notes.set_notes(listing.data.notes)


class _Browser(QTextBrowser):
    """Keeps Ctrl+C for its selection. With none, that copies the whole table."""

    def event(self, event: QEvent) -> bool:
        claim = event.type() == QEvent.Type.ShortcutOverride
        if claim and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy):
            event.setAccepted(self.textCursor().hasSelection())
            return True
        return super().event(event)


class ProseView(_ListingFrame):
    """Topics with sentences, which wrap."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        self.text = _Browser()
        super().__init__(workspace, name, self.text)
        self.text.setAccessibleName(LISTINGS[name].title)
        self.text.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.text.setAcceptDrops(False)
        self.text.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.text.customContextMenuRequested.connect(self._open_menu)
        self.feed.ready.connect(self._show)

    def _open_menu(self, position: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self.text.textCursor().hasSelection():
            menu.addAction("Copy the &Selection").triggered.connect(self.text.copy)
        menu.addActions(self.actions())
        menu.popup(self.text.viewport().mapToGlobal(position))

    def _clipboard_text(self, listing: Listing) -> str:
        rows = tuple((topic, in_form_words(text)) for topic, text in listing.rows)
        return clipboard_text(replace(listing, rows=rows), range(len(rows)))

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
        self.feed.ready.connect(self._show)
        self.feed.failed.connect(lambda: self._model.show(None))
        self.table.clicked.connect(self._choose)
        self.table.activated.connect(self._choose)
        self._pace = QTimer(self, singleShot=True, interval=_CURSOR_PACE_MS)
        self._pace.timeout.connect(self.feed.refresh)
        workspace.cursor.moved.connect(self._follow_cursor)

    def _clipboard_text(self, listing: Listing) -> str:
        return clipboard_text(listing, self._model.order)

    def _follow_cursor(self) -> None:
        if not self._pace.isActive() and self.isVisible():
            self._pace.start()

    def _choose(self, index: QModelIndex) -> None:
        if self.listing and self.listing.choices and not self.feed.outdated:
            self._document.set_values(self.listing.choices[self._model.order[index.row()]], "Choose a pass")

    def _show(self, listing: Listing) -> None:
        was_marked = self._model.listing and self._model.listing.marked
        self._model.show(listing)
        self.summary.setText(in_form_words(listing.summary))
        if self.table.isSortingEnabled() != bool(listing.sorted_by):
            self.table.setSortingEnabled(bool(listing.sorted_by))
        if listing.marked is not None:  # the mark must not be mistaken for a selection
            self.table.setSelectionMode(QTableView.SelectionMode.NoSelection)
        bold = QFont(self.font())
        bold.setBold(True)
        metrics, strong = self.fontMetrics(), [row for row in (*listing.strong, listing.marked) if row is not None]
        for column, (heading, *cells) in enumerate(zip(listing.headings, *listing.rows, strict=True)):
            widths_px = list(map(metrics.horizontalAdvance, [*heading.split("\n"), *sorted(cells, key=len)[-4:]]))
            widths_px += [QFontMetrics(bold).horizontalAdvance(cells[row]) for row in strong if row < len(cells)]
            self.table.setColumnWidth(column, max(widths_px) + metrics.height() - 3)
        if listing.marked != was_marked and listing.marked in self._model.order:
            marked = self._model.order.index(listing.marked)
            QTimer.singleShot(0, self, lambda: self.table.scrollTo(self._model.index(marked, 0)))
