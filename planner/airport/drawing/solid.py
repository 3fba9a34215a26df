"""The terminals as solid shapes, and where aircraft park at them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.airport.drawing.geometry import LevelGeometry
from planner.model.airport import XY, Place

# In metres: half the width of a corridor that no building is drawn round, and the detail that is kept.
_HALF_WIDTH, _DETAIL = 9.0, 0.3
_WIDTHS_ROUND_IT = 600
# The degrees by which an aircraft may stand askew, the least first; and metres behind its nose that are to be clear.
_SWINGS, _ALONG_AN_AIRCRAFT = np.array(sorted(range(-90, 91, 15), key=abs)), np.arange(3, 130, 8.0)


class Parking(NamedTuple):
    """Where an aircraft's nose is, and the angle from there to its tail, in degrees clockwise from the x axis."""

    nose: XY
    angle: float


def solid_shape(levels: Sequence[LevelGeometry]) -> shapely.Geometry:
    """These levels' buildings as one shape, with a body round each corridor that lies outside them."""
    scale = levels[0].drawing.scale if levels else 1.0
    rings = {one.id: one.rings for level in levels for one in level.outlines if len(one.rings[0]) > 2}.values()
    shapes = [shapely.Polygon(outer, [hole for hole in holes if len(hole) > 2]) for outer, *holes in rings]
    buildings = shapely.union_all(shapely.make_valid(np.array(shapes, object)))
    ends = [level.segments[[one.mode == "walk" for one in level.corridors]] for level in levels]
    ways = shapely.linestrings(np.concatenate([np.empty((0, 4)), *ends]).reshape(-1, 2, 2))
    shapely.prepare(buildings)
    outside = shapely.line_merge(shapely.multilinestrings(ways[~shapely.covers(buildings, ways)]))
    # However large an airport is, its piers are to be seen from afar.
    half = max(_HALF_WIDTH / scale, 0 if outside.is_empty else outside.envelope.length / _WIDTHS_ROUND_IT)
    bodies = shapely.buffer(shapely.get_parts(outside), half, quad_segs=3)
    return shapely.union_all([buildings, *bodies]).buffer(0).simplify(_DETAIL / scale)


def parkings(solid: shapely.Geometry, places: Sequence[Place], scale: float) -> dict[str, Parking]:
    """By the name of each place: an aircraft there has its nose to the nearest wall."""
    found = {place.name: Parking((place.x, place.y), 0.0) for place in places}
    if solid.is_empty or not places:
        return found
    shapely.prepare(solid)
    spots = np.array([(place.x, place.y) for place in places])
    walls = shapely.get_coordinates(shapely.shortest_line(shapely.points(spots), solid.boundary))[1::2]
    inside = shapely.contains_xy(solid, spots)
    for place, spot, wall, is_inside in zip(places, spots.tolist(), walls.tolist(), inside, strict=True):
        inner, (x, y) = (spot, wall) if is_inside else (wall, spot)
        square = math.degrees(math.atan2(y - inner[1], x - inner[0]))
        found[place.name] = Parking((x, y), _clear_angle(solid, (x, y), square, scale))
    return found


def _clear_angle(solid: shapely.Geometry, nose: XY, square: float, scale: float) -> float:
    """Square to the wall, or as near to that as keeps the aircraft off the building, as in a nook."""
    angles = square + _SWINGS
    ways = np.stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))], axis=1)
    along = nose + ways[:, None] * _ALONG_AN_AIRCRAFT[:, None] / scale
    return float(angles[shapely.contains_xy(solid, along[..., 0], along[..., 1]).sum(axis=1).argmin()])
