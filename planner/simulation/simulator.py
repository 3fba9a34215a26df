"""What happens on a drawn day. The simulator reports it as facts and follows the orders; it decides nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, compress, count, repeat
from operator import is_not
from typing import Any

from msgspec.structs import replace

from planner.dispatch.events import ends_for_good
from planner.dispatch.fold import Lists, row_key
from planner.dispatch.orders import NEVER
from planner.dispatch.state import DayState
from planner.model import facts as kinds
from planner.model.day import Day
from planner.model.facts import Fact
from planner.model.lists import Passenger
from planner.model.plan import Leg, count_begun
from planner.simulation.disturbances import Scenario, Update
from planner.work.work import Work

# A smaller change of a flight's time is left out of a run's events.
_MINUTES_WORTH_TELLING = 10


def _reported(time: int, known: int, words: str = "") -> dict[str, Any]:
    return {"time": time, "known": known, "source": kinds.SIMULATION, "words": words}


class Simulator:
    """Each leg begins when its order says, as the dispatcher has heard of all that could hold it up.

    So nobody ever waits for somebody who is waiting for them. `work` is the scenario's, with every request.
    """

    def __init__(self, work: Work, scenario: Scenario, first: int) -> None:
        self._scenario = scenario
        known = tuple(one for one in scenario.day.passengers if one.id not in scenario.known_at)
        # The day as it is known beforehand, and by minute the news that comes whatever is planned.
        self.beforehand = replace(scenario.day, passengers=known)
        self.news: dict[int, list[Fact]] = defaultdict(list)
        self._work, self._no_shows = work, set(scenario.no_shows)
        # The routes as they were last seen; and by minute, the positions of those that may have something to report.
        self._seen: list[Sequence[Leg]] = []
        self._due: dict[int, set[int]] = defaultdict(set)
        self._rows = {one.id: one for one in scenario.day.passengers}
        self._flights = {flight: flight for flight in scenario.day.flights}
        self._unknown = self._rows.keys() & scenario.known_at.keys()
        self._updated = {(update.time, job) for update in scenario.updates for job in update.jobs}
        requests = [(time, 1, job) for job, time in scenario.known_at.items() if job in self._unknown]
        updates = [(update.time, 0, update) for update in scenario.updates]
        for time, _, one in sorted([*updates, *requests], key=lambda item: item[:2]):
            minute = max(time, first)
            self.news[minute] += self._announced(one, minute) if isinstance(one, Update) else self._asked(one, minute)

    def in_hindsight(self) -> Day:
        """The day as it turns out, with nothing recorded."""
        day = Lists(self.beforehand).take(fact for minute in sorted(self.news) for fact in self.news[minute])
        rows = (
            replace(row, status="no-show") if job in self._scenario.no_shows else row for job, row in self._rows.items()
        )
        return replace(day, passengers=tuple(rows))

    def give_way_to(self, facts: Sequence[Fact]) -> None:
        """What someone else reports of a flight or a passenger is the last word on that matter."""
        for fact in facts:
            if isinstance(fact, kinds.RowFact):
                self.news = {
                    minute: [one for one in own if not _overrules(fact, one)] for minute, own in self.news.items()
                }
            if isinstance(fact, kinds.Met | kinds.IsHere):
                self._no_shows.discard(fact.row.id)

    def _asked(self, job: Any, minute: int) -> Iterator[Fact]:
        self._unknown.remove(job)
        yield kinds.Asked(self._rows[job], **_reported(minute, minute, f"New request: {job}"))

    def _announced(self, update: Update, minute: int) -> Iterator[Fact]:
        is_told = (update.gate or abs(update.minutes) > _MINUTES_WORTH_TELLING) and set(update.jobs) - self._unknown
        about = _reported(minute, minute, update.announcement if is_told else "")
        if update.flight:
            was = self._flights[update.flight]
            fact = (
                kinds.FlightGate(was, update.gate, **about)
                if update.gate
                else kinds.FlightTime(was, was.time + update.minutes, **about)
            )
            self._flights[update.flight], about = replace(was, **fact.cells), _reported(minute, minute)
            yield fact
        for job in update.jobs:
            row = self._rows[job]
            self._rows[job] = new = _following(row, self._work.jobs[job], update)
            if new != row and job not in self._unknown:
                yield kinds.Amended(row, new, **about)
                about = _reported(minute, minute)

    def facts(self, state: DayState) -> list[Fact]:
        """What is reported in the state's minute: how the legs begun a minute ago have turned out, and the news."""
        now, found = state.now, list[Fact]()
        ending: list[Leg] = []
        seen, routes = self._seen, list[Sequence[Leg]](state.routes.values())
        changed, self._seen = compress(count(), map(is_not, routes, chain(seen, repeat(None)))), routes
        for position in sorted({*changed, *self._due.pop(now, ())}):
            route = routes[position] if position < len(routes) else ()
            begun = count_begun(route, now)
            self._due[_next_report(route, begun, now)].add(position)
            # The last trip to have begun.
            if begun and (last := route[begun - 1]).job and now in (last.start + 1, last.end):
                trip = route[count_begun(route, last.start) : begun]
                said = list(self._setting_out(state, trip)) if last.start == now - 1 else []
                found += said
                if last.end == now and not any(isinstance(one, kinds.TripEnds) for one in said):
                    ending += trip
        # A wait until the gate closes goes on, if in that very minute the flight is put back.
        ending = [leg for leg in ending if leg.kind != "wait" or (now, leg.job) not in self._updated]
        found += (fact for leg in ending for fact in self._ended(state, leg))
        return found + self.news.get(now, [])

    def _setting_out(self, state: DayState, trip: Sequence[Leg]) -> Iterator[Fact]:
        """An escort finds out on meeting a passenger whether they are there, and on setting out how fast they go."""
        first, work, there = trip[0], state.work, []
        for leg in trip:
            row = work.rows[leg.job]
            if not isinstance(row, Passenger):
                return
            if leg.job not in self._no_shows:
                there.append(leg.job)
            if leg != state.legs[leg.job][0]:
                continue
            if leg.job in self._no_shows:
                yield kinds.NeverCame(row, **_reported(leg.start, state.now, f"{leg.job} does not turn up"))
            else:
                yield kinds.Met(row, leg.worker, leg.start, **_reported(leg.start, state.now))
        if there and first.kind == "move":
            yield from self._at_own_pace(state, first, there)

    def _at_own_pace(self, state: DayState, leg: Leg, passengers: list[str]) -> Iterator[Fact]:
        duty, minutes = state.work.duty_at(leg.worker, leg.start, leg.end), leg.end - leg.start
        pace = max(self._scenario.paces.get(job, 1.0) for job in passengers)
        if duty and not duty.drives and (more := max(round(minutes * pace), 1) - minutes):
            yield kinds.TripEnds(leg.worker, leg.start, more, **_reported(leg.start, state.now))

    def _ended(self, state: DayState, leg: Leg) -> Iterator[Fact]:
        """The escort of the last leg of a block says that they are free."""
        row, legs, about = state.work.rows[leg.job], state.legs[leg.job], _reported(state.now, state.now)
        goes_on = any(one.start == state.now or (one.end == state.now and one.worker > leg.worker) for one in legs)
        if goes_on or leg.job in self._no_shows:
            return
        if not isinstance(row, Passenger):
            yield kinds.TaskDone(row, **about)
        elif leg == legs[-1] and ends_for_good(state.work, leg, state.now):
            yield kinds.Done(row, **about)
        else:
            yield kinds.Left(row, **about)


