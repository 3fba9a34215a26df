"""One run: a day simulated minute by minute, from its initial plan to what happened."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import itemgetter

from msgspec.structs import replace

from planner.dispatch.orders import Answer
from planner.dispatch.state import DayState
from planner.model import facts as kinds
from planner.model.day import Day
from planner.model.facts import Fact
from planner.model.plan import Leg, Plan
from planner.simulation.disturbances import Disturbances, Scenario, day_as_scheduled, draw_scenario, still_to_come
from planner.simulation.simulator import Simulator
from planner.solvers.meetings import with_everyone_met
from planner.solvers.methods import AUTO, choose, parse_tiers, solve
from planner.solvers.solver import Stop
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.work.jobs import Journey
from planner.work.record import ends_meeting, first_block, is_complete
from planner.work.work import Work

IGNORING_SLACK = "search:no-slack"
# Methods that make a plan before the day and repair it. The others decide as they go.
PLANNING_AHEAD = ("search", "insertion", "exact")
_ITERATIONS_PER_JOB, _MOST_ITERATIONS = 15, 30_000
# The share of the usual search in a quick run.
QUICK = 0.25


@dataclass(frozen=True)
class RepairCounts:
    """The answers to news, the jobs done by other workers than planned, and the orders that were changed."""

    repairs: int = 0
    moved: int = 0
    changes_told: int = 0


@dataclass(frozen=True)
class Run:
    """`day` and `plan` are as they happened. `legs` also has those of passengers who then missed their flight."""

    day: Day
    plan: Plan
    legs: tuple[Leg, ...]
    events: tuple[tuple[int, str], ...]
    handover_minutes: int
    effort: RepairCounts
    # The jobs that some pinned or locked worker did not do.
    pins_lost: frozenset[str] = frozenset()
    # By how many times each passenger took longer to walk than planned.
    paces: Mapping[str, float] = field(default_factory=dict)

    @property
    def record(self) -> Plan:
        """Every leg. Only a day that is over can show a journey that stops short, so with any, now is at its end."""
        is_whole = len(self.legs) == len(self.plan.legs)
        return self.plan if is_whole else replace(self.plan, legs=self.legs, past=max(leg.end for leg in self.legs))


def policy_name(work: Work, method: str, start: Plan | None = None) -> str:
    """A method's name, with `auto` settled. Raises `UnsuitableMethod` if it cannot keep the day's rules.

    With a plan to `start` from, `auto` takes a method that follows it.
    """
    name, _, variant = method.partition(":")
    chosen = choose(name, work)[0].name
    if name == AUTO and chosen not in PLANNING_AHEAD and start and (start.legs or start.locked):
        chosen = "search"
    if variant and method != IGNORING_SLACK:
        parse_tiers(variant, chosen)
    return method if name != AUTO else chosen


def initial_plan(
    work: Work, method: str, settings: Disturbances, start: Plan | None = None, effort: float = 1.0
) -> Plan:
    """What is planned before the day, from the requests known by then. The same for every seed.

    A plan to `start` from is followed as it is, less the requests that are not known yet. A replay keeps only its pins,
    as the rest was planned knowing the estimates. So does a method that decides as it goes, unless it is `flow`.
    """
    name, start = method.partition(":")[0], start or Plan()
    known = _work_known_beforehand(work, method, settings)
    pins = _without_unknown_jobs(only_pins(start), known) if name != "flow" else Plan(skipped=start.skipped)
    if name not in PLANNING_AHEAD:
        return pins
    if start.legs and not settings.replay and method != IGNORING_SLACK:
        plan = _without_unknown_jobs(start, known)
        # On any other day, the run finds out who needs meeting.
        return with_everyone_met(known.as_planned(plan), plan, 0) if settings.calm else plan
    iterations = round(min(_ITERATIONS_PER_JOB * len(known.jobs), _MOST_ITERATIONS) * effort)
    # A count of iterations, not a time, so that a seed always gives the same day.
    return solve(name, known, Stop(float("inf"), iterations, evens=False), 0, pins).plan


def _work_known_beforehand(work: Work, method: str, settings: Disturbances) -> Work:
    day = day_as_scheduled(work.day, settings)
    known = tuple(one for one in day.passengers if one.notified is None or not settings.late_requests)
    rules = replace(day.rules, slack_minutes=0) if method == IGNORING_SLACK else day.rules
    return Work(replace(day, passengers=known, rules=rules), work.network)


def _without_unknown_jobs(plan: Plan, known: Work) -> Plan:
    legs = tuple(leg for leg in plan.legs if leg.job in known.rows or not leg.job)
    known = known.as_planned(plan)
    kept = warm_start_from(known, Plan(legs, plan.skipped, plan.locked))
    if kept.jobs.keys() == plan.by_job().keys():
        return plan
    return kept.complete(known, [leg for job, legs in kept.jobs.items() if job not in kept.fixed for leg in legs])


@dataclass(frozen=True)
class RunSetup:
    """All that decides a run: a day, its `initial` plan, one seed's disturbances, and the method that is in charge.

    `effort` scales how long that searches. `start` is the planner's own plan, if the initial one was made from it: its
    pins on requests that are not known yet are kept too. With `from_now`, the run takes up a day that is under way, and
    keeps its record.
    """

    listed: Work
    method: str
    settings: Disturbances
    seed: int
    initial: Plan
    effort: float = 1.0
    start: Plan | None = None
    from_now: bool = False


Watcher = Callable[[DayState, list[Fact]], None]


class RunningDay:
    """A run that is made a minute at a time. `minute` is the last whose facts have been answered."""

    # The last that the dispatcher gave.
    answer: Answer

    def __init__(self, setup: RunSetup, watcher: Watcher = lambda state, facts: None) -> None:
        from planner.dispatch.choice import dispatcher_for  # it loads the kernels

        self._setup, self._watcher, is_calm = setup, watcher, setup.settings.calm
        self.scenario, plan = draw_scenario(setup.listed, setup.settings, setup.seed), setup.initial
        if setup.from_now:
            self.scenario = still_to_come(self.scenario, setup.listed.day, plan)
        work = setup.listed.updated(self.scenario.day)
        self.first, self.last = day_span(work)
        if setup.from_now and plan.past is not None:
            known = (leg for leg in plan.legs if leg.job not in self.scenario.known_at)
            self.first, plan = plan.past, replace(plan, legs=tuple(known))
        else:
            plan = replace(plan, past=self.first, whereabouts=())
        self.minute, self.is_over = self.first - 1, False
        self._simulator = Simulator(work, self.scenario, self.first)
        self._pins, self._diary = only_pins(setup.start or setup.initial).by_job(), _Diary()
        self.state = DayState(work.updated(self._simulator.beforehand), plan)
        slack = 0 if setup.method == IGNORING_SLACK else None
        self._dispatcher = dispatcher_for(setup.method, effort=setup.effort, is_strict=is_calm, slack_minutes=slack)
        # Until there is news, a calm day runs exactly as planned.
        self._is_as_planned = is_calm and not self._dispatcher.keeps_legs

    def step(self) -> None:
        """Go on to the next minute, unless the day is over by then."""
        state = self.state
        state.now = self.minute = self.minute + 1
        self.is_over = not _goes_on(state, self.last)
        if self.is_over:
            return
        state.take(facts := self._simulator.facts(state))
        _restore_pins(state, facts, self._pins)
        self._is_as_planned = self._is_as_planned and _are_routine(facts)
        if not self._is_as_planned and (facts or self._dispatcher.watches_clock or self.minute == self.first):
            self._answer(facts)

    def throw_in(self, facts: list[Fact]) -> None:
        """Have the dispatcher answer facts that the simulator did not draw. They outrank what it did."""
        self._simulator.give_way_to(facts)
        self.state.take(facts)
        self._is_as_planned = False
        self._answer(facts)

    def follow(self, plan: Plan) -> None:
        """Go on by a plan that was changed by hand in this minute."""
        self.state = DayState(self.state.work, plan)

    def _answer(self, facts: list[Fact]) -> None:
        self.answer = self._dispatcher.answer(self.state)
        self._diary.note(self.minute, facts, self.answer)
        self._watcher(self.state, facts)

    def finish(self) -> Run:
        """Run what is left of the day."""
        while not self.is_over:
            self.step()
        return _result(self.state, self.scenario, self._setup.initial, self._pins, self._diary)


def simulate(
    listed: Work,
    method: str,
    settings: Disturbances,
    seed: int,
    initial: Plan,
    effort: float = 1.0,
    start: Plan | None = None,
    watcher: Watcher = lambda state, facts: None,
) -> Run:
    """Run a whole day, as `RunSetup` describes it. The `watcher` sees each minute's facts once they are answered."""
    return RunningDay(RunSetup(listed, method, settings, seed, initial, effort, start), watcher).finish()


