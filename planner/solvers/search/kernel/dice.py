"""Random numbers whose whole state is one field, so that each chain has its own."""

import numpy as np

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import Record


@inline
def chance(habits: Record) -> float:
    """Uniform in [0, 1), from the high bits of a 64-bit linear congruential generator."""
    habits.dice = habits.dice * 6364136223846793005 + 1442695040888963407
    return float(np.uint64(habits.dice) >> np.uint64(11)) / 2.0**53


@inline
def below(habits: Record, limit: int) -> int:
    return int(chance(habits) * limit)


@inline
def between(habits: Record, least: int, most: int) -> int:
    return least + below(habits, most - least + 1)
