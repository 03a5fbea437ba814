"""Message boxes and file dialogs."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from sagin_gui.state.wording import in_form_words, keep_as_typed
from sagin_model.about import NAME

_Button = QMessageBox.StandardButton


class Dialog(QDialog):
    """A dialog that is deleted when it closes."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, NAME, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    return box


def show_refusal(parent: QWidget, text: str, of_a_file: bool = False) -> None:
    """The refusal `of_a_file` gives each field's key beside its name, because the key is what stands in the file."""
    box = message_box(parent, QMessageBox.Icon.Warning, in_form_words(text, with_keys=of_a_file))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, buttons: _Button, captions: Mapping[_Button, str] | None = None) -> _Button:
    """Ask a question that can be cancelled. Enter loses nothing: it chooses Save if that is offered, or else Cancel.

    `captions` replaces the usual text of some buttons.
    """
    box = message_box(parent, QMessageBox.Icon.Question, text)
    box.setStandardButtons(buttons | _Button.Cancel)
    for button, caption in (captions or {}).items():
        box.button(button).setText(caption)
        box.button(button).setIcon(QIcon())  # the green of Yes would recommend Replace
    box.setDefaultButton(_Button.Save if buttons & _Button.Save else _Button.Cancel)
    answer = _Button(box.exec())
    box.deleteLater()
    return answer


def ask_path(parent: QWidget, title: str, filters: list[str], save_as: str = "") -> Path | None:
    """Ask for a file to open; with `save_as` for one to write; with no `filters` for a folder."""
    dialog = QFileDialog(parent, title, str(QSettings().value("folder", "")), ";;".join(filters))
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(_suffix(filters[0]))
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_suffix(chosen)))
        dialog.selectFile(save_as)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile if filters else QFileDialog.FileMode.Directory)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        keep_as_typed([path.name, str(path)])
        QSettings().setValue("folder", str(path.parent))
    return path


def _suffix(name_filter: str) -> str:
    return re.findall(r"\*\.(\w+)", name_filter)[0]
