"""Closing the gaps between an airport's parts, with walkways, lifts, stops and bus roads."""

import math
from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
import scipy
import shapely
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.drawing.geometry import LevelGeometry, ground_of
from planner.airport.drawing.parts import Gap, Part, Parts, building_name
from planner.airport.drawing.reach import Reach
from planner.airport.drawing.sketch import Sketch
from planner.airport.travel.joints import FAR, NEAR
from planner.airport.travel.network import Network
from planner.model.airport import UNNAMED_AREAS, XY, Corridor, Drawing, Place
from planner.model.names import next_name
from planner.model.rules import Rules

SHUTTLE, APRON = "Shuttle", "Apron"
# How far round its building a team area is drawn, in metres.
_AREA_MARGIN = 20.0
_THROUGH_A_BUILDING, _NEIGHBOURS = 10.0, 12


def _lay(sketch: Sketch, start: XY, level: str, end: XY, end_level: str, like: Corridor, link: Corridor) -> None:
    """A straight way, and at its end a `link` to the other level if there is one."""
    foot = sketch.point_at(end, level)
    sketch.connect(sketch.point_at(start, level), foot, like)
    sketch.connect(foot, sketch.point_at(end, end_level), link)


def add_stop(drawing: Drawing, spot: XY, level: str, name: str = "Stop") -> Drawing:
    """The drawing with a stop, under the first free name."""
    return edits.add_places(drawing, [(next_name(name, {one.name for one in drawing.places}), spot)], "stop", level)


def by_walkways(drawing: Drawing, gaps: Iterable[Gap]) -> Drawing:
    """Each gap closed on foot: with a lift between levels, and a stop where the team changes."""
    for gap in gaps:
        # The walkway is the walking side's, and the stop is at its far end.
        near, far, start, end = gap.inner, gap.outer, gap.start, gap.end
        if near.mode == "vehicle":
            near, far, start, end = far, near, end, start
        if gap.needs != "stop" or gap.metres > NEAR or near.level != far.level:
            sketch, area = Sketch(drawing), "" if near.area == UNNAMED_AREAS["walk"] else near.area
            way, lift = (replace(like, area=area) for like in (edits.WALKWAY, edits.LIFT))
            _lay(sketch, start, near.level, end, far.level, replace(way, mode=near.mode), lift)
            drawing = sketch.drawing()
        if near.area != far.area:
            drawing = add_stop(drawing, end, far.level)
    return drawing


def with_lifts(drawing: Drawing) -> Drawing:
    """The drawing with a lift wherever one part lies above another and nothing joins them."""
    if len(drawing.levels) < 2 or not drawing.corridors:
        return drawing
    gaps = Parts(Reach(Network(drawing, Rules()))).gaps
    return by_walkways(drawing, [gap for gap in gaps if gap.needs == "lift"])


def by_bus(network: Network, gaps: Sequence[Gap]) -> Drawing:
    """One shuttle line across the gaps, with a stop and a team of its own on each side."""
    parts, crossed = Parts(Reach(network)), {(gap.start, gap.end) for gap in gaps}
    sketch, road = Sketch(network.drawing), replace(edits.ROAD, area=SHUTTLE)
    # Each part's side goes by its first part. Parts with no road between them are one side, to be joined on foot.
    sides = {parts.main: parts.main}
    stops: dict[Part, tuple[XY, str]] = {}
    for gap in parts.gaps:
        inner, outer = sides[gap.inner.part], gap.outer.part
        sides[outer] = inner
        if (gap.start, gap.end) in crossed:
            sides[outer], stops[outer] = outer, (gap.end, gap.outer.level)
            _lay(sketch, *stops.setdefault(inner, (gap.start, gap.inner.level)), *stops[outer], road, road)
    drawing = sketch.drawing()
    for side, (spot, level) in stops.items():
        drawing, name = _with_team_area(drawing, side, sides)
        around = (one.name for one in drawing.outlines if one.name and shapely.intersects_xy(ground_of(one), *spot))
        drawing = add_stop(drawing, spot, level, f"{next(around, name)} stop")
    return drawing


def _with_team_area(drawing: Drawing, side: Part, sides: dict[Part, Part]) -> tuple[Drawing, str]:
    """Escorts cannot walk from one side to another, so each is an area. Also gives its name."""
    unnamed, others = [], []
    for layer in (layer for part in sides for layer in part.layers):
        if sides[layer.part] is not side:
            others.append(layer.lines)
        elif layer.area == UNNAMED_AREAS["walk"]:
            unnamed.append(layer)
    if not unnamed:
        return drawing, side.layers[0].area
    name = next_name(building_name(side, drawing) or "Terminal 1", {zone.name for zone in drawing.zones})
    lines = shapely.GeometryCollection([layer.lines for layer in unnamed])
    rings = _rings_round(lines, shapely.GeometryCollection(others), drawing)
    for level, ring in product(sorted({layer.level for layer in unnamed}), rings):
        drawing = edits.add_zone(drawing, name, ring, level)
    return drawing, name


