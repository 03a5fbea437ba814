"""Works the real window as a user would."""

import time

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QMessageBox, QSlider

from sagin_gui.panels import form_files
from sagin_gui.plots.description import Curve
from sagin_gui.window import export_actions, file_actions

LEFT = Qt.MouseButton.LeftButton
PATIENCE_S = 120  # only so that a fault fails the test, where it would hang it


class Driver:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self.qtbot, self._monkeypatch = window, qtbot, monkeypatch
        self.docks, self.workspace = window.docks, window.workspace
        self.document, self.jobs = self.workspace.document, self.workspace.jobs
        self.crashes = []
        self._dialog_since_s = None
        self.jobs.crashed.connect(self.crashes.append)
        watch = QTimer(window, interval=250)
        watch.timeout.connect(self._end_unanswered_dialog)
        watch.start()

    def settle(self):
        idle_turns, deadline_s = 0, time.monotonic() + PATIENCE_S
        while idle_turns < 3:
            assert time.monotonic() < deadline_s, f"the window is still busy; its jobs: {list(self.jobs.running)}"
            self.qtbot.wait(2)
            idle_turns = 0 if self.workspace.busy else idle_turns + 1

    def type(self, key, text):
        field = self.window.findChild(QLineEdit, key)
        field.selectAll()
        field.insert(text)
        self.qtbot.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def drag_slider(self, key, *fractions):
        slider = self.window.findChild(QSlider, key)

        def at(fraction):
            return QPoint(round(8 + (slider.width() - 16) * fraction), slider.height() // 2)

        self.qtbot.mousePress(slider, LEFT, pos=at(slider.value() / slider.maximum()))
        for fraction in fractions:
            self.qtbot.mouseMove(slider, at(fraction))
            self.qtbot.wait(1)
        self.qtbot.mouseRelease(slider, LEFT, pos=at(fractions[-1]))
        self.settle()

    def click_row(self, view, row):
        index = view.model().index(row, 1)
        view.scrollTo(index)
        self.qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        self.settle()

    def command(self, text, path=None):
        """Choose a menu entry, or the first of a submenu. `path` is the answer to the file dialog that it opens."""
        self.will_choose(path)
        actions = [*self.window.commands(), *self.docks.scenario.presets.findChildren(QAction)]
        action = next(action for action in actions if action.text().replace("&", "").startswith(text))
        submenu = next((menu for menu in self.window.findChildren(QMenu) if menu.menuAction() is action), None)
        (submenu.actions()[0] if submenu else action).trigger()
        self.settle()

    def will_choose(self, path):
        for module in (file_actions, export_actions, form_files):
            self._monkeypatch.setattr(module, "ask_path", lambda *_: path)

    def will_answer(self, button_text):
        """Press a button of the next modal message box. The returned list gets that box's text."""
        asked, deadline_s = [], time.monotonic() + PATIENCE_S

        def press():
            box = QApplication.activeModalWidget()
            if not isinstance(box, QMessageBox):
                assert time.monotonic() < deadline_s, f"no message box came, to be answered with {button_text}"
                QTimer.singleShot(5, self.window, press)
                return
            asked.append(box.text())
            next(button for button in box.buttons() if button_text in button.text().replace("&", "")).click()

        QTimer.singleShot(0, self.window, press)
        return asked

    def refusal(self):
        (box,) = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        text = box.text()
        box.close()
        return text

    def view(self, name):
        self.docks.show_page(name)
        self.settle()
        return next(dock.views[name] for dock in self.docks.all if name in getattr(dock, "pages", ()))

    def plot(self, name):
        return self.view(name).plot

    def legend(self, name):
        return [key.label for chart in self.plot(name).charts for key in chart.legend()]

    def curves(self, name):
        return [item for chart in self.plot(name).charts for item in chart.items if isinstance(item, Curve)]

    def choose_layout(self, name):
        tabs = self.window.layout_tabs
        self.qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(self.window.layouts.names.index(name)).center())
        self.settle()

    def in_sight(self):
        """Return the names of the docks that are neither closed nor behind a tab."""
        return {dock.objectName() for dock in self.docks.all if dock.isVisible() and dock.geometry().right() >= 0}

    def readings(self):
        return [label.text() for label in self.window.transport.readings]

    def _end_unanswered_dialog(self):
        """A dialog waits in an event loop of its own, where no other time limit is looked at."""
        dialog = QApplication.activeModalWidget()
        if dialog is None:
            self._dialog_since_s = None
        elif self._dialog_since_s is None:
            self._dialog_since_s = time.monotonic()
        elif time.monotonic() - self._dialog_since_s > PATIENCE_S:
            self._dialog_since_s = None
            self.crashes.append(TimeoutError(f"nobody answered {getattr(dialog, 'text', dialog.windowTitle)()!r}"))
            dialog.done(0)
