"""The airports that install with Gateside."""

from planner.files.project import load_project
from planner.files.shipped import AIRPORT_TITLES, airport_path
from planner.model.airport import Airport


def ready_drawn(name: str) -> Airport:
    """By its name in `AIRPORT_TITLES`."""
    return load_project(airport_path(name)).day.airport


def all_ready_drawn() -> dict[str, Airport]:
    """Each by its name."""
    return {name: ready_drawn(name) for name in AIRPORT_TITLES}
