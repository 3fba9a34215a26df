"""The most wheelchairs in use, and the most people in each lounge."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from planner.model.lists import Passenger
from planner.model.names import natural_order
from planner.verdict.alone import unfinished
from planner.verdict.check import Verdict
from planner.verdict.rebooking import waits_for_airline


class Peak(NamedTuple):
    """The most at once, the first minute at which there are so many, and who they are."""

    most: int
    time: int
    jobs: tuple[str, ...] = ()


def wheelchair_peak(verdict: Verdict) -> Peak | None:
    """A passenger who needs a step-free way has a chair from pickup to the end, stays included. None with no such."""
    work, spans = verdict.work, []
    kept_until = {rest.id: rest.deadline for rest in unfinished(verdict)}
    assistance = cache(work.rules.assistance)
    for job, (legs, *_) in verdict.jobs.items():
        row = work.rows.get(job)
        if isinstance(row, Passenger) and assistance(row.codes).step_free:
            spans.append((legs[0].start, max(kept_until.get(job, 0), legs[-1].end), job))
    return _peak(spans)


def lounge_peaks(verdict: Verdict) -> dict[str, Peak]:
    """The passengers in each lounge that is used, alone or with an escort, by its name."""
    spans: dict[str, set[tuple[int, int, str]]] = defaultdict(set)
    for job, judged in verdict.jobs.items():
        for before, after in pairwise([leg for leg in judged.legs if leg.kind != "wait"]):
            if before.end < after.start:
                spans[before.destination].add((before.end, after.start, job))
    for rest in unfinished(verdict):
        spans[rest.origin].add((rest.ready, max(rest.deadline, rest.ready), rest.id))
    for job, place, start, end in waits_for_airline(verdict):
        spans[place].add((start, end, job))
    lounges = sorted(verdict.work.network.named("lounge"), key=natural_order)
    return {name: peak for name in lounges if (peak := _peak(spans[name]))}


def _peak(spans: Collection[tuple[int, int, str]]) -> Peak | None:
    changes = defaultdict[int, int](int)
    for start, end, _ in spans:
        changes[start] += 1
        changes[end] -= 1
    peak, present = None, 0
    for time in sorted(changes):
        present += changes[time]
        if present > (peak.most if peak else 0):
            peak = Peak(present, time)
    return peak and peak._replace(jobs=tuple(sorted(job for start, end, job in spans if start <= peak.time < end)))
