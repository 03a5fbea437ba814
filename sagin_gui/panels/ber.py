"""The BER dock: curves and the map, with the controls that choose what they show."""

from functools import partial

from PySide6.QtWidgets import QMenu

from sagin_gui.dialogs.sweep import SweepDialog
from sagin_gui.panels.dock import PlotDock
from sagin_gui.plots.ber import MODEL_HELP
from sagin_gui.plots.page import Panel
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.labels import tooltip

_SWITCHES = {
    "gamma": ("&Gamma: the closed form, corrected", MODEL_HELP["gamma"]),
    "printed": ("As &printed, with the paper's errors", MODEL_HELP["printed"]),
    "simulated": ("&Simulated points", MODEL_HELP["simulated"]),
    "references": (
        "&AWGN and perfect estimate",
        "The BER with no fading, and with fading but a perfect estimate of it.",
    ),
    "per_bit": ("&Eb/N₀ in place of Es/N₀", "SNR per bit on the x axis, when that is the SNR."),
}


class BerPanel(PlotDock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, Panel.BER)
        self.sweep = tool_button("Sweep…", "Choose the x axis, and a family of curves")
        self.sweep.clicked.connect(self.edit_sweep)
        menu = QMenu(self, toolTipsVisible=True)
        models = tool_button("Models", "Other curves to draw beside the exact one", menu)
        self.switches = {}
        for name, (text, help_text) in _SWITCHES.items():
            action = self.switches[name] = menu.addAction(text)
            action.setCheckable(True)
            action.setToolTip(tooltip(help_text))
            action.setStatusTip(help_text)
            action.triggered.connect(partial(self._switch, name))
        menu.insertSeparator(self.switches["references"])
        self.simulate = tool_button("Simulate", MODEL_HELP["simulated"])
        self.simulate.clicked.connect(workspace.simulation.toggle)
        for button in (self.sweep, models, self.simulate):
            self.header.insertWidget(self.header.count() - 1, button)
            button.pressed.connect(lambda: self.set_page("ber"))
        workspace.changed.connect(self._show_state)
        self._show_state()

    def edit_sweep(self) -> None:
        dialog = SweepDialog(self, self.document.session.view.ber)
        dialog.chosen.connect(lambda view: self.document.edit(self.document.session.with_view(ber=view), "Sweep"))
        dialog.open()

    def _switch(self, name: str, _: bool = False) -> None:
        wanted = self.switches[name].isChecked()
        if name == "simulated" and wanted:
            self.workspace.simulation.start()
        else:
            self.document.edit(self.document.session.with_ber_view(**{name: wanted}), "BER curves")

    def _show_state(self) -> None:
        for name, action in self.switches.items():
            action.setChecked(getattr(self.document.session.view.ber, name))
        self.simulate.setText("Stop" if self.workspace.simulation.running else "Simulate")
