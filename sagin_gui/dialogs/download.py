"""The dialog that downloads element sets from CelesTrak."""

from datetime import UTC, datetime
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from sagin_gui.runtime.download import Download, describe_hold
from sagin_model.base.errors import InputError
from sagin_model.files.celestrak.cache import DownloadCache, describe_span
from sagin_model.files.celestrak.queries import DEFAULT_ADDRESS, GROUPS, Query, group_query, number_query

ADDRESS_SETTING = "download/address"

_REFRESH_MS = 20_000


def cache_folder() -> Path:
    """Return where downloads are kept."""
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)) / "celestrak"


class DownloadDialog(QDialog):
    """Asks for a group or one satellite. Nothing is sent until the user presses Download."""

    downloaded = Signal(object, str)  # the Path of the element file, and a title for it

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Download from CelesTrak")
        self._cache = DownloadCache(cache_folder())
        self._download = Download(self._cache, self)
        self._failure = ""
        self._is_awaited = False
        self._create_widgets()
        self._lay_out()
        self._connect()
        self._refresh()

    def done(self, result: int) -> None:
        """Close, and stop a download that is under way."""
        self._is_awaited = False
        self._download.cancel()
        super().done(result)

    def _create_widgets(self) -> None:
        self.by_group = QRadioButton("&Group")
        self.by_group.setChecked(True)
        self.by_number = QRadioButton("Catalogue &number")
        self.group = QComboBox()
        for name, title in GROUPS.items():
            self.group.addItem(title, name)
        self.number = QLineEdit(placeholderText="25544 is the ISS")
        self.address = QLineEdit(str(QSettings().value(ADDRESS_SETTING, DEFAULT_ADDRESS)))
        self.address.setMinimumWidth(self.fontMetrics().horizontalAdvance(DEFAULT_ADDRESS) + 24)
        self.default_address = QPushButton("De&fault", autoDefault=False)
        self.progress = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.message = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.download_button = QPushButton("&Download")
        self.cached_button = QPushButton("&Use cached copy", autoDefault=False)
        self.cancel_button = QPushButton("Cancel", autoDefault=False)
        for widget, name in (
            (self.by_group, "Download a group"),
            (self.by_number, "Download one satellite"),
            (self.group, "Group"),
            (self.number, "Catalogue number"),
            (self.address, "Server address"),
            (self.default_address, "Use the default address"),
            (self.progress, "Download progress"),
            (self.download_button, "Download"),
            (self.cached_button, "Use cached copy"),
            (self.cancel_button, "Cancel"),
        ):
            widget.setAccessibleName(name)

    def _lay_out(self) -> None:
        address_label = QLabel("&Address")
        address_label.setBuddy(self.address)
        grid = QGridLayout()
        grid.addWidget(self.by_group, 0, 0)
        grid.addWidget(self.group, 0, 1, 1, 2)
        grid.addWidget(self.by_number, 1, 0)
        grid.addWidget(self.number, 1, 1, 1, 2)
        grid.addWidget(address_label, 2, 0)
        grid.addWidget(self.address, 2, 1)
        grid.addWidget(self.default_address, 2, 2)
        buttons = QDialogButtonBox()
        buttons.addButton(self.cached_button, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.addButton(self.download_button, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(self.cancel_button, QDialogButtonBox.ButtonRole.RejectRole)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)  # grows and shrinks with the message
        layout.setSpacing(12)
        layout.addLayout(grid)
        layout.addWidget(self.message)
        layout.addWidget(self.progress)
        layout.addWidget(buttons)
        self.download_button.setDefault(True)

    def _connect(self) -> None:
        for edited in (self.by_group.toggled, self.group.currentIndexChanged, self.number.textChanged):
            edited.connect(self._start_afresh)
        self.address.textChanged.connect(self._start_afresh)
        self.default_address.clicked.connect(self._restore_address)
        self.download_button.clicked.connect(self._start)
        self.cached_button.clicked.connect(self._use_cached_copy)
        self.cancel_button.clicked.connect(self._cancel)
        self._download.progressed.connect(self._show_progress)
        self._download.succeeded.connect(self._succeed)
        self._download.failed.connect(self._fail)
        clock = QTimer(self, interval=_REFRESH_MS)  # ages grow, and waits run out
        clock.timeout.connect(self._refresh_if_idle)
        clock.start()

    def _query(self) -> Query:
        if self.by_group.isChecked():
            return group_query(self.group.currentData(), self.address.text())
        return number_query(self.number.text(), self.address.text())

    def _start_afresh(self) -> None:
        self._failure = ""
        self._refresh()

    def _refresh_if_idle(self) -> None:
        if self.isVisible() and not self._download.is_running:
            self._refresh()

    def _refresh(self) -> None:
        running = self._download.is_running
        for widget in (self.by_group, self.by_number, self.address, self.default_address):
            widget.setEnabled(not running)
        self.group.setEnabled(not running and self.by_group.isChecked())
        self.number.setEnabled(not running and self.by_number.isChecked())
        self.progress.setVisible(running)
        text, may_ask, has_copy = ("Asking…", False, False) if running else self._prospects()
        self.message.setText(text)
        self.download_button.setEnabled(may_ask)
        self.cached_button.setEnabled(has_copy)

    def _prospects(self) -> tuple[str, bool, bool]:
        """Return what to tell the user, whether the query may be sent, and whether there is a cached copy."""
        try:
            query = self._query()
        except InputError as error:
            return str(error), False, False
        now = datetime.now(UTC)
        hold, copy = self._cache.hold(query, now), self._cache.copy(query)
        usual = "CelesTrak allows the same data to be downloaded once in two hours."
        text = describe_hold(hold) if hold else self._failure or usual
        if copy:
            text += f"\n\nThere is a cached copy, {describe_span(now - copy.downloaded_utc)} old."
        return text, hold is None, copy is not None

    def _restore_address(self) -> None:
        self.address.setText(DEFAULT_ADDRESS)
        QSettings().remove(ADDRESS_SETTING)

    def _remember_address(self) -> None:
        if (address := self._query().address) == DEFAULT_ADDRESS:
            QSettings().remove(ADDRESS_SETTING)
        else:
            QSettings().setValue(ADDRESS_SETTING, address)

    def _start(self) -> None:
        self._remember_address()
        self._is_awaited = True
        self._download.start(self._query())
        self._refresh()

    def _cancel(self) -> None:
        if self._download.is_running:
            self._is_awaited = False
            self._download.cancel()
        else:
            self.reject()

    def _show_progress(self, received_bytes: int) -> None:
        self.message.setText(f"Received {received_bytes // 1000} kB…")

    def _fail(self, message: str) -> None:
        self._failure = message
        self._refresh()

    def _succeed(self, path: Path) -> None:
        self._start_afresh()
        if self._is_awaited:
            self._hand_over(path)

    def _use_cached_copy(self) -> None:
        if copy := self._cache.copy(self._query()):
            self._remember_address()
            self._hand_over(copy.path)
        else:
            self._refresh()

    def _hand_over(self, path: Path) -> None:
        self.downloaded.emit(path, self._query().title)
        self.accept()
