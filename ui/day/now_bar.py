"""Now: the minute that the day has got to. It is typed, moved on, or follows the computer's clock."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QApplication, QWidget

from planner.importers.typed_times import checked_now, typed_now
from planner.model.clock import Clock
from planner.model.plan import Plan
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session

_MILLISECONDS_BETWEEN_LOOKS = 2000
_BEGIN = "Whatever has begun by then becomes the record of the day, and no longer changes."


def computer_minute(clock: Clock) -> int:
    """The present minute at the airport. With no time zone, the computer is taken to be there."""
    return clock.minute(datetime.now(clock.zone))


class NowBar(QWidget):
    """The box that shows now, and its menu. While `is_busy`, the computer's clock waits."""

    def __init__(self, session: Session, scope: QWidget, is_busy: Callable[[], bool]) -> None:
        super().__init__()
        self._session, self._document, self._is_busy = session, session.document, is_busy
        self._scope = scope
        self.box = w.named(w.line_edit("Now", hint="hh:mm"), "Now", f"Type the time now, and press Enter. {_BEGIN}")
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("hh:mm") + 22)
        self.step = w.action(scope, "Move now on 5 minutes", lambda: self._move_on(5), "Ctrl+Right")
        self.step.setIconText("+5")
        self.follow = w.action(scope, "Follow the computer's clock", self._toggle_follow)
        self.follow.setCheckable(True)
        self._when_under_way = [
            self.step,
            w.action(scope, "Move now on 1 minute", lambda: self._move_on(1)),
            w.action(scope, "Move now on 15 minutes", lambda: self._move_on(15), "Ctrl+Shift+Right"),
            w.action(scope, "Show now on the map and chart", self._show_now, "Ctrl+Home"),
            w.action(scope, "Back to before the day…", lambda: self._move_to(None)),
        ]
        typed = w.action(scope, "Set now…", lambda: self.ask(lambda: None), "Ctrl+K")
        self.menu = w.menu_of(
            scope, "Now", [typed, *self._when_under_way[:3], self.follow, None, *self._when_under_way[3:]]
        )
        self._button = w.menu_button("Now", "clock", self.menu, "The time that the day has got to")
        self.setLayout(w.row(self._button, self.box, w.tool_button(self.step), spacing=2))
        self._ticks = QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
        self._ticks.timeout.connect(self.keep_up)
        self.box.returnPressed.connect(self._take_typed)
        self.box.editingFinished.connect(self._show)
        self._document.changed.connect(self._show_unless_typing)
        self._document.opened.connect(lambda: self._set_following(False))
        self._show()

    def once_set(self, then: Callable[[], object]) -> None:
        """Go on at once if the day is under way, and else when the planner has said what time it is."""
        self._session.wanted.emit("Day")
        self.ask(then) if self._document.project.now is None else then()

    def ask(self, then: Callable[[], object]) -> None:
        """Ask what time it is, and go on once it is set."""
        day, now = self._document.day, self._document.project.now
        field = w.line_edit("Time now", day.clock.hhmm(now or self._computer_now() or int(self._session.playback.time)))

        def done() -> None:
            self._move_to(self._typed(field.text()))
            QTimer.singleShot(0, self, then)

        dialogs.Form(self, "What time is it now?", [field], done, "Set now", _BEGIN)

    def _typed(self, text: str) -> int:
        return typed_now(text, self._document.day, self._document.project.plan or Plan())

    def _computer_now(self) -> int | None:
        """None if the day is not today."""
        try:
            return checked_now(computer_minute(self._document.day.clock), self._document.day)
        except ValueError:
            return None

    @Slot()
    def _take_typed(self) -> None:
        text = self.box.text()
        self.box.setModified(False)
        try:
            self._move_to(self._typed(text) if text.strip() else None)
        except ValueError as error:
            dialogs.tell(self, "Now has not moved", f"{error}.")
        else:
            # A box with the focus would take shortcuts such as Ctrl+U and Ctrl+Right for itself.
            self._scope.setFocus()

    def _move_on(self, minutes: int) -> None:
        if (now := self._document.project.now) is not None:
            self._move_to(now + minutes)

    def _move_to(self, time: int | None) -> None:
        now, hhmm = self._document.project.now, self._document.day.clock.hhmm
        if now is not None and (time is None or time < now):
            since = "The whole day" if time is None else f"All from {hhmm(time)} on"
            words = f"Now is {hhmm(now)}. {since} would be open to planning again, including what has been done."
            if dialogs.ask(self, "Go back in time?", words, ["Go back", "Stay"]) == "Stay":
                self._show()
                return
        self._set_following(False)
        self._set(time)

    def _set(self, time: int | None) -> None:
        self._document.move_now(time)
        self._show_now()

    def _show_now(self) -> None:
        if (now := self._document.project.now) is not None:
            self._session.playback.set_playing(False)
            self._session.playback.seek(now)

    def _toggle_follow(self) -> None:
        clock, now = self._document.day.clock, self._document.project.now
        minute = self._computer_now()
        if self.follow.isChecked() and (minute is None or minute < (now or minute)):
            why = "is not on this day" if minute is None else "is before now. Type that time to go back"
            dialogs.tell(self, "Now cannot follow the clock", f"{clock.stamp(computer_minute(clock))} {why}.")
            self.follow.setChecked(False)
        self._set_following(self.follow.isChecked())
        self.keep_up()

    def _set_following(self, following: bool) -> None:
        self.follow.setChecked(following)
        w.set_icon(self._button, "clock-running" if following else "clock", "good" if following else "text")
        if following:
            self._ticks.start()
        else:
            self._ticks.stop()

    @Slot()
    def keep_up(self) -> None:
        """Bring now up to the computer's clock, but not under a dialog, a menu, a drag or a solver."""
        is_asking = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        if not self.follow.isChecked() or is_asking or self._is_busy() or self._document.previewing:
            return
        minute, now = self._computer_now(), self._document.project.now
        if minute is None or self._document.project.plan is None:
            self._set_following(False)
        elif now is None or int(self._session.playback.time) == now < minute:
            self._set(minute)
        elif now < minute:
            self._document.move_now(minute)  # the planner is looking at another time

    @Slot()
    def _show_unless_typing(self) -> None:
        if not self.box.isModified():
            self._show()

    @Slot()
    def _show(self) -> None:
        project = self._document.project
        self.box.setText("" if project.now is None else project.day.clock.hhmm(project.now))
        self.setEnabled(project.plan is not None)
        for one in self.menu.actions():
            one.setEnabled(project.now is not None if one in self._when_under_way else project.plan is not None)
