"""Works out each passenger's places, times and route from their row and their flights."""

import copy
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from planner.airport.travel.area import Pace
from planner.airport.travel.routes import Route, Router, Stage
from planner.model.day import Day
from planner.model.flights import FlightIndex, Flights
from planner.model.lists import Direction, Flight, JourneyType, Passenger
from planner.model.rules import Assistance, Group
from planner.model.wording import listing
from planner.work.jobs import (
    Cause,
    Journey,
    Reason,
    WaitLimit,
    is_prebooked,
    journey_type,
    service_group,
    unserved_weight,
)

# An arriving passenger with no deadline is due at the exit this long after being ready.
ARRIVAL_MINUTES = 180
# A passenger can be met though these cells of their row cannot be read.
ONWARD_COLUMNS = frozenset({"outbound", "via", "to", "deadline"})


class _Blocked(Exception):
    def __init__(self, cause: Cause, sentence: str) -> None:
        self.reason = Reason(cause, sentence)


class _Way(NamedTuple):
    """What no time changes of a journey."""

    assistance: Assistance
    pace: Pace
    route: Route
    gate: str
    ride_minutes: int
    from_stand: bool
    lift_areas: frozenset[str]


class JourneyMaker:
    """Turns the passengers of one day into journeys."""

    def __init__(self, day: Day, router: Router) -> None:
        self._rules = day.rules
        self._clock = day.clock
        self.flights = FlightIndex(day.flights)
        self._router = router
        self._network = router.network
        self._ways: dict[object, _Way] = {}
        self.limits: dict[Group, tuple[WaitLimit, ...]] = defaultdict(tuple)
        for target in sorted(day.rules.targets, key=lambda one: one.minutes):
            if target.cost:
                self.limits[target.group] += (WaitLimit(target.minutes, target.cost),)

    def with_flights(self, changed: list[tuple[Flight, Flight]]) -> "JourneyMaker":
        """The same, after each of these flights has changed from the first of its pair to the second."""
        if not changed:
            return self
        maker = copy.copy(self)
        maker.flights = self.flights.updated(changed)
        return maker

    def job(self, passenger: Passenger) -> Journey | Reason:
        """The passenger's journey; failing that their meeting, if they land; or else the reason why there is none."""
        made = self.journey(passenger)
        if isinstance(made, Journey) or (meeting := self.meeting(passenger, made)) is None:
            return made
        return meeting if isinstance(meeting, Journey) or made.cause == "cancelled" else made

    def journey(self, passenger: Passenger) -> Journey | Reason:
        """The passenger's whole journey with every default filled in, or the reason why there is none."""
        try:
            return self._journey(passenger)
        except _Blocked as blocked:
            return blocked.reason

    def meeting(self, passenger: Passenger, why: Reason, lounge: str = "") -> Journey | Reason | None:
        """A connecting passenger's way off their aircraft and to a lounge: the nearest, or an exit if there is none.

        None for anyone who does not land for a connection.
        """
        inbound = self.flights.of(passenger).inbound
        if inbound is None or not inbound.operates or not _is_connecting(passenger):
            return None
        try:
            first = self._aircraft_end(passenger.origin, inbound)
            self._check_known(first)
            return self._meeting(passenger, [*first[:-1], *self._way_in(first[-1], inbound, [])], why, lounge)
        except _Blocked as blocked:
            return blocked.reason

    def onward_meeting(self, passenger: Passenger, place: str, ready: int, why: Reason) -> Journey | Reason:
        """The way to the nearest lounge for a passenger in our care who is `ready` at a place, and flies no further."""
        try:
            self._check_known([place])
            first = self._way_in(place, self.flights.of(passenger).inbound, [])
            journey = self._meeting(replace(passenger, ready=ready), first, why, "")
        except _Blocked as blocked:
            return blocked.reason
        return replace(_in_care(journey, ready), passenger=passenger)

    def _meeting(self, passenger: Passenger, first: list[str], why: Reason, lounge: str) -> Journey:
        pace = self._pace(passenger)
        lounge = lounge or self._router.nearest("lounge", first[-1], pace, towards=False) or ""
        places = _without_repeats([*first, lounge or self._nearest("exit", first[-1], pace, towards=False)])
        row = replace(passenger, deadline=None)
        journey = self._journey_by(row, places, "arrival", self.flights.of(passenger).inbound, None)
        stay = self._rules.rebooking_minutes if journey.never_alone else 0
        return replace(
            journey, passenger=passenger, deadline=journey.deadline + stay, weight=0, lands=True, stranded=why,
            stay_minutes=stay,
        )  # fmt: skip

    def onward(self, passenger: Passenger, passed: list[str], ready: int, planned_exit: str) -> Journey | Reason:
        """The rest of a journey for a passenger who has `passed` these places, and is `ready` at the last.

        One who is no longer travelling goes to the nearest exit. An arriving one keeps to the `planned_exit`.
        """
        try:
            journey = self._onward(passenger, passed, planned_exit)
        except _Blocked as blocked:
            return blocked.reason
        return _in_care(journey, ready)

    def times(self, passenger: Passenger) -> tuple[int, int] | None:
        """When a passenger is ready and their deadline, even if no way joins their places; None if unknown."""
        try:
            return self._times(passenger, *self._type_and_flights(passenger))
        except _Blocked as blocked:
            meeting = self.meeting(passenger, blocked.reason)
            return (meeting.ready, meeting.deadline) if isinstance(meeting, Journey) else None

    def _onward(self, passenger: Passenger, passed: list[str], planned_exit: str) -> Journey:
        kind, flights, pace = journey_type(passenger), self.flights.of(passenger), self._pace(passenger)
        if _why_not_travelling(passenger, kind, flights):
            passenger = replace(
                Passenger(passenger.id),
                type="arrival",
                ready=0,
                codes=passenger.codes,
                size=passenger.size,
                needs=passenger.needs,
            )
        kind, inbound, outbound = self._type_and_flights(passenger)
        via = _not_yet_passed(passenger.via, passed)
        if not via and self._network.kind_of(passenger.destination) == "stand":
            via = list(passenger.via[-1:])  # the gate that the bus leaves from, even if they have been there before
        first = self._way_in(passed[-1], flights.inbound, via)
        row = replace(passenger, origin=first[-1], via=tuple(via))
        if kind == "arrival" and not row.destination and self._router.route(first[-1], planned_exit, pace):
            row = replace(row, destination=planned_exit)
        places = _without_repeats([*first, *self._places(row, kind, None, outbound, pace)])
        return self._journey_by(passenger, places, kind, inbound, outbound)

    def _way_in(self, place: str, inbound: Flight | None, via: list[str]) -> list[str]:
        """A place and, from a remote stand, the gate where the bus sets down: the flight's, or else the nearest."""
        aprons = [area for area in self._network.areas_of(place) if self._is_apron(area.name, place)]
        if not aprons or (via and via[0] in aprons[0]):
            return [place]
        gates = [gate for gate in self._network.named("gate") if gate in aprons[0]]
        own = inbound.gate if inbound else ""
        gates.sort(key=lambda gate: (gate != own, aprons[0].minutes(place, gate)))
        return [place, *gates[:1]]

    def _pace(self, passenger: Passenger) -> Pace:
        return Pace.with_passenger(self._rules.assistance(passenger.codes).step_free)

    def _journey(self, passenger: Passenger) -> Journey:
        kind, inbound, outbound = self._type_and_flights(passenger)
        places = self._places(passenger, kind, inbound, outbound, self._pace(passenger))
        return self._journey_by(passenger, places, kind, inbound, outbound)

    def _journey_by(
        self,
        passenger: Passenger,
        places: list[str],
        kind: JourneyType,
        inbound: Flight | None,
        outbound: Flight | None,
    ) -> Journey:
        rules = self._rules
        assistance, pace, route, gate, ride_minutes, from_stand, lift_areas = self._way(
            tuple(places), kind, passenger.codes
        )
        ready, deadline = self._times(passenger, kind, inbound, outbound)
        departing, prebooked = kind == "departure", is_prebooked(passenger, Flights(inbound, outbound), ready, rules)
        return Journey(
            passenger=passenger,
            type=kind,
            origin=places[0],
            via=tuple(places[1:-1]),
            destination=places[-1],
            ready=ready,
            deadline=deadline,
            stages=route,
            size=passenger.size or assistance.size,
            crew=assistance.crew,
            pace=pace,
            max_wait=rules.max_wait_departing if departing else rules.max_wait_arriving,
            wait_cost=rules.wait_cost_departing if departing else rules.wait_cost_arriving,
            gate=gate,
            ride_minutes=ride_minutes,
            from_stand=from_stand,
            flight_key=(outbound.flight, outbound.scheduled) if outbound else (gate, deadline),
            weight=unserved_weight(prebooked),
            limits=self.limits[service_group(kind, prebooked)],
            is_dropped=rules.care == "drop" and not assistance.never_alone,
            never_alone=assistance.never_alone,
            lift_areas=lift_areas,
            lands=_lands(kind, inbound),
        )

    def _way(self, places: tuple[str, ...], kind: JourneyType, codes: tuple[str, ...]) -> _Way:
        if known := self._ways.get((places, kind, codes)):
            return known
        assistance = self._rules.assistance(codes)
        pace = Pace.with_passenger(assistance.step_free)
        route, gate, ride_minutes = self._route(places, pace), "", 0
        if kind != "arrival":
            route = self._with_terminal_staff(route)
            gate, ride_minutes = self._gate_and_ride(route, places[-1])
        from_stand = kind != "departure" and self._is_apron(route[0].area, places[0])
        lift_areas = self._aprons(route) if assistance.lift else frozenset()
        way = self._ways[places, kind, codes] = _Way(
            assistance, pace, route, gate, ride_minutes, from_stand, lift_areas
        )
        return way

    def _type_and_flights(self, passenger: Passenger) -> tuple[JourneyType, Flight | None, Flight | None]:
        """The type of journey, and the inbound and outbound flights that this type uses."""
        kind, flights = journey_type(passenger), self.flights.of(passenger)
        if sentence := _why_not_travelling(passenger, kind, flights):
            raise _Blocked("not_travelling", sentence)
        if kind == "transfer" and flights.outbound and not flights.outbound.operates:
            raise _Blocked("cancelled", _off_sentence(passenger.outbound, flights.outbound))
        if passenger.unread:
            raise _Blocked("unread", _unread_sentence(passenger, self.flights))
        if kind is None:
            raise _Blocked("flight", "No flight or type of journey is given")
        inbound = self._flight(passenger.inbound, "arrival", flights) if kind != "departure" else None
        outbound = self._flight(passenger.outbound, "departure", flights) if kind != "arrival" else None
        return kind, inbound, outbound

    def _gate_and_ride(self, route: Route, destination: str) -> tuple[str, int]:
        """Where the passenger boards, and the minutes of any bus ride from there to a remote stand."""
        if len(route) > 1 and self._is_apron(route[-1].area, destination):
            return route[-1].origin, route[-1].minutes
        return destination, 0

    def _with_terminal_staff(self, route: Route) -> Route:
        """Drivers do no boarding: a passenger who comes to the gate by bus, or starts there, is met there."""
        rides_out = self._is_apron(route[-1].area, route[-1].destination)
        to_gate, ride = (route[:-1], route[-1:]) if rides_out else (route, ())
        gate = ride[0].origin if ride else route[-1].destination
        team = self._network.areas_of(gate)[0]
        if team.mode != "walk" or (to_gate and self._network.areas[to_gate[-1].area].mode == "walk"):
            return route
        return (*to_gate, Stage(team.name, gate, gate, 0), *ride)

    def _aprons(self, route: Route) -> frozenset[str]:
        """The areas in which a route is driven to or from a remote stand."""
        ends = ((stage.area, place) for stage in route for place in (stage.origin, stage.destination))
        return frozenset(area for area, place in ends if self._is_apron(area, place))

    def _is_apron(self, area: str, place: str) -> bool:
        return self._network.places[place].kind == "stand" and self._network.areas[area].mode == "vehicle"

    def _flight(self, number: str, direction: Direction, flights: Flights) -> Flight | None:
        flight = flights.on(direction)
        if flight or not number:
            return flight
        times = [self._clock.stamp(one.scheduled) for one in self.flights.numbered(number, direction)]
        if times:
            raise _Blocked("flight", f"Flight {number} is listed at {listing(times)}; give the passenger's flight time")
        raise _Blocked("flight", f"Flight {number} is not among the day's {direction}s")

    def _aircraft_end(self, given: str, flight: Flight | None) -> list[str]:
        """One end of a journey, from the aircraft inwards: the place `given` in the row, or else the flight's."""
        if flight and given in ("", flight.stand):
            return self._flight_places(flight)
        return [given] if given else []

    def _flight_places(self, flight: Flight) -> list[str]:
        """A flight's gate, or its remote stand and then its gate."""
        stand = self._network.places.get(flight.stand)
        if stand and stand.kind == "gate" and not flight.gate:
            return [flight.stand]
        gate = flight.gate or self.flights.assumed_gate(flight, self._rules.default_gates)
        # A stand that is not on the map is taken to be at the gate, as most are.
        places = [flight.stand, gate] if stand else [gate or flight.stand]
        if not any(places):
            raise _Blocked("flight", f"Flight {flight.flight} has no gate yet")
        return [place for place in places if place]

    def _places(
        self, passenger: Passenger, kind: JourneyType, inbound: Flight | None, outbound: Flight | None, pace: Pace
    ) -> list[str]:
        """Every place the journey must pass, from first to last."""
        first = self._aircraft_end(passenger.origin, inbound)
        last = self._aircraft_end(passenger.destination, outbound)[::-1]
        self._check_known([*first, *passenger.via, *last])
        if not first and kind != "departure":
            raise _Blocked("place", "No inbound flight or place to start from is given")
        if not last and kind != "arrival":
            raise _Blocked("place", "No outbound flight or place to go to is given")
        first = first or [self._nearest("entrance", last[0], pace, towards=True)]
        last = last or [self._nearest("exit", first[-1], pace, towards=False)]
        return _without_repeats([*first, *passenger.via, *last])

    def _check_known(self, places: list[str]) -> None:
        for place in places:
            if place not in self._network.places:
                raise _Blocked("place", f"{place} is not a place in this airport")

    def _nearest(self, kind: str, gate: str, pace: Pace, *, towards: bool) -> str:
        if found := self._router.nearest(kind, gate, pace, towards=towards):
            return found
        if not self._network.named(kind):
            raise _Blocked("place", f"The airport has no {kind}, and the passenger's row names none")
        by_stairs = self._router.nearest(kind, gate, Pace.ESCORTING, towards=towards)
        raise _Blocked("no_way", f"No {'step-free ' if by_stairs else ''}way joins {gate} to any {kind}")

    def _route(self, places: tuple[str, ...], pace: Pace) -> Route:
        route: Route = ()
        for origin, destination in pairwise(places):
            stages = self._router.route(origin, destination, pace)
            if stages is None:
                by_stairs = self._router.route(origin, destination, Pace.ESCORTING)
                way = "step-free way" if by_stairs else "way"
                raise _Blocked("no_way", f"No {way} leads from {origin} to {destination}")
            route += stages
        return route

    def _times(
        self, passenger: Passenger, kind: JourneyType, inbound: Flight | None, outbound: Flight | None
    ) -> tuple[int, int]:
        """When the passenger is ready, and their deadline."""
        if kind == "arrival":
            ready = _ready(passenger, inbound)
            return ready, ready + ARRIVAL_MINUTES if passenger.deadline is None else passenger.deadline
        deadline = self._boarding_deadline(passenger, outbound)
        if kind == "departure" and passenger.ready is None:
            leaves = outbound.scheduled if outbound else deadline + self._rules.gate_closes_minutes
            return leaves - self._rules.report_minutes, deadline
        return _ready(passenger, inbound), deadline

    def _boarding_deadline(self, passenger: Passenger, outbound: Flight | None) -> int:
        if passenger.deadline is not None:
            return passenger.deadline
        if outbound is None:
            raise _Blocked("flight", "No outbound flight or deadline is given")
        return outbound.time - self._rules.gate_closes_minutes


