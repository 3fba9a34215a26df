"""Faults in the lists that keep passengers from being planned. A roster that left them out would be too small."""

from collections import Counter
from collections.abc import Mapping

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.flights import ANY_AIRLINE, gates_used
from planner.model.lists import Flight
from planner.model.names import airline_of
from planner.model.wording import count, some_of
from planner.work.jobs import Journey, Reason
from planner.work.work import Work

FAULT_CAUSES = ("unread", "flight", "place", "no_way")
_MOST_NAMED = 5


class FaultyLists(ValueError):
    """Some passengers cannot be planned, and the study was not told to go on without them."""


def faults_of(work: Work) -> dict[str, Reason]:
    """Why each such passenger cannot be planned, by id. One who can only be met is among them."""
    reasons = {job.id: job.stranded for job in work.jobs.values() if isinstance(job, Journey)} | work.blocked
    return {one.id: why for one in work.passengers if (why := reasons.get(one.id)) and why.cause in FAULT_CAUSES}


def gateless_flights(work: Work, faults: Mapping[str, Reason]) -> dict[str, Flight]:
    """For each passenger whose fault is a flight with no gate, that flight."""
    flights_of = work.journey_maker().flights.of
    return {
        one.id: flight
        for one in work.passengers
        if one.id in faults and faults[one.id].cause == "flight"
        for flight in flights_of(one)
        if flight and not (flight.gate or flight.stand or work.assumed_gate(flight))
    }


def fault_words(work: Work, faults: Mapping[str, Reason]) -> str:
    """How many cannot be planned, and then a line for each of the commonest causes."""
    gateless = gateless_flights(work, faults)
    causes = Counter(why.sentence for job, why in faults.items() if job not in gateless)
    if numbers := list(dict.fromkeys(one.flight for one in gateless.values())):
        causes[f"No gate yet for {count(len(numbers), 'flight')}: {some_of(numbers, _MOST_NAMED)}"] = len(gateless)
    lines = [f"{cause} ({count(people, 'passenger')})" for cause, people in causes.most_common(_MOST_NAMED)]
    if len(causes) > _MOST_NAMED:
        lines.append(f"and {count(len(causes) - _MOST_NAMED, 'other fault')}")
    whole = count(len(work.passengers), "passenger")
    return "\n".join([f"{len(faults):,} of {whole} cannot be planned, for a fault in the lists:", *lines])


def with_gates_spread(work: Work) -> Day:
    """The day with default gates for flights that have none: their airline's other gates, or else all in use."""
    day, gates = work.day, dict(work.rules.default_gates)
    usable = [one for one in day.flights if work.network.kind_of(one.gate) == "gate" and not one.stand]
    for airline in sorted({airline_of(one.flight) for one in gateless_flights(work, faults_of(work)).values()}):
        if airline and (own := gates_used(usable, airline)):
            gates[airline] = own
        elif every := gates_used(usable, ANY_AIRLINE) or tuple(work.network.named("gate")):
            gates[ANY_AIRLINE] = every
    return replace(day, rules=replace(day.rules, default_gates=gates))
