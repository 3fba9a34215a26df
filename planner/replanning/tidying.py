"""The last steps of a re-plan: undo each change that gains too little, and try by hand what a planner would."""

from collections.abc import Iterator

from msgspec.structs import replace

from planner.editing.blocks import split_into_blocks
from planner.editing.draft import Draft, break_legs, job_legs
from planner.editing.grabs import Grab, grab_at
from planner.editing.moves import Mover
from planner.model.plan import Leg, Plan, in_order
from planner.now.as_of_now import DayAsOfNow
from planner.replanning.messages import handed_over
from planner.solvers.meetings import with_everyone_met
from planner.solvers.solver import Stopwatch
from planner.solvers.warm_start import ChangePrices, WarmStart
from planner.verdict.check import Verdict, check, check_duty
from planner.verdict.harms import harm_to
from planner.verdict.trips import legs_by_duty
from planner.work.jobs import Journey
from planner.work.obstacles import Obstacles

# Asking who can take a job is slow, so it is done only for those who are worst off.
_MOST_ASKED_FOR = 40
# The longest that anyone should wait for pickup, whatever their targets.
LONGEST_WAIT = 30


def tidied(day: DayAsOfNow, plan: Plan, warm_start: WarmStart, watch: Stopwatch, seconds: float, seed: int) -> Plan:
    """A new plan for the rest of a day, as near to the plan in force as it can be for what it gains.

    Once the watch shows so many `seconds`, nothing more is tried for those who are served, unless they wait very long.
    """
    old, verdict = warm_start.in_force, check(day.work, plan, warm_start.verdict)
    verdict = _with_old_legs(verdict, old, warm_start.change_prices)
    for job in _worst_off(verdict, warm_start)[:_MOST_ASKED_FOR]:
        if not watch.stop.requested.is_set() and (watch.seconds < seconds or _is_grave(verdict, job)):
            verdict = _with_best_taker(verdict, job)
    met = with_everyone_met(day.work, verdict.plan, watch.stop, seed, day.plan.by_job())
    return _with_old_breaks(verdict if met is verdict.plan else check(day.work, met, verdict), day.plan)


def _adopted(verdict: Verdict, draft: Draft) -> Verdict:
    return check(verdict.work, draft.plan(()), verdict)


def _is_harmless(draft: Draft) -> bool:
    """Whether a draft keeps the rules and takes nobody further past a target."""
    outcomes = {job: one.outcome for job, one in draft.job_verdicts.items()}
    harms = (harm_to(draft.work, job, draft.base.pickups.get(job), new) for job, new in outcomes.items())
    return not any(harms) and not draft.violations


def _with_old_legs(verdict: Verdict, old: dict[str, list[Leg]], prices: ChangePrices) -> Verdict:
    """Put jobs, or blocks of them, back as they were wherever that costs less than telling people would."""
    draft, improving = Draft(verdict), True
    changed = [job for job, legs in old.items() if job in verdict.jobs and verdict.jobs[job].legs != legs]
    while improving:
        improving = False
        for job in changed:
            for legs in _ways_back(draft, job, old[job]):
                tried = Draft(verdict).with_job(job, legs)
                if _is_harmless(tried) and tried.change.cost < _price_of(draft.legs_of(job), legs, prices):
                    verdict = _adopted(verdict, tried)
                    draft, improving = Draft(verdict), True
                    break
    return verdict


def _price_of(legs: list[Leg], old: list[Leg], prices: ChangePrices) -> float:
    """The least that a job's new legs must save."""
    return prices.hand_over if handed_over(old, legs) else prices.retime


def _ways_back(draft: Draft, job: str, old: list[Leg]) -> Iterator[list[Leg]]:
    """The job's old legs, and then its new ones with one block as it was."""
    work, new = draft.work, draft.legs_of(job)
    if new == old:
        return
    yield old
    old_blocks, new_blocks = (split_into_blocks(work, work.jobs[job], legs) for legs in (old, new))
    if len(old_blocks) == len(new_blocks) > 1:
        for position, block in enumerate(old_blocks):
            if block != new_blocks[position]:
                yield [leg for one in (*new_blocks[:position], block, *new_blocks[position + 1 :]) for leg in one]


def _worst_off(verdict: Verdict, warm_start: WarmStart) -> list[str]:
    """The passengers who are unserved but could be served, the newly dropped first; then those who are worse off."""
    work, obstacles = verdict.work, Obstacles(verdict.work)
    left_out = (job for job in work.jobs.values() if job.id not in verdict.jobs and job.id not in verdict.plan.skipped)
    unserved = [job.id for job in left_out if isinstance(job, Journey) and not obstacles.obstacle(job.id)]
    unserved.sort(key=lambda job: job not in warm_start.in_force)
    harms = (harm_to(work, job, warm_start.outcomes.get(job), new) for job, new in verdict.pickups.items())
    return unserved + [harm.job for harm in sorted(filter(None, harms))]


def _is_grave(verdict: Verdict, job: str) -> bool:
    return job not in verdict.pickups or verdict.pickups[job].wait > LONGEST_WAIT


def _with_best_taker(verdict: Verdict, job: str) -> Verdict:
    """The plan with a job given to whoever "Who can take this?" finds, if the passengers gain by it."""
    legs = verdict.jobs[job].legs if job in verdict.jobs else []
    grabs = [grab_at(verdict, legs[0])] if legs else [Grab(job)]
    if legs and verdict.pickups[job].late:
        grabs.append(grab_at(verdict, next((leg for leg in reversed(legs) if leg.kind == "move"), legs[-1])))
    offers = [offer for grab in dict.fromkeys(grabs) for offer in Mover(verdict, grab, only_sooner=True).takers(1)]
    best = min(offers, key=lambda offer: offer.change, default=None)
    if best is None or (*best.change.left_out, best.change.cost) >= (0, 0, 0):
        return verdict
    return _adopted(verdict, best.draft) if not legs or not best.harms or _harms_only(best.draft, job) else verdict


def _harms_only(draft: Draft, job: str) -> bool:
    """Whether no other passenger is worse off by a draft."""
    others = {other: one.outcome for other, one in draft.job_verdicts.items() if other != job}
    return not any(harm_to(draft.work, other, draft.base.pickups.get(other), new) for other, new in others.items())


def _with_old_breaks(verdict: Verdict, old: Plan) -> Plan:
    """Each break back where it was, if it still fits there."""
    work = verdict.work
    old_breaks = legs_by_duty(work, break_legs(list(old.legs)))
    legs = job_legs(list(verdict.plan.legs))
    for duty, judged in zip(work.duties, verdict.duties, strict=True):
        breaks, wanted = break_legs(judged.legs), old_breaks[duty.index]
        if wanted != breaks and wanted and not check_duty(work, duty, job_legs(judged.legs) + wanted).violations:
            breaks = wanted
        legs += breaks
    return replace(verdict.plan, legs=in_order(legs))
