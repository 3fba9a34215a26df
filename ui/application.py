"""Starts the window, and guards the process around it."""

import gc
import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from planner.cli.app import FAULT
from planner.storage.error_log import log_error
from planner.storage.shipped import LOGO
from ui.common import dialogs, theme
from ui.common.background import any_running, wait_for_all
from ui.common.settings import settings
from ui.shell.window import MainWindow

_SECONDS_TO_WIND_UP = 5.0
_USUAL_SIZE = QSize(1600, 1000)
_FAULT = "Something went wrong inside Gateside"
# An older generation is collected once the one below it has been collected this many times.
_YOUNG_COLLECTIONS, _MIDDLE_COLLECTIONS = 8, 12


class Application(QApplication):
    """macOS passes a project that is double-clicked as an event, and not on the command line."""

    file_opened = Signal(object)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def start_application() -> QApplication:
    """The Qt application, made if need be, with its icon and the saved theme."""
    application = QApplication.instance() or Application(["gateside"])
    assert isinstance(application, QApplication)
    application.setApplicationName("Gateside")
    application.setDesktopFileName("gateside")
    application.setWindowIcon(QIcon(str(LOGO)))
    usual = "dark" if application.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
    theme.apply(application, theme.THEMES.get(str(settings().value("theme", usual)), theme.LIGHT))
    return application


def keep_responsive(window: MainWindow) -> None:
    """Collect garbage on the window's thread only: on a worker's it may destroy Qt objects, and stall."""
    gc.collect()
    gc.freeze()
    gc.disable()
    timer = QTimer(window, interval=500)
    timer.timeout.connect(_collect_some)
    timer.start()
    # Painting a table calls into Python for every cell, and each call may wait this long for a worker thread.
    sys.setswitchinterval(0.00005)


def _collect_some() -> None:
    _, young, middle = gc.get_count()
    if middle > _MIDDLE_COLLECTIONS and not any_running():
        gc.collect(2)
    elif young > _YOUNG_COLLECTIONS:
        gc.collect(1)
    else:
        gc.collect(0)


def report_fault(window: MainWindow, error: BaseException) -> None:
    """Log an unexpected error, save a safety copy, and tell the user unless that is on screen already."""
    log = log_error(error)
    window.projects.autosave.save()
    if not any(box.windowTitle() == _FAULT for box in window.findChildren(QMessageBox)):
        words = "The last step may not have finished. Your work is still open, and a safety copy is kept."
        dialogs.tell(window, _FAULT, f"{words}\nDetails, with nothing about passengers, are in {log}")


def run_window(path: Path | None) -> int:
    """Show the window, with a project or day if one is given, until it closes. Gives the exit status."""
    application = start_application()
    try:
        window = MainWindow()
    except Exception as error:  # there may be no console to say it in
        dialogs.ask(None, "Gateside cannot start", f"Details are in {log_error(error)}", ["Close"])
        return FAULT
    if isinstance(application, Application):
        application.file_opened.connect(window.projects.open)

    def on_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        report_fault(window, error)

    def begin() -> None:
        if not window.projects.offer_recovery() and path:
            window.projects.open(path)
        window.session.planning.warm_up()

    sys.excepthook = on_fault
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    geometry = settings().value("geometry")
    if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
        window.resize(_USUAL_SIZE.boundedTo(window.screen().availableSize() - QSize(20, 50)))
        if window.size() != _USUAL_SIZE:
            window.setWindowState(Qt.WindowState.WindowMaximized)
    window.show()
    keep_responsive(window)
    QTimer.singleShot(0, begin)
    status = application.exec()
    if not wait_for_all(_SECONDS_TO_WIND_UP):
        os._exit(status)  # a compile is still running, and cannot be stopped
    return status
