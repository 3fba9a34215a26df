"""Longitude and latitude as metres on a flat page, which is exact enough across an airport."""

import math

from planner.model.airport import XY

_EQUATOR_RADIUS = 6_378_137.0
_ECCENTRICITY_SQUARED = 0.00669437999014


class Projection:
    """North is up, so y falls as latitude rises."""

    def __init__(self, origin: XY, metres_per_unit: float = 1.0) -> None:
        self.origin, self.metres_per_unit = origin, metres_per_unit
        latitude = math.radians(origin[1])
        squeeze = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        units_per_degree = math.radians(_EQUATOR_RADIUS) / metres_per_unit
        self._east = units_per_degree * math.cos(latitude) / math.sqrt(squeeze)
        self._north = units_per_degree * (1 - _ECCENTRICITY_SQUARED) / squeeze**1.5

    def to_page(self, longitude: float, latitude: float) -> XY:
        """A longitude and latitude as x and y in drawing units."""
        east = (longitude - self.origin[0] + 180) % 360 - 180
        return round(east * self._east, 3), round((self.origin[1] - latitude) * self._north, 3)

    def to_globe(self, x: float, y: float) -> XY:
        """Drawing units as a longitude and latitude."""
        return round(self.origin[0] + x / self._east, 9), round(self.origin[1] - y / self._north, 9)

    def ring(self, vertices: tuple[XY, ...]) -> tuple[XY, ...]:
        """A line or a ring in drawing units."""
        return tuple(self.to_page(*vertex) for vertex in vertices)
