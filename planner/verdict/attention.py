"""What in a plan needs a planner's attention, the gravest first."""

from functools import partial

from planner.model.wording import count
from planner.verdict.check import Verdict
from planner.verdict.figures import (
    achieved_text,
    aim_text,
    alone_topic,
    guardian_topic,
    late_topic,
    rebooking_topic,
    record_sentence,
    service_achieved,
    tasks_topic,
    unserved_topic,
)
from planner.verdict.risks import FLIGHT_DELAY, tight_connections
from planner.verdict.service import ServiceLevel, Threshold
from planner.verdict.topics import Topic, by_wait, wait_text

MET, MISSED, AT_RISK = "✓", "✗", "⚠"


def concerns(verdict: Verdict, *, with_targets: bool = True) -> list[Topic]:
    """Each has a sentence for its title, and a mark for its value."""

    def concern(topic: Topic, words: str, brief: str = "", noun: str = "passenger", mark: str = MISSED) -> Topic:
        title, brief = f"{count(len(topic.jobs), noun)} {words}", brief or words
        return topic._replace(title=title, value=mark, brief=f"{len(topic.jobs):,} {brief}")

    tight, tasks = connections_topic(verdict), tasks_topic(verdict)
    found = [
        concern(unserved_topic(verdict), "unserved"),
        concern(rebooking_topic(verdict), "to be rebooked", "to rebook"),
        concern(guardian_topic(verdict), "to be handed to a guardian", "for a guardian"),
        concern(alone_topic(verdict), "alone for too long"),
        *(_missed_targets(verdict) if with_targets else ()),
        concern(late_topic(verdict), "late at the gate"),
        concern(
            tight,
            f"with under {FLIGHT_DELAY} min to spare",
            "tight connection" + "s" * (len(tight.jobs) > 1),
            "connection",
            AT_RISK,
        ),
        concern(tasks, "left undone", f"task{'s' * (len(tasks.jobs) > 1)} undone", "task", AT_RISK),
    ]
    return [topic for topic in found if topic.jobs]


def target_topic(verdict: Verdict, level: ServiceLevel, threshold: Threshold) -> Topic:
    """One service target, with those who are not picked up within it."""
    work = verdict.work
    group = [one.id for one in work.passengers if work.group_of(one) == level.group]
    outcome, share = "met" if threshold.met else "missed", f"{_achieved(verdict)} {achieved_text(threshold)}"
    title = f"Target {outcome}{_in_the_plan(verdict)}: {level.title.lower()}, {aim_text(threshold)} ({share})"
    return Topic(title, "", by_wait(verdict, group, threshold.minutes), partial(wait_text, verdict))


def _in_the_plan(verdict: Verdict) -> str:
    return "" if verdict.plan.past is None else " in the plan"


def _achieved(verdict: Verdict) -> str:
    return "achieved" if verdict.plan.past is None else "expected"


def _missed_targets(verdict: Verdict) -> list[Topic]:
    """All as one concern, or a short day would show nothing else. It quotes the lowest share achieved."""
    missed = [(level, one) for level in verdict.service for one in level.thresholds if not one.met]
    if not missed:
        return []
    level, worst = min(missed, key=lambda pair: (pair[1].achieved, -pair[1].percent))
    number, share = f"{count(len(missed), 'target')} missed", f"{achieved_text(worst)} in {worst.minutes} min"
    which = f"{'the worst is ' * (len(missed) > 1)}{level.title.lower()}: {share}, against {worst.percent:g}%"
    jobs = by_wait(verdict, dict.fromkeys(job for pair in missed for job in target_topic(verdict, *pair).jobs), -1)
    title, brief = f"{number}{_in_the_plan(verdict)} ({which})", f"{number} ({share})"
    return [Topic(title, MISSED, jobs, partial(wait_text, verdict), brief=brief)]


def connections_topic(verdict: Verdict) -> Topic:
    spares = tight_connections(verdict)

    def about(job: str) -> str:
        return f"Misses the flight if the inbound one is over {spares[job]} min late"

    return Topic("Tight connections", str(len(spares)), list(spares), about)


def targets_sentence(verdict: Verdict) -> str:
    """Such as "7 of 9 targets met"; blank if no target applies. On a day under way, it says what that rests on."""
    met = [one.met for level in service_achieved(verdict) for one in level.thresholds if level.passengers]
    words = f"{sum(met)} of {count(len(met), 'target')} met" if not all(met) else "Every target is met"
    if record := record_sentence(verdict):
        return f"{record}. {words} by those recorded" if met else record
    return words if met else ""
