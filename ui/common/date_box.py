"""A box for the day to plan: pick one of a file's dates, or type any."""

from collections.abc import Mapping
from datetime import date, timedelta

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox

from planner.importers.values.dates import day_heading
from planner.model.clock import FIRST_YEAR, LAST_YEAR
from planner.model.sources import DateOrder
from ui.common import widgets as w

ALL_DATES = "All dates in the file"


def date_text(day: date) -> str:
    """`Tue 18 May 2027`."""
    return f"{day:%a} {day.day} {day:%b %Y}"


class DateBox(QComboBox):
    # A date, or None for all of them; and what is wrong with typed text.
    picked = Signal(object)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        w.as_combo(self, "Date", "The day to plan. Pick one, or type it like 18 May 2027.")
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setMinimumContentsLength(19)
        self.setMaxVisibleItems(16)
        self.order: DateOrder | None = None
        self._near = date.today()
        self._shown = ""
        self._dates: list[date | None] = []
        line = self.lineEdit()
        assert line
        line.setPlaceholderText("Pick or type the date")
        line.editingFinished.connect(self._take_typed)
        self.activated.connect(self._take_listed)

    def offer(
        self, dates: Mapping[date, int], chosen: date | None, *, all_dates: bool = False, offers_all: bool = True
    ) -> None:
        """List a file's dates, or else today and tomorrow, and show the chosen one."""
        listed = sorted(dates) or [date.today(), date.today() + timedelta(1)]
        self._dates = [*listed, None] if offers_all and len(dates) > 1 else [*listed]
        self._near = chosen or listed[len(listed) // 2]
        self._shown = date_text(chosen) if chosen else ""
        if all_dates:
            self._shown = ALL_DATES
        self._refill()

    def _refill(self) -> None:
        """What is being typed stays."""
        typed = self.currentText() if (line := self.lineEdit()) and line.isModified() else None
        self.blockSignals(True)
        self.clear()
        self.addItems([date_text(day) if day else ALL_DATES for day in self._dates])
        self.setCurrentIndex(self.findText(self._shown))
        self.setEditText(self._shown if typed is None else typed)
        self.blockSignals(False)
        if line:
            line.setModified(typed is not None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter takes the date, and does not press the dialog's button as well."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentText() != self._shown:
            self._take_typed()
        else:
            super().keyPressEvent(event)

    @Slot(int)
    def _take_listed(self, index: int) -> None:
        self._take(self._dates[index])

    @Slot()
    def _take_typed(self) -> None:
        text = self.currentText().strip()
        if text in ("", self._shown, ALL_DATES):
            return
        days = self._readings(text)
        if len(days) == 1:
            self._take(days[0])
        else:
            self.refused.emit(
                f"“{text}” {'could be two dates' if days else 'is not a date'}. Type it like 18 May 2027."
            )

    def _readings(self, text: str) -> list[date]:
        """The dates that typed text could be. Those in the list win."""
        said = day_heading(text)
        if said is None:
            return []
        orders: tuple[DateOrder, ...] = (self.order,) if self.order else ("dmy", "mdy")
        readings = filter(None, {said.in_order(order).nearest(self._near) for order in orders})
        days = [day for day in readings if FIRST_YEAR < day.year < LAST_YEAR - 1]
        return [day for day in days if day in self._dates] or days

    def _take(self, day: date | None) -> None:
        self._shown = date_text(day) if day else ALL_DATES
        self.setEditText(self._shown)
        self.picked.emit(day)
