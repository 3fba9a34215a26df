"""Offers to change a rule that leaves passengers unserved."""

from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QPushButton

from planner.model.wording import count
from planner.verdict.remedies import Remedy, remedies
from ui.common import widgets as w
from ui.common.session import Session


class Remedies(QFrame):
    """A few words and a button for each such rule. It is hidden while there is none."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._shown: list[Remedy] = []
        self.buttons: list[QPushButton] = []
        self._column = w.column(margin=8)
        self.setProperty("role", "notice")
        self.setLayout(self._column)
        self._document.shown.connect(self._fill)
        self.hide()

    @Slot()
    def _fill(self) -> None:
        document = self._document
        is_current = document.scene.planned and not document.previewing and not document.project.out_of_date
        found = remedies(document.scene.verdict) if is_current and document.is_real else []
        if found != self._shown:
            self._shown, self.buttons = found, []
            w.clear(self._column)
            for remedy in found:
                words = f"A rule stands in the way of {count(remedy.passengers, 'passenger')}. {remedy.words}?"
                self.buttons.append(
                    w.button("Change it and plan again", partial(self._apply, remedy), tip=remedy.words)
                )
                self._column.addLayout(w.row(said := w.label(words, wrap=True), self.buttons[-1], grow=said))
        self.setVisible(bool(found))

    def _apply(self, remedy: Remedy) -> None:
        self._document.edit_day("Change rules", rules=remedy.rules)
        self._session.plan(afresh=self._document.project.now is None)
