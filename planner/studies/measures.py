"""A run in figures, and in the words of a headline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from planner.model.lists import Passenger
from planner.model.wording import count, listing
from planner.simulation.run import RepairCounts, Run
from planner.studies.estimates import Estimate
from planner.studies.outcomes import OTHER_RULES, breaches, is_avoidable, lost_to_late_inbound, obstacles_to
from planner.verdict.alone import ever_alone_too_long
from planner.verdict.check import Verdict
from planner.verdict.figures import PENALTY
from planner.verdict.hours import overtime_minutes
from planner.verdict.service import GROUPS, ServiceLevel, Threshold
from planner.work.work import Work

TITLES = {
    "unserved": "Missed passengers",
    "missed_avoidable": "Missed, though some roster could have served them",
    "missed_late_inbound": "Missed, lost to a late inbound flight",
    "missed_prebooked": "Missed, prebooked",
    "missed_not_prebooked": "Missed, not prebooked",
    "mean_wait": "Mean wait for pickup, min",
    "wait_minutes": "Waiting for pickup, min in all",
    "handover_wait_minutes": "Waiting at hand-overs, min in all",
    "late": "Late at the gate",
    "cost": PENALTY,
    "overtime_minutes": "Overtime, min in all",
    "breaks_missed": "Breaks missed",
    "jobs_moved": "Jobs that went to other workers than planned",
    "changes_told": "Orders changed",
}
# These are shown only if some run has any.
RARE_TITLES = {
    "met": "Missed their connection, but were met",
    "not_travelling": "Not travelling",
    "breaks_late": "Breaks taken late",
    "boardings_cut": "Boardings begun late, for want of an escort",
    "left_alone": "Left alone for longer than the rules allow",
    "waits_over_limit": "Waited beyond the longest wait",
    "arrivals_overdue": "Arrivals brought in after their deadline",
    "crews_short": "Helped without the second escort",
    "tasks_late": "Tasks begun late",
    OTHER_RULES: "Other rules broken",
}
# The figures that count passengers, and so cannot be more than there are.
HEAD_COUNTS = ("unserved", *(name for name in TITLES if name.startswith("missed_")), "met", "late", "left_alone")
# Why a passenger is not served, as a headline says it after their number.
FOR_WANT_OF_STAFF, LATE_INBOUND = "for want of staff", "lost to a late inbound flight"
NO_TIME, NO_WAY, FAULTY = "with too little time", "with no way through", "left out for a fault in the lists"
# A target's group and minutes. Then how many were picked up within it, of how many, and its aim in percent.
TargetKey = tuple[str, int]
Service = dict[TargetKey, tuple[int, int, float]]


@dataclass(frozen=True)
class Measures:
    """One run: its figures by name, each passenger's wait, and the ids of what went wrong."""

    figures: dict[str, float]
    service: Service
    waits: dict[str, int]
    missed: frozenset[str]
    late: frozenset[str]
    tasks_undone: frozenset[str]
    pins_lost: frozenset[str] = frozenset()

    @property
    def targets_missed(self) -> list[TargetKey]:
        """The group and the minutes of each target that the run does not meet."""
        return [key for key, (within, of, aim) in self.service.items() if within * 100 < aim * of]


def missed_passengers(verdict: Verdict) -> tuple[Passenger, ...]:
    """Those who travel and whom the plan does not serve."""
    return tuple(one for one in verdict.work.passengers if one.id not in verdict.outcomes)


def service_of(levels: Sequence[ServiceLevel]) -> Service:
    return {
        (level.group, one.minutes): (one.within, one.passengers, one.percent)
        for level in levels
        for one in level.thresholds
    }


