"""The one thing that is selected, in every view at once."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from planner.model.lists import Flight
from planner.model.plan import Leg
from planner.playback.stories import flight_passengers
from planner.work.work import Work


class Selection(QObject):
    """A job, a worker or a flight. `leg` is the bar by which a job or a break was picked."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job = self.worker = ""
        self.flight: Flight | None = None
        self.leg: Leg | None = None

    def select(self, *, job: str = "", worker: str = "", flight: Flight | None = None, leg: Leg | None = None) -> None:
        """Replace the selection, or with no arguments clear it. A `leg` selects its job, or a break's worker."""
        if leg:
            job, worker = leg.job, "" if leg.job else leg.worker
        if (job, worker, flight, leg) != (self.job, self.worker, self.flight, self.leg):
            self.job, self.worker, self.flight, self.leg = job, worker, flight, leg
            self.changed.emit()

    @property
    def subject(self) -> "Subject":
        """The selection as the subject of an event. A job's bar brings its worker too."""
        return Subject(self.job, self.leg.worker if self.leg else self.worker, self.flight)

    def jobs(self, work: Work) -> list[str]:
        """The ids of the selected job, or of the selected flight's passengers."""
        if self.flight:
            return flight_passengers(work, self.flight)
        return [self.job] if self.job else []


class Subject(NamedTuple):
    """What a right-click was on. The menu offers the events that concern it."""

    job: str = ""
    worker: str = ""
    flight: Flight | None = None
    corridor: int | None = None
    place: str = ""
