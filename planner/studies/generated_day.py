"""A seeded, realistic day for any airport: banks of flights, the usual mix of codes, and a roster to match."""

import random
from bisect import bisect_left, bisect_right
from datetime import date, datetime, time
from itertools import count

import numpy as np
import scipy
from msgspec.structs import replace
from numpy.typing import NDArray

from planner.airport.travel.area import NO_WAY, Area, Pace
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Router, route_minutes
from planner.model.airport import Airport
from planner.model.clock import Clock
from planner.model.day import Day
from planner.model.lists import Direction, Flight, Passenger, Shift, Skills
from planner.model.rules import LIFT, Rules
from planner.studies.cover import SLOT_MINUTES, by_slot, cover
from planner.work.jobs import Journey
from planner.work.need import need_of
from planner.work.work import Work

USUAL_DATE = date(2026, 6, 15)
MOST_PASSENGERS = 50_000
# Shares of requests at today's large hubs.
CODE_MIX = {"WCHR": 49, "WCHS": 35, "WCHC": 7, "BLND": 3, "DEAF": 2, "DPNA": 1}
_JOURNEY_MIX = {"arrival": 42, "departure": 42, "transfer": 16}
# The hours at which arrivals bunch, and each bank's share of the flights.
_BANKS = {6.5: 4, 9.0: 5, 12.0: 4, 15.0: 4, 17.5: 5, 20.0: 3}
_PASSENGERS_PER_AIRCRAFT = 3.2
_REMOTE_SHARE, _LATE_NOTICE_SHARE, _LANGUAGE_SHARE = 0.12, 0.28, 0.03
_LANGUAGE = (("spanish", 3),)
_SHIFT_SLOTS = (12, 16)
# Someone stays on for so long after any work, as flights are often that late.
_LATE_SLOTS = 5
_BREAK_MINUTES, _BUS_SEATS = 30, 9.0
# Staff beyond the bare need, for breaks and for jobs that fall badly.
_MARGIN = 1.2
# Minutes over which the need is averaged, and over which its peaks are then held.
_SMOOTHING_MINUTES, _PEAK_MINUTES = 40, 20
_DELAYED_SHARE, _MEAN_DELAY = 0.15, 15
# Minutes between a transfer's flights: the least beyond the walk, more for each remote stand, and the most.
_SHORTEST_CONNECTION, _STAND_MINUTES, _LONGEST_CONNECTION = 45, 15, 220
# A transfer that finds no connection is drawn again, up to this many times for each passenger.
_MOST_DRAWS = 200


class NoGates(ValueError):
    """The airport has nothing to make a day of."""


def usual_midnight() -> int:
    """The minute at which `USUAL_DATE` begins."""
    return Clock().minute(datetime.combine(USUAL_DATE, time()))


def generate_day(
    airport: Airport, passengers: int, seed: int, on: date = USUAL_DATE, rules: Rules | None = None
) -> Day:
    """Flights, this many passengers and a roster for them. A seed always gives the same day."""
    day = Day(airport, rules=rules or Rules())
    network = Network(airport, day.rules)
    maker = _DayMaker(network, random.Random(seed), day.clock.minute(datetime.combine(on, time())))
    flights = maker.flights(max(round(passengers / _PASSENGERS_PER_AIRCRAFT), 4))
    day = replace(day, flights=flights, passengers=maker.passengers(flights, passengers))
    return replace(day, shifts=roster_for(Work(day, network)))


def days_like(day: Day, number: int) -> list[Day]:
    """Other days of the same size at the same airport, for the same roster."""
    made = (
        generate_day(day.airport, len(day.passengers), seed, day.date or USUAL_DATE, day.rules)
        for seed in range(number)
    )
    return [replace(one, shifts=day.shifts or one.shifts) for one in made]


