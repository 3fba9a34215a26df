"""The areas of an airport given as a table of travel times."""

from collections import defaultdict
from functools import cache

import numpy as np
import scipy
from numpy.typing import NDArray

from planner.airport.travel.area import Area, Pace
from planner.model.airport import UNNAMED_AREAS, Mode, TimeTable, TravelTime
from planner.model.rules import Rules


def times_by_area(table: TimeTable) -> dict[str, list[TravelTime]]:
    """A table's rows by the name of their area. Those that name none belong to the terminal."""
    areas: dict[str, list[TravelTime]] = defaultdict(list)
    for time in table.times:
        areas[time.area or UNNAMED_AREAS["walk"]].append(time)
    return dict(areas)


def listed_areas(table: TimeTable, rules: Rules) -> dict[str, Area]:
    """A table's areas by name. A pair that is not listed takes its reverse, or else the shortest chain."""
    modes = dict(table.modes)
    listed = times_by_area(table) or {next(iter(modes), UNNAMED_AREAS["walk"]): []}
    areas = {}
    for name, times in listed.items():
        # An airport of one area holds every place, even one that no time mentions.
        reached = {place for time in times for place in (time.origin, time.destination)}
        places = [place.name for place in table.places if place.name in reached or len(listed) == 1]
        areas[name] = _area(name, modes.get(name, "walk"), places, times, rules)
    return areas


def _area(name: str, mode: Mode, places: list[str], times: list[TravelTime], rules: Rules) -> Area:
    @cache
    def alone() -> NDArray[np.float64]:
        index = {place: position for position, place in enumerate(places)}
        given = np.full((len(places), len(places)), np.inf)
        for time in times:
            given[index[time.origin], index[time.destination]] = time.minutes
        given = np.where(np.isinf(given), given.T, given)
        np.fill_diagonal(given, 0)
        if not np.isinf(given).any():
            return given
        graph = scipy.sparse.csgraph.csgraph_from_dense(given, null_value=np.inf)
        return np.where(np.isinf(given), scipy.sparse.csgraph.shortest_path(graph), given)

    def measure(pace: Pace) -> NDArray[np.float64]:
        return alone() * (rules.loaded_factor if mode == "walk" and pace is not Pace.ALONE else 1.0)

    return Area(name, mode, places, measure)
