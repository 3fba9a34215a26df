"""The airports that install with Gateside."""

import airports
from planner.files.project import load_project
from planner.model.airport import Airport


def ready_drawn(name: str) -> Airport:
    """By its name in `airports.TITLES`."""
    return load_project(airports.path_of(name)).day.airport


def all_ready_drawn() -> dict[str, Airport]:
    """Each by its name."""
    return {name: ready_drawn(name) for name in airports.TITLES}
