"""What goes differently on the day, and when it becomes known. Notice and paces are van Twist's (2015).

Every flight and passenger has a random stream of its own, so taking one out changes nothing for the others.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from planner.airport.travel.area import NO_WAY, Pace
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Direction, Flight, Passenger
from planner.model.nameless import aliases
from planner.model.names import next_name
from planner.model.plan import Plan
from planner.simulation.delays import NO_DELAYS, Delays, MeasuredDelays, hour_of, score_of_day
from planner.work.jobs import Journey
from planner.work.work import Work

# The least minutes by which a first estimate comes before the flight, and the range of a gate change's notice.
_ESTIMATE_NOTICE = {"arrival": 10, "departure": 45}
_GATE_CHANGE_NOTICE = (50, 120)
# The range of the share of a delay that its first estimate admits.
_ESTIMATED_SHARE = (0.6, 1.0)
# The ranges of the share by which a passenger is slower than planned, at the usual spread.
_SLOWER_IN_WHEELCHAIR = (-0.1, 0.1)
_SLOWER_ON_FOOT = (-0.1, 0.3)
_OF_NOBODY = {"name": "", "seat": "", "notes": "", "picked_up": None, "finished": None}
# A share of 1 would take walk-ups without end.
_MOST_WALK_UP_SHARE = 0.8
# A request with less notice than this is taken to be made on the day.
_LATE_NOTICE = 12 * 60


class Disturbances(Struct, frozen=True):
    """How much a simulated day differs from its lists, in minutes and in shares from 0 to 1."""

    delays: Delays = MeasuredDelays()
    last_update: float = 15.0
    gate_changes: float = 0.0
    # 1 is the usual spread of time with a passenger: 0.9 to 1.1 in a wheelchair, 0.9 to 1.3 on foot.
    pace_spread: float = 1.0
    late_requests: bool = True
    # With None, a list that has no late request gets as many as the rules expect.
    walk_ups: int | None = None
    no_shows: float = 0.0
    # Start from scheduled times, and take the list's estimates as what happened.
    replay: bool = False

    @property
    def calm(self) -> bool:
        """Whether only late requests disturb the day, so that every rule of the day can be kept."""
        return replace(self, late_requests=True, last_update=0, walk_ups=None) == CALM

    @property
    def is_measured(self) -> bool:
        """Whether delays are drawn as they were measured on real flights."""
        return isinstance(self.delays, MeasuredDelays) and not self.replay

    def with_delays(self, delays: Delays | None) -> "Disturbances":
        """With None, a replay. A day that was calm gets the usual news and paces back, and a calm one has none."""
        if delays == NO_DELAYS:
            return replace(CALM, late_requests=self.late_requests, walk_ups=self.walk_ups)
        usual = Disturbances(late_requests=self.late_requests, walk_ups=self.walk_ups) if self.calm else self
        return replace(usual, delays=delays or usual.delays, replay=delays is None)

    def walk_ups_for(self, work: Work) -> int:
        """How many passengers a simulated day has beyond its list."""
        if self.walk_ups is not None or self.calm or self.replay:
            return self.walk_ups or 0
        return 0 if has_late_request(work) else lacking_walk_ups(work)


CALM = Disturbances(NO_DELAYS, last_update=0, pace_spread=0)
# The label and the largest value of each setting that users can change: of the thesis's delays, and of any day.
OF_THE_THESIS = {
    "arrival_delay": ("Mean delay of arrivals, min", 240),
    "arrival_spread": ("Spread of that delay, min", 120),
    "departure_delay": ("Mean delay of departures, min", 240),
}
ADJUSTABLE = {
    "last_update": ("Mean notice of a flight's last update, min", 240),
    "gate_changes": ("Share of flights that change gate", 1),
    "pace_spread": ("Spread of walking pace (1 is usual)", 5),
    "walk_ups": ("Walk-ups to add", 5000),
    "no_shows": ("Share who do not turn up", 1),
    "late_requests": ("Requests are known only when notified", 1),
}


def lacking_walk_ups(work: Work) -> int:
    """How many walk-ups would bring those who are not prebooked up to the rules' share of the day's passengers."""
    share = min(work.rules.walk_up_share, _MOST_WALK_UP_SHARE)
    late = sum(not work.is_prebooked(one) for one in work.passengers)
    return max(round((len(work.passengers) * share - late) / (1 - share)), 0)


def has_late_request(work: Work) -> bool:
    """Whether a list reaches into its own day. One that was made the evening before holds no walk-ups."""

    def is_on_the_day(passenger: Passenger) -> bool:
        times = work.journey_maker().times(passenger)
        return passenger.notified is None or times is None or times[0] - passenger.notified < _LATE_NOTICE

    return any(is_on_the_day(one) for one in work.day.passengers if not work.is_prebooked(one))


class Update(NamedTuple):
    """A flight is announced at `time` to be `minutes` later than before, or at another gate. `jobs` are on it."""

    time: int
    direction: Direction
    flight: Flight | None
    title: str
    jobs: tuple[str, ...]
    minutes: int = 0
    gate: str = ""

    @property
    def announcement(self) -> str:
        if self.gate:
            return f"{self.title} moves to {self.gate}"
        return f"{self.title} is {abs(self.minutes)} min {'later' if self.minutes > 0 else 'earlier'}"


@dataclass(frozen=True)
class Scenario:
    """One draw of the disturbances. `day` has every request that will come, and flights as known before the day."""

    day: Day
    updates: tuple[Update, ...]
    known_at: dict[str, int]
    paces: dict[str, float]
    no_shows: frozenset[str]


class _FlightEvent(NamedTuple):
    """An arrival or departure that has passengers. Those who name no flight share one by their gate and time."""

    direction: Direction
    flight: Flight | None
    gate: str
    time: int


def day_as_scheduled(day: Day, settings: Disturbances) -> Day:
    """The day as it is known beforehand: with nothing recorded and, for a replay, no estimate either."""
    if any(one.picked_up or one.finished for one in day.passengers):
        day = replace(day, passengers=tuple(replace(one, picked_up=None, finished=None) for one in day.passengers))
    flights = tuple(_as_scheduled(one, settings) for one in day.flights)
    return day if flights == day.flights else replace(day, flights=flights)


def _as_scheduled(flight: Flight, settings: Disturbances) -> Flight:
    """A measured delay on top of that of a flight that is over would count twice."""
    is_forgotten = settings.replay or (flight.actual and settings.is_measured)
    return replace(flight, estimated=None, actual=None) if is_forgotten else flight


def draw_scenario(listed: Work, settings: Disturbances, seed: int) -> Scenario:
    """Draw a day's walk-ups, paces, no-shows and flight updates. A seed always gives the same."""
    day = day_as_scheduled(listed.day, settings)
    day = replace(day, passengers=(*day.passengers, *_walk_ups(listed, settings.walk_ups_for(listed), seed)))
    work = listed if day == listed.day else Work(day, listed.network)
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey)]
    # By the ids that a cluster is sent, so that it draws the same day.
    paces, no_shows, ids = {}, set(), aliases(listed.day)
    for journey in journeys:
        rng = random.Random(f"{seed} {ids.get(journey.id, journey.id)}")
        slower = _SLOWER_IN_WHEELCHAIR if journey.pace is Pace.STEP_FREE else _SLOWER_ON_FOOT
        paces[journey.id] = 1 + settings.pace_spread * rng.uniform(*slower)
        if rng.random() < settings.no_shows:
            no_shows.add(journey.id)
    updates = sorted(_updates(work, listed.day, journeys, settings, seed), key=lambda one: (one.time, one.title))
    if settings.is_measured:
        day = _asking_on_landing(listed, work, updates)
    known_at = _times_of_notice(day.passengers[0 if settings.late_requests else len(listed.day.passengers) :])
    return Scenario(day, tuple(updates), known_at, paces, frozenset(no_shows))


