"""What a re-plan would change: who fares worse by it, and who must be told what."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QListWidget, QListWidgetItem, QRadioButton, QWidget

from planner.model.clock import Clock
from planner.model.log import LogEntry, Message
from planner.model.wording import count
from planner.verdict.check import Verdict
from ui.common import theme
from ui.common import widgets as w
from ui.common.dialogs import Dialog

_LEAST, _MORE = "Change &least", "Change &more, serve better"


class Choice(NamedTuple):
    """One re-plan: its verdict and log entry, how many jobs change hands, the plan before, and any pins not kept."""

    verdict: Verdict
    entry: LogEntry
    moved: int
    before: Verdict
    notes: tuple[str, ...]
    is_good_news: bool

    @property
    def is_news(self) -> bool:
        """Whether there is anything to read or to decide."""
        to_read = self.entry.messages or self.entry.harms or self.notes or self.verdict.violations
        return bool(to_read) or self.is_good_news

    @property
    def heading(self) -> str:
        return told_words(self.entry)

    @property
    def figures(self) -> str:
        """What it does, beside the plan before."""
        before, after = self.before, self.verdict
        # Someone who is newly served, or no longer travelling, has not waited more or less.
        pairs = [(before.outcomes[job], new) for job, new in after.outcomes.items() if job in before.outcomes]
        parts = [f"{count(self.moved, 'job')} {'changes' if self.moved == 1 else 'change'} hands"]
        for change, words in (
            (after.totals.unserved - before.totals.unserved, "{} {} unserved"),
            (sum(new.wait - old.wait for old, new in pairs), "{} min {} waiting"),
            (sum(new.late - old.late for old, new in pairs), "{} {} late at the gate"),
        ):
            if change:
                less = "less" if "min" in words else "fewer"
                parts.append(words.format(abs(change), "more" if change > 0 else less))
        if tasks := len(after.tasks_done) - len(before.tasks_done):
            parts.append(f"{count(abs(tasks), 'task')} {'more' if tasks > 0 else 'fewer'} done")
        return ", ".join(parts)


def told_words(entry: LogEntry) -> str:
    """How many workers must be told."""
    workers = {message.worker for message in entry.messages}
    return f"{count(len(workers), 'worker')} must be told." if workers else "Nobody has to be told anything."


def message_line(message: Message, clock: Clock) -> str:
    """A message with its time and worker."""
    return f"{clock.hhmm(message.due)}  {message.worker}: {message.text}"


def copy_messages(cause: str, lines: list[str]) -> None:
    """Put messages on the clipboard, under their cause."""
    QApplication.clipboard().setText("\n".join([cause, *lines]))


def _fill(listed: QListWidget, warnings: list[str], lines: list[str]) -> None:
    listed.clear()
    for warning in warnings:
        QListWidgetItem(f"⚠ {warning}.", listed).setForeground(QColor(theme.current().warn))
    listed.addItems(lines)


class ReplanDialog(Dialog):
    """Offers the re-plan that changes least and, once found, one that serves better. `choice` is the one picked."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, least: Choice) -> None:
        super().__init__(parent, "Re-plan from now")
        self.choice, self.lines = least, list[str]()
        self._choices = [least]
        self.least, self.more = QRadioButton(f"{_LEAST}: {least.figures}"), QRadioButton(f"{_MORE}: looking…")
        self.least.setChecked(True)
        self.more.setEnabled(False)
        self._heading, self.listed = (
            w.label(role="heading"),
            w.sentence_list("Who fares worse, and who must be told what"),
        )
        self.accept_button = w.button("Accept", self.accept, "primary")
        self.accept_button.setDefault(True)
        copy = w.button("Copy the messages", lambda: copy_messages(least.entry.cause, self.lines))
        buttons = w.row(
            copy,
            w.STRETCH,
            w.button("Discard", self.reject, tip="Keep the plan as it was. What you reported stays recorded"),
            self.accept_button,
        )
        cause = w.label(least.entry.cause, "title", wrap=True)
        self.setLayout(
            w.column(cause, self.least, self.more, self._heading, self.listed, buttons, margin=14, grow=self.listed)
        )
        self.more.toggled.connect(self._show)
        self._show(False)
        self.fit(860, 500)

    def offer(self, more: Choice | None) -> None:
        """Add the re-plan that changes more, or say that none serves better."""
        self._choices += [more] if more else []
        self.more.setText(f"{_MORE}: {more.figures if more else 'nothing better was found'}")
        self.more.setEnabled(more is not None)

    def _show(self, more: bool) -> None:
        choice = self.choice = self._choices[more]
        entry, verdict = choice.entry, choice.verdict
        self.lines = [message_line(message, verdict.work.clock) for message in entry.messages]
        warnings = [*entry.harms, *choice.notes, *(one.sentence for one in verdict.violations)]
        self._heading.setText(f"{count(len(warnings), 'warning')}. {choice.heading}" if warnings else choice.heading)
        _fill(self.listed, warnings, self.lines)
        self.chosen.emit(choice)


class ChangesDialog(Dialog):
    """Lists what a new plan has changed."""

    def __init__(self, parent: QWidget, entry: LogEntry, clock: Clock) -> None:
        super().__init__(parent, "What changed")
        self.lines = [message_line(message, clock) for message in entry.messages]
        listed = w.sentence_list("What changed")
        _fill(listed, list(entry.harms), self.lines)
        copy = w.button("Copy the messages", lambda: copy_messages(entry.cause, self.lines))
        buttons = w.row(copy, w.STRETCH, w.button("Close", self.reject, "primary"))
        self.setLayout(w.column(w.label(entry.cause, "title", wrap=True), listed, buttons, margin=14))
        self.fit(860, 500)
        self.open()
