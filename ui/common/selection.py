"""What is selected, in every view at once."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from planner.model.lists import Flight
from planner.model.plan import Leg
from planner.playback.stories import flight_passengers
from planner.work.work import Work


class Selection(QObject):
    """A job, a worker or a flight. `legs` are the bars by which a job, a break or several jobs were picked."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job = self.worker = ""
        self.flight: Flight | None = None
        self.legs: tuple[Leg, ...] = ()

    @property
    def leg(self) -> Leg | None:
        """The one that was picked last."""
        return self.legs[0] if self.legs else None

    def select(self, *, job: str = "", worker: str = "", flight: Flight | None = None, leg: Leg | None = None) -> None:
        """Replace the selection, or with no arguments clear it. A `leg` selects its job, or a break's worker."""
        if leg:
            job, worker = leg.job, "" if leg.job else leg.worker
        self._become(job, worker, flight, (leg,) if leg else ())

    def select_legs(self, legs: Sequence[Leg]) -> None:
        """Select the jobs of these legs, each by the first that it has among them."""
        firsts: dict[str, Leg] = {}
        for leg in legs:
            firsts.setdefault(leg.job, leg)
        firsts.pop("", None)
        self._become(next(iter(firsts), ""), "", None, tuple(firsts.values()))

    def _become(self, job: str, worker: str, flight: Flight | None, legs: tuple[Leg, ...]) -> None:
        if (job, worker, flight, legs) != (self.job, self.worker, self.flight, self.legs):
            self.job, self.worker, self.flight, self.legs = job, worker, flight, legs
            self.changed.emit()

    @property
    def subject(self) -> "Subject":
        """The selection as the subject of an event. A job's bar brings its worker too."""
        return Subject(self.job, self.leg.worker if self.leg else self.worker, self.flight)

    def jobs(self, work: Work) -> list[str]:
        """The ids of the selected jobs, or of the selected flight's passengers."""
        if self.flight:
            return flight_passengers(work, self.flight)
        return [leg.job for leg in self.legs if leg.job] or [self.job] * bool(self.job)


class Subject(NamedTuple):
    """What a right-click was on. The menu offers the events that concern it."""

    job: str = ""
    worker: str = ""
    flight: Flight | None = None
    corridor: int | None = None
    place: str = ""
