"""Which buildings there are to trace on each level, and what each already holds."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import scipy
import shapely

from planner.airport.drawing.geometry import LevelGeometry, ground_of
from planner.airport.tracing.building import Line
from planner.airport.tracing.floor import buildings_of
from planner.airport.travel.joints import FAR
from planner.model.airport import XY, Drawing, Outline, Place

# A building with no places is traced if it is this near one that is, or has this share of the largest one's area.
_NEXT_DOOR, _LARGE_SHARE = 30.0, 0.2
# Places on a level with no outline of its own share a lift if they are this near each other.
_ONE_LIFT = 150.0
_LIFT_DOOR = 8.0


@dataclass(eq=False)
class Site:
    """A building on a level, with its places. Those `elsewhere` are on other levels that have no outline here."""

    level: str
    shape: shapely.Polygon
    places: list[Place]
    elsewhere: list[Place] = field(default_factory=list)


class Sites:
    """An outline with no level is traced on the level of most of its places, and on any other that lifts lead to."""

    def __init__(self, drawing: Drawing, outlines: list[Outline], in_view: str) -> None:
        self.scale, self._in_view = drawing.scale, in_view
        self._levels = {one.name: LevelGeometry(drawing, one.name) for one in drawing.levels}
        places = [one for one in drawing.places if one.kind != "stand"]
        self.all: list[Site] = []
        for level, shapes in self._shapes(outlines, places).items():
            housed = self._housed([one for one in places if one.level == level], shapes)
            self.all += (Site(level, *pair) for pair in zip(shapes, housed, strict=True))
        self._house_the_rest(places)

    def _house_the_rest(self, places: list[Place]) -> None:
        served = {place.id for site in self.all for place in site.places}
        housed = self._housed([one for one in places if one.id not in served], [site.shape for site in self.all])
        for site, others in zip(self.all, housed, strict=True):
            site.elsewhere = others

    def spot(self, place: Place) -> XY:
        return place.x * self.scale, place.y * self.scale

    def _shapes(self, outlines: list[Outline], places: list[Place]) -> dict[str, list[shapely.Polygon]]:
        """Each level's buildings."""
        shapes: dict[str, list[shapely.Polygon]] = {level: [] for level in self._levels}
        shared = buildings_of([ground_of(one, self.scale) for one in outlines if one.level is None])
        for building, housed in zip(shared, self._housed(places, shared), strict=True):
            for level in self._floors_of(building, housed):
                shapes[level].append(building)
        for level in shapes:
            if own := [ground_of(one, self.scale) for one in outlines if one.level == level]:
                shapes[level] = buildings_of([*own, *shapes[level]])
        return shapes

    def _housed(self, places: list[Place], shapes: list[shapely.Polygon]) -> list[list[Place]]:
        """For each shape, the places that are in or near it, and nearer to no other."""
        housed: list[list[Place]] = [[] for _ in shapes]
        if places and shapes:
            spots = shapely.points([self.spot(place) for place in places])
            for place, shape in shapely.STRtree(shapes).query_nearest(spots, FAR, all_matches=False).T.tolist():
                housed[shape].append(places[place])
        return housed

    def _floors_of(self, building: shapely.Polygon, places: list[Place]) -> set[str]:
        levels = Counter(place.level for place in places)
        unserved = {place.level for place in places if not self._is_served(place)}
        main = max(levels, key=levels.__getitem__, default=self._in_view)
        return {main, *(level for level in unserved if self.doors(level, building))}

    def _is_served(self, place: Place) -> bool:
        """Whether a corridor or a lift on its level is near."""
        return self._levels[place.level].corridor_at((place.x, place.y), FAR / self.scale) is not None

    def of_use(self) -> list[Site]:
        """Those with places or lifts, and on their levels those that are large or next door."""
        wanted = list(filter(self._is_in_use, self.all))
        levels, largest = {self._in_view, *(one.level for one in wanted)}, max(one.shape.area for one in self.all)
        for site in self.all:
            if site.level in levels and site.shape.area >= _LARGE_SHARE * largest and site not in wanted:
                wanted.append(site)
        return _with_neighbours(wanted, self.all) or self.all

    def _is_in_use(self, site: Site) -> bool:
        return bool(site.places or site.elsewhere or self.doors(site.level, site.shape))

    def doors(self, level: str, shape: shapely.Polygon) -> list[XY]:
        """The ends of lifts and stairs in a building."""
        spots = [(one.x * self.scale, one.y * self.scale) for _, one in self._levels[level].links]
        return [spot for spot in dict.fromkeys(spots) if shape.dwithin(shapely.Point(spot), _LIFT_DOOR)]

    def drawn(self, site: Site) -> tuple[list[Line], shapely.MultiLineString]:
        """The level's walkways that enter a building, and the others near it."""
        ends = self._levels[site.level].walkways.reshape(-1, 2, 2) * self.scale
        lines = shapely.linestrings(ends)
        enters = shapely.intersects(site.shape, lines)
        near = shapely.dwithin(site.shape, lines, 2 * FAR) & ~enters
        inside = [(tuple(one), tuple(other)) for one, other in ends[enters].tolist()]
        return inside, shapely.MultiLineString(list(lines[near]))

    def groups_elsewhere(self, site: Site) -> Iterator[tuple[str, list[XY]]]:
        """The places on other levels that no corridor serves yet, in groups that can share a lift."""
        for level in dict.fromkeys(place.level for place in site.elsewhere):
            spots = [self.spot(one) for one in site.elsewhere if one.level == level and not self._is_served(one)]
            groups = [1] * len(spots)
            if len(spots) > 1:
                groups = scipy.cluster.hierarchy.fclusterdata(spots, _ONE_LIFT, "distance", method="complete").tolist()
            for group in sorted(set(groups)):
                yield level, [spot for spot, one in zip(spots, groups, strict=True) if one == group]


def _with_neighbours(chosen: list[Site], sites: list[Site]) -> list[Site]:
    """The list grows as it is gone through, so neighbours' neighbours come too."""
    tree = shapely.STRtree([site.shape for site in sites])
    for site in chosen:
        near = [sites[index] for index in sorted(tree.query(site.shape, "dwithin", _NEXT_DOOR))]
        chosen += [one for one in near if one.level == site.level and one not in chosen]
    return chosen
