"""The Answers dock: the design answers in plain words."""

import html

from PySide6.QtWidgets import QTextBrowser

from sagin_gui.panels.dock import Dock
from sagin_gui.plots.description import Subject
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.result_view import ResultView
from sagin_model.base.work import Progress
from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.solve import answers

_Words = tuple[list[tuple[str, str]], tuple[str, ...]]


class AnswersPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Answers")
        self.text = QTextBrowser()
        self.text.setAccessibleName("Design answers")
        self.text.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.text.setAcceptDrops(False)
        self._view = ResultView(self.text)
        self._view.follow(Feed(self._view, workspace, "Design answers", _words))
        self._view.feed.ready.connect(self._show)
        self.setWidget(self._view)

    def _show(self, words: _Words) -> None:
        sentences, notes = words
        rows = "".join(
            f"<tr><td><nobr><b>{topic}</b></nobr></td><td>{html.escape(text)}</td></tr>" for topic, text in sentences
        )
        scrolled = self.text.verticalScrollBar().value()
        self.text.setHtml(f"<table cellpadding='3'>{rows}</table>")
        self.text.verticalScrollBar().setValue(scrolled)
        self._view.notes.set_notes(notes)


def _words(subject: Subject, progress: Progress) -> _Words:
    table = answers(subject.session.scenario, progress=progress)
    return answers_in_words(subject.session.scenario, progress), table.notes
