"""Every command of the window, declared once with its text, shortcut and hint."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from sagin_gui.dialogs.information import ManualDialog, about_dialog, paper_numbers_dialog, shortcuts_dialog
from sagin_gui.runtime.jobs import Job
from sagin_gui.widgets.theme import THEMES, choose_theme, chosen_theme
from sagin_gui.window.file_actions import recent_files
from sagin_gui.window.parts import Parts
from sagin_gui.window.plans import CHANNEL_AND_BER, PLANS
from sagin_model.session.examples import EXAMPLES, JOBS, example_path
from sagin_model.session.file import read_session
from sagin_model.session.paper_figures import PAPER_FIGURES, PaperFigure
from sagin_model.studies.paper import paper_numbers

_Key = QKeySequence.StandardKey


def build_menus(parts: Parts) -> None:
    builders = {
        "&File": _file,
        "&Edit": _edit,
        "&View": _view,
        "&Scenario": _scenario,
        "&Paper": _paper,
        "&Help": _help,
    }
    for title, build in builders.items():
        build(parts.window.menuBar().addMenu(title), parts)


def commands_of(window: QMainWindow) -> list[QAction]:
    return [action for menu in window.menuBar().findChildren(QMenu) for action in menu.actions()]


def _add(menu: QMenu, text: str, command: Callable[[], object], shortcut: str | _Key = "", hint: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcuts(_shortcuts(shortcut))
    action.setStatusTip(hint)
    action.triggered.connect(lambda: command())
    return action


def _shortcuts(shortcut: str | _Key) -> list[QKeySequence]:
    return [QKeySequence(shortcut)] if isinstance(shortcut, str) else QKeySequence.keyBindings(shortcut)


def _file(menu: QMenu, parts: Parts) -> None:
    files, exports = parts.files, parts.exports
    new = menu.addMenu("&New")
    _add(new, "Paper's Setting", files.new, _Key.New, "A 300 km orbit at 2 GHz that passes over Southampton now")
    _add_examples(new, JOBS, parts)
    _add(menu, "&Open…", files.choose_session, _Key.Open, "Open a session, an element file or measured Doppler")
    recent = menu.addMenu("Open &Recent")
    recent.aboutToShow.connect(partial(_fill_recent, recent, parts))
    _add_examples(menu.addMenu("E&xamples"), EXAMPLES, parts)
    _add(
        menu, "Recover &Unsaved Work…", partial(_recover, parts), hint="Look for work that a crashed window left behind"
    )
    menu.addSeparator()
    _add(menu, "&Save", files.save, _Key.Save)
    _add(menu, "Save &As…", files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    _add(menu, "Open &Elements…", files.choose_elements, "Ctrl+L", "TLE, OMM or SatNOGS, of one satellite or thousands")
    _add(menu, "&Download from CelesTrak…", files.download, "Ctrl+D")
    _add(menu, "Load &Measured Doppler…", files.choose_measurement, hint="A table of time and frequency, or a TDM")
    menu.addSeparator()
    _add(
        menu,
        "Export Every&thing…",
        exports.everything,
        "Ctrl+E",
        "Every figure and its data, with the session, to a folder",
    )
    _add(menu, "Export Re&port…", exports.report, hint="Scenario, budget, design answers and figures in one PDF")
    _add(menu, "Export An&imation…", exports.animation, hint="The pass as a GIF")
    menu.addSeparator()
    for text, emulate, hint in (
        ("Emu&late the Pass…", True, "Send a recording through the pass: delay, Doppler, fading and noise"),
        ("Export the &Channel…", False, "For emulators, gr-satellites and 5G NTN stacks"),
    ):
        _add(menu, text, partial(_open_radio_dialog, parts, emulate), hint=hint)
    menu.addSeparator()
    _add(menu, "&Quit", parts.window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)


def _add_examples(menu: QMenu, titles: dict[str, str], parts: Parts) -> None:
    actions = {name: _add(menu, title, partial(parts.files.open_example, name)) for name, title in titles.items()}

    def describe() -> None:
        for name, action in actions.items():
            action.setStatusTip(read_session(example_path(name))[0].notes.splitlines()[0])
            action.setToolTip(action.statusTip())

    menu.setToolTipsVisible(True)
    menu.aboutToShow.connect(describe, Qt.ConnectionType.SingleShotConnection)  # start-up need not read the files


def _fill_recent(menu: QMenu, parts: Parts) -> None:
    menu.clear()
    for path in recent_files():
        _add(menu, str(path).replace("&", "&&"), partial(parts.files.open, path))
    if menu.isEmpty():
        menu.addAction("No recent files").setEnabled(False)


def _recover(parts: Parts) -> None:
    if not parts.recovery.offer(parts.files.may_replace):
        parts.tell("No window has left unsaved work behind.")


def _edit(menu: QMenu, parts: Parts) -> None:
    document = parts.workspace.document
    undo, redo = (
        document.undo_stack.createUndoAction(menu, "&Undo"),
        document.undo_stack.createRedoAction(menu, "&Redo"),
    )
    undo.setShortcuts(_Key.Undo)
    redo.setShortcuts(list(dict.fromkeys([*_shortcuts(_Key.Redo), QKeySequence("Ctrl+Y")])))
    menu.addActions([undo, redo])
    menu.addSeparator()
    _add(menu, "&Paste Elements", parts.files.paste, _Key.Paste, "Read element sets from the clipboard")
    _add(menu, "&Find a Satellite…", parts.choose_satellite, _Key.Find)
    _add(menu, "Find a F&ield…", parts.docks.scenario.find_field, "Ctrl+Shift+F", "Search the Scenario form")
    menu.addSeparator()
    _measurement_commands(menu, parts)


def _measurement_commands(menu: QMenu, parts: Parts) -> None:
    document = parts.workspace.document
    per_pass = _add(
        menu,
        "Fit an &Offset for Each Pass",
        lambda: parts.files.set_offset_per_pass(per_pass.isChecked()),
        hint="Let the measured frequency have its own constant offset in each pass",
    )
    per_pass.setCheckable(True)
    remove = _add(menu, "Remove the &Measurement", parts.files.remove_measurement)

    def follow_session() -> None:
        measurement = document.session.measurement
        per_pass.setChecked(measurement is not None and measurement.offset_per_pass)
        for action in (per_pass, remove):
            action.setEnabled(measurement is not None)

    document.changed.connect(follow_session)
    follow_session()


def _view(menu: QMenu, parts: Parts) -> None:
    document, cursor = parts.workspace.document, parts.workspace.cursor
    _layout_commands(menu, parts)
    panels, go_to = menu.addMenu("&Panels"), menu.addMenu("&Go to Panel")
    for index, dock in enumerate(parts.docks.all):
        panels.addAction(dock.toggleViewAction())
        shortcut = f"Ctrl+{index + 1}" if index < 9 else f"Alt+{index - 8}"
        _add(go_to, dock.windowTitle(), dock.take_focus, shortcut).setIconText(f"Go to {dock.windowTitle()}")
    menu.addSeparator()
    _add(menu, "P&lay or Pause", cursor.toggle, "F5")
    _add(menu, "Back to the R&ise", partial(cursor.move_to, 0), "Shift+F5")
    menu.addSeparator()
    local = _add(
        menu,
        "L&ocal Time",
        lambda: document.edit(document.session.with_view(local_time=local.isChecked()), "Time zone"),
    )
    local.setCheckable(True)
    document.changed.connect(lambda: local.setChecked(document.session.view.local_time))
    themes = menu.addMenu("&Theme")
    group = QActionGroup(themes)
    for choice, title in THEMES.items():
        action = group.addAction(_add(themes, title, partial(choose_theme, choice)))
        action.setCheckable(True)
        action.setChecked(choice == chosen_theme())


def _layout_commands(menu: QMenu, parts: Parts) -> None:
    layouts, group = parts.layouts, QActionGroup(menu)
    for index, plan in enumerate(PLANS.values()):
        action = group.addAction(_add(menu, plan.name, partial(layouts.choose, plan.name), f"F{6 + index}", plan.hint))
        action.setCheckable(True)

    def follow_layout() -> None:
        group.actions()[layouts.names.index(layouts.current)].setChecked(True)

    layouts.changed.connect(follow_layout)
    follow_layout()
    _add(menu, "&Reset Layout", layouts.reset, "Ctrl+0", "Put every panel of this layout back where it began")
    menu.addSeparator()


def _scenario(menu: QMenu, parts: Parts) -> None:
    menu.addMenu(parts.docks.scenario.presets)
    climate = parts.docks.scenario.files.fill_climate
    _add(
        menu, "Fill In the &Climate", climate, hint="Rain and refractivity at the terminal's place, from the ITU's maps"
    )
    _add(menu, "S&weep…", partial(_sweep, parts), hint="Choose the BER plot's x axis, and a family of curves")
    _add(menu, "&Simulate or Stop", partial(_simulate, parts), "Ctrl+R", "Check the BER curve with random bits")
    _add(
        menu,
        "Pi&n the Present Curves…",
        parts.docks.pins.ask_for_pin,
        "Ctrl+K",
        "Keep them, to compare after a change",
    )


def _sweep(parts: Parts) -> None:
    parts.docks.show_page("ber")
    parts.docks.ber.edit_sweep()


def _simulate(parts: Parts) -> None:
    parts.docks.show_page("ber")
    parts.workspace.simulation.toggle()


def _paper(menu: QMenu, parts: Parts) -> None:
    for figure in PAPER_FIGURES:
        _add(menu, figure.title, partial(_show_paper_figure, parts, figure), hint=figure.session.notes)
    menu.addSeparator()
    _add(menu, "Its &Numbers Beside Ours…", partial(_show_paper_numbers, parts))
    _add(menu, "&Where We Differ…", lambda: ManualDialog(parts.window, "paper.md").show())


def _show_paper_figure(parts: Parts, figure: PaperFigure) -> None:
    if parts.files.open_session(figure.session, figure.title):
        parts.layouts.choose(CHANNEL_AND_BER.name)
        parts.docks.show_page(figure.plots[0])
        if figure.session.view.ber.simulated:
            parts.workspace.simulation.start()


def _show_paper_numbers(parts: Parts) -> None:
    job = Job(
        "The paper's numbers",
        paper_numbers,
        lambda table: paper_numbers_dialog(parts.window, table).show(),
        lambda _: None,
    )
    parts.workspace.jobs.start(job.title, job)


def _help(menu: QMenu, parts: Parts) -> None:
    _add(menu, "The &Panels", lambda: ManualDialog(parts.window, "panels.md").show(), "F1").setIconText("Help")
    _add(menu, "Pa&rameters", lambda: ManualDialog(parts.window, "session-keys.md").show())
    _add(menu, "&Tutorials", lambda: ManualDialog(parts.window, "tutorial.md").show())
    _add(
        menu, "&Keyboard Shortcuts", lambda: shortcuts_dialog(parts.window, commands_of(parts.window)).show(), "Ctrl+/"
    )
    menu.addSeparator()
    _add(menu, "&About", lambda: about_dialog(parts.window).show()).setMenuRole(QAction.MenuRole.AboutRole)


def _open_radio_dialog(parts: Parts, emulate: bool) -> None:
    from sagin_gui.dialogs import radio  # loads the emulator, which start-up does not need

    (radio.open_emulation if emulate else radio.open_channel_export)(parts.window, parts.workspace)
