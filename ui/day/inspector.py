"""Tells the story of what is selected."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from planner.playback.stories import Line, Story, flight_story, job_story, jobs_story, present_and_next, worker_story
from ui.common.session import Session
from ui.common.timed_list import timed_list
from ui.common.widgets import STRETCH, column, label, panel, tip_text
from ui.day.key import Key

_NOTHING = Story("", ["Click anyone to see their day."], [], [])


class Inspector(QFrame):
    """The selection's facts, warnings and lines, or with none the key. A click on a line moves the clock to it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.story = _NOTHING
        self._marks: dict[int, str] = {}
        self.title, self._facts = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._warnings = label(role="bad", wrap=True)
        self.lines = timed_list("Step by step")
        self.setProperty("role", "panel")
        self.key = Key(session.document)
        self._blank = panel(column(self.key, STRETCH))
        layout = column(self.title, self._facts, self._warnings, self.lines, self._blank, margin=8, spacing=4)
        for filling in (self.lines, self._blank):
            layout.setStretchFactor(filling, 1)
        self.setLayout(layout)
        self.setMinimumHeight(120)
        self.lines.itemClicked.connect(self._go_to_time)
        self.lines.itemActivated.connect(self._follow_link)
        session.selection.changed.connect(self._tell)
        session.document.shown.connect(self._tell)
        session.playback.moved.connect(self._mark_present)
        self._tell()

    def _selected_story(self) -> Story:
        selection, verdict = self._session.selection, self._session.document.scene.verdict
        planned = self._session.document.scene.planned
        if selection.flight:
            return flight_story(verdict, selection.flight)
        if len(selection.legs) > 1:
            return jobs_story(verdict, selection.legs)
        if selection.job:
            return job_story(verdict, selection.job)
        return worker_story(verdict, selection.worker, planned=planned) if selection.worker else _NOTHING

    @Slot()
    def _tell(self) -> None:
        if (story := self._selected_story()) == self.story and self._facts.text():
            return
        is_same, self.story = story.title == self.story.title, story
        scrolled = self.lines.verticalScrollBar().value()
        for one in (self.title, self.lines):
            one.setVisible(story is not _NOTHING)
        self._blank.setVisible(story is _NOTHING)
        self.title.setText(story.title)
        self._facts.setText(" · ".join(story.facts))
        self._warnings.setText("\n".join(f"⚠ {warning}" for warning in story.warnings[:3]))
        self._warnings.setVisible(bool(story.warnings))
        self.lines.clear()
        for line in story.lines:
            item = QListWidgetItem(self._words(line), self.lines)
            item.setToolTip(tip_text(f"Double-click for {line.job or line.worker}" if line.job or line.worker else ""))
        self._marks = {}
        self._mark_present()
        if is_same:
            self.lines.verticalScrollBar().setValue(scrolled)

    def _words(self, line: Line, mark: str = "") -> str:
        time = self._session.document.scene.work.clock.hhmm(line.time) if line.time else "–"
        return f"{time}\t{mark}: {line.words}" if mark else f"{time}\t{line.words}"

    @Slot()
    def _mark_present(self) -> None:
        """A worker's present and next job, at now on a day under way and else at the clock's time."""
        now = self._session.document.project.now
        marks = present_and_next(self.story.lines, int(self._session.playback.time) if now is None else now)
        if marks == self._marks:
            return
        for row in {*self._marks, *marks}:
            item = self.lines.item(row)
            font = item.font()
            font.setBold(row in marks)
            item.setFont(font)
            item.setText(self._words(self.story.lines[row], marks.get(row, "")))
        if marks and not self._marks:
            self.lines.scrollToItem(self.lines.item(min(marks)), QListWidget.ScrollHint.PositionAtCenter)
        self._marks = marks

    @Slot(QListWidgetItem)
    def _go_to_time(self, item: QListWidgetItem) -> None:
        if time := self.story.lines[self.lines.row(item)].time:
            self._session.playback.seek(time)

    @Slot(QListWidgetItem)
    def _follow_link(self, item: QListWidgetItem) -> None:
        self._go_to_time(item)
        line = self.story.lines[self.lines.row(item)]
        if line.job or line.worker:
            self._session.selection.select(job=line.job, worker=line.worker)
