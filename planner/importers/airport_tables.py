"""An airport as tables: `places`, `travel_times` and `areas`."""

from planner.airport.travel.area import NO_WAY, Pace
from planner.airport.travel.network import Network
from planner.importers.lists.cell_texts import number_text
from planner.importers.tables.columns import AREAS, PLACES, TRAVEL_TIMES
from planner.importers.tables.rows import Rows
from planner.model.airport import Mode, Place, TimeTable, TravelTime
from planner.model.names import NameIndex
from planner.storage import limits

Tables = dict[str, list[list[str]]]


def read_time_table(places: Rows, times: Rows | None, areas: Rows | None) -> TimeTable:
    """Problems are left on the rows."""
    found = _places(places)
    modes: dict[str, Mode] = {}
    for row in areas or ():
        area, mode = row.value("area"), row.value("mode")
        if not row.unread and modes.setdefault(area, mode) != mode:
            row.fail("area", "is listed before with another mode")
    listed = _times(times, NameIndex(place.name for place in found), modes) if times else ()
    return TimeTable(places=found, times=listed, modes=tuple(modes.items()))


def _places(rows: Rows) -> tuple[Place, ...]:
    places: dict[str, Place] = {}
    for row in rows:
        row.check_width()
        name, kind = row.value("place"), row.value("kind")
        if not row.unread and places.setdefault(name, Place(len(places), name, kind)).kind != kind:
            row.fail("place", "is listed before as another kind of place")
        limits.check_count(rows.sheet.source, len(places), limits.MOST_PLACES, "places")
    return tuple(places.values())


def _times(rows: Rows, places: NameIndex, modes: dict[str, Mode]) -> tuple[TravelTime, ...]:
    areas = NameIndex(modes)
    times: dict[tuple[str, str, str], TravelTime] = {}
    for row in rows:
        row.check_width()
        area = areas.find(row.text("area")) or row.text("area")
        if not area and len(modes) == 1:
            area = next(iter(modes))
        elif modes and area not in modes:
            row.warn("area", "is not in the list of areas, and is taken to be walked")
        origin, destination = (row.known(name, places, "a place", fatal=True) for name in ("from", "to"))
        minutes = row.value("minutes")
        if not row.unread:
            time = TravelTime(area, origin, destination, minutes)
            if times.setdefault((area, origin, destination), time) != time:
                row.fail("minutes", f"differs from an earlier row for {origin} to {destination}")
    return tuple(times.values())


def table_cells(table: TimeTable) -> Tables:
    rows = {
        PLACES.name: [[place.name, place.kind] for place in table.places],
        TRAVEL_TIMES.name: [[one.area, one.origin, one.destination, number_text(one.minutes)] for one in table.times],
        AREAS.name: [list(pair) for pair in table.modes],
    }
    return {one.name: [list(one.by_name), *rows[one.name]] for one in (PLACES, TRAVEL_TIMES, AREAS)}


def travel_time_cells(network: Network) -> list[list[str]]:
    """Every pair of places in every area, alone and with a wheelchair. It reads back as `travel_times`."""
    rows = [[*TRAVEL_TIMES.by_name, "with a wheelchair"]]
    for area in network.areas.values():
        alone, wheeled = area.matrix(Pace.ALONE).tolist(), area.matrix(Pace.STEP_FREE).tolist()
        for start, origin in enumerate(area.places):
            for end, destination in enumerate(area.places):
                if start != end and alone[start][end] < NO_WAY:
                    chair = str(wheeled[start][end]) if wheeled[start][end] < NO_WAY else "no way"
                    rows.append([area.name, origin, destination, str(alone[start][end]), chair])
    return rows
