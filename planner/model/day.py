"""Everything that is planned together."""

import datetime
from statistics import median_low

from msgspec import Struct, field

from planner.model.airport import Airport, Drawing
from planner.model.clock import Clock
from planner.model.lists import Flight, Passenger, Shift, Task
from planner.model.rules import Rules
from planner.model.wording import count, some_of


class Day(Struct, frozen=True):
    """The airport, the four lists and the rules."""

    airport: Airport = Drawing()
    flights: tuple[Flight, ...] = ()
    passengers: tuple[Passenger, ...] = ()
    shifts: tuple[Shift, ...] = ()
    tasks: tuple[Task, ...] = ()
    rules: Rules = field(default_factory=Rules)

    @property
    def clock(self) -> Clock:
        return Clock(self.rules.timezone)

    def overwork(self) -> list[str]:
        """A sentence for each way in which listed shifts go beyond the rules."""
        workers: dict[str, list[str]] = {}
        for shift in filter(self.rules.overwork, self.shifts):
            workers.setdefault(self.rules.overwork(shift), []).append(shift.worker)
        return [
            f"{count(len(own), 'listed shift is', 'listed shifts are')} {fault}: {some_of(own)}."
            for fault, own in workers.items()
        ]

    @property
    def date(self) -> datetime.date | None:
        """The date that most of the day falls on, if anything has a time yet."""
        times = [flight.scheduled for flight in self.flights] + [task.start for task in self.tasks]
        times += [passenger.ready for passenger in self.passengers if passenger.ready is not None]
        times = times or [shift.start for shift in self.shifts]
        return self.clock.date_of(median_low(times)) if times else None
