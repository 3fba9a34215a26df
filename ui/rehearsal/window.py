"""The window of a rehearsal. It has a session of its own, so nothing that is done in it can reach the real day."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QWidget

from planner.importers.typed_times import typed_time
from planner.model.clock import MINUTES_PER_DAY
from planner.simulation.run import RunSetup
from planner.studies.basis import delay_words, walk_up_words
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.day.events import Events
from ui.day.views import DayViews
from ui.rehearsal.director import END, Director, RehearsedDay
from ui.rehearsal.news import NewsFeed
from ui.studies.finding_view import FindingView

NEWS = "News"
_MINUTES_BACK = 30


class RehearsalWindow(QMainWindow):
    """It begins at a `minute`. The `setup` is worked out in the background."""

    def __init__(self, setup: Callable[[], RunSetup], minute: int) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Rehearsal – Gateside")
        self.session = session = Session(self, RehearsedDay)
        self.director = director = Director(session, setup, minute)
        self.news = NewsFeed(session, director)
        self.views = views = DayViews(session, "rehearsal", NEWS, self.news)
        self.events = Events(views, session, director.pause, director.throw_in)
        views.make_menu(self.events.menu)
        views.give_keys_to(self.news)
        views.transport.add(self.events.button)
        views.setLayout(w.column(views.body))
        views.arrangement.bring_forward(NEWS)
        self._badge, self.words = w.label("Rehearsal", "badge"), w.status_label()
        self._pages = QStackedWidget()
        waiting = w.empty_state("Getting the rehearsal ready…", "The day is run up to the clock's time.")
        self._pages.addWidget(waiting)
        self._pages.addWidget(views)
        self._make_actions()
        self.setCentralWidget(w.panel(w.column(self._top_bar(), self._pages, spacing=0, grow=self._pages), ""))
        views.gantt.drag.begun.connect(lambda: session.playback.set_playing(False))
        session.selection.changed.connect(self._back_to_news)
        session.playback.moved.connect(self._name_the_way)
        session.restyled.connect(partial(w.refresh_icons, self))
        director.changed.connect(self._follow)
        director.runner.progressed.connect(self._show_progress)
        director.ended.connect(self._compare)
        self.news.chosen.connect(views.setFocus)
        self._follow()

    def _make_actions(self) -> None:
        act, director = partial(w.action, self), self.director
        self.undo = act("Undo", director.undo, "Ctrl+Z", "undo", "Go back to just before your last move")
        self.go = act("Go back…", self._go, "Ctrl+K", "rewind", "Take up the day at another minute, and try again")
        tip = "Let the dispatcher run the rest, and see your day beside the one that it had alone"
        self.finish = act("Finish the day", self._finish, "Ctrl+End", "finish", tip)
        self.another = act("Another day", self._another, "Ctrl+N", "refresh", "The same plan, with other news")
        self.leave = act("End rehearsal", self.close, "Ctrl+W", "close")
        self.sides = [act("Your day", self._show_side), act("Dispatcher alone", self._show_side)]
        w.one_of(self, self.sides)
        panel = act("Next panel", lambda: w.focus_next(self.views.panels()), "F6")
        own = [self.undo, self.go, self.finish, None, *self.sides, None, panel, None, self.another, self.leave]
        w.MenuKeys(self.menuBar())
        self.menuBar().addMenu(w.menu_of(self, "&Rehearsal", own))
        self.menuBar().addMenu(self.views.menu)
        self.views.arrangement.shared += self.actions()

    def _top_bar(self) -> QWidget:
        self._switch = w.switch(self.sides)
        end = w.action(
            self, self.leave.text(), self._close_after_the_click, icon="close", tip="End the rehearsal (Ctrl+W)"
        )
        self.end_button, *others = (
            w.tool_button(one, text=True) for one in (end, self.undo, self.go, self.finish, self.another)
        )
        parts = (self._badge, self.end_button, self.words, self._switch, *others)
        bar = w.panel(w.row(*parts, margin=4, grow=self.words), "bar")
        # Each has a key of its own. Space is for the clock, and must never end the rehearsal or undo a move.
        for button in (self.end_button, *others):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return bar

    def _close_after_the_click(self) -> None:
        """The real day's window lies under this one, and must not get the second half of a double click."""
        self.session.playback.set_playing(False)
        self.end_button.setEnabled(False)
        QTimer.singleShot(QApplication.doubleClickInterval(), self, self.close)

    @Slot()
    def _follow(self) -> None:
        director, is_ready = self.director, self.session.document.project.plan is not None
        if is_ready and self._pages.currentWidget() is not self.views:
            self._pages.setCurrentWidget(self.views)
            self.views.setFocus()
        if director.rehearsal and not director.is_winding:
            setup = director.rehearsal.setup
            self._badge.setText(f"Rehearsal {setup.seed + 1}")
            if not self.news.basis.text():
                self.news.basis.setText(
                    f"{delay_words(setup.settings)}. {walk_up_words(setup.listed, setup.settings)}."
                )
        self.words.setText(self._state_words())
        for one in (self.go, self.finish, self.another):
            one.setEnabled(is_ready)
        self.undo.setEnabled(bool(director.moves))
        self.finish.setText("Compare the days" if director.ending else "Finish the day")
        self.sides[self.session.document.previewing].setChecked(True)
        self._switch.setVisible(director.ending is not None)
        for side in self.sides:
            side.setVisible(director.ending is not None)
        self._name_the_way()

    def _state_words(self) -> str:
        director = self.director
        if director.is_winding or director.ending:
            return "Running the day…" if director.is_winding else "The day is over."
        hhmm = self.session.document.day.clock.hhmm
        latest = (f"{hhmm(one.minute)}  {one.headlines[0].words}" for one in director.news[-1:])
        return next(latest, "Nothing here touches the real day.")

    @Slot(object)
    def _show_progress(self, words: str) -> None:
        if self.director.is_winding:
            self.words.setText(words)

    def _clock_elsewhere(self) -> int | None:
        time = self.session.playback.time
        return None if self.session.document.is_at_now(time) or self.director.is_winding else int(time)

    @Slot()
    def _name_the_way(self) -> None:
        """With the clock at another minute than the day's, the button goes straight there."""
        time = self._clock_elsewhere()
        way = "Go back" if time is None or time < self.director.minute else "Skip"
        self.go.setText(f"{way}…" if time is None else f"{way} to {self.session.document.day.clock.hhmm(time)}")

    def _go(self) -> None:
        self.session.playback.set_playing(False)
        time = self._clock_elsewhere()
        if time is None or any(move.minute >= time for move in self.director.moves):
            self._ask_minute(time)
        else:
            self.director.go_to(time)

    def _ask_minute(self, suggested: int | None = None) -> None:
        clock, playback = self.session.document.day.clock, self.session.playback
        field = w.line_edit("Go on from", clock.hhmm(suggested or self._suggested_minute()))
        # A day may last for more than 24 hours, and then a time means the latest that has passed.
        first = self.director.rehearsal.day.first if self.director.rehearsal else playback.first
        earliest = max(first, self.director.minute - MINUTES_PER_DAY + 1)

        def done() -> None:
            if (time := typed_time(field.text(), clock, earliest)) > playback.last:
                raise ValueError(f"This day runs from {clock.hhmm(first)} to {clock.hhmm(playback.last)}")
            self.director.go_to(time)

        advice = "What you did from that minute on is forgotten. The same news comes again."
        dialogs.Form(self, "Go back and try again", [field], done, "Go", advice)

    def _suggested_minute(self) -> int:
        """After the day, that of the planner's first move."""
        director = self.director
        if director.ending:
            return director.moves[0].minute if director.moves else director.began
        return max(director.minute - _MINUTES_BACK, director.rehearsal.day.first if director.rehearsal else 0)

    def _finish(self) -> None:
        self._compare() if self.director.ending else self.director.go_to(END)

    @Slot()
    def _compare(self) -> None:
        assert self.director.ending
        dialog, view = dialogs.Dialog(self, "Your day and the dispatcher's"), FindingView(self.session, "")
        view.show_finding(self.director.ending.finding)
        again = w.button("Go back and try again…", dialog.accept)
        again.clicked.connect(lambda: self._ask_minute())
        close = w.button("Look at the days", dialog.accept, "primary")
        dialog.setLayout(w.column(view, w.row(again, w.STRETCH, close, margin=10), spacing=0, grow=view))
        dialog.fit(900, 680)
        dialog.open()
        close.setFocus()

    def _show_side(self) -> None:
        ending = self.director.ending
        self.session.document.preview(ending.alone if ending and self.sides[1].isChecked() else None)

    def _another(self) -> None:
        director, words = self.director, "What you have done in this one is forgotten."
        self.session.playback.set_playing(False)
        if (
            not director.moves
            or director.ending
            or dialogs.ask(self, "Another day?", words, ["Begin", "Stay"]) == "Begin"
        ):
            director.another_day()

    @Slot()
    def _back_to_news(self) -> None:
        if not any(self.session.selection.subject):
            self.views.arrangement.bring_forward(NEWS)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.session.playback.set_playing(False)
        self.director.runner.abandon()
        self.session.closing.emit()