def measure(verdict: Verdict, run: Run | None = None, listed: Work | None = None) -> Measures:
    """The measures of a checked plan. A simulated `run` of a `listed` day adds what its plan does not show."""
    totals, effort = verdict.totals, run.effort if run else RepairCounts()
    missed = missed_passengers(verdict)
    prebooked = sum(map(verdict.work.is_prebooked, missed))
    obstacles = obstacles_to(verdict.work, (one.id for one in missed), run.paces if run else {})
    figures = {
        "passengers": totals.passengers, "unserved": totals.unserved, "missed_prebooked": prebooked,
        "missed_not_prebooked": len(missed) - prebooked, "tasks_done": totals.tasks_done, "benefit": totals.benefit,
        "wait_minutes": totals.wait_minutes, "mean_wait": totals.wait_minutes / max(len(verdict.pickups), 1),
        "handover_wait_minutes": run.handover_minutes if run else 0,
        "late": totals.late, "held_minutes": totals.held_minutes,
        "cost": totals.score.cost, "tightness": totals.score.tightness,
        "repairs": effort.repairs, "jobs_moved": effort.moved,
        "met": len(verdict.pickups) - len(verdict.outcomes),
        "not_travelling": len(verdict.work.not_travelling), "changes_told": effort.changes_told,
        "missed_avoidable": sum(map(is_avoidable, obstacles.values())),
        "missed_late_inbound": len(lost_to_late_inbound(verdict.work, listed or verdict.work, obstacles)),
        "overtime_minutes": overtime_minutes(verdict.work, run.legs if run else ()), **breaches(verdict),
        "left_alone": len(ever_alone_too_long(verdict.work, run.legs if run else verdict.plan.legs)),
        "recorded": sum(one.picked_up is not None for one in verdict.work.passengers) if run else 0, "assumed": 0,
    }  # fmt: skip
    waits = {job: outcome.wait for job, outcome in verdict.pickups.items()}
    late = frozenset(job for job, outcome in verdict.outcomes.items() if outcome.late)
    undone = frozenset(task.id for task in verdict.work.day.tasks) - verdict.tasks_done
    return Measures(
        figures,
        service_of(verdict.service),
        waits,
        frozenset(one.id for one in missed),
        late,
        undone,
        run.pins_lost if run else frozenset(),
    )


def pooled_targets(runs: Sequence[Measures]) -> dict[TargetKey, Threshold]:
    """Each target that has passengers, over all the runs together, as a contract's month counts it."""
    found = {}
    for key, (_, _, aim) in runs[0].service.items() if runs else ():
        within, of = (sum(int(run.service[key][part]) for run in runs) for part in (0, 1))
        if of:
            found[key] = Threshold(key[1], aim, within, of)
    return found


def target_title(key: TargetKey, aim: float) -> str:
    return f"{GROUPS[key[0]]}: {aim:g}% within {key[1]} min"


def targets_words(runs: Sequence[Measures]) -> str:
    """A sentence on how the targets fare, with a space before it; blank if there are none."""
    if not (targets := pooled_targets(runs)):
        return ""
    missed = {key: one for key, one in targets.items() if not one.met}
    met = len(targets) - len(missed)
    words = f"{met} of {count(len(targets), 'target')} {'is' if met == 1 else 'are'} met"
    words = f"{words}; {_shortfall_words(missed)}." if missed else "every target is met."
    return f" Over all days together, {words}" if len(runs) > 1 else f" {words[0].upper()}{words[1:]}"


def _shortfall_words(missed: Mapping[TargetKey, Threshold]) -> str:
    key, worst = max(missed.items(), key=lambda item: item[1].percent - item[1].achieved)
    if any(one.percent < 100 for one in missed.values()):
        return f"furthest off is “{target_title(key, worst.percent)}”, at {worst.achieved:g}%"
    ask = "the other asks for 100%, and reaches" if len(missed) == 1 else "the others ask for 100%, and reach at least"
    return f"{ask} {worst.achieved:g}%"


def unserved_words(by_cause: Mapping[str, float]) -> str:
    """A sentence on the passengers who are not served in a day, from their mean number under each cause's words."""
    if not (means := {cause: mean for cause, mean in by_cause.items() if mean > 0}):
        return "Every passenger is served."
    total = round(sum(means.values()), 9)  # or 0.85 may round the other way than in a table
    words = f"{_number(total)} passengers a day are not served"
    if len(means) == 1:
        return f"{words[0].upper()}{words[1:]}, all {''.join(means)}."
    # The parts must add up as they are shown, and the first is the one that levels go by.
    largest = max(list(means)[1:], key=means.__getitem__)
    means[largest] = round(total, 1) - sum(round(mean, 1) for cause, mean in means.items() if cause != largest)
    return f"{words[0].upper()}{words[1:]}: {listing([f'{_number(mean)} {cause}' for cause, mean in means.items()])}."


def _number(mean: float) -> str:
    return "under 0.1" if mean < 0.05 else Estimate(mean, mean, mean).mean_text