def _times_of_notice(passengers: Sequence[Passenger]) -> dict[str, int]:
    return {one.id: one.notified for one in passengers if one.notified is not None}


def _asking_on_landing(listed: Work, work: Work, updates: list[Update]) -> Day:
    """An early flight brings a late request forward to its landing. A walk-up asks on landing, whenever that is."""
    moved: dict[str, int] = defaultdict(int)
    for update in (one for one in updates if one.direction == "arrival"):
        for job in update.jobs:
            moved[job] += update.minutes

    def asking(row: Passenger) -> Passenger:
        job, was = work.jobs.get(row.id), listed.jobs.get(row.id)
        if row.notified is None or not isinstance(job, Journey) or not job.deplanes or work.is_prebooked(row):
            return row
        ready = job.ready + moved[row.id]
        notified = min(row.notified, ready + max(row.notified - was.ready, 0)) if isinstance(was, Journey) else ready
        return replace(row, notified=notified, prebooked=False)

    return replace(work.day, passengers=tuple(map(asking, work.day.passengers)))


def still_to_come(scenario: Scenario, day: Day, plan: Plan) -> Scenario:
    """What is left of a scenario for a day that has really got to a plan's now. None of it contradicts the record."""
    now, begun = plan.past or 0, _begun(day, plan)
    known_at = {job: time for job, time in scenario.known_at.items() if time > now and job not in begun}
    walk_ups = (one for one in scenario.day.passengers[len(day.passengers) :] if one.id in known_at)
    flights = {None, *(one for one in day.flights if one.time > now)}

    def is_open(update: Update) -> bool:
        return (
            update.time > now
            and update.flight in flights
            and (update.direction == "departure" or begun.isdisjoint(update.jobs))
        )

    day, updates = replace(day, passengers=(*day.passengers, *walk_ups)), tuple(filter(is_open, scenario.updates))
    return Scenario(day, updates, known_at, scenario.paces, scenario.no_shows - begun)


