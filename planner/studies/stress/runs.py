"""A stress test: one day simulated many times, by one policy or two on the same seeds."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from planner.model.day import Day
from planner.model.plan import Plan
from planner.model.wording import some_of
from planner.simulation.disturbances import Disturbances
from planner.simulation.run import (
    IGNORING_SLACK,
    PLANNING_AHEAD,
    Run,
    RunningDay,
    RunSetup,
    initial_plan,
    policy_name,
    simulate,
)
from planner.solvers.methods import METHODS, warm_up
from planner.studies.basis import caveat
from planner.studies.estimates import Estimate, estimate, paired_test
from planner.studies.faults import faults_of
from planner.studies.findings import StudyTable
from planner.studies.measures import (
    FAULTY,
    FOR_WANT_OF_STAFF,
    HEAD_COUNTS,
    LATE_INBOUND,
    NO_TIME,
    RARE_TITLES,
    TITLES,
    Measures,
    TargetKey,
    measure,
    pooled_targets,
    target_title,
    targets_words,
    unserved_words,
)
from planner.studies.runners import Runner, without_pictures
from planner.verdict.check import check
from planner.verdict.harms import with_flight
from planner.work.jobs import Journey
from planner.work.work import Work

_MOST_AT_RISK, _MOST_NAMED = 40, 6
# A passenger who is never missed or late is still at risk with this mean wait.
_RISKY_WAIT = 5


def measure_run(
    day: Day,
    method: str,
    settings: Disturbances,
    seed: int,
    initial: Plan,
    effort: float = 1.0,
    start: Plan | None = None,
) -> Measures:
    """Simulate the day once, and give only its measures."""
    listed = Work(day)
    run = simulate(listed, method, settings, seed, initial, effort, start)
    return measure(check(listed if run.day == day else Work(run.day, listed.network), run.plan), run, listed)


@dataclass(frozen=True)
class StressTest:
    """The runs made so far. A `method` that is left out means the policy under test."""

    work: Work
    settings: Disturbances
    seed: int
    # Each policy's plan before the day, and its runs so far. The first policy is the one under test.
    initial_plans: dict[str, Plan]
    runs: dict[str, tuple[Measures, ...]] = field(default_factory=dict)
    effort: float = 1.0
    # The plan under test, if there is one.
    start: Plan = field(default_factory=Plan)

    @property
    def method(self) -> str:
        """The policy under test."""
        return next(iter(self.initial_plans))

    def title(self, method: str) -> str:
        """A policy as this test runs it."""
        return "Quick search" if method == "search" and self.effort < 1 else method_title(method)

    def passed_over(self) -> str:
        """What the runs did not keep of the plan that they were to start from; blank if nothing."""
        notes = []
        if self.start.legs and self.method.partition(":")[0] not in PLANNING_AHEAD:
            notes.append(f"“{self.title(self.method)}” decides as the day goes, and does not follow the plan.")
        elif self.start.legs and self.settings.replay:
            notes.append("A replay sets out with a new plan, made from the scheduled times.")
        if lost := sorted({job for run in self.runs.get(self.method, ()) for job in run.pins_lost}):
            named = some_of(list(map(self.work.label, lost)), _MOST_NAMED - 1)
            notes.append(f"In some runs {named} could not stay with the workers pinned to them.")
        return " ".join(notes)

    def values(self, name: str, method: str | None = None) -> list[float]:
        """One figure, from each run."""
        return [run.figures[name] for run in self.runs.get(method or self.method, ())]

    def estimate(self, name: str, method: str | None = None) -> Estimate:
        """One figure's mean over the runs, with its interval."""
        most = max(self.values("passengers", method), default=0) if name in HEAD_COUNTS else math.inf
        return estimate(self.values(name, method), len(self.work.day.tasks) if name == "tasks_done" else most)

    def headline(self) -> str:
        """Who is not served and why, the mean wait, the targets, and what the days were like."""
        total, staff, late = (
            self.estimate(name).mean for name in ("unserved", "missed_avoidable", "missed_late_inbound")
        )
        faulty = min(len(faults_of(self.work)), others := round(total - staff - late, 6))
        causes = {FOR_WANT_OF_STAFF: staff, LATE_INBOUND: late, NO_TIME: others - faulty, FAULTY: faulty}
        runs, waits = self.runs.get(self.method, ()), self.estimate("mean_wait").mean_text
        words = f"{unserved_words(causes)} The mean wait is {waits} min.{targets_words(runs)}"
        return words + caveat(self.work, self.settings)

    def watch(self, number: int) -> tuple[Run, Work]:
        """Simulate one run again in full. Only measures are kept, since a seed gives the same run."""
        run = RunningDay(self.setup(number)).finish()
        return run, Work(run.day, self.work.network)

    def setup(self, number: int) -> RunSetup:
        """What one of the runs is made from."""
        initial = self.initial_plans[self.method]
        return RunSetup(self.work, self.method, self.settings, self.seed + number, initial, self.effort, self.start)

    def chances(self, method: str | None = None) -> dict[tuple[str, int], tuple[float, float]]:
        """For each threshold: its aim, and the share of runs that meet it."""
        runs = self.runs.get(method or self.method, ())
        met = Counter(key for run in runs for key in run.service if key not in run.targets_missed)
        return {key: (aim, met[key] / len(runs)) for run in runs[:1] for key, (_, of, aim) in run.service.items() if of}

    def figures_table(self) -> StudyTable:
        """Each figure for each policy. Two policies are also compared by a paired t-test."""
        methods = list(self.initial_plans)
        header = ["A day, with 95% interval", *map(self.title, methods)]
        if paired := len(methods) == 2:
            header.append("p, paired t-test")
        rows = []
        rare = {
            name: title for name, title in RARE_TITLES.items() if any(any(self.values(name, one)) for one in methods)
        }
        for name, title in (TITLES | rare).items():
            cells = [str(self.estimate(name, method)) for method in methods]
            if paired:
                cells.append(_p_text(paired_test(*(self.values(name, method) for method in methods))))
            rows.append((title, *cells))
        return StudyTable("Stress test", tuple(header), rows)

    def chances_table(self) -> StudyTable:
        """For each policy and target: the share of runs that meet it, and what all runs together reach."""
        policies = [(self.chances(one), pooled_targets(self.runs.get(one, ()))) for one in self.initial_plans]

        def cells(key: TargetKey) -> Iterator[str]:
            for chances, pooled in policies:
                yield f"{chances[key][1]:.0%} of days; {pooled[key].achieved:g}% in all" if key in chances else ""

        rows = [(target_title(key, aim), *cells(key)) for key, (aim, _) in policies[0][0].items()]
        return StudyTable("Targets", ("Met on", *map(self.title, self.initial_plans)), rows)

    def _risks(self, groups: dict[str, list[str]]) -> list[tuple[str, int, int, float]]:
        """The groups most at risk, worst first: title, percent missed, percent late and mean wait."""
        runs, risks = self.runs.get(self.method, ()), []
        if not runs:
            return []
        for title, jobs in groups.items():
            missed = sum(not run.missed.isdisjoint(jobs) for run in runs)
            late = sum(not run.late.isdisjoint(jobs) for run in runs)
            wait = sum(max(run.waits.get(job, 0) for job in jobs) for run in runs) / len(runs)
            if missed or late or wait >= _RISKY_WAIT:
                risks.append((title, round(100 * missed / len(runs)), round(100 * late / len(runs)), round(wait, 1)))
        risks.sort(key=lambda risk: (-risk[1], -(risk[2] / 100 * self.work.rules.late_cost + risk[3])))
        return risks[:_MOST_AT_RISK]

    def passengers_table(self) -> StudyTable:
        """The passengers who are most often missed, late or kept waiting."""
        groups = {with_flight(self.work, one.id): [one.id] for one in self.work.passengers}
        return StudyTable(
            "Passengers at risk", ("Passenger", "Missed %", "Late %", "Mean wait, min"), self._risks(groups)
        )

    def connections_table(self) -> StudyTable:
        """The connections on which someone is most often missed, late or kept waiting."""
        groups: dict[str, list[str]] = {}
        for job in self.work.jobs.values():
            if isinstance(job, Journey) and job.type == "transfer":
                ends = (job.passenger.inbound or job.origin, job.passenger.outbound or job.destination)
                groups.setdefault(f"{' → '.join(ends)}, {self.work.clock.span(job.ready, job.deadline)}", []).append(
                    job.id
                )
        return StudyTable(
            "Connections at risk", ("Connection", "Missed %", "Late %", "Mean wait, min"), self._risks(groups)
        )