class _DayMaker:
    def __init__(self, network: Network, rng: random.Random, midnight: int) -> None:
        self._network, self._rng, self._midnight = network, rng, midnight
        self._router = Router(network, network.areas)
        self._gates = [gate for gate in network.named("gate") if network.areas_of(gate)]
        if not self._gates:
            raise NoGates("The airport needs a gate on a corridor before a day can be made for it")
        self._stands = [
            (gate, stand)
            for stand in network.named("stand")
            for area in network.areas_of(stand)
            for gate in self._gates
            if area.mode == "vehicle" and area.minutes(gate, stand) < NO_WAY
        ]

    def flights(self, aircraft: int) -> tuple[Flight, ...]:
        """Each aircraft arrives in a bank, turns round at one gate, and leaves."""
        rng = self._rng
        hours = [rng.gauss(bank, 0.6) for bank in rng.choices(list(_BANKS), list(_BANKS.values()), k=aircraft)]
        free_at = dict.fromkeys(self._gates, 0)
        flights = []
        for number, hour in enumerate(sorted(hours)):
            lands = self._midnight + round(hour * 12) * 5
            leaves = lands + rng.randrange(50, 115, 5)
            if self._stands and rng.random() < _REMOTE_SHARE:
                gate, stand = rng.choice(self._stands)
            else:
                free = [gate for gate in self._gates if free_at[gate] <= lands]
                gate, stand = rng.choice(free) if free else min(free_at, key=free_at.__getitem__), ""
                free_at[gate] = leaves + 15
            airline = rng.choice(("XA", "XB", "XC", "XD"))
            ways: tuple[tuple[Direction, int], ...] = (("arrival", lands), ("departure", leaves))
            for offset, (direction, scheduled) in enumerate(ways):
                estimated = (
                    scheduled + round(rng.expovariate(1 / _MEAN_DELAY)) if rng.random() < _DELAYED_SHARE else None
                )
                flights.append(
                    Flight(f"{airline}{100 + 2 * number + offset}", direction, scheduled, estimated, gate, stand)
                )
        return tuple(sorted(flights, key=lambda flight: flight.scheduled))

    def passengers(self, flights: tuple[Flight, ...], number: int) -> tuple[Passenger, ...]:
        """Up to `number` passengers on these flights, numbered in order of time."""
        rng = self._rng
        arrivals = _going(flights, "arrival")
        departures = sorted(_going(flights, "departure"), key=lambda flight: flight.time)
        mix = self._journey_mix()
        made: list[tuple[int, Passenger]] = []
        for _ in range(_MOST_DRAWS * number):
            if len(made) == number:
                break
            kind = rng.choices(list(mix), list(mix.values()))[0]
            inbound = rng.choice(arrivals) if kind != "departure" else None
            outbound = self._connection(inbound, departures) if kind != "arrival" else None
            if outbound or kind == "arrival":
                made.append(self._passenger(inbound, outbound))
        return _numbered(made, len(str(number)))

    def _journey_mix(self) -> dict[str, int]:
        """Arrivals need an exit, and departures an entrance."""
        mix = dict(_JOURNEY_MIX)
        for kind, place in (("arrival", "exit"), ("departure", "entrance")):
            if not self._network.named(place):
                mix[kind] = 0
        return mix

    def _connection(self, inbound: Flight | None, departures: list[Flight]) -> Flight | None:
        if inbound is None:
            return self._rng.choice(departures)
        first = bisect_left(departures, inbound.time + _SHORTEST_CONNECTION, key=lambda flight: flight.time)
        last = bisect_right(departures, inbound.time + _LONGEST_CONNECTION, key=lambda flight: flight.time)
        if first == last:
            return None
        outbound = departures[self._rng.randrange(first, last)]
        route = self._router.route(inbound.gate, outbound.gate, Pace.STEP_FREE)
        if not route:
            return None
        at_stands = sum(_STAND_MINUTES for flight in (inbound, outbound) if flight.stand)
        needed = route_minutes(route) + _SHORTEST_CONNECTION + at_stands
        return outbound if outbound.time - inbound.time >= needed else None

    def _passenger(self, inbound: Flight | None, outbound: Flight | None) -> tuple[int, Passenger]:
        rng = self._rng
        if inbound:
            ready, notice = inbound.time, rng.randint(20, 120)
        else:
            assert outbound is not None
            ready, notice = outbound.scheduled - rng.randint(100, 170), rng.choice((0, rng.randint(10, 90)))
        return ready, Passenger(
            "",
            codes=tuple(rng.choices(list(CODE_MIX), list(CODE_MIX.values()))),
            inbound=inbound.flight if inbound else "",
            outbound=outbound.flight if outbound else "",
            ready=None if inbound else ready,
            notified=ready - notice if rng.random() < _LATE_NOTICE_SHARE else None,
            needs=_LANGUAGE if rng.random() < _LANGUAGE_SHARE else (),
        )


