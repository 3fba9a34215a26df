"""The search and its assignment step against exhaustive answers."""

import random

import pytest

from planner.model.rules import Target
from planner.work.work import Work
from tests.days import arrival, at, day_of, departure, shift, solved, table
from tests.depth import cases
from tests.peers import exhaustive_best, exhaustive_boarding


@pytest.mark.parametrize("seed", range(cases(6, 9)))
def test_the_search_finds_the_exhaustive_optimum(seed):
    rng = random.Random(seed)
    rows = [
        arrival(
            f"P{n}",
            f"08:{rng.randrange(0, 24, 2):02}",
            rng.choice(["G1", "G1", "G3"]),
            codes=(rng.choice(["DEAF", "WCHR"]),),
        )
        for n in range(3)
    ]
    staff = (
        shift("Ana", base="Rest"),
        shift("Ben", "08:05", base="G2", break_minutes=10, break_from=at("08:05"), break_to=at("08:40")),
    )
    # Deplaning is a second leg, and so allows a hand-over.
    deplaning, longest_wait = (4, 2) if seed % 2 else (0, 5)
    targets = (Target("arriving", 0, cost=3), Target("arriving", 3, cost=40)) if seed % 3 == 0 else ()
    day = day_of(*rows, *staff, deplaning_minutes=deplaning, max_wait_arriving=longest_wait, targets=targets)
    assert solved(day, seed=seed, iterations=20_000).score == exhaustive_best(Work(day))


@pytest.mark.parametrize("seed", range(cases(3, 6)))
def test_the_search_finds_the_exhaustive_optimum_where_passengers_board_together(seed):
    rng = random.Random(seed)
    rows = [
        departure(f"P{n}", f"08:{rng.randrange(10, 28):02}", "09:00", "Door", rng.choice(["G1", "G1", "G1", "G2"]))
        for n in range(4)
    ]
    no_lounge = table({"Door": "entrance", "G1": "gate", "G2": "gate"}, [("Door", "G1", 2), ("G1", "G2", 2)])
    rules = {"boards_at_once": rng.choice([2, 3]), "gate_wait_minutes": 30, "max_wait_departing": 1, "slack_minutes": 0}
    day = day_of(
        *rows, shift("Ana"), shift("Ben"), airport=no_lounge, targets=(Target("departing", 0, cost=5),), **rules
    )
    assert solved(day, seed=seed, iterations=20_000).score == exhaustive_boarding(Work(day))