def _begun(day: Day, plan: Plan) -> set[str]:
    return {leg.job for leg in plan.legs if plan.has_begun(leg)} | {one.id for one in day.passengers if one.picked_up}


def _walk_ups(work: Work, number: int, seed: int) -> list[Passenger]:
    """Each is like one of the listed passengers, and asks only when ready. A child is always booked."""
    likes = [one for one in work.passengers if _could_walk_up(work, one)] if number else []
    taken = set(work.rows)
    made: list[Passenger] = []
    for like in random.Random(f"{seed} walk-ups").choices(likes, k=number) if likes else ():
        taken.add(name := next_name(f"Walk-up {len(made) + 1}", taken))
        ready, _ = work.journey_maker().times(like) or (0, 0)
        made.append(replace(like, id=name, notified=ready, prebooked=False, **_OF_NOBODY))
    return made


def _could_walk_up(work: Work, like: Passenger) -> bool:
    """People come whether or not there is a way through, but a fault in a row is not copied."""
    job = work.jobs.get(like.id)
    why = job.stranded if isinstance(job, Journey) else work.blocked[like.id]
    is_sound = why is None or (why.cause == "no_way" and work.journey_maker().times(like) is not None)
    return is_sound and not work.is_never_alone(like.id)


def _updates(work: Work, listed: Day, journeys: list[Journey], settings: Disturbances, seed: int) -> list[Update]:
    """Every flight's delays and gate change. `listed` has the times that a replay ends at."""
    listed_times = {known: real.time for known, real in zip(work.day.flights, listed.flights, strict=True)}
    updates, day_score = [], score_of_day(seed)
    for event, on_board in _flight_events(work, journeys).items():
        direction, flight, gate, time = event
        title = flight.flight if flight else f"The {work.clock.hhmm(time)} {direction} at {gate}"
        rng = random.Random(f"{seed} {direction} {title} {time}")
        blank = Update(0, direction, flight, title, tuple(journey.id for journey in on_board))
        listed_delay = listed_times[flight] - time if flight else 0
        # Drawn for a replay too, so that the rest of the stream is the same.
        drawn_delay = settings.delays.draw(direction, hour_of(work.clock, time), day_score, rng)
        delay = listed_delay if settings.replay else drawn_delay
        news = _delay_updates(blank, time, delay, needed := _minutes_needed(work, direction, on_board), settings, rng)
        if delay < 0 and direction == "departure" and any(journey.ride_minutes for journey in on_board):
            # An aircraft leaves early only with everyone aboard, so the word comes in time for the bus.
            news = [one._replace(time=one.time - needed) for one in news]
        updates += news
        if new_gate := _draw_gate_change(work, event, settings, rng):
            announced = time + min(delay, 0) - rng.randint(*_GATE_CHANGE_NOTICE)
            updates.append(blank._replace(time=announced, gate=new_gate))
    return updates