def _rings_round(lines: shapely.Geometry, others: shapely.Geometry, drawing: Drawing) -> list[list[XY]]:
    """The roomiest shape round some corridors, and if it can their buildings, that takes in none of the others."""
    walls = [shapely.MultiPoint(one.rings[0]).convex_hull for one in drawing.outlines]
    margin = max(min(_AREA_MARGIN / drawing.scale, lines.distance(others) / 3), 1 / drawing.scale)
    roomy = shapely.GeometryCollection([lines, *filter(lines.intersects, walls)]).convex_hull
    shapes = [shape.buffer(margin, 1) for shape in (roomy, lines.convex_hull, lines)]
    shape = next((one for one in shapes if not one.intersects(others)), shapes[-1])
    return [piece.exterior.coords[:-1] for piece in shapely.get_parts(shape.simplify(margin / 3))]


def with_stops_at(drawing: Drawing, ends: Sequence[XY], level: str) -> Drawing:
    """A stop at each end of a road that is near a corridor, unless a stop or a stand is there."""
    geometry = LevelGeometry(drawing, level)
    for spot in ends:
        near = [
            one
            for one in drawing.places
            if one.level == level and math.dist((one.x, one.y), spot) * drawing.scale <= NEAR
        ]
        is_taken = any(one.kind in ("stop", "stand") for one in near)
        if not is_taken and (foot := geometry.foot(spot)) and math.dist(spot, foot) * drawing.scale <= FAR:
            drawing = add_stop(drawing, spot, level)
    return drawing


def with_corridors_to(drawing: Drawing, places: Sequence[Place]) -> Drawing:
    """A walkway from each place to the nearest, the closest place first, so that a row of gates shares one."""

    def way_to(place: Place, geometry: LevelGeometry) -> list[XY]:
        spot = (place.x, place.y)
        return [geometry.foot(spot) or spot, spot]

    before = {level.name: LevelGeometry(drawing, level.name) for level in drawing.levels}
    for place in sorted(places, key=lambda place: math.dist(*way_to(place, before[place.level]))):
        way = way_to(place, LevelGeometry(drawing, place.level))
        if math.dist(*way) * drawing.scale > NEAR:
            drawing = edits.add_corridors(drawing, way, place.level)
    return drawing


def with_apron_road(drawing: Drawing, stands: Sequence[Place]) -> Drawing:
    """Roads that join the stands to each other and to a stop at the nearest gate."""
    door = _apron_door(drawing, shapely.multipoints([(one.x, one.y) for one in stands]))
    # A road keeps to one level, and a stand has none of its own to speak of.
    sketch = Sketch(edits.change(drawing, {one.id for one in stands}, level=door.level))
    for start, end in _shortest_roads(np.array([(one.x, one.y) for one in (door, *stands)]), drawing):
        sketch.connect(
            sketch.point_at(start, door.level), sketch.point_at(end, door.level), replace(edits.ROAD, area=APRON)
        )
    if door.kind == "stop":
        return sketch.drawing()
    return add_stop(sketch.drawing(), (door.x, door.y), door.level, f"{APRON} stop")


def _apron_door(drawing: Drawing, stands: shapely.MultiPoint) -> Place:
    """The apron's stop if it has one, else the gate nearest to a stand."""
    stops = [one for one in drawing.places if one.kind == "stop" and one.name.startswith(APRON)]
    gates = [one for one in drawing.places if one.kind == "gate"]
    return min(stops or gates, key=lambda place: stands.distance(shapely.Point(place.x, place.y)))


def _shortest_roads(spots: np.ndarray, drawing: Drawing) -> list[tuple[XY, XY]]:
    """Lines that join all the spots, round the buildings where another spot nearby allows it."""
    costs = np.linalg.norm(spots[:, None] - spots, axis=2) + 1e-6
    walls = shapely.STRtree([shapely.LineString(one.rings[0]) for one in drawing.outlines])
    close = np.argsort(costs, axis=1)[:, 1:_NEIGHBOURS]
    pairs = np.column_stack([np.repeat(np.arange(len(spots)), close.shape[1]), close.ravel()])
    for one, other in pairs[np.unique(walls.query(shapely.linestrings(spots[pairs]), "intersects")[0])]:
        costs[one, other] = costs[other, one] = math.dist(spots[one], spots[other]) * _THROUGH_A_BUILDING + 1e-6
    links = np.argwhere(scipy.sparse.csgraph.minimum_spanning_tree(np.triu(costs, 1)).toarray())
    return [(tuple(start), tuple(end)) for start, end in spots[links].tolist()]
