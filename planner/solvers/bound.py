"""A score that no plan can beat."""

from dataclasses import dataclass

from planner.model.lists import Passenger
from planner.solvers.warm_start import WarmStart
from planner.verdict.score import Outcome, Score, totals
from planner.work.itineraries import time_window
from planner.work.jobs import Journey, Reason, TaskJob
from planner.work.obstacles import Obstacles
from planner.work.work import Work


@dataclass(frozen=True)
class Bound:
    """The least that a day can score, and the jobs that no plan can do."""

    score: Score
    # Each with the proof.
    impossible: dict[str, Reason]

    def passengers(self, work: Work) -> dict[str, Reason]:
        """The impossible jobs that are passengers, each with the proof."""
        return {job: why for job, why in self.impossible.items() if isinstance(work.rows[job], Passenger)}


def lower_bound(work: Work, warm_start: WarmStart, obstacles: Obstacles) -> Bound:
    """The score if every possible job were done as if it were the only one."""
    impossible = _impossible_jobs(work, warm_start, obstacles)
    possible = [job for job in work.jobs.values() if job.id not in impossible and job.id not in warm_start.skipped]
    outcomes = {
        job.id: warm_start.outcomes[job.id] if job.id in warm_start.fixed else _at_best(work, obstacles, job)
        for job in possible
        if isinstance(job, Journey)
    }
    tasks = {job.id for job in possible if isinstance(job, TaskJob)}
    return Bound(totals(work, outcomes, tasks, tightness=0).score, impossible)


def _impossible_jobs(work: Work, warm_start: WarmStart, obstacles: Obstacles) -> dict[str, Reason]:
    return {job: reason for job in work.requested if job not in warm_start.jobs and (reason := obstacles.obstacle(job))}


def _at_best(work: Work, obstacles: Obstacles, journey: Journey) -> Outcome:
    times = time_window(work, journey)
    reach = times.ready + obstacles.quickest(journey).minutes
    return Outcome(
        wait=0,
        late=reach > times.latest_on_time,
        hold=max(reach - times.latest_without_hold, 0),
        is_served=not journey.is_lost,
    )
