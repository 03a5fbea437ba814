"""The look that all tables share."""

from PySide6.QtWidgets import QTableView


def style_table(table: QTableView, name: str, row_padding_px: int) -> None:
    """Make it a plain list of striped rows, of which one can be marked."""
    table.setAccessibleName(name)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setTabKeyNavigation(False)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setAlternatingRowColors(True)
    table.setFrameShape(QTableView.Shape.NoFrame)
    table.setMinimumSize(60, 40)
    table.verticalHeader().hide()
    table.verticalHeader().setMinimumSectionSize(0)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + row_padding_px)
    table.horizontalHeader().setHighlightSections(False)
