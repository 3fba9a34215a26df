"""Asks for the airport's time zone, once, on a day when clocks change somewhere in the world."""

from datetime import datetime
from functools import lru_cache
from zoneinfo import available_timezones

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Slot
from PySide6.QtWidgets import QApplication, QWidget

from planner.importers.lists.moved_times import with_timezone
from planner.model.time_zones import bounds, clocks_change, computer_zone
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.dialogs import Form
from ui.common.document import Document
from ui.common.picking import zone_box

_MILLISECONDS_BETWEEN_TRIES = 300
_ADVICE = (
    "In some countries the clocks change during these lists. Gateside needs the airport's time zone to count "
    "connections and shifts correctly across the change. It is kept with the rules."
)


@lru_cache(maxsize=8)
def _zone_matters(times: tuple[datetime, ...]) -> bool:
    # The computer need not be where the airport is.
    return bool(times) and any(clocks_change(times, zone) for zone in available_timezones())


class ZoneQuestion(QObject):
    """Watches the open project until it has a zone, or its planner has been asked."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document, self._has_asked = window, document, False
        self._looker, self._turn = Background(self), QTimer(self, singleShot=True)
        self._looker.finished.connect(self._ask_if)
        self._turn.timeout.connect(self._look)
        document.changed.connect(self._look)
        document.opened.connect(self._start_afresh)

    @Slot()
    def _start_afresh(self) -> None:
        self._has_asked = False
        self._look()

    @Slot()
    def _look(self) -> None:
        day = self._document.day
        if self._has_asked or day.rules.timezone is not None:
            self._looker.abandon()
        else:
            self._looker.start(lambda _: _zone_matters(bounds(day)))

    @Slot(object)
    def _ask_if(self, matters: bool) -> None:
        if matters and QApplication.activeModalWidget():
            self._turn.start(_MILLISECONDS_BETWEEN_TRIES)
        elif matters:
            self._has_asked, box = True, zone_box()
            w.set_quietly(box, computer_zone())
            title = "Which time zone is the airport in?"
            Form(self._window, title, [box], lambda: self._take(box.currentData()), "Use this zone", _ADVICE)

    def _take(self, zone: str | None) -> None:
        if zone:
            project = with_timezone(self._document.project, zone)
            self._document.edit("Set the time zone", replace(project, out_of_date=project.plan is not None))
