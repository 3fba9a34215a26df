"""Why a job is not in the plan."""

from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from planner.airport.travel.routes import route_minutes
from planner.model.lists import skills_words
from planner.model.plan import Leg, Plan, in_order
from planner.model.wording import listing
from planner.verdict.trips import Trip
from planner.work.gaps import gaps_in, usable_time
from planner.work.itineraries import is_too_late, time_window
from planner.work.jobs import Duty, Job, Journey, Reason, lands
from planner.work.obstacles import Demand, Obstacles
from planner.work.record import ends_meeting, is_past, onward_journey
from planner.work.work import Work

_NAMES_SHOWN = 3
_DOING = {"deplane": "at the aircraft", "board": "for boarding"}


def why_undone(
    work: Work, jobs: Collection[str], plan: Plan, legs: Mapping[str, list[Leg]], trips: Mapping[int, list[Trip]]
) -> dict[str, Reason]:
    """The reason for each of these jobs, by id. `legs` are those of the jobs that the plan takes part of the way."""
    obstacles, reasons = Obstacles(work), {}
    for job in jobs:
        own, whole = legs.get(job, []), work.jobs.get(job)
        if own and plan.has_begun(own[0]):
            reason = _stranded(work, obstacles, own, plan, trips)
        elif not own and is_past(picked_up := getattr(work.rows[job], "picked_up", None), plan.past or 0):
            met = f"Picked up at {work.clock.hhmm(picked_up)}"
            reason = Reason("stranded", f"{met}, but nothing is known of the rest. Record the finish")
        elif job in plan.skipped:
            reason = Reason("skipped", "Left undone on purpose")
        elif lands(whole):
            reason = _not_connected(work, obstacles, whole, own, plan, trips)
        else:
            reason = work.blocked.get(job) or _not_begun(work, obstacles, work.jobs[job], plan.past, trips)
        if reason:
            reasons[job] = reason
    return reasons


def _not_begun(work: Work, obstacles: Obstacles, job: Job, now: int | None, trips: Mapping[int, list[Trip]]) -> Reason:
    why = _why_no_place(work, obstacles, job, now, trips)
    if now is None or not isinstance(job, Journey) or not job.passenger.outbound or not is_too_late(work, job, now):
        return why
    return replace(why, sentence=f"{why.sentence}. They cannot make {job.passenger.outbound}: tell the airline")


def _why_no_place(
    work: Work, obstacles: Obstacles, job: Job, now: int | None, trips: Mapping[int, list[Trip]]
) -> Reason:
    return (
        obstacles.obstacle_to(job)
        or (now is not None and _time_has_gone(work, obstacles, job, now))
        or _vehicles_are_full(work, obstacles, job, trips)
        or _with_rule(work, job, _crowded_out(work, obstacles, job, trips), trips)
    )


def _time_has_gone(work: Work, obstacles: Obstacles, job: Job, now: int) -> Reason | None:
    last = time_window(work, job).latest_start(obstacles.quickest(job).minutes)
    late = Reason("too_late", f"Too late now: someone had to begin by {work.clock.hhmm(last)}")
    return _way_is_closed(work, job, now) or (late if last < now else None)


def _not_connected(
    work: Work, obstacles: Obstacles, journey: Journey, legs: list[Leg], plan: Plan, trips: Mapping[int, list[Trip]]
) -> Reason:
    """Why someone who lands does not fly on; then where they are taken, or why nobody meets them."""
    why = journey.stranded or _why_no_place(work, obstacles, journey, plan.past, trips)
    if legs:
        if why.cause == "left_out" and any(leg.pinned for leg in legs):
            why = Reason("left_out", "Pinned to go no further; unpin them and plan again")
        return replace(why, sentence=f"{why.sentence}. {met_sentence(work, legs)}")
    meeting = work.meeting(journey)
    unmet = _why_no_place(work, obstacles, meeting, plan.past, trips) if meeting else why
    sentence = f"{why.sentence}. Nobody meets them off {journey.passenger.inbound}"
    if unmet.sentence != why.sentence:
        sentence += f". {unmet.sentence}"
    return replace(unmet if why.cause == "cancelled" else why, sentence=sentence)