def method_title(method: str) -> str:
    """A policy as users know it."""
    name, _, tiers = method.partition(":")
    if method == IGNORING_SLACK:
        return "Search that ignores slack"
    return f"{METHODS[name].title}, tiers {tiers}" if tiers else METHODS[name].title


def _p_text(p: float | None) -> str:
    if p is None:
        return "–"
    return "under 0.001" if p < 0.001 else f"{p:.3f}"


def stress_test(
    work: Work,
    methods: Sequence[str],
    settings: Disturbances,
    runs: int,
    seed: int,
    runner: Runner,
    start: Plan | None = None,
    effort: float = 1.0,
) -> Iterator[StressTest]:
    """Simulate the day `runs` times with each method, from the plan `start`. Yields the test after each seed."""
    names = list(dict.fromkeys(policy_name(work, method, start) for method in methods))
    for name in names:
        warm_up(name.partition(":")[0])
    plans = {name: initial_plan(work, name, settings, start, effort) for name in names}
    test = StressTest(work, settings, seed, plans, effort=effort, start=start or Plan())
    day = without_pictures(work.day)
    results = runner.map(
        measure_run,
        [(day, name, settings, seed + n, plans[name], effort, start) for n in range(runs) for name in names],
    )
    for _ in range(runs):
        test = replace(test, runs={name: (*test.runs.get(name, ()), next(results)) for name in names})
        yield test
