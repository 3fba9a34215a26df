"""The ground that can be walked in one building on one level."""

from collections.abc import Iterable

import numpy as np
import shapely

from planner.model.airport import XY

# Outlines that were meant to touch are seldom drawn to do so exactly.
_CRACK = 0.6
# In square metres: a smaller hole is a pillar, and a smaller building a speck.
_PILLAR, _SPECK = 4.0, 20.0
_DETAIL = 0.05


class Floor:
    """One connected piece of ground, and what can be seen across it."""

    def __init__(self, shape: shapely.Polygon) -> None:
        self.shape = shape
        # A line along a wall must count as inside.
        self._reach = shape.buffer(_DETAIL / 5, join_style="mitre")
        shapely.prepare([shape, self._reach])
        rings = [np.asarray(ring.coords) for ring in (shape.exterior, *shape.interiors)]
        walls = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        self._walls = shapely.STRtree(shapely.linestrings(walls))

    def holds(self, *spots: XY) -> bool:
        """Whether a line through the spots stays inside."""
        return bool(self._reach.covers(shapely.MultiPoint(spots) if len(set(spots)) < 2 else shapely.LineString(spots)))

    def hold_each(self, ends: np.ndarray) -> np.ndarray:
        """For each pair of spots, whether the line between them stays inside."""
        return shapely.covers(self._reach, shapely.linestrings(ends))

    def rooms(self, spots: Iterable[XY]) -> list[float]:
        """How far each spot is from the nearest wall."""
        points = shapely.points(np.reshape(list(spots), (-1, 2)))
        return self._walls.query_nearest(points, return_distance=True, all_matches=False)[1].tolist()

    def room(self, spot: XY) -> float:
        return self.rooms([spot])[0]

    def nearest_inside(self, spot: XY) -> XY:
        """The spot itself, or the nearest one on the floor."""
        return spot if self.holds(spot) else shapely.shortest_line(self.shape, shapely.Point(spot)).coords[0]


def buildings_of(grounds: list[shapely.Geometry]) -> list[shapely.Polygon]:
    """The shapes joined where they touch or nearly do, the largest first."""
    joined = shapely.union_all(grounds).simplify(_DETAIL)
    closed = joined.buffer(_CRACK / 2, join_style="mitre").buffer(-_CRACK / 2, join_style="mitre")
    # Mitred corners can stick out where two walls meet sharply.
    closed = shapely.union(joined, closed.intersection(joined.buffer(_CRACK / 2))).simplify(_DETAIL)
    parts = [part for part in shapely.get_parts(closed) if part.area >= _SPECK]
    filled = [
        shapely.Polygon(part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area >= _PILLAR])
        for part in parts
    ]
    return sorted(filled, key=lambda part: -part.area)