def _overrules(said: kinds.RowFact, drawn: Fact) -> bool:
    if isinstance(drawn, kinds.Amended):
        return row_key(drawn.row) == row_key(said.row) and not drawn.cells.keys().isdisjoint(said.cells)
    if isinstance(drawn, kinds.FlightTime | kinds.FlightGate):
        return row_key(drawn.row) == row_key(said.row) and type(said) in (type(drawn), kinds.FlightCancelled)
    return False


def _next_report(route: Sequence[Leg], begun: int, now: int) -> int:
    """When the leg under way ends, or the next has been under way for a minute."""
    ends = route[begun - 1].end if begun and route[begun - 1].end > now else NEVER
    return min(ends, route[begun].start + 1) if begun < len(route) else ends


def _following(row: Passenger, journey: Any, update: Update) -> Passenger:
    """Times and gates that a passenger's own row gives follow the flight too."""

    def delayed(time: int | None) -> int | None:
        return None if time is None else time + update.minutes

    def moved(place: str) -> str:
        return (
            update.gate if update.gate and place and (update.flight is None or place == update.flight.gate) else place
        )

    if update.direction == "arrival":
        deadline = row.deadline if journey.boards or journey.lands else delayed(row.deadline)
        return replace(row, ready=delayed(row.ready), deadline=deadline, origin=moved(row.origin))
    # A departing passenger comes to the airport when they meant to, however late the flight.
    ready = row.ready if journey.deplanes or row.outbound else journey.ready
    return replace(row, ready=ready, deadline=delayed(row.deadline), destination=moved(row.destination))
