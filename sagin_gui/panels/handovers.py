"""The Handovers dock: the constellation's stretches, and the menu that chooses its satellites."""

from functools import partial

from PySide6.QtWidgets import QMenu

from sagin_gui.panels.catalog import CatalogPanel
from sagin_gui.panels.dock import PlotDock
from sagin_gui.plots.page import Panel
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button


class HandoversPanel(PlotDock):
    def __init__(self, workspace: Workspace, catalog: CatalogPanel) -> None:
        super().__init__(workspace, Panel.HANDOVERS)
        menu = QMenu(self)
        menu.addAction("From a &File…", workspace.constellation_wanted.emit)
        listed = menu.addAction("The &Catalogue's List", catalog.use_as_constellation)
        menu.addAction("A &Walker Pattern", partial(self._set_source, "walker"))
        none = menu.addAction("&No Constellation", partial(self._set_source, "none"))
        menu.aboutToShow.connect(lambda: listed.setEnabled(catalog.serve.isEnabled()))
        menu.aboutToShow.connect(lambda: none.setEnabled(self.document.scenario.constellation.source != "none"))
        self.satellites = tool_button("Satellites", "Choose the satellites that serve the terminal", menu)
        self.header.insertWidget(0, self.satellites)

    def _set_source(self, source: str) -> None:
        self.document.set_values({"constellation.source": source}, "Choose the constellation")
