"""Asking and telling."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from planner.storage.atomic import failure_text
from ui.common.settings import settings
from ui.common.widgets import column, label

_MOST_LINES = 10


def _box(parent: QWidget | None, title: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setIcon(icon)
    box.setWindowTitle(title)
    lines = text.splitlines()
    box.setText("\n".join([title, "", *lines[:_MOST_LINES], *["…"] * (len(lines) > _MOST_LINES)]))
    if len(lines) > _MOST_LINES:
        box.setDetailedText(text)
    return box


def tell(parent: QWidget | None, title: str, text: str) -> None:
    box = _box(parent, title, text, QMessageBox.Icon.Warning)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def tell_failure(parent: QWidget, title: str, error: Exception) -> None:
    tell(parent, title, failure_text(error) if isinstance(error, OSError) else str(error))


def ask(parent: QWidget | None, title: str, text: str, answers: Sequence[str]) -> str:
    """The first answer is the usual one. Closing the box gives the last."""
    box = _box(parent, title, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next((answer for answer, one in zip(answers, buttons, strict=True) if one is box.clickedButton()), None)
    box.deleteLater()
    return chosen or answers[-1]


def _last_folder() -> Path:
    return Path(str(settings().value("folder", str(Path.home()))))


def _chosen(name: str) -> Path | None:
    if name:
        settings().setValue("folder", str(Path(name).parent))
    return Path(name) if name else None


def ask_file(parent: QWidget, title: str, kinds: str) -> Path | None:
    """An existing file, or None if the user cancels."""
    return _chosen(QFileDialog.getOpenFileName(parent, title, str(_last_folder()), f"{kinds};;All files (*)")[0])


def ask_files(parent: QWidget, title: str, kinds: str) -> list[Path]:
    """One or more files; none if the planner cancels."""
    names = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), f"{kinds};;All files (*)")[0]
    return [path for name in names if (path := _chosen(name))]


def ask_folder(parent: QWidget, title: str) -> Path | None:
    """An existing folder, or None if the user cancels."""
    return _chosen(QFileDialog.getExistingDirectory(parent, title, str(_last_folder())))


def ask_save(parent: QWidget, title: str, name: str) -> Path | None:
    """A path to write to, or None if the user cancels."""
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, title, str(_last_folder() / name), f"*{suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    chosen = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return _chosen(chosen)


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def fit(self, width: int, height: int) -> None:
        room = self.screen().availableSize()
        self.resize(min(width, room.width() - 40), min(height, room.height() - 70))


class Form(Dialog):
    """A few fields. If `done` raises `ValueError`, the form stays open and shows why."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: Sequence[QWidget],
        done: Callable[[], object],
        verb: str = "OK",
        advice: str = "",
    ) -> None:
        super().__init__(parent, title)
        self._done = done
        self.error = label(role="bad", wrap=True)
        form = QFormLayout()
        for field in fields:
            form.addRow(label("" if field.inherits("QCheckBox") else field.accessibleName()), field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons = buttons
        self.name_buttons(verb, "Cancel")
        buttons.button(QDialogButtonBox.StandardButton.Ok).setProperty("role", "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        intro = [label(advice, "muted", wrap=True)] if advice else []
        self.setLayout(column(*intro, form, self.error, buttons, margin=16, spacing=10))
        self.setMinimumWidth(420)
        self.open()
        self.begin_at(fields[0])

    def name_buttons(self, verb: str, refusal: str) -> None:
        """Put these words on the buttons that accept and close the form."""
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setText(verb)
        self._buttons.button(QDialogButtonBox.StandardButton.Cancel).setText(refusal)

    def begin_at(self, field: QWidget) -> None:
        """Give a field the focus, so that typing replaces its suggestion."""
        field.setFocus()
        if isinstance(field, QAbstractSpinBox | QLineEdit):
            field.selectAll()
        elif isinstance(field, QComboBox) and (text := field.lineEdit()):
            # Backwards, so that the start of a long choice stays in view.
            text.setSelection(len(text.text()), -len(text.text()))

    def accept(self) -> None:
        for box in self.findChildren(QAbstractSpinBox):
            box.interpretText()
        try:
            self._done()
        except ValueError as error:
            self.error.setText(str(error))
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            super().accept()
