"""The day as it is known so far: its flights and passengers with every announced update applied."""

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Passenger
from planner.simulation.disturbances import Update
from planner.work.jobs import Job, Journey
from planner.work.work import Work


class KnownDay:
    """Keeps a day's `work` up to date as updates are applied."""

    def __init__(self, work: Work) -> None:
        self._day = work.day
        self._work, self._maker = work, work.journey_maker()
        self._passengers = {passenger.id: passenger for passenger in work.day.passengers}
        self._flights = {(flight.flight, flight.direction, flight.scheduled): flight for flight in work.day.flights}
        self._gate_kept: set[str] = set()
        self.jobs: dict[str, Job] = work.jobs

    def apply_update(self, update: Update) -> None:
        """Change a flight's time or gate, and its passengers' journeys. One that becomes impossible stays as it was."""
        if update.flight:
            key = (update.flight.flight, update.direction, update.flight.scheduled)
            was = self._flights[key]
            self._flights[key] = replace(was.expected_at(was.time + update.minutes), gate=update.gate or was.gate)
            self._maker.flights.update(was, self._flights[key])
        for job in update.jobs:
            self._work.rows[job] = self._passengers[job] = self._updated(self._passengers[job], update)
            row, old = self._passengers[job], self.jobs[job]
            why = old.stranded if isinstance(old, Journey) else None
            if isinstance(journey := self._maker.meeting(row, why) if why else self._maker.journey(row), Journey):
                self.jobs[job] = journey

    def journey(self, job: str) -> Journey | None:
        """A passenger's whole journey as things stand, even if they are only being met."""
        made = self._maker.journey(self._passengers[job])
        return made if isinstance(made, Journey) else None

    def keep_gate(self, job: str) -> None:
        """Fix the destination of a passenger who has been left at the gate, wherever the flight goes next."""
        journey = self.jobs[job]
        if isinstance(journey, Journey) and journey.boards:
            self._gate_kept.add(job)
            self._passengers[job] = replace(self._passengers[job], destination=journey.destination)

    def day(self, no_shows: frozenset[str]) -> Day:
        """The day as it now stands, with these passengers marked as not having come."""
        rows = self._passengers.values()
        passengers = tuple(replace(one, status="no-show") if one.id in no_shows else one for one in rows)
        return replace(self._day, flights=tuple(self._flights.values()), passengers=passengers)

    def _updated(self, passenger: Passenger, update: Update) -> Passenger:
        """Times and gates that the passenger's own row gives follow the flight too."""
        journey = self.jobs[passenger.id]
        assert isinstance(journey, Journey)
        passenger = _retimed(passenger, journey, update)
        if not update.gate or passenger.id in self._gate_kept:
            return passenger
        if update.direction == "arrival":
            return replace(passenger, origin=_place_after(update, passenger.origin))
        return replace(passenger, destination=_place_after(update, passenger.destination))


def _retimed(passenger: Passenger, journey: Journey, update: Update) -> Passenger:
    def delayed(time: int | None) -> int | None:
        return None if time is None else time + update.minutes

    if update.direction == "arrival":
        deadline = passenger.deadline if journey.boards or journey.lands else delayed(passenger.deadline)
        return replace(passenger, ready=delayed(passenger.ready), deadline=deadline)
    # A departing passenger comes to the airport when they meant to, however late the flight.
    ready = passenger.ready if journey.deplanes else journey.ready
    return replace(passenger, ready=ready, deadline=delayed(passenger.deadline))


def _place_after(update: Update, place: str) -> str:
    """A place in a passenger's row moves with a gate change only if it is the flight's gate."""
    return update.gate if place and (update.flight is None or place == update.flight.gate) else place
