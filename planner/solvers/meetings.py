"""Whoever lands is met, by every method: after all flights, and before tasks and waits."""

import dataclasses

from planner.model.plan import Plan
from planner.solvers.warm_start import ChangePrices, only_pins, warm_start_from
from planner.work.jobs import Journey, lands
from planner.work.obstacles import Obstacles
from planner.work.remaining_jobs import meeting_from_now
from planner.work.work import Work

# The plan changes only where that makes room for a meeting, or saves its passenger a long wait.
_PRICES = ChangePrices(retime=5, hand_over=35)
_ITERATIONS_PER_MEETING, _MOST_ITERATIONS = 1500, 10_000


def with_lost_connections(work: Work, start: Plan) -> Work:
    """The work with a meeting in place of each connection that no plan can make, or that `start` pins as one."""
    obstacles, pins, meetings = Obstacles(work), only_pins(start).by_job(), []
    for job in filter(lands, work.jobs.values()):
        if (pinned := work.job_done_by(job.id, pins.get(job.id, ()))) is not job:
            meetings.append(pinned)
        elif not job.stranded and obstacles.obstacle_to(job):
            meetings.append(meeting_from_now(work, job, work.now))
    return work.with_jobs(filter(None, meetings)) if meetings else work


def unmet(work: Work, plan: Plan) -> list[Journey]:
    """The passengers who land and whom a plan leaves on the aircraft, other than on purpose."""
    settled = plan.by_job().keys() | plan.skipped
    return [job for job in work.jobs.values() if lands(job) and job.id not in settled]


def meetings_needed(work: Work, plan: Plan) -> list[Journey]:
    """The meetings of those whom a plan leaves on an aircraft, but for any that no plan could hold."""
    obstacles = Obstacles(work)
    made = (job if job.stranded else meeting_from_now(work, job, work.now) for job in unmet(work, plan))
    return [one for one in made if one and not obstacles.obstacle_to(one)]


def with_everyone_met(work: Work, plan: Plan, seed: int) -> Plan:
    """The plan with a meeting for each passenger whom it leaves on an aircraft, wherever that drops no passenger.

    Other work moves and tasks give way as needed.
    """
    meetings = meetings_needed(work, plan)
    if not meetings:
        return plan
    from planner.solvers.search.insertion import fitted_in  # it loads the kernels

    planned = plan.by_job()
    among = work.narrowed([*(work.jobs[job] for job in planned), *meetings], work.duties)
    warm_start = dataclasses.replace(warm_start_from(among, plan), in_force=planned, change_prices=_PRICES)
    # A count of iterations, as the method may have used up the time.
    iterations = min(_ITERATIONS_PER_MEETING * len(meetings), _MOST_ITERATIONS)
    return warm_start.complete(work, fitted_in(among, warm_start, iterations, seed))
