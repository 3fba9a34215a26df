"""A roster with more or fewer shifts, and the same pattern."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from planner.model.lists import Shift
from planner.model.names import next_name

_GOLDEN_RATIO = 0.6180339887498949


def scaled(shifts: Sequence[Shift], number: int) -> tuple[Shift, ...]:
    """`number` shifts, by dropping or repeating listed ones. A larger roster always contains a smaller one."""
    ranks = _ranks(shifts)
    turns = sorted(
        (lap + rank, position) for position, rank in enumerate(ranks) for lap in range(number // len(shifts) + 1)
    )
    names = {shift.worker for shift in shifts}
    roster = []
    for position, lap in sorted((position, int(turn)) for turn, position in turns[:number]):
        shift = shifts[position]
        if lap:
            names.add(name := next_name(f"{shift.worker} +{lap}", names))
            shift = replace(shift, worker=name)
        roster.append(shift)
    return tuple(roster)


def _ranks(shifts: Sequence[Shift]) -> list[float]:
    """How late each shift joins a growing roster, from 0 to 1. Like hours are spread evenly, rare skills first."""
    groups: dict[tuple[str, int, int], list[int]] = defaultdict(list)
    for position, shift in enumerate(shifts):
        groups[shift.area, shift.start, shift.end].append(position)
    ranks = [0.0] * len(shifts)
    areas_seen: set[str] = set()
    for number, (key, members) in enumerate(sorted(groups.items())):
        offset = (number * _GOLDEN_RATIO + 0.3) % 1 if key[0] in areas_seen else 0.0
        areas_seen.add(key[0])
        alike, seen = Counter(shifts[member].skills for member in members), Counter[object]()
        order = {}
        for member in members:
            skills = shifts[member].skills
            order[member] = (seen[skills] / alike[skills], -len(skills))
            seen[skills] += 1
        for place, member in enumerate(sorted(members, key=order.__getitem__)):
            ranks[member] = (place + offset) / len(members)
    return ranks
