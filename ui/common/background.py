"""Work off the window's thread. Results come back as signals, and never from work that was replaced."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from PySide6.QtCore import QObject, Signal, Slot
from shiboken6 import isValid


@dataclass(frozen=True, eq=False)
class Reporter:
    """What a piece of work is given: a flag that asks it to wind up, and a way to report."""

    stop: threading.Event
    report: Callable[[Any], None]


class _Relay(QObject):
    """Carries messages to the window's thread. A `Background` cannot: it may be deleted while a thread signals."""

    sent = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.sent.connect(self._hand_over)

    @Slot(object)
    def _hand_over(self, message: tuple["Background", threading.Event, str, Any]) -> None:
        receiver, stop, kind, value = message
        if isValid(receiver):
            receiver._deliver(stop, kind, value)
        else:
            stop.set()


_relay = cache(_Relay)


class Background(QObject):
    """Runs one piece of work at a time. Errors of the `expected` kinds go to `failed`; others are faults."""

    progressed = Signal(object)
    finished = Signal(object)
    failed = Signal(object)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject, expected: tuple[type[Exception], ...] = ()) -> None:
        super().__init__(parent)
        self._expected = expected
        self._stop: threading.Event | None = None

    @property
    def busy(self) -> bool:
        """Whether a result is still to come."""
        return self._stop is not None

    def start(self, work: Callable[[Reporter], Any]) -> None:
        """Call `work` on a new thread, in place of any work under way. Its result goes to `finished`."""
        self.stop()
        stop = self._stop = threading.Event()
        relay = _relay()

        def send(kind: str, value: Any) -> None:
            relay.sent.emit((self, stop, kind, value))

        def run() -> None:
            try:
                send("finished", work(Reporter(stop, lambda value: send("progressed", value))))
            except Exception as error:
                send("failed", error)

        # A daemon, since compiling cannot be interrupted and must not hold up quitting.
        threading.Thread(target=run, name="background", daemon=True).start()
        self.busy_changed.emit(True)

    def stop(self) -> None:
        """Ask the work to wind up. Its result still comes."""
        if self._stop:
            self._stop.set()

    def abandon(self) -> None:
        """Ask the work to wind up, and drop its result."""
        if self._stop:
            self._stop.set()
            self._stop = None
            self.busy_changed.emit(False)

    def _deliver(self, stop: threading.Event, kind: str, value: Any) -> None:
        """Emit a message, unless its stop flag shows that it is from work that was replaced."""
        if stop is not self._stop:
            return
        if kind != "progressed":
            self._stop = None
            self.busy_changed.emit(False)
        if kind == "failed" and not isinstance(value, self._expected):
            raise value
        getattr(self, kind).emit(value)


def _threads() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == "background"]


def any_running() -> bool:
    """Whether any background thread is alive, even an abandoned one."""
    return bool(_threads())


def wait_for_all(seconds: float) -> bool:
    """Whether every background thread has ended within the time."""
    until = time.monotonic() + seconds
    for thread in _threads():
        thread.join(max(until - time.monotonic(), 0))
    return not any_running()
