"""A verdict in planners' words, the same in the window, the terminal and the reports."""

from planner.model.wording import amount, count
from planner.verdict.alone import alone_too_long
from planner.verdict.check import Verdict
from planner.verdict.peaks import lounge_peaks, wheelchair_peak
from planner.verdict.service import Threshold
from planner.work.work import Work

LONG_WAIT_MINUTES = 20


def headline(verdict: Verdict) -> str:
    """One sentence on how much of the day is served, or on why nothing can be."""
    if sentence := _why_nothing_to_plan(verdict.work):
        return sentence
    totals = verdict.totals
    if not totals.passengers:
        return f"{totals.tasks_done:,} of {count(totals.tasks, 'task')} done"
    if totals.unserved:
        return f"{totals.passengers - totals.unserved:,} of {count(totals.passengers, 'passenger')} served"
    return f"All {totals.passengers:,} passengers served" if totals.passengers > 1 else "The passenger is served"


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
    when = "when the day begins" if verdict.plan.past is None else f"at {work.clock.hhmm(known_by)}"
    return f"This plan counts on {count(unknown, 'request')} that would not be known yet {when}."


def figures(verdict: Verdict) -> list[tuple[str, str]]:
    """Pairs of a label and a figure. Those that cannot apply to this day are left out."""
    totals, rules = verdict.totals, verdict.work.rules
    waits = [outcome.wait for outcome in verdict.outcomes.values()]
    rows = []
    if totals.passengers:
        rows += [
            ("Unserved passengers", amount(totals.unserved)),
            ("Average wait for pickup", f"{totals.wait_minutes / max(len(waits), 1):.1f} min"),
            ("Longest wait", f"{max(waits, default=0)} min"),
            (f"Waiting over {LONG_WAIT_MINUTES} min", amount(sum(wait > LONG_WAIT_MINUTES for wait in waits))),
            ("Waiting in all", f"{totals.wait_minutes:,} min"),
            ("Late at the gate", amount(totals.late)),
        ]
    if alone := alone_too_long(verdict):
        rows.append(("Alone for too long", amount(len(alone))))
    if verdict.work.not_travelling:
        rows.append(("Not travelling", amount(len(verdict.work.not_travelling))))
    if rules.max_hold:
        rows.append(("Flights held", f"{totals.held_minutes:,} min"))
    if totals.tasks:
        rows += [("Tasks done", f"{totals.tasks_done:,} of {totals.tasks:,}"), ("Benefit", amount(totals.benefit))]
    if rules.slack_minutes:
        tight = sum(trip.tightness(rules.slack_minutes) > 0 for trips in verdict.trips.values() for trip in trips)
        rows.append((f"Links with under {rules.slack_minutes} min spare", amount(tight)))
    return [*rows, ("Cost", amount(totals.score.cost)), ("Tightness", amount(totals.score.tightness)), *_peaks(verdict)]


def _peaks(verdict: Verdict) -> list[tuple[str, str]]:
    peaks = {"Most wheelchairs in use": wheelchair_peak(verdict)}
    peaks |= {f"Most in {lounge}": peak for lounge, peak in lounge_peaks(verdict).items()}
    return [(title, f"{peak.most:,} at {verdict.work.clock.hhmm(peak.time)}") for title, peak in peaks.items() if peak]


def aim_text(threshold: Threshold) -> str:
    """A threshold's aim, such as "80% in 5 min"."""
    return f"{threshold.percent:g}% in {threshold.minutes} min"


def achieved_text(threshold: Threshold) -> str:
    """The share of passengers picked up within a threshold, or a dash if its group has none."""
    return f"{amount(threshold.achieved)}%" if threshold.passengers else "–"
