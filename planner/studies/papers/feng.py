"""Feng, Isaac and Xiao (2006): four-tier dispatch, with escorts who leave at the gate."""

import random
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.airport import Airport
from planner.model.day import Day
from planner.model.lists import Flight, Passenger, Shift
from planner.model.rules import Rules
from planner.simulation.disturbances import CALM
from planner.studies.findings import Chart, Finding, Series, StudyTable
from planner.studies.generated_day import usual_midnight
from planner.studies.papers.means import SampleResult, sample
from planner.studies.runners import Runner
from planner.studies.setting import Setting

RULES = Rules(
    care="drop",
    walking_speed=1.34,
    loaded_factor=1,
    boarding_minutes=15,
    gate_closes_minutes=0,
    max_hold=15,
    slack_minutes=0,
    boards_at_once=1,
    gate_wait_minutes=0,
    walk_up_share=0,
    targets=(),
)
_SEATS, _DAYS = 125, 6
_OPENS, _CLOSES = 6 * 60, 22 * 60
# The search for the cheapest number of escorts starts at one for this many requests, and tries at most this many.
_REQUESTS_PER_ESCORT, _MOST_COUNTS = 110, 40
_COUNTS_PAST_CHEAPEST = 3


class Curve(NamedTuple):
    """One case of cost against escorts. `share` of the `travellers` ask for assistance."""

    title: str
    airport: str
    travellers: int
    share: float
    tiers: str = "4321"


def traffic_day(airport: Airport, travellers: int, share: float, escorts: int, seed: int) -> Day:
    """Flights of 125 seats from 06:00 to 22:00. Half of the requests are known beforehand."""
    rng, midnight = random.Random(seed), usual_midnight()
    gates = [place.name for place in airport.places if place.kind == "gate"]
    number = max(travellers // _SEATS, 2)
    times = [midnight + _OPENS + round(turn * (_CLOSES - _OPENS) / (number - 1)) for turn in range(number)]
    arrivals = [Flight(f"AR{turn + 1}", "arrival", time, gate=rng.choice(gates)) for turn, time in enumerate(times)]
    departures = [
        Flight(f"DE{turn + 1}", "departure", time + 45, gate=rng.choice(gates)) for turn, time in enumerate(times)
    ]
    passengers = []
    for turn in range(round(travellers * share)):
        inbound = rng.choice(arrivals)
        first, last = (
            bisect_left(departures, inbound.time + minutes, key=lambda one: one.time) for minutes in (30, 121)
        )
        notified = inbound.time - rng.randint(30, 300) if rng.random() < 0.5 else None
        outbound = departures[rng.randrange(first, last)]
        # They name no flights, as in the paper nobody is sent to meet a passenger who is missed.
        passenger = Passenger(f"P{turn + 1}", type="transfer", origin=inbound.gate, destination=outbound.gate)
        passengers.append(replace(passenger, ready=inbound.time, deadline=outbound.time, notified=notified))
    shifts = tuple(Shift(f"E{turn + 1}", midnight + _OPENS, midnight + _CLOSES + 45) for turn in range(escorts))
    return Day(airport, (*arrivals, *departures), tuple(passengers), shifts, rules=RULES)


def _curves(
    title: str, printed: str, curves: Sequence[Curve], airports: Mapping[str, Airport], runner: Runner
) -> Iterator[Finding]:
    """For each case, add escorts one at a time until the cheapest number is well behind."""
    series: list[Series] = []
    rows = []
    for curve in curves:
        setting = Setting(f"dispatch:{curve.tiers}", CALM, hindsight=True)
        points: dict[int, SampleResult] = {}
        first = max(round(curve.travellers * curve.share / _REQUESTS_PER_ESCORT), 1)
        for escorts in range(first, first + _MOST_COUNTS):
            days = [
                traffic_day(airports[curve.airport], curve.travellers, curve.share, escorts, seed)
                for seed in range(_DAYS)
            ]
            points[escorts] = sample(days, setting, runner)
            best = min((point.money.mean, number) for number, point in points.items())[1]
            if escorts - best == _COUNTS_PAST_CHEAPEST:
                break
        series.append(Series(curve.title, list(points), [point.money for point in points.values()]))
        rows.append(
            (
                curve.title,
                round(curve.travellers * curve.share),
                best,
                str(points[best].money),
                str(points[best].missed),
            )
        )
        table = StudyTable(title, ("Case", "Requests", "Cheapest escorts", "Money a day, $", "Missed"), list(rows))
        yield Finding(
            f"Feng: {title.lower()}",
            printed,
            [table],
            [Chart("Money a day, $", "Escorts", list(series))],
            len(rows) / len(curves),
        )


def tiers(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """Cost against escorts, as the dispatch tiers are switched off one by one."""
    curves = [
        Curve(" ".join(f"O{tier}" for tier in kept), "line", 15_000, 0.012, kept) for kept in ("4321", "432", "43", "4")
    ]
    return _curves("Tiers", "The paper finds that tier O3 saves 5 or 6 escorts.", curves, airports, runner)


def concourses(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """Cost against escorts at airports of one, two and four concourses."""
    sizes = (("One", "line", 12_000), ("Two", "ohare-2", 30_000), ("Four", "ohare-3", 70_000))
    curves = [Curve(f"{word}: {airport}", airport, travellers, 0.006) for word, airport, travellers in sizes]
    return _curves("Concourses", "The paper finds escorts about in proportion to concourses.", curves, airports, runner)


def three_airports(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """Cost against escorts at three airports with the same traffic."""
    curves = [Curve(name, name, 30_000, 0.012) for name in ("laguardia", "ohare-2", "dfw")]
    return _curves(
        "Airports", "The paper, on two concourses of each, finds no clear difference.", curves, airports, runner
    )


def ageing(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """Cost against escorts when requests grow: on more flights, or on the same ones."""
    curves = [
        Curve(title, "ohare-2", travellers, share)
        for requests in (396, 504)
        for title, travellers, share in (
            ("More flights", round(requests / 0.012), 0.012),
            ("More per flight", 30_000, requests / 30_000),
        )
    ]
    printed = "The paper finds that more requests per flight cost more than as many on more flights."
    return _curves("Requests against flights", printed, curves, airports, runner)
