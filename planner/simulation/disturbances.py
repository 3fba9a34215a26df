"""What goes differently on the day, and when it becomes known. The defaults are van Twist's (2015).

Every flight and passenger has dice of its own, so taking one out changes nothing for the others.
"""

import math
import random
from collections import defaultdict
from dataclasses import dataclass
from dataclasses import replace as dataclass_replace
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.flights import FlightIndex, assumed_gate
from planner.model.lists import Direction, Flight, Passenger
from planner.model.names import next_name
from planner.travel.area import NO_WAY, Pace
from planner.work.jobs import Journey
from planner.work.work import Work

_NOTICE = {"arrival": 10, "departure": 45}


@dataclass(frozen=True)
class Disturbances:
    """Minutes, and shares from 0 to 1."""

    arrival_delay: float = 4.0
    arrival_spread: float = math.sqrt(30)
    departure_delay: float = 15.0
    last_update: float = 15.0
    gate_changes: float = 0.0
    # 1 is the usual spread of time with a passenger: 0.9 to 1.1 in a wheelchair, 0.9 to 1.3 on foot.
    pace_spread: float = 1.0
    late_requests: bool = True
    walk_ups: int = 0
    no_shows: float = 0.0
    # Start from scheduled times, and take the list's estimates as what happened.
    replay: bool = False

    @property
    def calm(self) -> bool:
        """Nothing but requests comes as news, so every rule of the day can be kept."""
        return dataclass_replace(self, late_requests=True, last_update=0, walk_ups=0) == CALM


CALM = Disturbances(0, 0, 0, 0, 0, 0)
# Each one's words, and its largest value.
ADJUSTABLE = {
    "arrival_delay": ("Mean delay of arrivals, min", 240),
    "arrival_spread": ("Spread of that delay, min", 120),
    "departure_delay": ("Mean delay of departures, min", 240),
    "last_update": ("Mean notice of a flight's last update, min", 240),
    "gate_changes": ("Share of flights that change gate", 1),
    "pace_spread": ("Spread of walking pace (1 is usual)", 5),
    "walk_ups": ("Extra walk-ups", 5000),
    "no_shows": ("Share who do not turn up", 1),
    "late_requests": ("Requests are known only when notified", 1),
}


class Update(NamedTuple):
    """News of a flight: `minutes` later than last heard, or at another gate. `jobs` are its passengers."""

    time: int
    direction: Direction
    flight: Flight | None
    title: str
    jobs: tuple[str, ...]
    minutes: int = 0
    gate: str = ""


@dataclass(frozen=True)
class Scenario:
    """`day` holds every request that will come, with flights as they are known before the day."""

    day: Day
    updates: tuple[Update, ...]
    known_at: dict[str, int]
    paces: dict[str, float]
    no_shows: frozenset[str]


def day_as_scheduled(day: Day, settings: Disturbances) -> Day:
    if not settings.replay:
        return day
    return replace(day, flights=tuple(replace(one, estimated=None, actual=None) for one in day.flights))


def draw_scenario(listed: Work, settings: Disturbances, seed: int) -> Scenario:
    day = day_as_scheduled(listed.day, settings)
    day = replace(day, passengers=(*day.passengers, *_walk_ups(listed, settings.walk_ups, seed)))
    work = listed if day == listed.day else Work(day, listed.network)
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey)]
    paces, no_shows = {}, set()
    for journey in journeys:
        rng = random.Random(f"{seed} {journey.id}")
        paces[journey.id] = 1 + settings.pace_spread * rng.uniform(-0.1, 0.1 if journey.pace is Pace.STEP_FREE else 0.3)
        if rng.random() < settings.no_shows:
            no_shows.add(journey.id)
    late = day.passengers if settings.late_requests else day.passengers[len(listed.day.passengers) :]
    known_at = {passenger.id: passenger.notified for passenger in late if passenger.notified is not None}
    updates = sorted(_updates(work, listed.day, journeys, settings, seed), key=lambda one: (one.time, one.title))
    return Scenario(day, tuple(updates), known_at, paces, frozenset(no_shows))


