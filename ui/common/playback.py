"""The one clock that drives the map and the Gantt cursor."""

import math

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

SPEEDS = (1, 10, 30, 60, 120, 300, 600)
_FRAME_MILLISECONDS = 15


class Playback(QObject):
    """`time` is in minutes, between `first` and `last`. `speed` is a multiple of real time."""

    moved = Signal()
    # It has played or stepped on from this time, and was not just put somewhere.
    ran = Signal(float)
    state_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.time = 0.0
        self.first = self.last = 0
        self.speed = 60
        # While it plays, it waits here for the day to catch up.
        self.limit = math.inf
        self._since_frame = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._frame)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_span(self, first: int, last: int) -> None:
        """Set the clock's limits, and bring it within them."""
        self.first, self.last = first, last
        self.seek(self.time)

    def seek(self, time: float) -> None:
        """Go to a time, or to the nearer limit."""
        self.time = min(max(time, self.first), self.last)
        self.moved.emit()

    def step(self, minutes: int) -> None:
        """Go forward or back from the present whole minute."""
        self._run_to(int(self.time) + minutes)

    def _run_to(self, time: float) -> None:
        before = self.time
        self.seek(time)
        self.ran.emit(before)

    def set_playing(self, playing: bool) -> None:
        """Play or pause. Playing from the end starts again."""
        if playing and self.time >= self.last:
            self.seek(self.first)
        self._since_frame.start()
        if playing:
            self._timer.start()
        else:
            self._timer.stop()
        self.state_changed.emit()

    def set_speed(self, speed: int) -> None:
        """Play at one of `SPEEDS`."""
        self.speed = speed
        self.state_changed.emit()

    def _frame(self) -> None:
        # By the time that has really passed, so late frames are dropped and never queued.
        minutes = self._since_frame.nsecsElapsed() / 60e9 * self.speed
        self._since_frame.start()
        self._run_to(min(self.time + minutes, max(self.limit, self.time)))
        if self.time >= self.last:
            self.set_playing(False)
