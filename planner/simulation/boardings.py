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
    return simulator.work.boards_apart(state.job) and any(leg.kind == "board" for leg in state.pending)


def move_together(simulator: Simulator, on_flight: list[JobState]) -> None:
    """Give the flight's new time to its passengers in hand, if a second escort or a driver is to come for any.

    Those would otherwise be held up for all of the delay. All move or none does, as they may share their trips.
    """
    states = [state for state in on_flight if _is_bound_to_flight(simulator, state)]
    jobs = {state.job.id for state in states}
    if not any(map(_needs_another_worker, states)) or any(_is_held_back(simulator, state, jobs) for state in states):
        return
    for state in states:
        delay = state.departure_delay
        simulator.assign(state, _moved(state, simulator.unassign(state, keep=0), delay, may_sit=False))


def _needs_another_worker(state: JobState) -> bool:
    escort = _escort(state, state.pending)
    return any(leg.worker != escort for leg in state.pending if state.follows_flight(leg))


def _is_held_back(simulator: Simulator, state: JobState, jobs: set[str]) -> bool:
    """An escort cannot leave a passenger for work other than these `jobs`, and a trip cannot be split."""
    escort = _escort(state, state.pending)
    for leg in filter(state.follows_flight, state.pending):
        until = leg.end + state.departure_delay if leg.worker == escort else leg.start
        if any(other.job not in jobs and leg.start <= other.start <= until for other in simulator.worker_of(leg).route):
            return True
    return False


def _is_bound_to_flight(simulator: Simulator, state: JobState) -> bool:
    if not state.begun or state.departure_delay <= 0 or state.movable_legs() or simulator.work.boards_apart(state.job):
        return False
    is_attended = isinstance(state.job, Journey) and not state.job.is_dropped
    return is_attended and any(state.follows_flight(leg) for leg in state.pending)


def _escort(state: JobState, pending: list[Leg]) -> str:
    """Who is with a passenger until boarding: whoever waits with them, or else the boarder who brought them."""
    legs = [leg for leg in (*state.begun_legs(), *pending) if leg.job == state.job.id]
    boarders = [leg.worker for leg in legs if leg.kind == "board"]
    before = [leg.worker for leg in legs if leg.kind == "wait" or not state.follows_flight(leg)]
    last = before[-1] if before else ""
    return boarders[0] if boarders and last not in boarders else last


def _moved(state: JobState, legs: list[Leg], delay: int, may_sit: bool) -> list[Leg]:
    """The legs with the boarding later and any wait for it longer, even one that is under way."""

    def moved(leg: Leg) -> Leg:
        if leg.job != state.job.id or not state.follows_flight(leg):
            return leg
        start = leg.start if leg.kind == "wait" else leg.start + delay
        return replace(leg, start=start, end=max(start, leg.end + delay))

    waits = any(leg.kind == "wait" and not state.awaits_relief(leg) for leg in legs)
    if state.trip and state.trip.is_at_gate and not state.awaits_relief(state.trip.legs[0]):
        state.trip.legs, waits = [moved(leg) for leg in state.trip.legs], True
        state.planned_end = max(leg.end for leg in state.trip.legs if leg.job == state.job.id)
    boarding = next((leg for leg in legs if leg.kind == "board"), None)
    stay = []
    if boarding and not may_sit and not waits and delay > 0:
        stay = [replace(boarding, kind="wait", end=boarding.start + delay, worker=_escort(state, legs))]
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
