"""An airport's own delays, from a flight list with actual times."""

from pathlib import Path

from msgspec.structs import asdict

from planner.airport.travel.network import Network
from planner.importers.day_lists import read_lists
from planner.importers.lists.list_load import loadings_from
from planner.importers.tables.columns import FLIGHTS
from planner.model.day import Day
from planner.model.rules import Rules
from planner.model.sources import Answers
from planner.simulation.delays import MeasuredDelays, fitted
from planner.storage.paths import reading
from planner.storage.problems import raise_if_fatal, refuse
from planner.storage.project import Project


def read_delays(path: Path, timezone: str | None, given: Answers) -> tuple[MeasuredDelays, Day]:
    """The fitted delays, and the flights that they are of. Raises `InputError`."""
    # With no airport, a gate that has since been renamed is no fault.
    bare = Day(rules=Rules(timezone=timezone))
    network, answers = Network(bare.airport, bare.rules), {name: one for name, one in asdict(given).items() if one}
    with reading(path):
        loading = next((one for one in loadings_from([path], Project(bare), network) if one.table is FLIGHTS), None)
    if loading is None:
        raise refuse(path.name, "holds no flights. Delays are fitted to a flight list with scheduled and actual times")
    parts = [part.answered(**answers) for part in loading.parts]
    project, problems = read_lists(bare, network, {FLIGHTS: parts}, None, path.stem)
    raise_if_fatal(problems)
    try:
        return fitted(project.day.flights, bare.clock, path.name), project.day
    except ValueError as error:
        raise refuse(path.name, str(error)) from None
