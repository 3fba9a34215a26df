"""The search and its assignment step against exhaustive answers."""

import random

import pytest

from planner.work.work import Work
from tests.days import arrival, at, day_of, shift, solved
from tests.peers import exhaustive_best


@pytest.mark.parametrize("seed", range(12))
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
    day = day_of(*rows, *staff, deplaning_minutes=deplaning, max_wait_arriving=longest_wait)
    assert solved(day, seed=seed, iterations=20_000).score == exhaustive_best(Work(day))