def there_since(legs: Sequence[Leg]) -> int:
    """When legs, which are in order, bring a passenger to the place where they end."""
    return max((leg.end for leg in legs if leg.kind != "wait"), default=legs[0].start)


def met_sentence(work: Work, legs: Sequence[Leg]) -> str:
    """Where and when legs leave a passenger who goes no further, and until when an escort stays."""
    ordered, hhmm = in_order(legs), work.clock.hhmm
    last = ordered[-1]
    words = f"Met, and at {last.destination} from {hhmm(there_since(ordered))}"
    if (handed_over := getattr(work.rows.get(last.job), "handed_over", None) or 0) > last.start:
        return f"{words}. With the airline since {hhmm(handed_over)}"
    if last.kind == "wait" and work.is_never_alone(last.job):
        return f"{words}. Never alone: with {last.worker} until {hhmm(last.end)}, when the airline must take over"
    return words


def _stranded(
    work: Work, obstacles: Obstacles, legs: list[Leg], plan: Plan, trips: Mapping[int, list[Trip]]
) -> Reason | None:
    """Where a passenger is left, and why they go no further. None if they were never there."""
    job, ordered, rule = legs[0].job, in_order(legs), ""
    # The legs to come only look after the passenger, so the cause lies in how things stand now.
    journey = onward_journey(work, job, list(filter(plan.has_begun, ordered)))
    last, hhmm = ordered[-1], work.clock.hhmm
    if journey is None:
        return None
    if isinstance(journey, Journey) and ends_meeting(work, last) and (lost := _why_lost(work, journey, plan.past or 0)):
        return replace(lost, sentence=f"{lost.sentence}. {met_sentence(work, legs)}")
    is_missed = False
    if job in plan.skipped:
        why = "on purpose"
    elif isinstance(journey, Reason):
        why = f"and cannot be taken on. {journey.sentence}"
    elif is_missed := is_too_late(work, journey, plan.past or 0):
        why = f"too late for {journey.gate}, which closes at {hhmm(journey.gate_closes)}"
    elif cause := _way_is_closed(work, journey, plan.past or 0) or _why_not_boarded(work, obstacles, journey, trips):
        why, rule = f"and cannot be boarded. {cause.sentence}", cause.rule
    elif last.destination == journey.gate:
        why = "with nobody free to see them on board"
    else:
        why = f"with nobody free to take them on to {journey.destination}"
    if last.kind == "wait" and ends_meeting(work, last):
        return Reason("stranded", f"Goes no further, {why}. {met_sentence(work, legs)}", rule)
    left = "Must never be alone, but is left" if work.is_never_alone(job) else "Left"
    if is_missed:
        return Reason("stranded", f"It is {why}: tell the airline. {left} at {last.destination} at {hhmm(last.end)}")
    return Reason("stranded", f"{left} at {last.destination} at {hhmm(last.end)}, {why}", rule)


def _why_lost(work: Work, rest: Journey, now: int) -> Reason | None:
    """Why the `rest` of a journey cannot bring its passenger on to their flight, whoever is free."""
    if rest.stranded or not is_too_late(work, rest, now):
        return rest.stranded
    return Reason("stranded", f"It is too late for {rest.gate}, which closes at {work.clock.hhmm(rest.gate_closes)}")


def _way_is_closed(work: Work, job: Job, now: int) -> Reason | None:
    """A reason if a corridor with no way round opens too late for a passenger: more staff would not help."""
    if not isinstance(job, Journey) or not work.network.closures:
        return None
    last = time_window(work, job).latest_start(route_minutes(job.stages) - job.ride_minutes)
    network, row = work.network.at(last), replace(job.passenger, origin=job.origin, destination=job.destination)
    if last < now or network is work.network:
        return None
    detour = work.journey_maker(network).journey(row)
    if not isinstance(detour, Reason) or detour.cause != "no_way":
        return None
    opens = work.clock.hhmm(min(until for until in work.network.closures.values() if until > last))
    return Reason("no_way", f"The only way from {job.origin} to {job.destination} is closed until {opens}")


