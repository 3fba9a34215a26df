"""Seeded days of fixed-time ground tasks, of the kind that Tian, Li, Huang and Yuan (2022) study."""

import random
from itertools import combinations

from planner.model.airport import Place, TimeTable, TravelTime
from planner.model.day import Day
from planner.model.lists import Shift, Skills, Task
from planner.model.rules import Rules
from planner.studies.generated_day import usual_midnight

_SKILLS = ("english", "french", "german", "mandarin", "check-in a", "check-in b", "lounge", "vip")
_COUNTERS = 24
_OPENS, _CLOSES = 5 * 60, 22 * 60


def task_day(tasks: int, shifts: int, seed: int) -> Day:
    """A day of this many tasks and shifts. With the same seed, more of either only add to the day."""
    layout, jobs, roster = (random.Random(f"{seed} {stream}") for stream in ("layout", "tasks", "shifts"))
    midnight = usual_midnight()
    spots = {f"C{number}": (layout.randint(0, 8), layout.randint(0, 8)) for number in range(_COUNTERS)}
    airport = TimeTable(
        places=tuple(Place(number, name, "gate") for number, name in enumerate(spots)),
        times=tuple(
            TravelTime("", one, other, 1 + sum(abs(a - b) for a, b in zip(spots[one], spots[other], strict=True)))
            for one, other in combinations(spots, 2)
        ),
    )

    def skills(rng: random.Random, number: int, least: int, most: int) -> Skills:
        return tuple(sorted((name, rng.randint(least, most)) for name in rng.sample(_SKILLS, number)))

    def task(number: int) -> Task:
        start, minutes = midnight + jobs.randrange(_OPENS, _CLOSES - 60, 5), jobs.choice((45, 60, 90, 120, 150))
        needs = skills(jobs, jobs.randint(1, 2), 1, 4)
        return Task(f"T{number}", jobs.choice(list(spots)), start, minutes, priority=jobs.randint(1, 10), needs=needs)

    def shift(number: int) -> Shift:
        hours = roster.choice((4, 6, 8))
        start = midnight + roster.randrange(_OPENS, _CLOSES + 120 - 60 * hours, 60)
        return Shift(f"S{number}", start, start + 60 * hours, skills=skills(roster, roster.randint(4, 6), 2, 5))

    lists = tuple(map(shift, range(1, shifts + 1))), tuple(map(task, range(1, tasks + 1)))
    return Day(airport, (), (), *lists, Rules(slack_minutes=0))
