"""One run: a day simulated minute by minute, from its initial plan to what happened."""

import dataclasses
from collections import defaultdict
from dataclasses import dataclass

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.plan import Leg, Plan, in_order
from planner.now.hands import MOST_OVERTIME_MINUTES
from planner.simulation.boardings import move_together, move_with_flight
from planner.simulation.breaks import replan_break
from planner.simulation.disturbances import Disturbances, Scenario, Update, day_as_scheduled, draw_scenario
from planner.simulation.forecast import remaining_job
from planner.simulation.known_day import KnownDay
from planner.simulation.policies.policy import TOLERANCE, Policy, RepairCounts
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, Status
from planner.solvers.meetings import with_everyone_met
from planner.solvers.methods import AUTO, EVERY_TIER, choose, parse_tiers, solve
from planner.solvers.solver import Stop
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.work.itineraries import is_too_late, time_window
from planner.work.jobs import Job, Journey, is_meeting, lands
from planner.work.obstacles import Obstacles
from planner.work.record import first_block
from planner.work.work import Work

IGNORING_SLACK = "search:no-slack"
# Methods that make a plan before the day and repair it. The others decide as they go.
PLANNING_AHEAD = ("search", "insertion", "exact")
_ITERATIONS_PER_JOB, _MOST_ITERATIONS = 15, 30_000
_MOST_OVERTIME_MINUTES = 240
# About the time that it takes to get to an aircraft.
_MINUTES_TO_MEET = 10
# The share of the usual search that a study's many runs can afford.
QUICK = 0.06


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
        return with_everyone_met(known.as_planned(plan), plan, Stop(float("inf")), 0, {}) if settings.calm else plan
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


def simulate(
    listed: Work,
    method: str,
    settings: Disturbances,
    seed: int,
    initial: Plan,
    effort: float = 1.0,
    start: Plan | None = None,
) -> Run:
    """Run a day from an `initial` plan, under one seed's disturbances, with a method's policy in charge.

    `effort` scales how long a policy searches. `start` is the planner's own plan, if the initial one was made
    from it. Its workers are kept where they can be, and so are its pins on requests that are not known yet.
    """
    scenario = draw_scenario(listed, settings, seed)
    work = listed if scenario.day == listed.day else Work(scenario.day, listed.network)
    # A calm day runs as planned. On any other, a connection that is lost on paper may yet be made.
    work = work.as_planned(initial) if settings.calm else work
    simulator = Simulator(work.changeable(), scenario.paces, scenario.no_shows)
    simulator.locked, simulator.pins = initial.locked, only_pins(start or initial).by_job()
    if start and start.legs and not settings.replay:
        simulator.given = initial.by_job()
    simulation = _Simulation(simulator, _policy(simulator, method, settings, effort), scenario, initial)
    return simulation.run(plans_ahead=method.partition(":")[0] in PLANNING_AHEAD)


def _policy(simulator: Simulator, method: str, settings: Disturbances, effort: float) -> Policy:
    name, _, variant = method.partition(":")
    strict = settings.calm
    if name in ("nearest", "dispatch"):
        from planner.simulation.policies.by_rule import Dispatching, Nearest

        if name == "nearest":
            return Nearest(simulator, strict=strict)
        return Dispatching(simulator, strict=strict, tiers=parse_tiers(variant or EVERY_TIER, name))
    if name == "flow":
        from planner.simulation.policies.live_flow import LiveFlowPolicy

        return LiveFlowPolicy(simulator, strict=strict, capacity=len(simulator.work.jobs))
    from planner.simulation.policies.searching import Searching

    rules = replace(simulator.work.rules, slack_minutes=0) if method == IGNORING_SLACK else None
    return Searching(simulator, strict=strict, effort=0 if name == "insertion" else effort, rules=rules)


def load_plan(simulator: Simulator, plan: Plan) -> None:
    """Give workers a plan's legs for the jobs that the simulator knows, and a break where the plan has none."""
    simulator.locked = plan.locked
    for job, legs in plan.by_job().items():
        if job in simulator.job_states and not simulator.work.only_meet(job, legs):
            simulator.assign(simulator.job_states[job], legs)
    for leg in plan.legs:
        if not leg.job:
            worker = simulator.worker_of(leg)
            worker.route = list(in_order([*worker.route, leg]))
    for worker in simulator.workers:
        if all(leg.job for leg in worker.route):
            replan_break(simulator, worker, worker.duty.shift.start)


def day_span(work: Work) -> tuple[int, int]:
    """When the first shift starts and when the last ends."""
    first = min((duty.shift.start for duty in work.duties), default=0)
    last = max((duty.shift.end for duty in work.duties), default=0)
    return first, last