def _flight_events(work: Work, journeys: list[Journey]) -> dict[_FlightEvent, list[Journey]]:
    """The passengers of each arrival and departure."""
    flights, rules = FlightIndex(work.day.flights), work.rules
    events: dict[_FlightEvent, list[Journey]] = defaultdict(list)
    for journey in journeys:
        ends: dict[Direction, tuple[str, int]] = {}
        if journey.deplanes:
            ends["arrival"] = (journey.origin, journey.ready)
        if journey.boards:
            ends["departure"] = (journey.destination, journey.deadline + rules.gate_closes_minutes)
        for direction, (gate, time) in ends.items():
            if flight := flights.of(journey.passenger).on(direction):
                gate, time = flight.gate or work.assumed_gate(flight), flight.time
            events[_FlightEvent(direction, flight, gate, time)].append(journey)
    return events


def _minutes_needed(work: Work, direction: Direction, on_board: list[Journey]) -> int:
    """How long before a flight's time its passengers must be at the gate."""
    if direction == "arrival":
        return 0
    ride = max(journey.ride_minutes for journey in on_board)
    return work.rules.gate_closes_minutes + work.rules.boarding_minutes + ride


def _delay_updates(
    blank: Update, due: int, delay: int, needed: int, settings: Disturbances, rng: random.Random
) -> list[Update]:
    """Two announcements of a delay: an estimate, then the rest, at least `needed` minutes before the estimated time."""
    share = rng.uniform(*_ESTIMATED_SHARE)
    first_notice, last_notice = (round(settings.last_update * rng.expovariate(1)) for _ in range(2))
    estimate = round(delay * share) if delay > 0 and settings.last_update else delay
    first = due + min(delay, 0) - _ESTIMATE_NOTICE[blank.direction] - first_notice
    last = max(min(due + delay - last_notice, due + estimate - needed), first)
    updates = [blank._replace(time=first, minutes=estimate), blank._replace(time=last, minutes=delay - estimate)]
    return [update for update in updates if update.minutes]


def _draw_gate_change(work: Work, event: _FlightEvent, settings: Disturbances, rng: random.Random) -> str:
    """The gate that a flight moves to, or blank. A flight at a remote stand never moves."""
    if rng.random() >= settings.gate_changes or (event.flight and event.flight.stand):
        return ""
    gates = _other_gates(work, event.gate)
    return rng.choice(gates) if gates else ""


def _other_gates(work: Work, gate: str) -> list[str]:
    """The same team's other gates, so that the escort can go along."""
    areas = [area for area in work.network.areas_of(gate) if area.mode == "walk"]
    if len(areas) != 1 or work.network.places[gate].kind != "gate":
        return []
    return [
        other
        for other in work.network.named("gate")
        if other != gate and areas[0].minutes(gate, other, Pace.STEP_FREE) < NO_WAY
    ]