def _goes_on(state: DayState, last: int) -> bool:
    return state.now <= last or any(route[-1].end >= state.now for route in state.routes.values() if route)


def _are_routine(facts: list[Fact]) -> bool:
    """Whether they only say that the day goes as planned."""
    return all(isinstance(fact, kinds.Met | kinds.Left | kinds.Done | kinds.TaskDone) for fact in facts)


@dataclass
class _Diary:
    """What has happened in a run so far, by minute, and how much the dispatcher has done."""

    events: list[tuple[int, str]] = field(default_factory=list)
    repairs: int = 0
    changes_told: int = 0

    def note(self, now: int, facts: list[Fact], answer: Answer) -> None:
        self.repairs += answer.had_news
        self.changes_told += len(answer.changes)
        self.events += [(now, fact.words) for fact in facts if fact.words]
        self.events += [(now, change.sentence) for change in answer.changes]


def day_span(work: Work) -> tuple[int, int]:
    """When the first shift starts and when the last ends."""
    first = min((duty.shift.start for duty in work.duties), default=0)
    last = max((duty.shift.end for duty in work.duties), default=0)
    return first, last


def _restore_pins(state: DayState, facts: list[Fact], pins: dict[str, list[Leg]]) -> None:
    """A request that the planner had pinned gets its legs once it is known, no sooner than now."""
    for job in (fact.row.id for fact in facts if isinstance(fact, kinds.Asked) and fact.row.id in pins):
        state.put_off(job, pins[job])