def _staying_on(work: Work, minutes: int) -> Work:
    duties = [replace(duty, shift=replace(duty.shift, end=duty.shift.end + minutes)) for duty in work.duties]
    return work.narrowed((), duties)


class _Simulation:
    """Feeds a scenario's requests and updates to a simulator and its policy, each at the minute it becomes known."""

    def __init__(self, simulator: Simulator, policy: Policy, scenario: Scenario, initial: Plan) -> None:
        self._simulator, self._policy, self._initial = simulator, policy, initial
        self._known = KnownDay(simulator.work)
        self._first, self._last = day_span(simulator.work)
        self._obstacles = Obstacles(_staying_on(simulator.work, 0 if policy.strict else MOST_OVERTIME_MINUTES))
        # The passengers who are still to be picked up for a connection.
        self._connecting: list[JobState] = []
        self._requests: dict[int, list[str]] = defaultdict(list)
        for job in simulator.work.jobs:
            if job in scenario.known_at:
                self._requests[max(scenario.known_at[job], self._first)].append(job)
            elif job not in initial.skipped:
                self._add_job(job)
        self._updates: dict[int, list[Update]] = defaultdict(list)
        for update in scenario.updates:
            self._updates[max(update.time, self._first)].append(update)
        # What the policy is to be told this minute.
        self._urgent: list[JobState] = []
        self._updated: list[JobState] = []

    def run(self, *, plans_ahead: bool) -> Run:
        """Simulate the whole day. A policy that has not planned ahead gets every known job in the first minute."""
        load_plan(self._simulator, self._initial)
        if not plans_ahead:
            self._urgent += [state for state in self._simulator.job_states.values() if not state.fully_planned]
        elif self._policy.strict:
            # Whoever the plan could not even meet is no news.
            self._connecting = [state for state in self._connecting if state.pending]
        now = self._first
        while not self._is_over(now):
            self._run_minute(now)
            now += 1
        self._report_unserved()
        return self._result()

    def _is_over(self, now: int) -> bool:
        """Whether the last shift is over, and no legs are left or overtime has run out."""
        if now <= self._last:
            return False
        has_legs = self._simulator.active_trips or any(worker.route for worker in self._simulator.workers)
        return not (has_legs or self._policy.has_plans()) or now > self._last + _MOST_OVERTIME_MINUTES

    def _run_minute(self, now: int) -> None:
        for update in self._updates.get(now, ()):
            self._apply_update(update, now)
        for job in self._requests.get(now, ()):
            if job not in self._initial.skipped:
                self._urgent.append(self._add_job(job))
                self._simulator.events.append((now, f"New request: {job}"))
        self._simulator.finish_due(now)
        self._meet_those_who_miss(now)
        self._policy.react(now, self._urgent, self._updated)
        self._policy.count_changes(now)
        self._simulator.advance(now)
        self._urgent, self._updated = [], []

    def _add_job(self, job: str) -> JobState:
        self._simulator.job_states[job] = state = JobState(self._known.jobs[job])
        if lands(state.job) and not state.job.stranded:
            self._connecting.append(state)
        return state

    def _meet_those_who_miss(self, now: int) -> None:
        """Once a passenger is about to land and cannot make their connection, their job is to be met."""
        self._connecting = [state for state in self._connecting if state.is_open and not state.begun]
        for state in self._connecting:
            if not state.pending and (meeting := self._meeting_instead(state.job, now)):
                state.job = self._known.jobs[meeting.id] = meeting
                self._urgent.append(state)
                self._simulator.events.append((now, f"{meeting.id} cannot make their connection"))

    def _meeting_instead(self, job: Job, now: int) -> Journey | None:
        """A connection is lost once its time has gone, or if the roster has nobody for it even with overtime."""
        if not lands(job) or job.stranded or job.ready > now + _MINUTES_TO_MEET:
            return None
        work, obstacle = self._simulator.work, self._obstacles.obstacle_to(job)
        is_lost = is_too_late(work, job, now) or (obstacle and obstacle.cause != "no_time")
        return work.meeting(job) if is_lost else None

    def _apply_update(self, update: Update, now: int) -> None:
        """Change the known day and the flight's open jobs, and log a change that is too large to absorb."""
        if update.gate and update.direction == "departure":
            for state in self._jobs_on(update, "served"):
                self._known.keep_gate(state.job.id)
        self._known.apply_update(update)
        states = self._jobs_on(update, "open")
        if states and (update.gate or abs(update.minutes) > TOLERANCE):
            self._simulator.events.append((now, _announcement(update)))
        # All of them first, as they tell one another's flight by its time.
        for state in states:
            state.job = self._known.jobs[state.job.id]
        for state in states:
            self._update_job(state, update, now)
        if update.direction == "departure" and not update.gate:
            move_together(self._simulator, states)
        for state in (*states, *self._jobs_on(update, "served")):
            self._reconnect(state, now)

    def _reconnect(self, state: JobState, now: int) -> None:
        """News may bring a lost connection within reach again, from the aircraft or from the lounge."""
        meeting, simulator = state.job, self._simulator
        journey = self._known.journey(meeting.id) if is_meeting(meeting) and meeting.is_lost else None
        if journey is None:
            return
        self._known.jobs[journey.id] = journey
        rest = remaining_job(simulator, dataclasses.replace(state, job=journey, status="open"), now)
        if not isinstance(rest, Journey) or is_too_late(simulator.work, rest, now) or self._meeting_instead(rest, now):
            self._known.jobs[journey.id] = meeting
            return
        self._policy.unassign(state)
        state.job, state.status, state.fully_planned = journey, "open", False
        self._connecting.append(state)
        self._urgent.append(state)
        simulator.events.append((now, f"{journey.id} can make their connection after all"))

    def _jobs_on(self, update: Update, status: Status) -> list[JobState]:
        states = (self._simulator.job_states.get(job) for job in update.jobs)
        return [state for state in states if state and state.status == status]

    def _update_job(self, state: JobState, update: Update, now: int) -> None:
        simulator = self._simulator
        simulator.retime(state)
        is_urgent = update.gate or _minutes_off_plan(state, update) > TOLERANCE
        is_urgent = not move_with_flight(simulator, state, now) or is_urgent
        if update.gate:
            self._policy.follow_gate_change(state, now)
        if is_urgent:
            self._urgent.append(state)
        else:
            self._updated.append(state)

    def _report_unserved(self) -> None:
        simulator = self._simulator
        for state in simulator.job_states.values():
            if state.is_open and isinstance(state.job, Journey):
                simulator.events.append((time_window(simulator.work, state.job).close, f"{state.job.id} is not served"))

    def _result(self) -> Run:
        simulator, states = self._simulator, self._simulator.job_states.values()
        served = [leg for state in states if state.status == "served" or self._is_met(state) for leg in state.done]
        if self._initial.by_job():
            self._policy.effort.moved = self._jobs_moved()
        return Run(
            day=self._known.day(frozenset(state.job.id for state in states if state.status == "no-show")),
            plan=Plan(in_order(served + simulator.breaks_taken), self._initial.skipped, self._initial.locked),
            legs=in_order([*simulator.breaks_taken, *(leg for state in states for leg in state.done)]),
            events=tuple(sorted(simulator.events, key=lambda event: event[0])),
            handover_minutes=simulator.handover_minutes,
            effort=self._policy.effort,
            pins_lost=frozenset(filter(self._has_lost_pin, simulator.pins)),
        )

    def _is_met(self, state: JobState) -> bool:
        """Whether a connecting passenger was taken straight to a lounge, and no further."""
        work, legs = self._simulator.work, state.done
        is_meeting_only = work.only_meet(state.job.id, legs) and len(first_block(legs)) == len(legs)
        return is_meeting_only and work.may_leave_alone(state.job, legs[-1].destination)

    def _workers_of(self, job: str) -> set[str]:
        state = self._simulator.job_states.get(job)
        return {leg.worker for leg in state.done} if state else set()

    def _jobs_moved(self) -> int:
        """How many jobs were done by other workers than the initial plan had."""
        planned = {job: {leg.worker for leg in legs} for job, legs in self._initial.by_job().items()}
        return sum(self._workers_of(job) not in (set(), workers) for job, workers in planned.items())

    def _has_lost_pin(self, job: str) -> bool:
        simulator, state = self._simulator, self._simulator.job_states.get(job)
        pinned = {leg.worker for leg in simulator.pins[job] if leg.pinned or leg.worker in simulator.locked}
        return state is not None and state.status != "no-show" and not pinned <= self._workers_of(job)


def _announcement(update: Update) -> str:
    if update.gate:
        return f"{update.title} moves to {update.gate}"
    return f"{update.title} is {abs(update.minutes)} min {'later' if update.minutes > 0 else 'earlier'}"


def _minutes_off_plan(state: JobState, update: Update) -> int:
    """How far a passenger's flights have moved since their pending legs were planned."""
    assert isinstance(state.job, Journey)
    if not state.pending:
        return 0
    if update.direction == "arrival" and not state.begun:
        return max(abs(state.departure_delay), abs(state.job.ready - state.planned_ready))
    return abs(state.departure_delay)
