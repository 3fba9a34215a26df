"""What limits service in a roster's runs, and whether more staff would help."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Passenger, skills_text
from planner.model.rules import LIFT
from planner.model.wording import amount, listing
from planner.studies.cover import SLOT_MINUTES
from planner.studies.findings import StudyTable
from planner.studies.trials import Trial
from planner.studies.troubles import WEIGHTS, Pool, Trouble
from planner.work.jobs import Reason
from planner.work.obstacles import Obstacles
from planner.work.work import Work

_MOST_LIMITS, _MOST_NAMED = 10, 3
# A limit of less than this, in misses a day, is not worth a sentence; or a row.
_WORTH_SAYING, _WORTH_LISTING = 0.05, 0.005
_NO_STAFF_HELPS = "No roster would"


class Limit(NamedTuple):
    """Something that holds service back. The figures are means a day, and `weight` is all of them in misses."""

    words: str
    cure: str
    weight: float
    missed: float = 0.0
    late: float = 0.0
    waited: float = 0.0
    tasks: float = 0.0
    # Whether it is more than a matter of numbers: a skill, a vehicle, an hour with no shift.
    is_particular: bool = True


def beyond_any_roster(day: Day) -> dict[str, Reason]:
    """The passengers, or on a day with none the tasks, that no number of shifts like the listed ones could serve."""
    crew = max([1, *(asks.crew for asks in day.rules.codes.values()), *(task.crew or 1 for task in day.tasks)])
    plenty = tuple(replace(shift, worker=f"{shift.worker} {n}") for n in range(crew) for shift in day.shifts)
    ample = Work(replace(day, shifts=plenty))
    obstacles = Obstacles(ample)
    return {
        job: why
        for job in ample.requested
        if (isinstance(ample.rows[job], Passenger) or not day.passengers) and (why := obstacles.why_never_done(job))
    }


def limits_of(work: Work, runs: Sequence[Trial]) -> list[Limit]:
    """The runs' troubles by their likeliest cause, the weightiest first."""
    groups: dict[tuple[Pool, int], list[Trouble]] = defaultdict(list)
    for run in runs:
        for trouble in run.troubles:
            if trouble.kind != "overtime" and trouble.blames:
                blame = trouble.blames[0]
                # Nobody, one and several on duty are three different stories.
                groups[blame.pool, min(blame.on_duty, 2)].append(trouble)
    found = [_of_staff(work, *key, troubles, len(runs)) for key, troubles in groups.items()]
    return sorted([*found, *_beyond_staff(runs)], key=lambda limit: -limit.weight)


def _beyond_staff(runs: Sequence[Trial]) -> list[Limit]:
    by_cause: dict[str, Counter[str]] = defaultdict(Counter)
    for run in runs:
        for job, why in run.beyond.items():
            cause = "Too little time for the connection or the journey" if why.cause == "no_time" else why.sentence
            by_cause["A late inbound flight" if job in run.late_inbound else cause][job] += 1
    limits = []
    for cause, jobs in by_cause.items():
        named = [job for job, _ in jobs.most_common(_MOST_NAMED)]
        who = listing([*named, f"{len(jobs) - len(named)} more"] if len(jobs) > len(named) else named)
        a_day = jobs.total() / len(runs)
        # The headline has these already.
        limits.append(Limit(f"{cause}: {who}", _NO_STAFF_HELPS, a_day, a_day, is_particular=False))
    return limits


def _of_staff(work: Work, pool: Pool, on_duty: int, troubles: list[Trouble], runs: int) -> Limit:
    by_hour: dict[int, float] = defaultdict(float)
    amounts: dict[str, float] = defaultdict(float)
    for trouble in troubles:
        minute = trouble.blames[0].slot * SLOT_MINUTES
        by_hour[minute - work.clock.local(minute).minute] += WEIGHTS[trouble.kind] * trouble.amount / runs
        amounts[trouble.kind] += trouble.amount / runs
    hour = max(by_hour, key=by_hour.__getitem__)
    when = f"{'mostly ' if len(by_hour) > 1 else ''}{work.clock.span(hour, hour + 60)}"
    drives = pool.area in work.network.areas and work.network.areas[pool.area].mode == "vehicle"
    who = _who(pool, drives)
    words, cure = {
        0: (f"No {who} on duty", "A shift at that time"),
        1: (f"Only one {who}", f"A second {who}"),
        2: (f"Every {who} busy", "More with that skill" if pool.needs else "More shifts at that time"),
    }[on_duty]
    missed, late, waited, tasks = (amounts[kind] for kind in ("missed", "late", "wait", "task"))
    is_particular = bool(pool.needs) or on_duty == 0 or (drives and on_duty == 1)
    weight = sum(by_hour.values())
    return Limit(f"{words} in {pool.area}, {when}", cure, weight, missed, late, waited, tasks, is_particular)


def _who(pool: Pool, drives: bool) -> str:
    if drives:
        return f"vehicle with a {LIFT}" if pool.needs else "vehicle"
    return f"worker with the skill {skills_text(pool.needs)}" if pool.needs else "worker"


def held_back_by(limits: Sequence[Limit]) -> str:
    """The weightiest limit."""
    return limits[0].words if limits else "Nothing: every job is done on time"


def limits_note(limits: Sequence[Limit]) -> list[str]:
    """A sentence on the misses that more of the same staff would not cure, if there are any."""
    named = [one for one in limits if one.is_particular and one.missed >= _WORTH_SAYING][:_MOST_NAMED]
    if not named:
        return []
    causes = "; ".join(f"{one.words} ({amount(one.missed)} missed a day)" for one in named)
    return [f"More shifts of the same kind would not cure this: {causes}."]


def limits_table(limits: Sequence[Limit]) -> StudyTable:
    """The weightiest limits, with what each costs a day."""
    header = ("Limit", "What would help", "Missed a day", "Late", "Waited, min", "Tasks undone")
    rows = [
        (one.words, one.cure, round(one.missed, 2), round(one.late, 1), round(one.waited), round(one.tasks, 1))
        for one in limits[:_MOST_LIMITS]
        if one.weight >= _WORTH_LISTING
    ]
    return StudyTable("What limits service", header, rows)
