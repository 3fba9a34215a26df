"""Airline messages, pasted or in files, and what they would do to the passenger list."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QFontDatabase
from PySide6.QtWidgets import QListWidgetItem, QPlainTextEdit, QWidget

from planner.importers.messages.mail import Text, texts_in
from planner.importers.messages.message_reader import NoAirportCode, Reading, read_messages
from planner.model.wording import count, listing, some_of
from planner.storage.problems import InputError, Problem
from planner.storage.project import Project
from planner.storage.rules_file import airport_code
from ui.common import dialogs, theme
from ui.common import widgets as w
from ui.common.background import Background, Reporter
from ui.common.session import Session

_PASTED = "Pasted text"
_FILES = "Messages and e-mails (*.txt *.eml *.msg)"
_MILLISECONDS_AFTER_TYPING = 200
_KEY = Qt.ItemDataRole.UserRole


class MessagesDialog(dialogs.Dialog):
    """Nothing is changed until Apply, and then as one undo step."""

    def __init__(self, parent: QWidget, session: Session, text: str = "", paths: Sequence[Path] = ()) -> None:
        super().__init__(parent, "Airline messages")
        self._session, self._document = session, session.document
        self._paths = list(paths)
        self._allowed: set[str] = set()
        self.reading: Reading | None = None
        self._based_on = self._document.project
        self.text = w.named(QPlainTextEdit(text), "Messages", "Paste PAL, CAL and PSM messages here")
        self.code = w.line_edit("This airport's code", self._document.day.rules.airport_code or "", "IATA")
        self.headline, self._files = w.label(role="heading", wrap=True), w.label(role="muted", wrap=True)
        self.lines = w.sentence_list("What the messages would do")
        self.apply = w.button("Apply", self.accept, "primary")
        self.runner = Background(self, (NoAirportCode, InputError))
        self._typing = QTimer(self, singleShot=True, interval=_MILLISECONDS_AFTER_TYPING)
        self._build()
        self.runner.finished.connect(self._show)
        self.runner.failed.connect(self._failed)
        self._typing.timeout.connect(self._read)
        for changed in (self.text.textChanged, self.code.textEdited):
            changed.connect(self._typed)
        self.lines.itemChanged.connect(self._ticked)
        self.fit(1080, 600)
        self.open()
        self._read()

    def _build(self) -> None:
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setPlaceholderText("Paste PAL, CAL and PSM messages here,\nor drop files, e-mails or a folder.")
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setTabChangesFocus(True)
        self.text.setAcceptDrops(False)
        self.setAcceptDrops(True)
        self.code.setMaxLength(3)
        self.code.setFixedWidth(64)
        self.lines.setProperty("role", "ticks")
        self.lines.setAlternatingRowColors(False)
        self.apply.setDefault(True)
        files = w.button("Add files…", lambda: self._add(dialogs.ask_files(self, "Airline messages", _FILES)))
        folder = w.button("Add a folder…", self._add_folder)
        left = w.panel(w.column(w.row(files, folder, w.STRETCH), self._files, self.text, margin=8, grow=self.text))
        right = w.panel(w.column(self.headline, self.lines, margin=8, grow=self.lines))
        both = w.splitter(Qt.Orientation.Horizontal, (left, 400, 2), (right, 660, 3))
        foot = w.row(
            w.label(self.code.accessibleName()), self.code, w.STRETCH, w.button("Cancel", self.reject), self.apply
        )
        self.setLayout(w.column(both, foot, margin=10, grow=both))
        self.text.setFocus()

    def _add_folder(self) -> None:
        if folder := dialogs.ask_folder(self, "A folder of airline messages"):
            self._add([folder])

    def _add(self, paths: Sequence[Path]) -> None:
        self._paths = list(dict.fromkeys([*self._paths, *paths]))
        self._read()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self._add([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    @Slot()
    def _typed(self) -> None:
        self.apply.setEnabled(False)
        self._typing.start()

    @Slot(QListWidgetItem)
    def _ticked(self, item: QListWidgetItem) -> None:
        self._allowed ^= {item.data(_KEY)}
        self._read()

    def _project(self) -> Project:
        """The document's, with the code that is typed here."""
        project, code = self._document.project, None
        with suppress(ValueError):
            code = airport_code(self.code.text().strip())
        rules = replace(project.day.rules, airport_code=code)
        return replace(project, day=replace(project.day, rules=rules))

    @Slot()
    def _read(self) -> None:
        project, paths, allowed = self._project(), list(self._paths), frozenset(self._allowed)
        pasted = Text(_PASTED, self.text.toPlainText())

        def work(_: Reporter) -> tuple[Reading, list[Problem]]:
            texts, unreadable = texts_in(paths)
            return read_messages(project, [*texts, pasted], allowed), unreadable

        self._files.setText(f"Reading {some_of([path.name for path in paths])}")
        self._files.setVisible(bool(paths))
        self.apply.setEnabled(False)
        self._based_on = self._document.project
        self.runner.start(work)

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self.reading = None
        self.lines.clear()
        if not isinstance(error, NoAirportCode):
            self.headline.setText(str(error))
        elif error.likely and not self.code.isModified():
            self.code.setText(error.likely)
            self._read()
        else:
            self.headline.setText("Type this airport's three-letter code below. It tells arrivals from departures.")
            self.code.setFocus()

    @Slot(object)
    def _show(self, result: tuple[Reading, list[Problem]]) -> None:
        reading, unreadable = result
        self.reading = reading
        merged, colours, scrolled = reading.merged, theme.current(), self.lines.verticalScrollBar().value()
        self.lines.blockSignals(True)
        self.lines.clear()
        unread = [*map(str, unreadable), *(f"{one.source}: {one.value}" for one in reading.unread)]
        self._section("Not understood, and so not used", unread, colours.bad)
        items = self._section(
            "Differs from what you entered; tick to take the airline's",
            [one.words for one in merged.clashes],
            colours.warn,
        )
        for item, clash in zip(items, merged.clashes, strict=True):
            item.setData(_KEY, clash.key)
            item.setCheckState(Qt.CheckState.Checked if clash.key in self._allowed else Qt.CheckState.Unchecked)
        for title, lines in (("Removed", merged.removed), ("Changed", merged.changed), ("Added", merged.added)):
            self._section(title, lines, colours.text)
        self._section("To know", [one.words({}) for one in reading.notes], colours.text)
        self.lines.blockSignals(False)
        self.lines.verticalScrollBar().setValue(scrolled)
        self.headline.setText(_headline(reading))
        self.apply.setEnabled(reading.messages > 0 and reading.project != self._document.project)
        self.apply.setDefault(True)

    def _section(self, title: str, lines: list[str], ink: str) -> list[QListWidgetItem]:
        if lines:
            heading = QListWidgetItem(f"{title} ({len(lines):,})", self.lines)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            heading.setForeground(QColor(ink))
            heading.setBackground(QColor(theme.current().window))
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        return [QListWidgetItem(line, self.lines) for line in lines]

    def accept(self) -> None:
        if self.reading is None or not self.apply.isEnabled():
            return
        if self._based_on is not self._document.project:
            # The clock or a plan has moved on meanwhile.
            self._read()
            return
        self._document.edit("Read airline messages", self.reading.project)
        self._session.said.emit(_headline(self.reading))
        self._session.lists_loaded.emit()
        super().accept()


def _headline(reading: Reading) -> str:
    if not reading.messages:
        return "No message yet. One begins with a line that says PAL, CAL or PSM."
    merged = reading.merged
    kinds = {"added": merged.added, "changed": merged.changed, "removed": merged.removed}
    done = listing([f"{len(lines):,} {word}" for word, lines in kinds.items() if lines])
    repeats = f", {'all' if reading.repeats == reading.messages else reading.repeats} read before" * bool(
        reading.repeats
    )
    return f"{count(reading.messages, 'message')}{repeats}. Passengers: {done or 'no change'}."
