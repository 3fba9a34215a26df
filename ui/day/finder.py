"""Search by name, id or flight."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import QStringListModel, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from planner.model.lists import Passenger
from planner.model.names import flight_key
from planner.work.work import Work
from ui.common.session import Session
from ui.common.widgets import named

_MOST_MATCHES = 30


def _matching(work: Work, text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each worker, flight and job that matches: the words to offer, and the arguments that select it."""
    wanted, number = text.casefold().strip(), flight_key(text)
    for worker in work.duties_by_worker:
        if wanted in worker.casefold():
            yield f"{worker} · worker", {"worker": worker}
    for flight in work.day.flights:
        if any(number in one for one in (flight.flight, *flight.codeshares)):
            yield f"{flight.flight} · {flight.direction} {work.clock.hhmm(flight.time)}", {"flight": flight}
    for job, row in work.rows.items():
        if wanted in job.casefold() or wanted in row.name.casefold():
            yield f"{work.label(job)} · {'passenger' if isinstance(row, Passenger) else 'task'}", {"job": job}


class Finder(QLineEdit):
    """Offers matches while one types. Choosing one selects it and moves the clock to it."""

    # The keyboard is free to go back to the views.
    left = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText="Find a name or flight")
        self._session = session
        self._matches: dict[str, dict[str, Any]] = {}
        self._model = QStringListModel(self)
        self._completer = QCompleter(
            self._model, self, completionMode=QCompleter.CompletionMode.UnfilteredPopupCompletion
        )
        self.setCompleter(self._completer)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance(self.placeholderText()) + 16)
        named(self, "Find a passenger, worker or flight")
        if suggestions := self._completer.popup():
            suggestions.setMinimumWidth(2 * self.width())
        self.textEdited.connect(self._search)
        self.returnPressed.connect(self._choose_first)
        self._completer.activated.connect(self._choose, Qt.ConnectionType.QueuedConnection)
        self._completer.activated.connect(self.clear, Qt.ConnectionType.QueuedConnection)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clear()
            self.left.emit()
        else:
            super().keyPressEvent(event)

    @Slot(str)
    def _search(self, text: str) -> None:
        found = dict(_matching(self._session.document.scene.work, text))
        closest = sorted(found, key=len)[:_MOST_MATCHES] if text.strip() else []
        self._matches = {words: found[words] for words in closest}
        self._model.setStringList(closest)

    @Slot()
    def _choose_first(self) -> None:
        self._choose(self.text() if self.text() in self._matches else next(iter(self._matches), ""))

    @Slot(str)
    def _choose(self, words: str) -> None:
        if words not in self._matches:
            return
        session = self._session
        session.selection.select(**self._matches[words])
        verdict = session.document.scene.verdict
        starts = [
            verdict.jobs[job].legs[0].start for job in session.selection.jobs(verdict.work) if job in verdict.jobs
        ]
        starts += [
            duty.shift.start
            for duty in verdict.work.duties_by_worker.get(session.selection.worker, ())[:1]
            if not duty.shift.start <= session.playback.time < duty.shift.end
        ]
        if starts:
            session.playback.seek(min(starts))
        self._matches = {}
        self.clear()
        self.left.emit()
