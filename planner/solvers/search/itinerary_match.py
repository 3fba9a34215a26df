"""Finds the itinerary that a job's legs follow, so that the search can move one block and leave the others."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from planner.model.plan import Leg
from planner.work.blocks import Itinerary

_PART = attrgetter("kind", "origin", "destination", "start", "end")


class Recognised(NamedTuple):
    """Which itinerary it is, when each block starts, and for each leg its block's number and its own within the job."""

    choice: int
    starts: list[int]
    numbers: list[tuple[int, int]]


def recognised(itineraries: Sequence[Itinerary], legs: Sequence[Leg], close: int) -> Recognised | None:
    """The itinerary that gives exactly these legs, which are in order; None if there is none."""
    for choice, itinerary in enumerate(itineraries):
        found = Recognised(choice, [], [])
        if _follows(itinerary, legs, close, found):
            return found
    return None


def _follows(itinerary: Itinerary, legs: Sequence[Leg], close: int, found: Recognised) -> bool:
    """Fills in `found` as it goes. Legs are numbered as the encoding numbers steps: the leads, then the helpers."""
    starts, numbers, first = found.starts, found.numbers, 0
    for block_number, block in enumerate(itinerary.blocks):
        if len(numbers) == len(legs):
            return False
        starts.append(start := legs[len(numbers)].start)
        earliest, latest = block.start_limits(close)
        if not earliest <= start <= latest:
            return False
        helper = first + len(block.steps)
        for lead, step in enumerate(block.steps, first):
            wanted = (step.kind, step.origin, step.destination, step.start.at(start, close), step.end.at(start, close))
            if wanted[3] < wanted[4]:
                crew = legs[len(numbers) : len(numbers) + step.crew]
                if len(crew) < step.crew or any(map(wanted.__ne__, map(_PART, crew))):
                    return False
                numbers += [(block_number, number) for number in (lead, *range(helper, helper + step.crew - 1))]
            helper += step.crew - 1
        first = helper
    return len(numbers) == len(legs)
