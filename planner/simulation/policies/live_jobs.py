"""Keeps the jobs of a live schedule in step with the simulator's."""

from collections import defaultdict
from collections.abc import Sequence

from planner.model.plan import Leg
from planner.simulation.forecast import remaining_job
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.solvers.live import settings
from planner.solvers.live.posts import Posts
from planner.solvers.live.schedule import LiveSchedule
from planner.solvers.live.telling import Telling
from planner.work.itineraries import time_window
from planner.work.jobs import Journey
from planner.work.record import first_block

# About how long before boarding a passenger is fetched from a lounge.
_FETCHING_MINUTES = 15


class LiveJobs:
    """Each job is in one place: beyond the horizon, in the live schedule, or, if pinned, with the simulator."""

    def __init__(self, simulator: Simulator, live: LiveSchedule, telling: Telling, posts: Posts) -> None:
        self._simulator, self._live, self._telling, self._posts = simulator, live, telling, posts
        self._known: set[JobState] = set()
        # Jobs beyond the horizon, each with its planned legs; and those that come within it at each minute.
        self._far: dict[JobState, Sequence[Leg]] = {}
        self._coming: dict[int, list[JobState]] = defaultdict(list)
        # Pinned jobs stay with the simulator until their flight changes. Then they keep the workers of their legs.
        self._held: set[JobState] = set()
        # Passengers for whom the longest wait has given way.
        self._lenient: set[JobState] = set()
        # The legs that follow each block which has been sent out, until it has begun.
        self._sent: dict[JobState, list[Leg]] = {}

    def take_over(self, news: list[JobState], now: int) -> None:
        """Take the initial plan off the simulator, but for its pins."""
        simulator = self._simulator
        for state in simulator.job_states.values():
            if state in news and not state.pending:
                continue
            self._meet(state, now)
            if any(leg.pinned or leg.worker in simulator.locked for leg in state.pending):
                self._held.add(state)
            else:
                legs = simulator.unassign(state)
                self._put(state, now, () if state.job.id in simulator.pins else legs)

    def update(self, news: list[JobState], now: int) -> None:
        """Follow the jobs that have begun, run late or come near. Those with `news` are to be placed afresh."""
        self._follow_begun(news, now)
        for state in news:
            self._place_afresh(state, now)
        for state in self._coming.pop(now, ()):
            if state in self._far:
                self._put(state, now, self._far[state], if_free=True)

    def _follow_begun(self, news: list[JobState], now: int) -> None:
        for state in dict.fromkeys([*self._sent, *self._simulator.off_plan]):
            is_waiting = state in self._sent and state.is_open and not _has_set_out(state)
            if state not in news and state not in self._held and not is_waiting:
                legs = self._sent.pop(state, None) or self._far.get(state) or self._live.legs(state.job.id)
                self._put(state, now, legs)
        self._simulator.off_plan.clear()

    def _place_afresh(self, state: JobState, now: int) -> None:
        self._simulator.unassign(state)
        self._sent.pop(state, None)
        self._held.discard(state)
        self._put(state, now)
        if state not in self._known:
            self._meet(state, now)
            if state.job.id in self._live.numbers:
                self._telling.welcome(state.job.id)

    def _meet(self, state: JobState, now: int) -> None:
        self._known.add(state)
        if isinstance(state.job, Journey) and not state.begun:
            self._posts.note(state.job, now)

    def _put(self, state: JobState, now: int, legs: Sequence[Leg] = (), *, if_free: bool = False) -> None:
        self._far.pop(state, None)
        if state.fully_planned or not state.is_open:
            self._live.drop(state.job.id)
        elif (near := self._due(state, legs) - settings.HORIZON_MINUTES) > now:
            self._live.drop(state.job.id)
            self._far[state] = legs
            self._coming[near].append(state)
        elif job := remaining_job(self._simulator, state, now, strict=state not in self._lenient):
            self._live.put(job, legs, if_free=if_free)
            if pins := self._simulator.pins.get(job.id):
                self._telling.pin(job.id, pins)
            elif planned := self._simulator.given.get(job.id):
                self._telling.prefer(job.id, planned)
            self._telling.renew(job.id, now)
        else:
            self._live.drop(state.job.id)

    def _due(self, state: JobState, legs: Sequence[Leg]) -> int:
        """About when a job's next block should start."""
        work, times = self._simulator.work, time_window(self._simulator.work, state.job)
        if not state.begun:
            return times.ready
        if legs:
            return legs[0].start
        last = (state.pending or state.begun_legs())[-1]
        return times.latest_on_time - _FETCHING_MINUTES if work.may_leave_alone(state.job, last.destination) else 0

    def make_lenient(self, state: JobState, now: int) -> bool:
        """Let a passenger with no legs wait longer than the rules allow. False if there is nothing left to give."""
        if state in self._lenient or state.begun or not isinstance(state.job, Journey):
            return False
        self._lenient.add(state)
        self._put(state, now)
        return True

    def send(self, now: int) -> None:
        """Give the simulator each block that begins now."""
        for job in self._live.starting(now):
            state, legs = self._simulator.job_states[job], self._live.legs(job)
            block = first_block(legs)
            # The ride of someone who is dropped at the gate goes with what comes before its gap.
            if all(state.follows_flight(leg) and leg.kind == "move" for leg in legs[len(block) :]):
                block = legs
            self._simulator.assign(state, block, fully_planned=len(block) == len(legs))
            self._sent[state] = legs[len(block) :]
            self._telling.sent(job)
            self._live.drop(job)


def _has_set_out(state: JobState) -> bool:
    """Whether the block that was last sent out has begun."""
    return not state.movable_legs()
