"""The choice of layout, and the user's own arrangement of each."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QSettings, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QMainWindow, QTabBar

from sagin_gui.window.docks import Docks, recorded_size
from sagin_gui.window.plans import CHANNEL_AND_BER, PLANS, Plan, columns_for
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.session.view import Screen

_LEAST_FOR_FOUR_PANELS = QSize(1120, 620)
_RESIZE_PAUSE_MS = 100


@dataclass(frozen=True)
class _Arrangement:
    record: str = ""
    pages: tuple[str, ...] = ()


class Layouts(QObject):
    """Each layout has two arrangements: one for a window that holds four panels, and one for a smaller window."""

    changed = Signal()

    def __init__(self, window: QMainWindow, docks: Docks) -> None:
        super().__init__(window)
        self._window, self._docks = window, docks
        self.names = tuple(PLANS)
        self.plan: Plan = CHANNEL_AND_BER
        self._small = False
        self._kept: dict[tuple[str, bool], _Arrangement] = {}
        self._resized = QTimer(self, singleShot=True, interval=_RESIZE_PAUSE_MS)
        self._resized.timeout.connect(self._fit_window)
        window.installEventFilter(self)
        self._enter(self.plan, small=False)

    @property
    def current(self) -> str:
        return self.plan.name

    def choose(self, name: str) -> None:
        if name != self.current:
            self._keep()
            self._enter(PLANS[name], self._small)

    def reset(self) -> None:
        """Forget the user's own arrangement of the present layout."""
        for small in (False, True):
            self._kept.pop((self.current, small), None)
        self._enter(self.plan, self._small)

    def text(self) -> str:
        """Return the layout's name and its arrangement, as a session holds them."""
        return f"{self.current}|{self._docks.layout()}"

    def show_screen(self, screen: Screen) -> None:
        """Take the layout of a session, if it has one. A name alone means the user's own arrangement of that layout."""
        name, record = _name_and_record(screen.layout)
        if name:
            self.choose(name)
        size = recorded_size(record)
        fits = _is_small(size) == self._small if size else not self._small
        if fits:
            self._docks.restore(record, from_any_screen=True)
        for page in screen.pages:
            self._docks.show_page(page, forward=not record)

    def read_settings(self, size: QSize, first: str) -> None:
        """Enter the layout of the last run, or else `first`, in a window that is about to have this size."""
        settings = QSettings()
        # Before there were layouts, the one arrangement had this key.
        if earlier_size := recorded_size(earlier := str(settings.value("layout", ""))):
            self._kept[CHANNEL_AND_BER.name, _is_small(earlier_size)] = _Arrangement(earlier)
        elif earlier:
            self._kept[CHANNEL_AND_BER.name, False] = _Arrangement(earlier)
        last = str(settings.value("layouts/current", ""))
        if last:
            self._kept = {
                slot: _Arrangement(str(record), tuple(str(settings.value(f"{group}/pages", "")).split()))
                for slot, group in _GROUPS.items()
                if (record := settings.value(f"{group}/docks"))
            }
        name = last if last in PLANS else CHANNEL_AND_BER.name if earlier else first
        self._enter(PLANS[name], _is_small(size), from_any_screen=False)

    def write_settings(self) -> None:
        self._keep()
        settings = QSettings()
        settings.setValue("layouts/current", self.current)
        for slot, group in _GROUPS.items():
            kept = self._kept.get(slot, _Arrangement())
            settings.setValue(f"{group}/docks", kept.record)
            settings.setValue(f"{group}/pages", " ".join(kept.pages))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._resized.start()
        elif event.type() == QEvent.Type.ChildPolished:
            # Qt makes a tab bar whenever docks are stacked, and would cut its names down to "Ch…".
            for tabs in self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
                tabs.setElideMode(Qt.TextElideMode.ElideNone)
                tabs.setAccessibleName("Panels")
        return False

    def _fit_window(self) -> None:
        if (small := _is_small(self._window.size())) != self._small:
            self._keep()
            self._enter(self.plan, small)

    def _keep(self) -> None:
        if self._window.isVisible():  # until then the docks have no sizes, and the user has not moved them
            self._kept[self.current, self._small] = _Arrangement(self._docks.layout(), self._docks.pages())

    def _enter(self, plan: Plan, small: bool, from_any_screen: bool = True) -> None:
        docks, kept = self._docks, self._kept.get((plan.name, small), _Arrangement())
        self.plan, self._small, focused = plan, small, self._window.focusWidget()
        docks.columns = columns_for(plan, docks.named, small)
        restored = docks.restore(kept.record, from_any_screen)
        if not restored:
            docks.arrange()
        for page in (*plan.pages, *kept.pages):
            docks.show_page(page, forward=not restored and page in plan.pages)
        docks.scenario.lead_with([key for key in plan.fields if key in PARAMETERS])
        # Moving the docks passes the focus on to whichever control is next, where a key might do harm.
        (focused if focused and not focused.visibleRegion().isEmpty() else self._window).setFocus()
        self.changed.emit()


_GROUPS = {(name, small): f"layouts/{name}{', small' * small}" for name in PLANS for small in (False, True)}


def layout_name(screen: Screen) -> str:
    """Return the layout that a session opens in, or nothing if it leaves that to the window."""
    return _name_and_record(screen.layout)[0]


def _name_and_record(text: str) -> tuple[str, str]:
    """A record with no name is from before there were layouts. A name that is not known is left out with its record."""
    name, bar, record = text.partition("|")
    if name in PLANS:
        return name, record
    return (CHANNEL_AND_BER.name, text) if text and not bar else ("", "")


def _is_small(size: QSize) -> bool:
    return size.expandedTo(_LEAST_FOR_FOUR_PANELS) != size
