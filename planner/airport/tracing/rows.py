"""Rows of places along the wall of a hall."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.ops import substring

from planner.airport.tracing.floor import Floor
from planner.model.airport import XY

# How far from the wall a corridor runs, how far from that its places lie, and how far from each other.
_SET_BACK, _REACH, _APART = 12.0, 25.0, 110.0
_SHORTEST = 20.0


def rows_along_walls(places: list[XY], floor: Floor) -> Iterator[list[XY]]:
    """For each row, a line that passes its places a little way in from the wall."""
    if len(places) < 2:
        return
    spots = shapely.points(places)
    for ring in shapely.get_rings(shapely.get_parts(floor.shape.buffer(-_SET_BACK, 2))):
        along = np.sort(shapely.line_locate_point(ring, spots[shapely.dwithin(ring, spots, _REACH)]))
        if len(along) < 2:
            continue
        # Twice round, so that a row may pass the spot where the ring begins.
        twice = shapely.LineString([*ring.coords, *ring.coords[1:]])
        first = int(np.diff(along, prepend=along[-1] - ring.length).argmax())
        along = np.concatenate([along[first:], along[:first] + ring.length])
        for row in np.split(along, np.flatnonzero(np.diff(along) > _APART) + 1):
            if row[-1] - row[0] >= _SHORTEST:
                yield list(substring(twice, row[0], row[-1]).coords)
