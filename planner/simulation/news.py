"""What is known so far: the lists as announcements have changed them."""

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Passenger
from planner.simulation.disturbances import Update
from planner.travel.routes import Router
from planner.work.jobs import Job, Journey
from planner.work.journeys import JourneyMaker
from planner.work.work import Work


class Lists:
    def __init__(self, work: Work) -> None:
        self._day = work.day
        self._maker = JourneyMaker(work.day, Router(work.network, {duty.area for duty in work.duties}))
        self._passengers = {passenger.id: passenger for passenger in work.day.passengers}
        self._flights = {(flight.flight, flight.direction, flight.scheduled): flight for flight in work.day.flights}
        self._settled: set[str] = set()
        self.jobs: dict[str, Job] = dict(work.jobs)

    def hear(self, update: Update) -> None:
        if update.flight:
            key = (update.flight.flight, update.direction, update.flight.scheduled)
            was = self._flights[key]
            self._flights[key] = replace(was.expected_at(was.time + update.minutes), gate=update.gate or was.gate)
            self._maker.flights.update(was, self._flights[key])
        for job in update.jobs:
            self._passengers[job] = self._moved(self._passengers[job], update)
            if isinstance(journey := self._maker.journey(self._passengers[job]), Journey):
                self.jobs[job] = journey

    def keep_gate(self, job: str) -> None:
        """A passenger who has been left at the gate is done with, wherever the flight goes next."""
        journey = self.jobs[job]
        if isinstance(journey, Journey):
            self._settled.add(job)
            self._passengers[job] = replace(self._passengers[job], destination=journey.destination)

    def _moved(self, passenger: Passenger, update: Update) -> Passenger:
        """Times and gates that the passenger's own row gives follow the flight too."""
        journey = self.jobs[passenger.id]
        assert isinstance(journey, Journey)
        arrives = update.direction == "arrival"
        names = ("ready", *["deadline"] * (not journey.boards)) if arrives else ("deadline",)
        changes: dict[str, object] = {
            name: time + update.minutes for name in names if (time := getattr(passenger, name)) is not None
        }
        if not arrives and not journey.deplanes:
            changes["ready"] = journey.ready
        end = "origin" if arrives else "destination"
        if (
            update.gate
            and passenger.id not in self._settled
            and getattr(passenger, end)
            and (update.flight is None or getattr(passenger, end) == update.flight.gate)
        ):
            changes[end] = update.gate
        return replace(passenger, **changes)

    def day(self, without: frozenset[str]) -> Day:
        passengers = tuple(one for one in self._passengers.values() if one.id not in without)
        return replace(self._day, flights=tuple(self._flights.values()), passengers=passengers)
