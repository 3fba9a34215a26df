"""The cheapest shifts that cover a need."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

SLOT_MINUTES = 30
# Each further shift costs this many slots beyond its length, so that few long ones beat many short ones.
_SLOTS_PER_HEAD = 1


def by_slot(per_minute: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean of each half hour, from a figure for each minute."""
    return per_minute.reshape(-1, SLOT_MINUTES).mean(axis=1)


def cover(needed: NDArray[np.float64], lengths: Sequence[int], every: int = 1) -> list[tuple[int, int]]:
    """The cheapest shifts that staff each slot, as (first slot, slots). They start on every `every`th slot."""
    from scipy.optimize import linprog

    slots = np.arange(len(needed))
    shifts = [(start, length) for start in range(0, len(needed), every) for length in lengths]
    if not shifts or not needed.any():
        return []
    covers = np.array([(start <= slots) & (slots < start + length) for start, length in shifts], float).T
    # The small term keeps spare hours near the work.
    prices = [length + _SLOTS_PER_HEAD for _, length in shifts] - 1e-3 * (needed / needed.max()) @ covers
    # Each shift covers consecutive slots, so the corners of this linear programme are whole numbers.
    counts = linprog(prices, A_ub=-covers, b_ub=-np.ceil(needed - 1e-9), method="highs-ds").x
    return [shift for shift, number in zip(shifts, counts.round().astype(int), strict=True) for _ in range(number)]
