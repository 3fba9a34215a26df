"""What the rows of a request list show only when they are set beside each other."""

from dataclasses import dataclass
from itertools import pairwise

from msgspec.structs import replace

from planner.importers.lists.readers.context import Context
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.importers.values.words import plain
from planner.model.lists import Passenger

# A passenger has only one of these, so two rows with different ones are two people.
MOBILITY = frozenset({"WCHR", "WCHS", "WCHC"})


@dataclass
class Request:
    """A row and the passengers that it asks for, who have no ids yet."""

    rows: Rows
    row: Row
    party: list[Passenger]


def compare_rows(requests: list[Request], context: Context) -> None:
    """Joins the rows of one passenger, and warns of rows that may lean on another."""
    named = [one for one in requests if len(one.party) == 1 and one.party[0].name and not one.row.unread]
    _join_rows_of_one_passenger(named)
    _warn_of_split_transfers([one for one in named if one.party])
    _warn_of_blank_flights(requests)
    _ask_for_a_date(requests, context)


def _join_rows_of_one_passenger(requests: list[Request]) -> None:
    """Some systems give a row for each code. Such rows agree on the name, the id and everything else."""
    earlier: dict[object, Request] = {}
    for request in requests:
        row, (passenger,) = request.row, request.party
        key = (row.text("id"), replace(passenger, name=plain(passenger.name), codes=(), notes="", notified=None))
        first = earlier.setdefault(key, request)
        if first is request:
            continue
        codes = (*first.party[0].codes, *passenger.codes)
        if passenger.codes and len(set(codes)) == len(codes) and len(MOBILITY.intersection(codes)) < 2:
            notes = "; ".join(dict.fromkeys(filter(None, (first.party[0].notes, passenger.notes))))
            first.party, request.party = [replace(first.party[0], codes=codes, notes=notes)], []
            row.note("name", "adds a code to an earlier row, and is read as the same passenger")
        elif not row.text("id"):
            row.note("name", "is on that flight in an earlier row too, and is read as another passenger")


def _warn_of_split_transfers(requests: list[Request]) -> None:
    """An arrival with the same person's departure on the next row may be a connection, or a visit to town."""
    for first, second in pairwise(requests):
        arriving, leaving = first.party[0], second.party[0]
        is_pair = arriving.inbound and not arriving.outbound and leaving.outbound and not leaving.inbound
        if is_pair and (arriving.name, arriving.codes) == (leaving.name, leaving.codes):
            message = "arrives in the row above, and is read as two journeys; a transfer has both flights in one row"
            second.row.note("name", message)


def _warn_of_blank_flights(requests: list[Request]) -> None:
    """Some lists give a flight once for all its passengers. It is offered, since a blank may also be unknown."""
    above = ""
    for request in requests:
        row = request.row
        if row.text("flight"):
            above = row.text("flight")
        elif above and row.has("flight") and not any(map(row.text, ("inbound", "outbound", "from", "to"))):
            row.warn("flight", f"has no flight, so the passenger cannot be planned; above it is {above}", (above,))


def _ask_for_a_date(requests: list[Request], context: Context) -> None:
    """A few passengers in doubt are left unserved. If most are, the lists are of many days, and one must be picked."""
    doubtful = [one.row for one in requests if any(problem.asks == "day" for problem in one.row.problems)]
    if context.date or 2 * len(doubtful) <= len(requests):
        return
    for row in doubtful:
        row.problems = [replace(one, fatal=True) if one.asks == "day" else one for one in row.problems]
