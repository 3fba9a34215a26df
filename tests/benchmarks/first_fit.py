"""Planning as one would by hand: each job in order of time goes to the first worker who can start it soonest."""

from planner.model.plan import Plan
from planner.solvers.baselines.board import board_with_pins
from planner.solvers.baselines.nearest import first_call, next_call
from planner.solvers.warm_start import warm_start_from
from planner.verdict.check import check
from planner.work.itineraries import Itineraries


def first_fit(work):
    """The checker's verdict on that plan. No job is moved once it is placed, and every break keeps its room."""
    start, itineraries = warm_start_from(work, Plan()), Itineraries(work)
    board = board_with_pins(work, start)
    calls = [first_call(work, itineraries, job) for job in start.open_jobs(work) if itineraries.of(job)]
    for call in sorted(calls, key=lambda call: call.times.ready):
        if not _place(board, call):
            board.remove(call.job.id)
    verdict = check(work, start.complete(work, list(board.legs())))
    assert verdict.valid
    return verdict


def _place(board, call):
    """Whether every block of the job has found its workers."""
    while legs := _soonest(board, call):
        board.add(legs)
        if not call.later:
            return True
        end = max(leg.end for leg in legs)
        call = next_call(board.work, call.job, call.times, call.later, end, from_lounge=True, apart=())
    return False


def _soonest(board, call):
    team = [duty for duty in board.teams[call.block.steps[0].area] if duty.can_take(call.job)]
    for start in range(call.earliest, call.latest + 1):
        for duty in team:
            is_on_shift = duty.shift.start <= start < duty.shift.end
            if is_on_shift and (legs := board.staffed(call.job, call.block, call.times, start, duty, 0)):
                return legs
    return None