def _why_not_boarded(
    work: Work, obstacles: Obstacles, journey: Journey, trips: Mapping[int, list[Trip]]
) -> Reason | None:
    """What the roster or the plan lacks for a passenger's boarding, or their ride to a remote stand."""
    if not journey.boards:
        return None
    demands = list(obstacles.demands(journey))
    at_end = [one for one in demands if one.step.kind == "board"] + (demands[-1:] if journey.ride_minutes else [])
    for demand in at_end:
        if reason := obstacles.unmet(journey, demand):
            return reason
    if full := _vehicles_are_full(work, obstacles, journey, trips):
        return full
    busy = (_too_few_free(work, journey, demand, obstacles.able(journey, demand), trips) for demand in at_end)
    return next((_with_rule(work, journey, reason, trips) for reason in busy if reason), None)


def _with_rule(work: Work, job: Job, reason: Reason, trips: Mapping[int, list[Trip]]) -> Reason:
    """A reason why staff are short, with the rule that makes a passenger need more of them than they might."""
    rules = work.rules
    if not isinstance(job, Journey):
        return reason
    boardings = _boardings_of(work, job, trips) if job.boards and rules.care == "lounge" else []
    if boardings and _DOING["board"] in reason.sentence:
        if min(boardings) >= rules.boards_at_once:
            most = "one passenger" if rules.boards_at_once == 1 else f"{rules.boards_at_once} passengers"
            return _naming(reason, "boards_at_once", f"The rules let each escort board only {most} at once")
        if not rules.gate_wait_minutes:
            return _naming(reason, "gate_wait_minutes", "The rules let nobody sit at the gate without an escort")
    if job.max_wait is not None and job.ready + job.max_wait < time_window(work, job).latest_reach:
        key = "max_wait_departing" if job.type == "departure" else "max_wait_arriving"
        return _naming(reason, key, f"The rules allow a wait of only {job.max_wait} min")
    if job.never_alone and job.boards and rules.care != "stay":
        return _naming(reason, "never_alone", "The rules for their code keep an escort with them throughout")
    return reason


def _boardings_of(work: Work, journey: Journey, trips: Mapping[int, list[Trip]]) -> list[int]:
    """How many passengers each worker has who boards this passenger's flight."""
    at_gate = (trip for own in trips.values() for trip in own if trip.origin == journey.gate)
    boardings = (trip.legs for trip in at_gate if trip.legs[0].kind == "board")
    return [
        len(legs) for legs in boardings if getattr(work.jobs.get(legs[0].job), "flight_key", 0) == journey.flight_key
    ]


def _naming(reason: Reason, rule: str, words: str) -> Reason:
    return Reason(reason.cause, f"{reason.sentence}. {words}", rule)


def _crowded_out(work: Work, obstacles: Obstacles, job: Job, trips: Mapping[int, list[Trip]]) -> Reason:
    """Why this plan has no room for a job that is not provably impossible."""
    demands = list(obstacles.demands(job))
    for demand in demands:
        if reason := _too_few_free(work, job, demand, obstacles.able(job, demand), trips):
            return reason
    if len(demands) != 1 or any(duty.break_minutes for duty in obstacles.able(job, demands[0])):
        times = time_window(work, job)
        when = work.clock.span(times.ready, times.close)
        return Reason("left_out", f"Not in this plan. Staff have gaps in {when}, but they may be too short")
    return Reason("left_out", "Not in the plan yet, but someone is free: plan again, or drag it onto the chart")