def _lands(kind: JourneyType | None, inbound: Flight | None) -> bool:
    return kind == "transfer" and inbound is not None


def _is_connecting(passenger: Passenger) -> bool:
    """Whether a row is of someone who means to fly on, and says enough for them to be met."""
    unread = {column for column, _ in passenger.unread}
    connects = journey_type(passenger) == "transfer" or (passenger.type is None and "outbound" in unread)
    return connects and not passenger.status and unread <= ONWARD_COLUMNS


def _in_care(journey: Journey, ready: int) -> Journey:
    # Someone in our care is brought to the end, however long they have waited.
    deadline = journey.deadline if journey.boards else ready + ARRIVAL_MINUTES + journey.stay_minutes
    return replace(
        journey, ready=ready, deadline=deadline, max_wait=None, limits=(), from_stand=False, lands=False, in_care=True
    )


def _ready(passenger: Passenger, inbound: Flight | None) -> int:
    if passenger.ready is not None:
        return passenger.ready
    if inbound is None:
        raise _Blocked("flight", "No inbound flight or ready time is given")
    return inbound.time


def _not_yet_passed(via: tuple[str, ...], passed: list[str]) -> list[str]:
    left = list(via)
    for place in passed:
        while left and left[0] == place:
            del left[0]
    return left


