"""A verdict in planners' words, the same in the window, the terminal and the reports."""

from functools import partial

from planner.model.wording import amount, count
from planner.verdict.alone import alone_too_long, need_guardians, overlong_stays
from planner.verdict.check import Verdict
from planner.verdict.hours import overtime_by_duty
from planner.verdict.peaks import lounge_peaks, wheelchair_peak
from planner.verdict.rebooking import to_rebook
from planner.verdict.risks import JOB_DELAY, is_at_risk
from planner.verdict.service import ServiceLevel, Threshold
from planner.verdict.topics import Topic, by_wait, late_text, reason_text, wait_text
from planner.work.work import Work

LONG_WAIT_MINUTES = 20
# What the score's cost is called, as planners would take a cost for money.
PENALTY = "Penalty points"


def headline(verdict: Verdict) -> str:
    """One sentence on how much of the day is served, or on why nothing can be."""
    if sentence := _why_nothing_to_plan(verdict.work):
        return sentence
    totals = verdict.totals
    if not totals.passengers:
        return f"{totals.tasks_done:,} of {count(totals.tasks, 'task')} done"
    served = "served" if verdict.plan.past is None else "served in the plan"
    if totals.unserved:
        return f"{totals.passengers - totals.unserved:,} of {count(totals.passengers, 'passenger')} {served}"
    return f"All {totals.passengers:,} passengers {served}" if totals.passengers > 1 else f"The passenger is {served}"


def record_sentence(verdict: Verdict) -> str:
    """How much of a day under way is known to have happened; blank before the day."""
    if verdict.plan.past is None:
        return ""
    recorded, assumed = count(len(verdict.recorded_waits), "pickup"), len(verdict.assumed_pickups)
    return f"By {verdict.work.clock.hhmm(verdict.plan.past)}, {recorded} recorded and {assumed:,} assumed"


def service_achieved(verdict: Verdict) -> tuple[ServiceLevel, ...]:
    """The plan's service levels. Once the day is under way, only recorded pickups have achieved anything."""
    return verdict.service if verdict.plan.past is None else verdict.service_so_far


def _why_nothing_to_plan(work: Work) -> str:
    day = work.day
    if not day.passengers and not day.tasks:
        return "There are no passengers or tasks to plan"
    if not day.airport.places:
        return "There is no airport yet, so nothing can be planned"
    if not work.passengers and not day.tasks:
        return "None of the passengers is travelling"
    if not work.duties:
        cause = "None of the shifts can be worked" if day.shifts else "There are no shifts"
        return f"{cause}, so nothing can be planned"
    return ""


def foresight(verdict: Verdict) -> str:
    """A sentence if the plan counts on requests that would not be known yet; else blank."""
    work, known_by = verdict.work, verdict.plan.past
    if known_by is None:
        known_by = min((duty.shift.start for duty in work.duties), default=0)
    unknown = sum(
        one.notified is not None and one.notified > known_by and one.id in verdict.jobs for one in work.passengers
    )
    if not unknown:
        return ""
    when = "the day begins" if verdict.plan.past is None else work.clock.hhmm(known_by)
    return f"The plan knows of {count(unknown, 'request')} made only after {when}, so the real day may go worse."


def figures(verdict: Verdict) -> list[Topic]:
    """The plan in figures. Those that cannot apply to this day are left out."""
    totals, work = verdict.totals, verdict.work
    topics = [unserved_topic(verdict), *_waits(verdict), late_topic(verdict)] if totals.passengers else []
    apart = Topic(
        "Not travelling", amount(len(work.not_travelling)), list(work.not_travelling), partial(reason_text, verdict)
    )
    rare = rebooking_topic(verdict), guardian_topic(verdict), alone_topic(verdict), overtime_topic(verdict), apart
    topics += [one for one in rare if one.jobs]
    topics += [] if verdict.plan.past is None else _record(verdict)
    if work.rules.max_hold:
        holds = {job: outcome.hold for job, outcome in verdict.outcomes.items() if outcome.hold}
        topics.append(
            Topic(
                "Flights held",
                f"{totals.held_minutes:,} min",
                list(holds),
                lambda job: f"Holds it for {holds[job]} min",
            )
        )
    if totals.tasks:
        topics.append(tasks_topic(verdict))
    return [*topics, *_no_time_to_spare(verdict), *_peaks(verdict)]


def unserved_topic(verdict: Verdict) -> Topic:
    jobs = [one.id for one in verdict.work.passengers if one.id not in verdict.outcomes]
    return Topic("Unserved passengers", amount(len(jobs)), jobs, partial(reason_text, verdict))


def rebooking_topic(verdict: Verdict) -> Topic:
    stranded = to_rebook(verdict)
    meaning = "They land, but do not fly on. Tell their airline where they are, then give each their new flight."
    return Topic("To be rebooked", amount(len(stranded)), list(stranded), lambda job: stranded[job].sentence, meaning)


def late_topic(verdict: Verdict) -> Topic:
    jobs = [job for job, outcome in verdict.outcomes.items() if outcome.late]
    meaning = "They reach the gate after boarding has begun, but make the flight."
    return Topic("Late at the gate", amount(len(jobs)), jobs, partial(late_text, verdict), meaning)


