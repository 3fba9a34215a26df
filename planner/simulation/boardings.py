"""A boarding that several passengers may share moves with its flight, so that others can still join it."""

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.work.jobs import Journey


def move_with_flight(simulator: Simulator, state: JobState, now: int) -> bool:
    """Give a boarding that has not begun the flight's new time. False if it had to be taken off its workers.

    Planned waits for it give way to the simulator's own, which last until the passenger may be left.
    """
    delay = state.departure_delay
    if not delay or not _moves(simulator, state):
        return True
    if state.trip and state.trip.is_at_gate and delay > 0:
        state.trip.end = now
    planned_ready = state.planned_ready
    legs = [leg for leg in simulator.unassign(state, keep=0) if leg.kind != "wait"]
    boarding = [leg for leg in legs if state.follows_flight(leg)]
    fits = not any(_passes_other_work(simulator, state, leg, delay) for leg in boarding)
    moved = [replace(leg, start=leg.start + delay, end=leg.end + delay) for leg in boarding if fits]
    simulator.assign(state, [*(leg for leg in legs if leg not in boarding), *moved], fully_planned=fits)
    state.planned_ready = planned_ready
    if state.attendant and legs[0].kind == "board":
        simulator.leave_when_allowed(state)
    return fits


def _moves(simulator: Simulator, state: JobState) -> bool:
    work = simulator.work
    return (
        work.gate_wait(state.job) > 0
        and work.boards_apart(state.job)
        and any(leg.kind == "board" for leg in state.pending)
    )


def _passes_other_work(simulator: Simulator, state: JobState, leg: Leg, delay: int) -> bool:
    """Whether a leg would change places on its route. Workers might then wait for each other for ever."""
    first, last = sorted((leg.start, leg.start + delay))
    return any(
        first <= other.start <= last and not _moves_too(simulator, state, other)
        for other in simulator.worker_of(leg).route
        if other.job
    )


def _moves_too(simulator: Simulator, state: JobState, leg: Leg) -> bool:
    other = simulator.job_states[leg.job]
    if not isinstance(state.job, Journey) or not isinstance(other.job, Journey):
        return False
    return other.job.flight_key == state.job.flight_key and other.follows_flight(leg) and _moves(simulator, other)