def _without_repeats(places: list[str]) -> list[str]:
    """No place twice running, except that a journey which goes nowhere keeps both its ends."""
    distinct = [places[0], *(after for before, after in pairwise(places) if after != before)]
    return distinct if len(distinct) > 1 else [places[0], places[0]]


def _why_not_travelling(passenger: Passenger, kind: JourneyType | None, flights: Flights) -> str:
    if passenger.status:
        return "Has cancelled" if passenger.status == "cancelled" else "Has not shown up"
    inbound, outbound = flights
    if kind != "departure" and inbound and not inbound.operates:
        return _off_sentence(passenger.inbound, inbound)
    # Whoever lands is met, whatever has become of their onward flight.
    if kind != "arrival" and outbound and not outbound.operates and not _lands(kind, inbound):
        return _off_sentence(passenger.outbound, outbound)
    return ""


def _off_sentence(number: str, flight: Flight) -> str:
    return f"Flight {number} is {flight.status.casefold()}"


def _unread_sentence(passenger: Passenger, flights: FlightIndex) -> str:
    if [column for column, _ in passenger.unread] == ["flight"]:
        number = passenger.unread[0][1]
        if flights.numbered(number, "arrival") and flights.numbered(number, "departure"):
            return f"Flight {number} both arrives and departs; give it under inbound or outbound"
        return f"Flight {number} is not in the flight list"
    cells = [f"“{text}” under {column.replace('_', ' ')}" for column, text in passenger.unread]
    return f"The passenger list has {listing(cells)}, which cannot be used"
