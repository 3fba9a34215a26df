"""What belongs to one day of lists that span many: the shifts that touch its work, and connecting flights."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta

from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger, Shift, Task
from planner.model.wording import listing
from planner.work.journeys import ARRIVAL_MINUTES

# With no date picked, a shift this near the work is taken to be part of the same roster.
_WHOLE_DAY_MARGIN = 6 * MINUTES_PER_HOUR
_LONGEST_DAY = 40 * MINUTES_PER_HOUR
_MOST_DATES_NAMED = 7


def date_words(day: date) -> str:
    """`Tuesday 18 May 2027`."""
    return f"{day:%A} {day.day} {day:%B %Y}"


def dates_words(dates: Collection[date]) -> str:
    """A few dates by name, and many as their span."""
    if len(dates) > _MOST_DATES_NAMED:
        return f"{len(dates):,} dates from {min(dates)} to {max(dates)}"
    return listing([str(day) for day in sorted(dates)])


def main_date(dates: Counter[date]) -> date | None:
    """The date of a list that is one day's, though it may run over either midnight. None for many days, or none."""
    if not dates:
        return None
    day, lines = dates.most_common(1)[0]
    return day if 4 * lines >= 3 * dates.total() and all(abs((other - day).days) <= 1 for other in dates) else None


def is_for_another_date(day: Day, name: str, picked: date) -> bool:
    """Whether most of one of a day's lists is far from a date or, for passengers, on flights that the day lacks."""
    flights = FlightIndex(day.flights)

    def is_far(row: Flight | Passenger | Shift | Task) -> bool:
        if isinstance(row, Passenger):
            return bool(day.flights and row.first_flight) and not any(flights.of(row))
        return abs((day.clock.date_of(row.scheduled if isinstance(row, Flight) else row.start) - picked).days) > 1

    rows = getattr(day, name)
    return 2 * sum(map(is_far, rows)) > len(rows)


def days_spanned(day: Day) -> set[date]:
    """The dates of a day's work, if that is more than one day and its night. Else none."""
    times = {time for _, time, _ in _work_spans(day)}
    return set(map(day.clock.date_of, times)) if times and max(times) - min(times) > _LONGEST_DAY else set()


def _work_spans(day: Day) -> Iterator[tuple[int, int, int]]:
    """For each flight, passenger and task: when work on it could begin, its own time, and when that could end."""
    report = day.rules.report_minutes
    for flight in day.flights:
        if flight.direction == "arrival":
            yield flight.time, flight.time, flight.time + ARRIVAL_MINUTES
        else:
            yield min(flight.scheduled, flight.time) - report, flight.scheduled, flight.time
    for one in day.passengers:
        if time := one.ready or one.deadline:
            yield one.ready or time - report, time, one.deadline or time + ARRIVAL_MINUTES
    for task in day.tasks:
        yield task.start, task.start, task.start + task.minutes


class ShiftChoice:
    """Says which of a roster's shifts are the day's.

    With no date picked they all are, unless the roster runs on over dates that have no work.
    """

    def __init__(self, day: Day, picked: date | None, roster_dates: Iterable[Collection[date]] = ()) -> None:
        self._clock = day.clock
        firsts, times, lasts = list(zip(*_work_spans(day), strict=True)) or ((), (), ())
        self._first, self._last = min(firsts, default=0), max(lasts, default=0)
        self.dates: set[date] | None = {picked} if picked else self._dates_of_work(times, roster_dates)
        if picked is None:
            self._first, self._last = self._first - _WHOLE_DAY_MARGIN, self._last + _WHOLE_DAY_MARGIN
        elif not times:
            self._first, self._last = self._clock.midnight(picked), self._clock.midnight(picked + timedelta(1))

    def _dates_of_work(self, times: Iterable[int], roster_dates: Iterable[Collection[date]]) -> set[date] | None:
        """From the first date with work to the last. None if the roster has none of them, and so is all meant."""
        worked = set(map(self._clock.date_of, set(times)))
        if not any(worked.intersection(dates) for dates in roster_dates):
            return None
        return {min(worked) + timedelta(days) for days in range((max(worked) - min(worked)).days + 1)}

    def has_date(self, day: date | None) -> bool:
        """Whether a line with this date, or with none, is the day's."""
        return self.dates is None or day is None or day in self.dates

    def takes(self, shift: Shift) -> bool:
        """Whether a shift starts on the day or touches its work."""
        return self.has_date(self._clock.date_of(shift.start)) or (shift.start < self._last and self._first < shift.end)


def with_connections(day: Day, nearby: Sequence[Flight]) -> Day:
    """With the flights of the days around that its passengers connect to or from."""
    if not nearby:
        return day
    before = FlightIndex(day.flights)
    timed = [_with_flight_time(one, before) for one in day.passengers]
    if not (extra := _connecting(day, nearby, timed)):
        return day
    # A number may now be listed twice, and its passengers must stay on the flight that they were on.
    after = FlightIndex((*day.flights, *extra))
    pairs = zip(day.passengers, timed, strict=True)
    passengers = tuple(one if after.of(one) == after.of(with_time) else with_time for one, with_time in pairs)
    return replace(day, flights=(*day.flights, *extra), passengers=passengers)


def _connecting(day: Day, nearby: Sequence[Flight], passengers: Sequence[Passenger]) -> list[Flight]:
    """Those of the nearby flights that a transfer is on, and that the day lacks."""
    own = {(one.flight, one.direction, one.scheduled) for one in day.flights}
    spare = [one for one in nearby if (one.flight, one.direction, one.scheduled) not in own]
    around = FlightIndex((*day.flights, *spare))
    needed = {flight for one in passengers if one.inbound and one.outbound for flight in around.of(one)}
    return [flight for flight in spare if flight in needed]


def _with_flight_time(passenger: Passenger, flights: FlightIndex) -> Passenger:
    first = flights.of(passenger).on("arrival" if passenger.inbound else "departure")
    return replace(passenger, flight_time=first.scheduled) if first and not passenger.flight_time else passenger


def shifts_now_touched(day: Day, picked: date, nearby: Sequence[Shift]) -> list[Shift]:
    """The shifts of the days around that the day's work, as it is now, runs into."""
    choice = ShiftChoice(day, picked)

    def is_free(shift: Shift) -> bool:
        return not any(
            one.worker == shift.worker and one.start < shift.end and shift.start < one.end for one in day.shifts
        )

    return [shift for shift in nearby if choice.takes(shift) and is_free(shift)]
