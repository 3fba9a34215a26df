"""Random numbers whose whole state is one record, so that each chain has its own."""

import numpy as np

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import Record

# Knuth's, from MMIX.
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407


@inline
def uniform(rng: Record) -> float:
    """A number in [0, 1), from the high 53 bits of a 64-bit linear congruential generator."""
    rng.state = rng.state * _MULTIPLIER + _INCREMENT
    return float(np.uint64(rng.state) >> np.uint64(11)) / 2.0**53


@inline
def randrange(rng: Record, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return int(uniform(rng) * limit)


@inline
def randint(rng: Record, least: int, most: int) -> int:
    """A whole number from `least` to `most`, both included."""
    return least + randrange(rng, most - least + 1)


@inline
def coin_flip(rng: Record) -> bool:
    """True half of the time."""
    return randrange(rng, 2) == 1
