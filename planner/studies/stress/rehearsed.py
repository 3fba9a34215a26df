"""A rehearsed day beside the one that the dispatcher had alone."""

from bisect import bisect_right
from itertools import accumulate

from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.wording import amount, listing
from planner.simulation.run import Run
from planner.studies.findings import Chart, Finding, Series, StudyTable, exactly
from planner.studies.measures import RARE_TITLES, TITLES, Measures, measure
from planner.verdict.check import Verdict, check
from planner.verdict.harms import with_flight
from planner.work.work import Work

_SIDES = ("Your day", "Dispatcher alone")
_FIGURES = ("unserved", "late", "wait_minutes", "mean_wait", "overtime_minutes", "breaks_missed", "cost")
_MINUTES_BETWEEN_POINTS = 15


def comparison(listed: Work, own: Run, alone: Run) -> Finding:
    """The two days in a sentence, in figures, over time, and by the passengers who fared differently."""
    verdicts = [check(listed.updated(run.day), run.plan) for run in (own, alone)]
    mine, theirs = (measure(verdict, run, listed) for verdict, run in zip(verdicts, (own, alone), strict=True))
    tables = [
        _figures([_targets_missed(listed, run) for run in (own, alone)], mine, theirs),
        _passengers(verdicts[0].work, mine, theirs),
    ]
    sentence = (
        _sentence(mine, theirs) if own.legs != alone.legs else "Your day went just as the dispatcher's did alone."
    )
    return Finding("Rehearsal", sentence, [table for table in tables if table.rows], [_waiting_so_far(verdicts)])


def _sentence(mine: Measures, theirs: Measures) -> str:
    parts = []
    for name, more, fewer in (
        ("unserved", "{} more missed", "{} fewer missed"),
        ("late", "{} more late at the gate", "{} fewer late at the gate"),
        ("wait_minutes", "{} min more waiting", "{} min less waiting"),
        ("overtime_minutes", "{} min more overtime", "{} min less overtime"),
    ):
        if gap := round(mine.figures[name] - theirs.figures[name]):
            parts.append((more if gap > 0 else fewer).format(f"{abs(gap):,}"))
    if not parts:
        return "You served the passengers as well as the dispatcher did alone."
    return f"You had {listing(parts)} than the dispatcher alone."


def _targets_missed(listed: Work, run: Run) -> int:
    """As the window counts them at the end of the day, by the pickups that were made."""
    ended = replace(run.plan, legs=run.legs, past=max((leg.end for leg in run.legs), default=0) + 1)
    return sum(not one.met for level in check(listed.updated(run.day), ended).service for one in level.thresholds)


def _figures(targets_missed: list[int], *sides: Measures) -> StudyTable:
    titles = {name: TITLES[name] for name in _FIGURES}
    titles |= {name: title for name, title in RARE_TITLES.items() if any(one.figures.get(name) for one in sides)}
    rows = [(title, *(amount(round(one.figures[name], 1)) for one in sides)) for name, title in titles.items()]
    rows.insert(2, ("Targets missed", *map(str, targets_missed)))
    return StudyTable("Figures", ("Figure", *_SIDES), rows)


def _passengers(work: Work, mine: Measures, theirs: Measures) -> StudyTable:
    """The greatest difference first."""

    def fate(side: Measures, job: str) -> str:
        waits = f"{side.waits[job]} min wait" if side.waits.get(job) else "No wait"
        return "Missed" if job in side.missed else waits + ", late" * (job in side.late)

    def difference(job: str) -> tuple[bool, bool, int]:
        waits = abs(mine.waits.get(job, 0) - theirs.waits.get(job, 0))
        return job in mine.missed ^ theirs.missed, job in mine.late ^ theirs.late, waits

    jobs = [one.id for one in work.passengers if fate(mine, one.id) != fate(theirs, one.id)]
    jobs.sort(key=difference, reverse=True)
    rows = [(with_flight(work, job), fate(mine, job), fate(theirs, job)) for job in jobs]
    return StudyTable("Who fared differently", ("Passenger", *_SIDES), rows)


def _waiting_so_far(verdicts: list[Verdict]) -> Chart:
    pickups = list(map(_pickups, verdicts))
    starts, clock = [start for side in pickups for start, _ in side] or [0], verdicts[0].work.clock
    first = min(starts) - clock.local(min(starts)).minute
    times = range(first, max(starts) + _MINUTES_BETWEEN_POINTS, _MINUTES_BETWEEN_POINTS)
    series = []
    for name, side in zip(_SIDES, pickups, strict=True):
        sums = list(accumulate((wait for _, wait in side), initial=0))
        waited = exactly([sums[bisect_right(side, (time + 1,))] for time in times])
        series.append(Series(name, [time - first for time in times], waited))
    hours = range(first, times[-1] + 1, MINUTES_PER_HOUR * (len(times) // 32 + 1))
    ticks = [(time - first, clock.hhmm(time)) for time in hours]
    return Chart("Minutes waited for pickup so far", "", series, ticks=ticks)


def _pickups(verdict: Verdict) -> list[tuple[int, int]]:
    """The minute of each, and its wait, in order."""
    return sorted((legs[0].start, one.wait) for job, one in verdict.pickups.items() if (legs := verdict.legs_of(job)))
