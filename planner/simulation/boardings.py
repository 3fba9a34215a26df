"""A boarding for several passengers or several workers moves with its flight, so that others can still join it."""

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.work.jobs import Journey


def move_with_flight(simulator: Simulator, state: JobState, now: int) -> bool:
    """Give a boarding that has not begun the flight's new time. False if it had to be taken off its workers."""
    delay, may_sit = state.departure_delay, simulator.work.gate_wait(state.job) > 0
    if not delay or not _has_boarding(simulator, state):
        return True
    fits = not any(_passes_other_work(simulator, state, leg, delay) for leg in state.pending)
    if not fits and not may_sit:
        return True  # its escort stays, however long it takes
    planned_ready, legs = state.planned_ready, simulator.unassign(state, keep=0)
    if fits:
        moved = _moved(state, legs, delay, may_sit)
    else:
        moved = [leg for leg in legs if not state.follows_flight(leg)]
        _end_wait(simulator, state, now)
    simulator.assign(state, moved, fully_planned=fits)
    state.planned_ready = planned_ready
    if state.attendant and (not moved or moved[0].start > (state.planned_end or 0)):
        simulator.leave_when_allowed(state)
    return fits


def _has_boarding(simulator: Simulator, state: JobState) -> bool:
    if simulator.work.boards_apart(state.job):
        return any(leg.kind == "board" for leg in state.pending)
    # A second escort, or a driver, would otherwise be held up for all of the delay.
    workers = {leg.worker for leg in state.pending if state.follows_flight(leg)}
    is_in_hand = state.begun and not state.movable_legs()
    return is_in_hand and len(workers) > 1 and any(leg.kind == "board" for leg in state.pending)


def _moved(state: JobState, legs: list[Leg], delay: int, may_sit: bool) -> list[Leg]:
    """The legs with the boarding later and any wait for it longer, even one that is under way."""

    def moved(leg: Leg) -> Leg:
        if leg.job != state.job.id or not state.follows_flight(leg):
            return leg
        start = leg.start if leg.kind == "wait" else leg.start + delay
        return replace(leg, start=start, end=max(start, leg.end + delay))

    waits = any(leg.kind == "wait" for leg in legs)
    if state.trip and state.trip.is_at_gate:
        state.trip.legs, waits = [moved(leg) for leg in state.trip.legs], True
        state.planned_end = max(leg.end for leg in state.trip.legs if leg.job == state.job.id)
    boarding = next(leg for leg in legs if leg.kind == "board")
    way = [leg for leg in (*state.begun_legs(), *legs) if leg.job == state.job.id and not state.follows_flight(leg)]
    boarders = [leg.worker for leg in legs if leg.kind == "board"]
    escort = way[-1].worker if way and way[-1].worker in boarders else boarding.worker
    wait = replace(boarding, kind="wait", end=boarding.start + delay, worker=escort)
    stay = [] if may_sit or waits or delay < 0 else [wait]
    return [*stay, *map(moved, legs)]


def _end_wait(simulator: Simulator, state: JobState, now: int) -> None:
    """Free an escort who waits for a boarding that is off, unless someone on that trip may not be left."""
    if (trip := state.trip) and trip.is_at_gate:
        jobs = (simulator.job_states[leg.job].job for leg in trip.legs)
        if all(simulator.work.gate_wait(job) for job in jobs):
            trip.end = now


def _passes_other_work(simulator: Simulator, state: JobState, leg: Leg, delay: int) -> bool:
    """Whether a leg would change places on its route. Workers might then wait for each other for ever."""
    first, last = sorted((leg.start, leg.start + delay))
    others = (other for other in simulator.worker_of(leg).route if other.job and first <= other.start <= last)
    moves = state.follows_flight(leg) and leg.kind != "wait"
    return moves and not all(_moves_too(simulator, state, other) for other in others)


def _moves_too(simulator: Simulator, state: JobState, leg: Leg) -> bool:
    other = simulator.job_states[leg.job]
    if not isinstance(state.job, Journey) or not isinstance(other.job, Journey):
        return False
    is_same_flight = other.job.flight_key == state.job.flight_key
    return is_same_flight and other.follows_flight(leg) and _has_boarding(simulator, other)
