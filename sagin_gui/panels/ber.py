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
from sagin_model.scenario.sweep_keys import EBN0_KEY, SNR_KEY, SWEPT_PARAMETERS
from sagin_model.session.view import AxisSweep

_SWITCHES = {
    "gamma": ("&Gamma: the closed form, corrected", MODEL_HELP["gamma"]),
    "printed": ("As &printed, with the paper's errors", MODEL_HELP["printed"]),
    "simulated": ("&Simulated points", MODEL_HELP["simulated"]),
    "references": (
        "&AWGN and perfect estimate",
        "The BER with no fading, and with fading but a perfect estimate of it.",
    ),
    "per_bit": ("&Eb/N₀ in place of Es/N₀", "Sweep the SNR per bit, so that all modulations span the same range."),
}


class BerPanel(PlotDock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, Panel.BER)
        self.sweep = tool_button("Sweep…", "Choose the x axis, and up to two families of curves")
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
        if name == "simulated" and wanted and not self.workspace.simulation.current:
            self.workspace.simulation.start()
        elif name == "per_bit":
            axis = self.document.session.view.ber.axis.model_copy(update={"key": EBN0_KEY if wanted else SNR_KEY})
            low, high = SWEPT_PARAMETERS[axis.key].limits
            axis = axis if low <= axis.start and axis.stop <= high else AxisSweep.usual(axis.key)
            self.document.edit(self.document.session.with_ber_view(axis=axis, per_bit=False), "Sweep")
        else:
            self.document.edit(self.document.session.with_ber_view(**{name: wanted}), "BER curves")

    def _show_state(self) -> None:
        view = self.document.session.view.ber
        for name, action in self.switches.items():
            action.setChecked(getattr(view, name) or (name == "per_bit" and view.axis.key == EBN0_KEY))
        self.switches["per_bit"].setEnabled(view.axis.key in (SNR_KEY, EBN0_KEY))
        self.simulate.setText("Stop" if self.workspace.simulation.running else "Simulate")
