"""One view of either kind of airport: its places, its areas, and the ways between them."""

from functools import cached_property

from msgspec.structs import replace

from planner.airport.travel.area import Area, Pace
from planner.airport.travel.corridors import CorridorGraph, Path, corridor_graphs
from planner.airport.travel.joints import Joint, place_joints
from planner.airport.travel.listed import listed_areas
from planner.airport.travel.team_areas import with_areas
from planner.model.airport import Airport, Drawing, Place
from planner.model.rules import Rules


class Network:
    """An airport's places and areas by name, with travel times at the speeds that the rules give."""

    def __init__(self, airport: Airport, rules: Rules) -> None:
        self.airport = airport
        self.rules = rules
        self.places: dict[str, Place] = {}
        for place in airport.places:
            self.places.setdefault(place.name, place)
        if isinstance(airport, Drawing):
            self.areas = {
                name: Area(name, graph.mode, list(graph.place_nodes), graph.place_minutes)
                for name, graph in self.graphs.items()
            }
        else:
            self.areas = listed_areas(airport, rules)
        self._paths: dict[tuple[str, str, str, Pace], Path | None] = {}
        self._with_closures: dict[frozenset[int], Network] = {}
        self._areas_of: dict[str, list[Area]] = {}
        for area in sorted(self.areas.values(), key=lambda area: area.mode != "walk"):
            for name in area.places:
                self._areas_of.setdefault(name, []).append(area)

    def serves(self, airport: Airport, rules: Rules) -> bool:
        """Whether this network still holds for a changed day."""
        speeds = (rules.walking_speed, rules.loaded_factor)
        return airport is self.airport and speeds == (self.rules.walking_speed, self.rules.loaded_factor)

    def at(self, time: int) -> "Network":
        """The network that a passenger finds who sets out then: without the corridors that open again later."""
        closed = self.closures and frozenset(corridor for corridor, until in self.closures.items() if time < until)
        if not closed:
            return self
        if closed not in self._with_closures:
            corridors = tuple(replace(one, closed=True) if one.id in closed else one for one in self.drawing.corridors)
            self._with_closures[closed] = Network(replace(self.drawing, corridors=corridors), self.rules)
        return self._with_closures[closed]

    @cached_property
    def closures(self) -> dict[int, int]:
        """When each corridor that is closed for a while opens again, by its id."""
        corridors = self.airport.corridors if isinstance(self.airport, Drawing) else ()
        return {one.id: one.closed_until for one in corridors if one.closed_until is not None and not one.closed}

    def areas_of(self, place: str) -> list[Area]:
        """The areas that reach a place, walking ones first."""
        return self._areas_of.get(place, [])

    def kind_of(self, place: str) -> str:
        """A place's kind; blank if the airport has no such place."""
        found = self.places.get(place)
        return found.kind if found else ""

    def named(self, kind: str) -> list[str]:
        """The names of the places of one kind."""
        return [name for name, place in self.places.items() if place.kind == kind]

    @cached_property
    def drawing(self) -> Drawing:
        """The airport to show: its own drawing, or a schematic of its table."""
        if isinstance(self.airport, Drawing):
            return self.airport
        from planner.airport.travel.schematic import schematic  # networkx is slow to load, and planning needs none

        return schematic(self.airport)

    @cached_property
    def drawn_places(self) -> dict[str, Place]:
        """The places by name, with their positions on `drawing`."""
        return {place.name: place for place in reversed(self.drawing.places)}

    @cached_property
    def travelled(self) -> Drawing:
        """`drawing` with its corridors cut at the borders of team areas, and each naming its area."""
        return with_areas(self.drawing)

    @cached_property
    def joints(self) -> list[Joint]:
        """Where each place meets the corridors of `travelled`."""
        return place_joints(self.travelled)

    @cached_property
    def graphs(self) -> dict[str, CorridorGraph]:
        """The corridor graph of each area of `drawing`."""
        return corridor_graphs(self.travelled, self.joints, self.rules)

    def path(self, area: str, origin: str, destination: str, pace: Pace) -> Path | None:
        """The way over `drawing` that the travel time is measured along."""
        key = (area, origin, destination, pace)
        if key not in self._paths:
            self._paths[key] = self.graphs[area].path(origin, destination, pace) if area in self.graphs else None
        return self._paths[key]
