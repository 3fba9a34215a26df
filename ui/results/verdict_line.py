"""Results in one line: the verdict, and the few things that need a hand."""

from functools import partial

from PySide6.QtCore import Signal, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from planner.model.wording import count
from planner.verdict.attention import MET, MISSED
from planner.verdict.figures import headline
from planner.verdict.topics import Topic
from ui.common import widgets as w
from ui.common.session import Session

_MOST_CHIPS = 4


class VerdictLine(QWidget):
    """A button for each of the gravest concerns, as far as they fit, and one for the rest."""

    # The concern that was clicked; None for the results as a whole.
    opened = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self.headline, self.remark = w.label(role="heading"), w.status_label()
        self.headline.setIndent(6)
        self._concerns: list[Topic] = []
        self.chips = [self._chip(number) for number in range(_MOST_CHIPS)]
        self.more = w.button("More", partial(self.opened.emit, None), "link")
        self.setLayout(w.row(self.headline, *self.chips, self.more, self.remark, grow=self.remark))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(120)
        self._document.shown.connect(self._fill)
        self._fill()

    def _chip(self, number: int) -> QPushButton:
        return w.button("Needs a hand", lambda: self.opened.emit(self._concerns[number]), "fault")

    @Slot()
    def _fill(self) -> None:
        scene = self._document.scene
        verdict, work = scene.verdict, scene.work
        self._concerns = list(scene.concerns)
        if scene.planned and verdict.violations:
            broken = count(len(verdict.violations), "rule")
            self._concerns.insert(0, Topic(f"The plan breaks {broken}", MISSED, brief=f"{broken} broken"))
        if scene.planned:
            self.headline.setText(headline(verdict))
            self.remark.setText("" if self._concerns or not verdict.jobs else f"{MET} Nothing needs a hand")
        else:
            lists = {"passenger": work.passengers, "task": work.day.tasks, "shift": work.day.shifts}
            self.headline.setText("No plan yet")
            self.remark.setText(", ".join(count(len(rows), noun) for noun, rows in lists.items() if rows))
        self._fill_chips()

    def _fill_chips(self) -> None:
        for chip, concern in zip(self.chips, self._concerns, strict=False):
            chip.setText(w.menu_text(f"{concern.value} {concern.brief}"))
            w.named(chip, concern.title)
            if chip.property("role") != (role := "fault" if concern.value == MISSED else "risk"):
                w.set_role(chip, role)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        room, shown = self.width() - self.headline.sizeHint().width() - 12, 0
        for_more = self.fontMetrics().horizontalAdvance("00 more") + 18
        for number, chip in enumerate(self.chips):
            room -= chip.sizeHint().width() + 6
            left = len(self._concerns) - number - 1
            shown += shown == number and left >= 0 and room >= (for_more if left else 0)
            chip.setVisible(number < shown)
        self.more.setText(f"{len(self._concerns) - shown} more" if shown else f"{len(self._concerns)} to see")
        self.more.setVisible(shown < len(self._concerns))