def _going(flights: tuple[Flight, ...], direction: Direction) -> list[Flight]:
    return [flight for flight in flights if flight.direction == direction]


def _numbered(timed: list[tuple[int, Passenger]], digits: int) -> tuple[Passenger, ...]:
    in_order = sorted(timed, key=lambda pair: pair[0])
    return tuple(replace(passenger, id=f"P{n:0{digits}}") for n, (_, passenger) in enumerate(in_order, 1))


def roster_for(work: Work) -> tuple[Shift, ...]:
    """Escorts' and drivers' shifts that cover the day's need in each area, with a margin."""
    need = need_of(work)
    shifts: list[Shift] = []
    lifting = {area for job in work.jobs.values() if isinstance(job, Journey) for area in job.lift_areas}
    escorts, drivers = count(1), count(1)
    for name, area in work.network.areas.items():
        walks = area.mode == "walk"
        area_name = name if len(work.network.areas) > 1 else ""
        bases = _bases(work.network, area)
        # Wherever escorts have work, there are enough for a crew of two.
        wanted = _workers_wanted(need.needed[name], fewest=2 if walks else 1)
        for turn, (slot, length) in enumerate(cover(wanted, _SHIFT_SLOTS)):
            start = need.first + slot * SLOT_MINUTES
            end, base = start + length * SLOT_MINUTES, bases[turn % len(bases)]
            shift = Shift("", start, end, area_name, base, break_minutes=_BREAK_MINUTES)
            if walks:
                skills: Skills = (("spanish", 4),) if turn % 2 == 0 else ()
                shifts.append(replace(shift, worker=f"Escort {next(escorts):02}", skills=skills))
            else:
                skills = ((LIFT, 1),) if name in lifting else ()
                worker = f"{'Ambulift' if skills else 'Bus'} {next(drivers):02}"
                shifts.append(replace(shift, worker=worker, capacity=_BUS_SEATS, skills=skills))
    return tuple(shifts)


def _bases(network: Network, area: Area) -> list[str]:
    kinds = ("base", "lounge") if area.mode == "walk" else ("base", "stop")
    return [place for place in area.places if network.places[place].kind in kinds] or [""]


def _workers_wanted(per_minute: NDArray[np.float64], fewest: int) -> NDArray[np.float64]:
    """For each slot: the smoothed need with a margin, and at least `fewest` where work may fall."""
    per_minute = np.pad(per_minute, (0, _LATE_SLOTS * SLOT_MINUTES))
    smoothed = scipy.ndimage.uniform_filter1d(per_minute, _SMOOTHING_MINUTES)
    steady = by_slot(scipy.ndimage.maximum_filter1d(smoothed, _PEAK_MINUTES))
    busy = by_slot(scipy.ndimage.maximum_filter1d(per_minute, _PEAK_MINUTES)) > 0
    busy = np.convolve(busy, np.ones(_LATE_SLOTS + 1))[: len(busy)] > 0
    return np.where(busy, np.maximum(steady * _MARGIN + 0.5, fewest), 0)
