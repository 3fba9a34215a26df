"""The terminals as solid shapes, and where aircraft park at them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.airport.drawing.geometry import LevelGeometry
from planner.model.airport import XY, Place

# In metres: half the width of a corridor that no building is drawn round, and the detail that is kept.
_HALF_WIDTH, _DETAIL = 9.0, 0.3
_WIDTHS_ROUND_IT = 600
# The degrees and the metres at which the ground round a gate is looked at.
_ANGLES, _DISTANCES = np.arange(0, 360, 5), np.arange(0, 70, 2.0)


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
    """By the name of each place. An aircraft has its nose to the wall, and its tail where there is most open ground."""
    shapely.prepare(solid)
    return {place.name: _parking(solid, np.array([place.x, place.y]), scale) for place in places}


def _parking(solid: shapely.Geometry, spot: NDArray[np.float64], scale: float) -> Parking:
    ways = np.stack([np.cos(np.radians(_ANGLES)), np.sin(np.radians(_ANGLES))], axis=1)
    around = spot + ways[:, None] * _DISTANCES[:, None] / scale
    is_open = ~shapely.contains_xy(solid, around[..., 0], around[..., 1])
    # The open ground in each direction and in those beside it.
    room = np.maximum(ways @ ways.T, 0) ** 2 @ (is_open / np.sqrt(_DISTANCES + 1)).sum(axis=1)
    best = int(room.round(6).argmax())
    x, y = around[best, is_open[best].argmax()].tolist()
    return Parking((x, y), float(_ANGLES[best]))
