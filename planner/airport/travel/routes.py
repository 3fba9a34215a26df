"""Which areas a passenger passes through between two places."""

import heapq
from collections.abc import Collection

from msgspec import Struct

from planner.airport.travel.area import NO_WAY, Area, Pace
from planner.airport.travel.network import Network


class Stage(Struct, frozen=True, gc=False, order=True):
    """The piece of a route that lies inside one area."""

    area: str
    origin: str
    destination: str
    minutes: int


Route = tuple[Stage, ...]


class Router:
    """Finds routes and remembers them. Given a choice, it keeps to the `staffed` areas."""

    def __init__(self, network: Network, staffed: Collection[str] = ()) -> None:
        self.network = network
        self._staffed = staffed
        self._stops = {
            name: [place for place in area.places if network.places[place].kind == "stop"]
            for name, area in network.areas.items()
        }
        self._routes: dict[tuple[str, str, Pace], Route | None] = {}
        self._nearest: dict[tuple[str, str, Pace, bool], str | None] = {}

    def route(self, origin: str, destination: str, pace: Pace) -> Route | None:
        """The stages between two places: one if an area joins them, else the quickest chain; None with no way."""
        key = (origin, destination, pace)
        if key not in self._routes:
            self._routes[key] = (
                self._direct(*key)
                or self._chain(*key, allowed=self._staffed)
                or self._chain(*key, allowed=self.network.areas)
            )
        return self._routes[key]

    def nearest(self, kind: str, place: str, pace: Pace, *, towards: bool) -> str | None:
        """The place of a kind with the quickest route `towards` the given place, or else from it."""
        key = (kind, place, pace, towards)
        if key not in self._nearest:
            routes = {
                other: self.route(other, place, pace) if towards else self.route(place, other, pace)
                for other in self.network.named(kind)
            }
            minutes = {other: route_minutes(route) for other, route in routes.items() if route}
            self._nearest[key] = min(minutes, key=minutes.__getitem__, default=None)
        return self._nearest[key]

    def _direct(self, origin: str, destination: str, pace: Pace) -> Route | None:
        ways = [
            (area.mode != "walk", area.name not in self._staffed, stage.minutes, stage)
            for area in self.network.areas_of(origin)
            if (stage := stage_in(area, origin, destination, pace)).minutes < NO_WAY
        ]
        return (min(ways)[-1],) if ways else None

    def _chain(self, origin: str, destination: str, pace: Pace, allowed: Collection[str]) -> Route | None:
        """The quickest route through the `allowed` areas that changes only at stops, by Dijkstra's method."""
        queue: list[tuple[int, int, str, Route]] = [(0, 0, origin, ())]
        settled: set[str] = set()
        while queue:
            minutes, changes, place, route = heapq.heappop(queue)
            if place == destination:
                return route or None
            if place in settled:
                continue
            settled.add(place)
            for area in self.network.areas_of(place):
                if area.name not in allowed:
                    continue
                for target in (destination, *self._stops[area.name]):
                    stage = stage_in(area, place, target, pace)
                    if target not in settled and stage.minutes < NO_WAY:
                        heapq.heappush(queue, (minutes + stage.minutes, changes + 1, target, (*route, stage)))
        return None


def route_minutes(route: Route) -> int:
    """The travel time of all a route's stages together."""
    return sum(stage.minutes for stage in route)


def stage_in(area: Area, origin: str, destination: str, pace: Pace) -> Stage:
    """The stage between two places of an area, whose minutes are `NO_WAY` if nothing joins them."""
    minutes = area.minutes(origin, destination, pace)
    if origin != destination:
        # Two places never share a minute in a plan, so the order of a worker's trips is always plain.
        minutes = max(minutes, 1)
    return Stage(area.name, origin, destination, minutes)
