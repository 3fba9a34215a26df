"""A gate that changes when it is too late to plan the passenger's journey afresh."""

from planner.model.plan import AT_GATE, Leg
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.work.itineraries import departure_steps
from planner.work.jobs import Duty, Journey


def follow_gate_change(simulator: Simulator, state: JobState, now: int) -> None:
    """Have the escort who takes a passenger to the old gate go on with them to the new one."""
    job, legs = state.job, [*state.begun_legs(), *state.pending]
    if not isinstance(job, Journey) or not state.fully_planned:
        return
    if legs[-1].destination == job.destination or job.ride_minutes:
        return
    # An escort can leave neither another passenger nor their own area.
    if _shares_stay_at_gate(state) or not _can_reach(simulator, _escort(simulator, legs), job.gate):
        simulator.close(state, "missed", now)
        return
    removed = simulator.unassign(state, keep=len([leg for leg in state.pending if leg.kind not in AT_GATE]))
    start = _leave_old_gate(state, removed, legs[-1], now)
    end = max(legs[-1].end, start)
    simulator.assign(state, _legs_to_new_gate(simulator, job, legs, start, end))
    state.planned_close, state.reached_gate_at = end, None


def _escort(simulator: Simulator, legs: list[Leg]) -> Duty:
    """Who brings the passenger to the old gate."""
    # Whoever waits there with several passengers cannot push them all.
    shared = AT_GATE if simulator.work.rules.boards_at_once > 1 else ("board",)
    return simulator.worker_of(next((leg for leg in reversed(legs) if leg.kind not in shared), legs[-1])).duty


def _can_reach(simulator: Simulator, escort: Duty, gate: str) -> bool:
    return gate in simulator.work.network.areas[escort.area]


def _shares_stay_at_gate(state: JobState) -> bool:
    trip = state.trip
    return trip is not None and trip.is_at_gate and any(leg.job != state.job.id for leg in trip.legs)


def _leave_old_gate(state: JobState, removed: list[Leg], last: Leg, now: int) -> int:
    """Cut short any stay at the old gate, and return the planned time from which the new legs follow on."""
    if state.trip and state.trip.is_at_gate:
        state.trip.end = now
        return state.trip.legs[0].end
    return removed[0].start if removed else last.end


def _legs_to_new_gate(simulator: Simulator, journey: Journey, old: list[Leg], start: int, end: int) -> list[Leg]:
    """The move from where the `old` legs end to the new gate, and any stay there until `end`."""
    escort = _escort(simulator, old)
    # These times only keep the legs in order. The simulator gives each its true length.
    legs = [Leg(journey.id, "move", old[-1].destination, journey.gate, start, start, escort.worker)]
    if steps := departure_steps(simulator.work, journey, escort.area, 0):
        legs.append(Leg(journey.id, steps[-1].kind, journey.gate, journey.gate, start, end, escort.worker))
    return legs
