"""Which area each corridor belongs to, given the team areas that are drawn over the map."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import scipy
import shapely
from msgspec.structs import replace

from planner.airport.travel.joints import NEAR, place_joints
from planner.model.airport import UNNAMED_AREAS, Corridor, Drawing, with_cuts

# A border this near a corridor's end, in metres, is at that end.
_AT_THE_END = 0.5


def with_areas(drawing: Drawing) -> Drawing:
    """The drawing with every corridor naming its area. One that passes from one team's to another's is cut there."""
    if drawing.zones:
        zones = _Zones(drawing)
        drawing = with_cuts(drawing, zones.borders(drawing))[0]
        drawing = _named(drawing, zones.around_middles(drawing))
        drawing = _named(drawing, zones.nearest(drawing, _loose_ends(drawing)))
    return _with_unnamed_areas(drawing)


def components(corridors: Iterable[Corridor]) -> dict[int, int]:
    """For each end of these corridors, a number that it shares with all the points that they join it to."""
    ends = np.array([(one.start, one.end) for one in corridors], dtype=np.int64).reshape(-1, 2)
    ids, pairs = np.unique(ends, return_inverse=True)
    graph = scipy.sparse.coo_array((np.ones(len(ends)), pairs.reshape(-1, 2).T), shape=(len(ids), len(ids)))
    return dict(zip(ids.tolist(), scipy.sparse.csgraph.connected_components(graph)[1].tolist(), strict=True))


def _named(drawing: Drawing, areas: dict[int, str]) -> Drawing:
    corridors = (replace(one, area=areas[one.id]) if one.id in areas else one for one in drawing.corridors)
    return replace(drawing, corridors=tuple(corridors))


def _with_unnamed_areas(drawing: Drawing) -> Drawing:
    return _named(drawing, {one.id: UNNAMED_AREAS[one.mode] for one in drawing.corridors if not one.area})


def _unnamed_walkways(drawing: Drawing) -> list[Corridor]:
    return [one for one in drawing.corridors if one.mode == "walk" and not one.area]


def _loose_ends(drawing: Drawing) -> list[Corridor]:
    """Corridors outside every team area where no team could have work: a gap between two, or a tip that sticks out."""
    outside = _unnamed_walkways(drawing)
    if not outside:
        return []
    piece, kinds = components(outside), _kinds_on(outside, drawing)
    loose: set[int] = set()
    for corridor in drawing.corridors:
        if corridor.area and corridor.mode == "walk":
            loose.update(piece[end] for end in (corridor.start, corridor.end) if end in piece)
    return [one for one in outside if piece[one.start] in loose and kinds[piece[one.start]] in ([], ["stop"])]


def _kinds_on(corridors: list[Corridor], drawing: Drawing) -> dict[int, list[str]]:
    """The kinds of the places that join each of these corridors' components."""
    piece, ids = components(corridors), {one.id for one in corridors}
    kinds: dict[int, list[str]] = defaultdict(list)
    for joint in place_joints(_with_unnamed_areas(drawing)):
        if joint.corridor.id in ids:
            kinds[piece[joint.corridor.start]].append(joint.place.kind)
    return kinds


def _crossing(drawing: Drawing, level: str, edges: shapely.Geometry) -> Iterator[tuple[int, shapely.LineString]]:
    """The id and the line of each of a level's corridors that names no area and meets an edge."""
    spots = {point.id: (point.x, point.y) for point in drawing.points if point.level == level}
    flat = [one for one in _unnamed_walkways(drawing) if one.start in spots and one.end in spots]
    lines = shapely.linestrings(np.reshape([(spots[one.start], spots[one.end]) for one in flat], (-1, 2, 2)))
    return ((flat[index].id, lines[index]) for index in np.flatnonzero(shapely.intersects(lines, edges)))


class _Zones:
    def __init__(self, drawing: Drawing) -> None:
        # Where two overlap, the later one holds.
        self._zones = [(zone, shapely.make_valid(shapely.Polygon(zone.ring))) for zone in reversed(drawing.zones)]
        self._scale = drawing.scale

    def _name_at(self, x: float, y: float, *levels: str) -> str:
        around = (zone for zone, shape in self._zones if zone.level in levels and shapely.intersects_xy(shape, x, y))
        return next((zone.name for zone in around), "")

    def around_middles(self, drawing: Drawing) -> dict[int, str]:
        """The name of the team area around the middle of each corridor that needs one."""
        points, names = {point.id: point for point in drawing.points}, {}
        for corridor in _unnamed_walkways(drawing):
            start, end = points[corridor.start], points[corridor.end]
            names[corridor.id] = self._name_at((start.x + end.x) / 2, (start.y + end.y) / 2, start.level, end.level)
        return names

    def nearest(self, drawing: Drawing, corridors: list[Corridor]) -> dict[int, str]:
        """The name of the team area nearest to each of these corridors."""
        points, names = {point.id: point for point in drawing.points}, {}
        shapes = [shape for _, shape in self._zones]
        for corridor in corridors:
            start, end = points[corridor.start], points[corridor.end]
            distances = shapely.distance(shapes, shapely.Point((start.x + end.x) / 2, (start.y + end.y) / 2))
            names[corridor.id] = self._zones[int(distances.argmin())][0].name
        return names

    def borders(self, drawing: Drawing) -> dict[int, list[float]]:
        """For each corridor that needs cutting, the shares of its length at which its area changes."""
        cuts = {}
        for level in {zone.level for zone, _ in self._zones}:
            edges = shapely.union_all([shapely.LinearRing(zone.ring) for zone, _ in self._zones if zone.level == level])
            stops = shapely.MultiPoint(
                [(one.x, one.y) for one in drawing.places if (one.kind, one.level) == ("stop", level)]
            )
            for corridor, line in _crossing(drawing, level, edges):
                if shares := self._changes(line, edges, stops, level):
                    cuts[corridor] = shares
        return cuts

    def _changes(
        self, line: shapely.LineString, edges: shapely.Geometry, stops: shapely.MultiPoint, level: str
    ) -> list[float]:
        def is_near_stop(share: float, metres: float) -> bool:
            return bool(shapely.dwithin(stops, line.interpolate(share, normalized=True), metres / self._scale))

        runs, shares = self._runs(line, edges, level), []
        # A stop at its end is where the planner has the teams change, wherever the border was drawn.
        changes_at_end = is_near_stop(0, _AT_THE_END) or is_near_stop(1, _AT_THE_END)
        for (before, _, leaves), (after, enters, _) in pairwise(runs):
            share = (leaves + enters) / 2
            if before != after and (is_near_stop(share, NEAR) or (before and after and not changes_at_end)):
                shares.append(share)
        return shares

    def _runs(self, line: shapely.LineString, edges: shapely.Geometry, level: str) -> list[tuple[str, float, float]]:
        """The stretches of a line between borders: each one's team area or blank, and where it begins and ends."""
        crossings = shapely.points(shapely.get_coordinates(line.intersection(edges)))
        margin = _AT_THE_END / self._scale
        along = [at for at in shapely.line_locate_point(line, crossings).tolist() if margin < at < line.length - margin]
        runs = []
        for begins, ends in pairwise(sorted({0.0, 1.0, *(at / line.length for at in along)})):
            middle = line.interpolate((begins + ends) / 2, normalized=True)
            runs.append((self._name_at(middle.x, middle.y, level), begins, ends))
        # A gap between two team areas is shared between them.
        return [run for at, run in enumerate(runs) if run[0] or at in (0, len(runs) - 1)]
