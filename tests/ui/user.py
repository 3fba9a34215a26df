"""Uses the window with real mouse and key events."""

import time
from itertools import pairwise

from PySide6.QtCore import QEvent, QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent, QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QMessageBox, QWidget

from planner.storage.project import Project
from ui.common.background import Background
from ui.shell.window import MainWindow

LEFT, NO_BUTTON, NO_KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


class Waiter:
    """Stands in for pytest-qt's waiting, and notes the longest time that the window did not answer."""

    def waitUntil(self, holds, timeout=0):
        beats = [time.perf_counter()]
        pulse = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
        pulse.start()
        while not holds():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        beats.append(time.perf_counter())
        self.seconds, self.stall = beats[-1] - beats[0], max(later - earlier for earlier, later in pairwise(beats))


class User:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.paths, self.answers, self.questions, self.windows = [], [], [], []
        self.start_window()

    def start_window(self):
        self.window = MainWindow()
        self.windows.append(self.window)
        self.document, self.session = self.window.document, self.window.session
        self.window.resize(1366, 768)
        self.window.show()
        self.activate()

    def children(self, kind):
        return [
            one for window in filter(None, (self.window, self.window.rehearsal)) for one in window.findChildren(kind)
        ]

    def activate(self):
        (self.window.rehearsal or self.window).activateWindow()
        QApplication.processEvents()

    def answer(self, parent, title, text, answers):
        self.questions.append(title)
        return self.answers.pop(0) if self.answers else answers[-1]

    def close_all(self):
        for window in self.windows:
            window.document.undo_stack.setClean()
            window.close()
            window.deleteLater()

    def open(self, day, plan=None, workspace="Day"):
        self.document.open(Project(day, plan), "Test")
        self.window.go_to(workspace)
        self.settle()

    def settle(self):
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: not any(one.busy for one in self.children(Background)), timeout=120_000)
        QApplication.processEvents()

    def keys(self, *combinations):
        for combination in combinations:
            if QApplication.focusWidget() is None:
                self.activate()
            key = QKeySequence(combination)[0]
            QTest.keyClick(
                QApplication.activePopupWidget() or QApplication.focusWidget(), key.key(), key.keyboardModifiers()
            )
            QApplication.processEvents()

    def type(self, field, text):
        (field.lineEdit() if isinstance(field, QComboBox) else field).selectAll()
        QTest.keyClicks(field, text)

    def write(self, text):
        """Type wherever the keyboard is, and wait for the lists to be judged after each key, as a slow typist would."""
        for sign in text:
            key = {"\t": Qt.Key.Key_Tab, "\r": Qt.Key.Key_Return}.get(sign, sign)
            QTest.keyClick(QApplication.focusWidget(), key)
            self.settle()

    def choose(self, box, value):
        box.setCurrentIndex(box.findData(value))
        box.activated.emit(box.currentIndex())
        self.settle()

    def click(self, widget, pixel=None, modifiers=NO_KEY):
        pixel = QPointF(widget.rect().center() if pixel is None else pixel).toPoint()
        QTest.mouseMove(widget, pixel)
        QTest.mouseClick(widget, LEFT, modifiers, pixel)
        QApplication.processEvents()

    def drag(self, widget, start, end, modifiers=NO_KEY, release=True):
        start, end = QPointF(start).toPoint(), QPointF(end).toPoint()
        QTest.mousePress(widget, LEFT, modifiers, start)
        for pixel in (start + QPoint(6, 0), end):
            self.move_held(widget, pixel, modifiers)
        if release:
            QTest.mouseRelease(widget, LEFT, modifiers, end)
        QApplication.processEvents()

    def move_held(self, widget, pixel, modifiers=NO_KEY):
        where = QPointF(pixel), QPointF(widget.mapToGlobal(pixel))
        QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, *where, NO_BUTTON, LEFT, modifiers))

    def drop(self, *paths):
        files = QMimeData()
        files.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        self.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, files, LEFT, NO_KEY))

    def dialog(self, kind=QDialog):
        self.settle()
        (shown,) = [one for one in self.children(kind) if one.isVisible()]
        return shown

    def fill_in(self, **texts):
        """Type into the open form's fields, named by their labels, and press Enter."""
        form = self.dialog()
        for name, text in texts.items():
            self.type(
                next(one for one in form.findChildren(QWidget) if one.accessibleName() == name.replace("_", " ")), text
            )
        QTest.keyClick(form.focusWidget() or form, Qt.Key.Key_Return)
        self.activate()
        self.settle()

    def told(self):
        box = self.dialog(QMessageBox)
        text = box.text()
        box.close()
        self.activate()
        return text
