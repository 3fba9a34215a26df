"""The airports that install with Gateside."""

from planner.model.airport import Airport
from planner.storage.project import load_project
from planner.storage.shipped import AIRPORT_TITLES, airport_path


def ready_drawn(name: str) -> Airport:
    """By its name in `AIRPORT_TITLES`."""
    return load_project(airport_path(name)).day.airport


def all_ready_drawn() -> dict[str, Airport]:
    """Each by its name."""
    return {name: ready_drawn(name) for name in AIRPORT_TITLES}