def alone_topic(verdict: Verdict) -> Topic:
    jobs, stays = sorted(alone_too_long(verdict)), overlong_stays(verdict)

    def about(job: str) -> str:
        if job in stays:
            return f"Alone at {stays[job].until.origin} for {stays[job].minutes} min"
        return verdict.undone[job].sentence if job in verdict.undone else ""

    return Topic("Alone for too long", amount(len(jobs)), jobs, about)


def guardian_topic(verdict: Verdict) -> Topic:
    jobs = need_guardians(verdict)
    meaning = "They have no flight, and must never be alone. Record the finish once someone has taken them over."
    return Topic("Need a guardian", amount(len(jobs)), list(jobs), lambda job: f"Never alone: {jobs[job]}", meaning)


def overtime_topic(verdict: Verdict) -> Topic:
    """Before the day there is none: it breaks a rule."""
    work, jobs = verdict.work, {}
    over = {} if verdict.plan.past is None else overtime_by_duty(work, verdict.plan.legs)
    for index, minutes in over.items():
        last = max((leg for leg in verdict.duties[index].legs if leg.job), key=lambda leg: leg.end)
        jobs[last.job] = f"{last.worker} stays until {work.clock.hhmm(last.end)}, {minutes} min past the shift"
    return Topic("Overtime", f"{sum(over.values()):,} min", list(jobs), jobs.__getitem__)


def _record(verdict: Verdict) -> list[Topic]:
    recorded, assumed, about = verdict.recorded_waits, verdict.assumed_pickups, partial(wait_text, verdict)
    meaning = "The plan has them picked up by now, but nobody has said so. They count towards no target."
    return [
        Topic("Pickups recorded", amount(len(recorded)), list(recorded), about),
        Topic("Pickups assumed", amount(len(assumed)), assumed, about, meaning),
    ]


def tasks_topic(verdict: Verdict) -> Topic:
    totals, jobs = verdict.totals, [task.id for task in verdict.work.day.tasks if task.id in verdict.undone]
    value = f"{totals.tasks_done:,} of {totals.tasks:,}"
    return Topic("Tasks done", value, jobs, partial(reason_text, verdict), "These are left undone." if jobs else "")


def _waits(verdict: Verdict) -> list[Topic]:
    waiting, about = by_wait(verdict, verdict.pickups), partial(wait_text, verdict)
    long = by_wait(verdict, waiting, LONG_WAIT_MINUTES)
    in_all, longest = verdict.totals.wait_minutes, verdict.pickups[waiting[0]].wait if waiting else 0
    return [
        Topic("Average wait for pickup", f"{in_all / max(len(verdict.pickups), 1):.1f} min", waiting, about),
        Topic("Longest wait", f"{longest} min", waiting, about),
        Topic(f"Waiting over {LONG_WAIT_MINUTES} min", amount(len(long)), long, about),
        Topic("Waiting in all", f"{in_all:,} min", waiting, about),
    ]


def _no_time_to_spare(verdict: Verdict) -> list[Topic]:
    trips = sorted(
        (trip for own in verdict.trips.values() for trip in own if is_at_risk(verdict, trip)),
        key=lambda trip: trip.start,
    )
    jobs = {job: trip for trip in trips for job in trip.jobs}

    def about(job: str) -> str:
        trip = jobs[job]
        start = verdict.work.clock.hhmm(trip.start)
        return f"{trip.legs[0].worker} has {trip.slack} min to spare before {trip.origin} at {start}"

    meaning = f"If the escort's job before runs {JOB_DELAY} min over, they miss their flight or their last target."
    return (
        [Topic("At risk from a small delay", amount(len(jobs)), list(jobs), about, meaning)]
        if verdict.totals.passengers
        else []
    )


def _peaks(verdict: Verdict) -> list[Topic]:
    peaks = {"Most wheelchairs in use": wheelchair_peak(verdict)}
    peaks |= {f"Most in {lounge}": peak for lounge, peak in lounge_peaks(verdict).items()}
    hhmm = verdict.work.clock.hhmm
    return [Topic(title, f"{peak.most:,} at {hhmm(peak.time)}", peak.jobs) for title, peak in peaks.items() if peak]


def ranking(verdict: Verdict) -> list[Topic]:
    """The figures by which plans that serve as many passengers are ranked, each explained."""
    totals, spare = verdict.totals, verdict.work.rules.slack_minutes
    cost = "This is not money. Waiting, lateness, missed targets and undone tasks each add points, as the rules set."
    benefit = "Each task that is done counts its minutes times its priority."
    tightness = f"It grows as escorts get less than {spare} min between jobs, and only decides between equal plans."
    return [
        Topic(f"{PENALTY} (cost)", amount(totals.score.cost), meaning=f"{cost} Fewer is better."),
        *[Topic("Worth of the tasks done (benefit)", amount(totals.benefit), meaning=benefit)] * bool(totals.tasks),
        Topic("Tightness", amount(totals.score.tightness), meaning=f"{tightness} Lower is better."),
    ]


def aim_text(threshold: Threshold) -> str:
    """A threshold's aim, such as "80% in 5 min"."""
    return f"{threshold.percent:g}% in {threshold.minutes} min"


def achieved_text(threshold: Threshold) -> str:
    """The share of passengers picked up within a threshold, or a dash if its group has none."""
    return f"{amount(threshold.achieved)}%" if threshold.passengers else "–"
