"""Columns that are not read, though their values look as if they would change the plan. Each gets its own warning."""

import re
from collections.abc import Iterator, Sequence

from planner.importers.tables.columns import FLIGHTS, PASSENGERS
from planner.importers.tables.fit import has_code, is_flight
from planner.importers.tables.layout import Guess
from planner.importers.tables.sample import Sample
from planner.importers.values.statuses import flight_status, passenger_status
from planner.importers.values.words import plain
from planner.model.names import airline_of

# A seat, a gate or a mark can look like a flight or a cancellation.
_SHORTEST_VALUE = 3
_NOT_FLIGHTS = re.compile(r"frequent|loyalty|member|pnr|booking|ref")


def doubts_about_unused(sample: Sample, names: Sequence[str]) -> Iterator[Guess]:
    """For each such column, what it seems to hold and a value that shows it."""
    for position in (at for at, name in enumerate(names) if not name):
        values = [text for text in sample.values(position) if len(text) >= _SHORTEST_VALUE]
        for what, shown in _findings(sample, names, sample.titles[position], values):
            if shown:
                yield Guess(position, "", f"is not read, but seems to hold {what}, such as “{shown[0][:30]}”")
                break


def _findings(sample: Sample, names: Sequence[str], title: str, values: list[str]) -> Iterator[tuple[str, list[str]]]:
    if sample.table is FLIGHTS:
        yield "cancellations", [text for text in values if flight_status(text).words == "cancelled"]
    elif sample.table is PASSENGERS:
        yield "cancellations", [text for text in values if passenger_status(text) in ("cancelled", "no-show")]
        yield "assistance codes", [text for text in values if has_code(text, sample.known)]
        if not _NOT_FLIGHTS.search(plain(title)):
            yield "other flights", _other_flights(sample, names, values)


def _other_flights(sample: Sample, names: Sequence[str], values: list[str]) -> list[str]:
    """Without them, a transfer is planned as an arrival or a departure."""
    if not all(map(is_flight, values)):
        return []
    columns = (at for at, name in enumerate(names) if name in ("flight", "inbound", "outbound"))
    airlines = {airline_of(text) for at in columns for text in sample.values(at)}
    # Bookings, types of aircraft and staff numbers look like flights too, but of no airline.
    return [text for text in values if airline_of(text) in airlines]