def _vehicles_are_full(
    work: Work, obstacles: Obstacles, journey: Job, trips: Mapping[int, list[Trip]]
) -> Reason | None:
    """A reason if all that could take a passenger to their remote stand go there full: more escorts would not help."""
    if not isinstance(journey, Journey) or not journey.ride_minutes:
        return None
    *_, ride = obstacles.demands(journey)
    able = [duty for duty in obstacles.able(journey, ride) if _has_gap(work, duty, [], ride)]
    if any(_load_to_stand(work, journey, trips.get(duty.index, [])) + journey.size <= duty.capacity for duty in able):
        return None
    names = [duty.worker for duty in able]
    who = listing(names) if len(names) <= _NAMES_SHOWN else f"All {len(names)} vehicles"
    sentence = (
        f"{who} {'is' if len(names) == 1 else 'are'} full for the ride to {journey.destination} at "
        f"{work.clock.hhmm(journey.gate_closes)}. A vehicle makes only one trip to a flight, so another one is needed"
    )
    return Reason("busy", sentence) if able else None


def _load_to_stand(work: Work, journey: Journey, trips: list[Trip]) -> float:
    """The room taken on a vehicle's ride to a passenger's remote stand; 0 if it does not make that ride."""
    rides = (trip for trip in trips if (trip.origin, trip.start) == (journey.gate, journey.gate_closes))
    riders = (work.jobs.get(job) for trip in rides for job in trip.jobs)
    return sum(one.size for one in riders if isinstance(one, Journey))


def _has_a_seat(work: Work, job: Job, duty: Duty, trips: list[Trip]) -> bool:
    """Whether a vehicle takes others to a passenger's remote stand, and has room for one more."""
    if not isinstance(job, Journey) or not job.ride_minutes or duty.area != job.stages[-1].area:
        return False
    return 0 < _load_to_stand(work, job, trips) <= duty.capacity - job.size


def _too_few_free(
    work: Work, job: Job, demand: Demand, able: list[Duty], trips: Mapping[int, list[Trip]]
) -> Reason | None:
    """Why the `able` duties cannot make up the crew for a demand; None if they can."""
    crew = demand.step.crew
    on_shift = [duty for duty in able if _has_gap(work, duty, [], demand)]
    if len(on_shift) < crew:
        return Reason("no_shift", f"Nobody on shift can get there in time: needed {_where_and_when(work, demand)}")
    routes = ((duty, trips.get(duty.index, [])) for duty in on_shift)
    busy = [
        duty.worker
        for duty, own in routes
        if not (_has_gap(work, duty, own, demand) or _has_a_seat(work, job, duty, own))
    ]
    if len(on_shift) - len(busy) >= crew:
        return None
    needed = f"a crew of {crew} is needed" if crew > 1 else "needed"
    return Reason("busy", f"{_who_is_busy(job, busy)} when {needed} {_where_and_when(work, demand)}")


def _where_and_when(work: Work, demand: Demand) -> str:
    step = demand.step
    place = f"{_DOING[step.kind]} at {step.origin}" if step.kind in _DOING else f"at {step.origin}"
    return f"{place}, {work.clock.span(demand.first, demand.last)}"


def _who_is_busy(job: Job, workers: list[str]) -> str:
    if len(workers) > _NAMES_SHOWN:
        skilled = f" with {skills_words(job.needs)}" if job.needs else ""
        return f"{len(workers)} workers on shift{skilled} are busy"
    return f"{listing(workers)} {'is' if len(workers) == 1 else 'are'} busy"


def _has_gap(work: Work, duty: Duty, trips: list[Trip], demand: Demand) -> bool:
    area, step = work.network.areas[duty.area], demand.step
    for gap in gaps_in(duty, trips):
        if gap.end < demand.first or gap.start > demand.last:
            continue
        earliest, latest = usable_time(area, gap, step.origin, step.destination)
        if min(latest, demand.last) - max(earliest, demand.first) >= demand.minutes:
            return True
    return False
