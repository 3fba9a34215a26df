"""Travel times inside one area."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.model.airport import Mode

NO_WAY = 1_000_000
# Sums of decimal minutes may land a hair above a whole number.
_ROUNDING_NOISE = 1e-6


class Pace(StrEnum):
    """How a worker travels, which decides their speed and whether stairs may be used."""

    ALONE = "alone"
    ESCORTING = "escorting"
    STEP_FREE = "step-free"

    @staticmethod
    def with_passenger(step_free: bool) -> "Pace":
        """The pace of escorting someone who does, or does not, need a step-free way."""
        return Pace.STEP_FREE if step_free else Pace.ESCORTING


# The share by which a slow passenger takes longer than planned, after van Twist (2015).
SLOWEST = {Pace.STEP_FREE: 0.1, Pace.ESCORTING: 0.3}


class Area:
    """Whole minutes between the area's places, worked out for each pace when first asked for."""

    def __init__(
        self, name: str, mode: Mode, places: Sequence[str], measure: Callable[[Pace], NDArray[np.float64]]
    ) -> None:
        self.name = name
        self.mode = mode
        self.places = tuple(places)
        self.index = {place: position for position, place in enumerate(places)}
        self._measure = measure
        self._matrices: dict[Pace, NDArray[np.int32]] = {}

    def __contains__(self, place: str) -> bool:
        return place in self.index

    def matrix(self, pace: Pace) -> NDArray[np.int32]:
        """Minutes from each place to each, rounded up, in the order of `places`; `NO_WAY` where there is none."""
        if pace not in self._matrices:
            rounded = np.ceil(self._measure(pace) - _ROUNDING_NOISE)
            self._matrices[pace] = np.clip(rounded, 0, NO_WAY).astype(np.int32)
        return self._matrices[pace]

    @cached_property
    def longest_walk(self) -> int:
        """The most minutes that a worker alone needs between two joined places."""
        minutes = self.matrix(Pace.ALONE)
        return int(minutes[minutes < NO_WAY].max(initial=0))

    def minutes(self, origin: str, destination: str, pace: Pace = Pace.ALONE) -> int:
        """The travel time between two places: `NO_WAY` if either is outside the area or nothing joins them."""
        if origin not in self.index or destination not in self.index:
            return NO_WAY
        return self.matrix(pace).item(self.index[origin], self.index[destination])
