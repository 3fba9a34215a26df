"""What a re-plan would change, and who must be told what."""

from PySide6.QtWidgets import QApplication, QWidget

from planner.model.wording import count
from planner.verdict.check import Verdict
from ui.common import widgets as w
from ui.common.dialogs import Dialog


class ReplanDialog(Dialog):
    """Compares the plans `before` and `after`, to accept or discard. `messages` are by worker."""

    def __init__(
        self, parent: QWidget, title: str, before: Verdict, after: Verdict, messages: dict[str, list[str]]
    ) -> None:
        super().__init__(parent, title)
        self.lines = [f"{worker}: {line}" for worker, lines in messages.items() for line in lines]
        lost = [
            f"⚠ {after.work.label(job)} is left undone. {why.sentence}."
            for job, why in after.undone.items()
            if job not in before.undone
        ]
        staying = [
            f"{after.work.label(job)} is not travelling. {why.sentence}."
            for job, why in after.work.not_travelling.items()
            if job not in before.work.not_travelling
        ]
        broken = [f"⚠ {violation.sentence}." for violation in after.violations]

        heading = f"{count(len(messages), 'worker')} must be told." if messages else "Nobody's work changes."
        effect = _effect(len(lost), after.totals.wait_minutes - before.totals.wait_minutes)
        listed = w.sentence_list("Who must be told what")
        listed.addItems([*lost, *staying, *broken, *self.lines])
        self.accept_button = w.button("Accept", self.accept, "primary")
        self.accept_button.setDefault(True)
        copy = w.button("Copy the messages", lambda: QApplication.clipboard().setText("\n".join(self.lines)))
        buttons = w.row(copy, w.STRETCH, w.button("Discard", self.reject), self.accept_button)
        self.setLayout(w.column(w.label(heading, "title"), w.label(effect, "muted"), listed, buttons, margin=14))
        self.fit(720, 420)


def _effect(jobs_lost: int, more_waiting: int) -> str:
    change = "No more"
    if more_waiting:
        change = f"{abs(more_waiting)} min {'less' if more_waiting < 0 else 'more'}"
    waiting = f"{change} waiting in all."
    return f"{count(jobs_lost, 'job')} lost. {waiting}" if jobs_lost else waiting
