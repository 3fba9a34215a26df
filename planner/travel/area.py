"""Travel times inside one team's ground."""

from collections.abc import Callable, Sequence
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.model.airport import Mode

NO_WAY = 1_000_000
# Sums of decimal minutes may land a hair above a whole number.
_ROUNDING_NOISE = 1e-6


class Pace(Enum):
    ALONE = "alone"
    ESCORTING = "escorting"
    STEP_FREE = "step-free"

    @staticmethod
    def with_passenger(step_free: bool) -> "Pace":
        return Pace.STEP_FREE if step_free else Pace.ESCORTING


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
        if pace not in self._matrices:
            rounded = np.ceil(self._measure(pace) - _ROUNDING_NOISE)
            self._matrices[pace] = np.clip(rounded, 0, NO_WAY).astype(np.int32)
        return self._matrices[pace]

    @cached_property
    def longest_walk(self) -> int:
        minutes = self.matrix(Pace.ALONE)
        return int(minutes[minutes < NO_WAY].max(initial=0))

    def minutes(self, origin: str, destination: str, pace: Pace = Pace.ALONE) -> int:
        """`NO_WAY` if either place is outside the area or nothing joins them."""
        if origin not in self.index or destination not in self.index:
            return NO_WAY
        return self.matrix(pace).item(self.index[origin], self.index[destination])
