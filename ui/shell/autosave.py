"""Keeps a copy of unsaved work, and finds the copies that a crash left behind."""

import threading
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal, Slot

from planner.storage import atomic
from planner.storage.folders import settings_folder
from planner.storage.project import SUFFIX, Project, save_project
from ui.common.background import Background
from ui.common.document import Document

_MILLISECONDS_AFTER_AN_EDIT = 3000


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone
    return lock


def _is_abandoned(copy: Path) -> bool:
    lock = _lock_for(copy)
    if lock.tryLock(0):
        lock.unlock()
        return True
    # Qt respects for ever a lock that is empty, or bears an old name of this computer. One in use cannot be removed.
    return lock.error() != QLockFile.LockError.LockFailedError or lock.removeStaleLockFile()


def abandoned_copies() -> list[tuple[float, Path]]:
    """Each after the time that it was saved, newest first. They stay until they are recovered or discarded."""
    folder, found = settings_folder() / "autosave", []
    atomic.sweep(folder)
    with suppress(OSError):
        for copy in filter(_is_abandoned, folder.glob(f"*{SUFFIX}")):
            with suppress(OSError):  # another window has just taken it
                found.append((copy.stat().st_mtime, copy))
    return sorted(found, reverse=True)


class Autosave(QObject):
    failed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.path = settings_folder() / "autosave" / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_for(self.path)
        self._writing = threading.Lock()
        self.writer = Background(self, (OSError,))
        self._timer = QTimer(self, singleShot=True, interval=_MILLISECONDS_AFTER_AN_EDIT)
        self._timer.timeout.connect(self.save)
        self.writer.failed.connect(self.failed)
        document.changed.connect(self._soon)
        document.answered.connect(self._soon)
        document.recording.connect(self._keep)
        document.undo_stack.cleanChanged.connect(self._soon)

    @Slot()
    def _soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _claim(self) -> None:
        with suppress(OSError):  # the write that follows reports it
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    @Slot()
    def save(self) -> None:
        if self._document.undo_stack.isClean():
            self.discard()
            return
        self._claim()
        project = self._document.project
        self.writer.start(lambda run: self._write(project, run.stop))

    @Slot(object)
    def _keep(self, project: Project) -> None:
        """A fact is on disk before it is shown."""
        self._claim()
        self.writer.abandon()
        try:
            self._write(project, threading.Event())
        except OSError:
            self.failed.emit()

    def _write(self, project: Project, replaced: threading.Event) -> None:
        with self._writing:
            if not replaced.is_set():
                save_project(self.path, project)

    def adopt(self, copy: Path) -> None:
        """A recovered copy becomes this window's own, so the work is never without one."""
        self._claim()
        with suppress(OSError):
            copy.replace(self.path)

    def discard(self) -> None:
        self._timer.stop()
        self.writer.abandon()
        with self._writing, suppress(OSError):
            self.path.unlink(missing_ok=True)
        self._lock.unlock()
