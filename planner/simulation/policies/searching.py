"""The search runs the day: it keeps the hours ahead planned, and sends out each block at the minute it begins."""

import numpy as np

from planner.model.rules import Rules
from planner.now.hands import MOST_OVERTIME_MINUTES
from planner.simulation.policies.live_jobs import LiveJobs
from planner.simulation.policies.outlook import outlook
from planner.simulation.policies.policy import Policy
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, WorkerState
from planner.solvers.live import settings
from planner.solvers.live.posts import Posts
from planner.solvers.live.schedule import LiveSchedule
from planner.solvers.live.telling import Telling
from planner.work.jobs import Journey

# About the time that it takes to get to a passenger.
_WALK_MINUTES = 10


class Searching(Policy):
    """Follows the initial plan, and searches a little each time that there is news.

    It plans by `rules` in place of the day's. `effort` scales the search; at 0, it only inserts.
    """

    def __init__(self, simulator: Simulator, *, strict: bool, effort: float, rules: Rules | None = None) -> None:
        super().__init__(simulator, strict=strict)
        self._effort, self._has_taken_over = effort, False
        work = simulator.work.narrowed((), simulator.work.duties, rules)
        self._live = live = LiveSchedule(work, len(simulator.work.jobs), simulator.locked, expects_delays=not strict)
        self._telling, self._posts = Telling(live), Posts(live)
        self._jobs = LiveJobs(simulator, live, self._telling, self._posts)
        # When and where each worker was last known to come free, and the workers who have legs or a passenger.
        self._free: dict[WorkerState, tuple[int, str]] = {}
        self._bound: set[WorkerState] = set()

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Bring the schedule up to date, search it, and send out what begins this minute."""
        news = list(dict.fromkeys(urgent + updated))
        # Until there is news, a calm day runs exactly as planned.
        if not self._has_taken_over and self.strict and not news:
            return
        self._telling.look_ahead(now)
        if self._has_taken_over:
            self._live.workers.pass_minute(now)
        else:
            self._take_over(news, now)
        self._jobs.update(news, now)
        if self._update_workers(now) or not self._live.is_settled():
            self._plan(len(news), now)
        self._tell(now)
        for leg in self._live.workers.breaks_due(now):
            self.simulator.give_break(leg)
        self._jobs.send(now)
        self._posts.fill(now)

    def has_plans(self) -> bool:
        """Whether the live schedule holds any leg."""
        return self._live.workers.have_legs()

    def _take_over(self, news: list[JobState], now: int) -> None:
        simulator, self._has_taken_over = self.simulator, True
        self._jobs.take_over(news, now)
        for worker in simulator.workers:
            if worker.duty.worker not in simulator.locked:
                worker.route = [leg for leg in worker.route if leg.job or leg.pinned]
        simulator.changed_workers.update(simulator.workers)
        self._update_workers(now)
        self._live.workers.keep_to_first_legs()
        simulator.changed_workers.update(simulator.workers)
        self._telling.tell(now)

    def _update_workers(self, now: int) -> bool:
        """Says whether anything has changed for any worker."""
        simulator, workers = self.simulator, self._live.workers
        changed = simulator.changed_workers | {one for one in self._bound if _is_waiting(one, now)}
        for worker in changed:
            number = self._live.tables.worker_numbers[worker.duty.index]
            free_at, place, legs = outlook(simulator, worker, now)
            # With nothing new, an idle worker is wherever the live schedule has sent them.
            if self._free.get(worker) != (free_at, place):
                self._free[worker] = (free_at, place)
                workers.set_free(number, free_at, place, now)
            workers.set_fixed_legs(number, legs)
            if worker.has_had_break or any(not leg.job for leg in worker.route):
                workers.excuse_break(number)
            if worker.route or worker.attending:
                self._bound.add(worker)
            else:
                self._bound.discard(worker)
        simulator.changed_workers.clear()
        workers.bring_up_to_date()
        return bool(changed)

    def _plan(self, news: int, now: int) -> None:
        live = self._live
        live.settle()
        undone = self._drop_hopeless(now)
        wanted = self._effort * settings.ITERATIONS_PER_NEWS * news
        # Even a quick search looks hard for room, or overtime would pay for the time that it saves.
        effort = self._effort and max(self._effort, settings.LEAST_EFFORT_FOR_UNDONE)
        wanted += effort * settings.ITERATIONS_PER_UNDONE * min(undone, settings.MOST_UNDONE_COUNTED)
        self.effort.repairs += news > 0
        if iterations := round(wanted):
            self.effort.replans += 1
            live.search(iterations)
        if undone and not self.strict:
            self._last_resort(now)

    def _drop_hopeless(self, now: int) -> int:
        """Give up the undone jobs that there is no time left for, and say how many others there are."""
        live, left = self._live, 0
        for number in live.undone().tolist():
            state = self.simulator.job_states[live.ids[number]]
            if live.latest_start(number) >= max(now, live.records["ready"][number]):
                left += 1
            elif not self.strict and self._jobs.make_lenient(state, now):
                left += 1
                live.settle()
            else:
                live.drop(state.job.id)
        return left

    def _last_resort(self, now: int) -> None:
        """For a passenger who is due and has nobody, the longest wait gives way, and then the end of a shift."""
        live, states = self._live, self.simulator.job_states
        due = [number for number in live.undone().tolist() if self._is_due(states[live.ids[number]], number, now)]
        if [number for number in due if self._jobs.make_lenient(states[live.ids[number]], now)]:
            live.settle()
        for minutes in (*settings.OVERTIME_STEPS, MOST_OVERTIME_MINUTES):
            if due := [number for number in due if not live.workers_of(number)]:
                with live.workers.staying_on(now, minutes):
                    live.settle(np.array(due, np.int32))

    def _is_due(self, state: JobState, number: int, now: int) -> bool:
        """Whether a passenger is waiting for an escort, or has little time left, or the last shift is about to end."""
        if not isinstance(state.job, Journey):
            return False
        soon = now + settings.LAST_RESORT_MINUTES
        # One who has been picked up has a limit only where they may not stay for long.
        is_waiting = self._live.records["limits"][number] > 0 if state.begun else not state.job.boards
        is_waiting = is_waiting and state.job.ready <= now + _WALK_MINUTES
        return is_waiting or self._live.latest_start(number) <= soon or self._live.last_to_leave(number) <= now

    def _tell(self, now: int) -> None:
        for change in self._telling.tell(now):
            self.effort.changes_told += 1
            self.effort.moved += bool(change.taken)
            self.simulator.events.append((now, change.sentence))


def _is_waiting(worker: WorkerState, now: int) -> bool:
    """Whether a worker is on no trip, and has a passenger or a leg that should have begun."""
    return not worker.trip and (bool(worker.attending) or not worker.route or worker.route[0].start < now)