def _result(state: DayState, scenario: Scenario, initial: Plan, pins: dict[str, list[Leg]], diary: _Diary) -> Run:
    work, done = state.work, _jobs_done(state)
    served = {job for job, legs in done.items() if is_complete(work, legs[-1], state.now)}
    counted = served | {job for job, legs in done.items() if _is_only_met(work, legs)}
    legs = _with_breaks(state.plan().legs, done)
    moved = sum(job in done and _crew(done[job]) != _crew(own) for job, own in initial.by_job().items())
    passengers = {one.id: one for one in (*scenario.day.passengers, *work.day.passengers)}
    return Run(
        day=replace(work.day, passengers=tuple(passengers.values())),
        plan=Plan(_with_breaks(legs, counted), initial.skipped, initial.locked),
        legs=legs,
        events=tuple(sorted(diary.events + _misses(work, served | state.skipped), key=itemgetter(0))),
        handover_minutes=sum(map(_minutes_kept_waiting, done.values())),
        effort=RepairCounts(diary.repairs, moved, diary.changes_told),
        pins_lost=_pins_lost(state, pins),
        paces=scenario.paces,
    )


def _jobs_done(state: DayState) -> dict[str, tuple[Leg, ...]]:
    return {job: legs for job, legs in state.legs.items() if legs and job not in state.work.not_travelling}


def _with_breaks(legs: Sequence[Leg], jobs: Container[str]) -> tuple[Leg, ...]:
    """The legs of these jobs, and the breaks."""
    return tuple(leg for leg in legs if not leg.job or leg.job in jobs)


def _crew(legs: Iterable[Leg]) -> set[str]:
    return {leg.worker for leg in legs}


def _misses(work: Work, but: Container[str]) -> list[tuple[int, str]]:
    journeys = (job for job in work.jobs.values() if isinstance(job, Journey) and job.id not in but)
    return [(job.gate_closes, f"{job.id} is not served") for job in journeys]


def _pins_lost(state: DayState, pins: dict[str, list[Leg]]) -> frozenset[str]:
    pinned = {job: _crew(leg for leg in legs if leg.pinned or leg.worker in state.locked) for job, legs in pins.items()}
    return frozenset(job for job in pins if job in state.work.jobs and pinned[job] - _crew(state.legs.get(job, ())))


def _is_only_met(work: Work, legs: Sequence[Leg]) -> bool:
    """Whether a connecting passenger was taken straight to a lounge, and no further."""
    return ends_meeting(work, legs[-1]) and len(first_block(legs)) == len(legs)


def _minutes_kept_waiting(legs: Sequence[Leg]) -> int:
    """The waits that end with another worker moving the passenger on."""
    waits = (
        one for one, after in pairwise(legs) if (one.kind, after.kind) == ("wait", "move") and one.end == after.start
    )
    return sum(
        wait.end - wait.start
        for wait in waits
        if not any(one.worker == wait.worker and one.start == wait.end for one in legs)
    )
