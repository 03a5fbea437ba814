"""The Pins dock: scenarios kept for comparison."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QListWidget, QPushButton, QVBoxLayout, QWidget

from sagin_gui.panels.dock import Dock
from sagin_gui.plots.pins import pin_differences
from sagin_gui.state.workspace import Workspace
from sagin_model.session.state import NAME_LIMIT
from sagin_model.session.view import PIN_LIMIT, Pin
from sagin_model.text.wording import printable


class PinsPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Pins")
        self.list = QListWidget()
        self.list.setAccessibleName("Pinned curves")
        self.list.setFrameShape(QListWidget.Shape.NoFrame)
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(30)
        self._add, self.restore, self.remove = QPushButton("Pin…"), QPushButton("Go Back"), QPushButton("Remove")
        self._add.setToolTip("Keep the present curves under a name, then change the scenario and compare")
        self.restore.setToolTip("Make the chosen pin's scenario the present one")
        content = QWidget()
        buttons, layout = QHBoxLayout(), QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 2)
        layout.setSpacing(2)
        layout.addWidget(self.list)
        layout.addLayout(buttons)
        for button, action in (
            (self._add, self.ask_for_pin),
            (self.restore, self._restore),
            (self.remove, self._remove),
        ):
            button.clicked.connect(action)
            buttons.addWidget(button)
        self.setWidget(content)
        self.document.changed.connect(self._show)
        self._show()

    def ask_for_pin(self) -> None:
        count = len(self.document.session.view.pins)
        if count >= PIN_LIMIT:
            self.workspace.noted.emit([f"A session holds at most {PIN_LIMIT} pins. Remove one first."])
            return
        name, accepted = QInputDialog.getText(self, "Pin the Present Curves", "Name:", text=f"Pin {count + 1}")
        if accepted:
            pin = Pin(name=printable(name).strip()[:NAME_LIMIT] or f"Pin {count + 1}", scenario=self.document.scenario)
            self._set_pins((*self.document.session.view.pins, pin), "Pin")
            self.bring_forward()

    def _restore(self) -> None:
        session = self.document.session
        self.document.edit(
            replace(session, scenario=session.view.pins[self.list.currentRow()].scenario), "Go back to a pin"
        )

    def _remove(self) -> None:
        pins, row = self.document.session.view.pins, self.list.currentRow()
        self._set_pins(pins[:row] + pins[row + 1 :], "Remove a pin")

    def _set_pins(self, pins: tuple[Pin, ...], title: str) -> None:
        # The points go into the session here, so that they outlast later simulations and come back with Undo.
        self.document.edit(self.workspace.simulation.session_with_points().with_view(pins=pins), title)

    def _show(self) -> None:
        pins, row = self.document.session.view.pins, self.list.currentRow()
        self.list.clear()
        self.list.addItems(
            [f"{pin.name}: {', '.join(pin_differences(pin, self.document.scenario)) or 'as now'}" for pin in pins]
        )
        self.list.setCurrentRow(min(max(row, 0), len(pins) - 1))
        if not pins:
            self.list.addItem("No pins yet. Pin the present curves, change the scenario, and see both.")
        for widget in (self.list, self.restore, self.remove):
            widget.setEnabled(bool(pins))