def _walk_ups(work: Work, number: int, seed: int) -> list[Passenger]:
    """Each is like one of the listed passengers, and asks only when ready."""
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey)]
    taken = set(work.rows)
    made: list[Passenger] = []
    for like in random.Random(f"{seed} walk-ups").choices(journeys, k=number) if journeys else ():
        taken.add(name := next_name(f"Walk-up {len(made) + 1}", taken))
        made.append(replace(like.passenger, id=name, name="", notified=like.ready, prebooked=False))
    return made


def _updates(work: Work, listed: Day, journeys: list[Journey], settings: Disturbances, seed: int) -> list[Update]:
    flights = FlightIndex(work.day.flights)
    happened = {known: real.time for known, real in zip(work.day.flights, listed.flights, strict=True)}
    groups: dict[tuple[Direction, Flight | None, str, int], list[str]] = defaultdict(list)
    for journey in journeys:
        passenger, closes = journey.passenger, work.rules.gate_closes_minutes
        sides: dict[Direction, tuple[str, int]] = {}
        if journey.deplanes:
            sides["arrival"] = (journey.origin, journey.ready)
        if journey.boards:
            sides["departure"] = (journey.destination, journey.deadline + closes)
        for direction, (place, time) in sides.items():
            # Those who name no flight are one flight where they share a gate and a time.
            if flight := flights.of(passenger).on(direction):
                place, time = flight.gate or assumed_gate(flight, work.rules.default_gates), flight.time
            groups[direction, flight, place, time].append(journey.id)
    updates = []
    for (direction, flight, gate, time), jobs in groups.items():
        title = flight.flight if flight else f"The {work.clock.hhmm(time)} {direction} at {gate}"
        rng = random.Random(f"{seed} {direction} {title} {time}")
        real = happened[flight] - time if flight else 0
        news = Update(0, direction, flight, title, tuple(jobs))
        updates += _delays(news, time, real if settings.replay else None, settings, rng, work)
        if (
            rng.random() < settings.gate_changes
            and not (flight and flight.stand)
            and (other := _other_gate(work, gate, rng))
        ):
            updates.append(news._replace(time=time + min(real, 0) - rng.randint(50, 120), gate=other))
    return updates


def _delays(
    news: Update, due: int, real: int | None, settings: Disturbances, rng: random.Random, work: Work
) -> list[Update]:
    """A first estimate, then the truth. The truth is always out before it matters."""
    arrives = news.direction == "arrival"
    drawn = (
        rng.gauss(settings.arrival_delay, settings.arrival_spread)
        if arrives
        else settings.departure_delay * rng.expovariate(1)
    )
    delay = round(drawn) if real is None else real
    share, leads = rng.uniform(0.6, 1.0), [round(settings.last_update * rng.expovariate(1)) for _ in range(2)]
    estimate = round(delay * share) if delay > 0 and settings.last_update else delay
    first = due + min(delay, 0) - _NOTICE[news.direction] - leads[0]
    ride = max(job.ride_minutes for job in map(work.jobs.get, news.jobs) if isinstance(job, Journey))
    matters = due + estimate - (0 if arrives else work.rules.gate_closes_minutes + work.rules.boarding_minutes + ride)
    last = max(min(due + delay - leads[1], matters), first)
    steps = [news._replace(time=first, minutes=estimate), news._replace(time=last, minutes=delay - estimate)]
    return [step for step in steps if step.minutes]


def _other_gate(work: Work, gate: str, rng: random.Random) -> str:
    """One of the same team's, so that the escort can go along."""
    areas = [area for area in work.network.areas_of(gate) if area.mode == "walk"]
    if len(areas) != 1 or work.network.places[gate].kind != "gate":
        return ""
    gates = [
        other
        for other in work.network.named("gate")
        if other != gate and areas[0].minutes(gate, other, Pace.STEP_FREE) < NO_WAY
    ]
    return rng.choice(gates) if gates else ""
