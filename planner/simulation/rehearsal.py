"""A run that a planner takes part in: they move work, throw in events, and go back to try again."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.dispatch.state import DayState
from planner.dispatch.worker_events import running_late, send_home
from planner.model import facts as kinds
from planner.model.facts import Fact
from planner.model.names import next_name
from planner.model.plan import Plan
from planner.simulation.bulletin import Bulletin
from planner.simulation.disturbances import Disturbances
from planner.simulation.run import Run, RunningDay, RunSetup, initial_plan, policy_name
from planner.solvers.methods import AUTO
from planner.verdict.check import check
from planner.work.work import Work

# Calling someone in or lending them is a remedy, and a pickup or a finish belongs to one plan.
_PLANNERS_OWN = (kinds.WorkerOn, kinds.WorkerLent, kinds.Met, kinds.Left, kinds.Done, kinds.TaskDone)


class Move(NamedTuple):
    """What the planner did in one minute, in `words`: they threw in a `fact`, or changed the `plan` by hand."""

    minute: int
    words: str
    fact: Fact | None = None
    plan: Plan | None = None

    @property
    def is_news(self) -> bool:
        """Whether it would have happened to the dispatcher too."""
        return self.fact is not None and not isinstance(self.fact, _PLANNERS_OWN)


def usual_setup(work: Work, plan: Plan, settings: Disturbances) -> RunSetup:
    """The first run of a stress test of a plan. A day under way goes on from now."""
    method = policy_name(work, AUTO, plan)
    if plan.past is not None:
        return RunSetup(work, method, settings, 0, plan, from_now=True)
    return RunSetup(work, method, settings, 0, initial_plan(work, method, settings, plan), 1.0, plan)


class Rehearsal:
    """Keeps a run in step with a list of moves. A seed always gives the same run, so going back is running it again."""

    def __init__(self, setup: RunSetup) -> None:
        self.setup = setup
        self._begin()

    def _begin(self) -> None:
        self.bulletin, self._made = Bulletin(), list[Move]()
        self.day = RunningDay(self.setup, lambda state, facts: self.bulletin.note(state, facts, self.day.answer))

    def reach(self, minute: int, moves: Sequence[Move], goes_on: Callable[[], bool] = lambda: True) -> None:
        """Bring the day to a minute, or to its end, with just these moves made. It stops early unless it `goes_on`."""
        minute, made = max(minute, self.day.first), len(self._made)
        earliest = min([minute, *(move.minute for move in moves[made:])])
        if list(moves[:made]) != self._made or earliest < self.day.minute:
            self._begin()
        day = self.day
        while goes_on():
            for move in moves[len(self._made) :]:
                if move.minute == day.minute and not day.is_over:
                    self._make(move)
            if day.minute >= minute or day.is_over:
                return
            day.step()

    def _make(self, move: Move) -> None:
        day, before = self.day, check(self.day.state.work, self.day.state.plan())
        if move.fact:
            day.throw_in([_with_free_id(move.fact, day)])
        elif move.plan:
            day.follow(move.plan)
            self.bulletin.note_move(day.state, move.words)
        self.bulletin.add_effects(before, check(day.state.work, day.state.plan(), before))
        self._made.append(move)

    def alone(self, goes_on: Callable[[], bool] = lambda: True) -> Run | None:
        """The day that the dispatcher has on the same news, with none of the planner's help. None if it is stopped."""
        day, is_same = RunningDay(self.setup), True
        for move in self._made:
            if not _run_to(day, move.minute, goes_on):
                return None
            if move.fact and move.is_news and (fact := move.fact if is_same else _retold(move.fact, day.state)):
                day.throw_in([_with_free_id(fact, day)])
            is_same = is_same and move.is_news
        return day.finish() if _run_to(day, day.last, goes_on) else None


def _run_to(day: RunningDay, minute: int, goes_on: Callable[[], bool]) -> bool:
    while day.minute < minute and not day.is_over and goes_on():
        day.step()
    return goes_on()


def _with_free_id(fact: Fact, day: RunningDay) -> Fact:
    """The planner cannot know the ids of the requests that are still to come."""
    taken = {*day.state.work.rows, *(one.id for one in day.scenario.day.passengers)}
    if not isinstance(fact, kinds.Asked) or fact.row.id not in taken:
        return fact
    free = next_name(fact.row.id, taken)
    return replace(fact, row=replace(fact.row, id=free), words=fact.words.replace(fact.row.id, free))


def _retold(fact: Fact, state: DayState) -> Fact | None:
    """The same news on a day that has gone another way. None if it cannot have happened there."""
    work = state.work
    try:
        match fact:
            case kinds.WorkerOff():
                return send_home(work, state.plan(), fact.worker)
            case kinds.TripEnds():
                return running_late(work, state.plan(), fact.worker, fact.minutes)
            case kinds.WorkerLate():
                return replace(fact, not_met=())
    except ValueError:
        return None
    if isinstance(fact, kinds.IsHere | kinds.NotHereYet | kinds.NeverCame):
        return fact if getattr(work.rows.get(fact.row.id), "picked_up", None) is None else None
    return fact
