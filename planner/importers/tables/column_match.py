"""Says which of a table's columns each of a sheet's is, from its header and its values."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from msgspec.structs import replace

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.by_values import ValueGuesser
from planner.importers.tables.columns import FLIGHTS, LISTS, PASSENGERS, Column, Table
from planner.importers.tables.date_columns import settle_dates
from planner.importers.tables.fit import (
    Known,
    is_airport,
    is_clock_time,
    is_date,
    is_domestic_or_international,
    is_flight,
    is_time,
)
from planner.importers.tables.headers import (
    CHOSEN,
    LISTED,
    MAYBE,
    OWN,
    WORDED,
    Candidate,
    candidates,
    header_key,
    header_words,
    is_name_part,
    is_utc,
    says_scheduled,
    side_of,
)
from planner.importers.tables.layout import Guess, Layout
from planner.importers.tables.sample import Sample
from planner.importers.values.parsers import places, yes_or_no
from planner.importers.values.statuses import status_of_heading
from planner.importers.values.words import plain, squeezed
from planner.model.sources import Shape

# Columns that any number of the sheet's may feed.
REPEATED = ("codes", "code count", "notes", "status", "not travelling", "absence")
# Columns that a list of flights or passengers may have once for arrivals and once for departures.
ON_EACH_SIDE = ("scheduled", "estimated", "actual", "flight_time", "delay", "gate", "stand")
# A split shift has these again, with a number.
_NUMBERED = ("start", "end", "hours")
# Dropping one of these would lose a flight or a place without a word, so a bad value is an error instead.
_TRUSTED = ("flight", "place", "text")
_MADE_NEEDLESS_BY = {"length": "end", "count": "code count"}
_MOST_IN_A_PARTY = 60


def _could_be_counts(values: list[str]) -> bool:
    """Pax may also number the rows, or be everyone on the aircraft."""
    numbers = [int(text) for text in values if text.isdecimal() and len(text) < 10]
    counts_up = len(numbers) > 2 and all(after == before + 1 for before, after in pairwise(numbers[:20]))
    return not counts_up and max(numbers, default=0) <= _MOST_IN_A_PARTY


def _without_needless(layout: Layout) -> Layout:
    needless = {at for at, name in enumerate(layout.columns) if _MADE_NEEDLESS_BY.get(name) in layout.columns}
    columns = tuple("" if at in needless else name for at, name in enumerate(layout.columns))
    return replace(
        layout, columns=columns, guesses=tuple(one for one in layout.guesses if one.position not in needless)
    )


def _are_names_of_one_person(titles: Iterable[str]) -> bool:
    return all(is_name_part(title) or header_words(title) == ("name",) for title in titles)


def _is_other_side(title: str, earlier: Iterable[str]) -> bool:
    side = side_of(title)
    return side is not None and all(side_of(one) not in (None, side) for one in earlier)


def _has_room(name: str, title: str, earlier: list[str], shape: Shape) -> bool:
    """Whether one more column may feed `name`, beside those with the `earlier` titles."""
    is_twin = plain(title) == plain(earlier[0])
    if name in ("name", "worker") and _are_names_of_one_person((title, *earlier)):
        return True
    if shape == "turnarounds":
        return len(earlier) == 1 and (is_twin or side_of(title) != side_of(earlier[0]))
    if name in ("name", "worker"):
        return False
    if name in ON_EACH_SIDE and _is_other_side(title, earlier):
        return True
    # The same header twice is kept, so that it is reported and neither is passed over.
    return is_twin or (name in _NUMBERED and title.rstrip(")")[-1:].isdecimal())


class Matcher:
    """Matches the columns under one header."""

    def __init__(self, sheet: Sheet, table: Table, known: Known, header: int, depth: int = 1) -> None:
        self.sample = Sample(sheet, table, known, header, depth)
        self._sheet, self._table, self._known = sheet, table, known
        self._header, self._depth = header, depth
        self._titles, self._values = self.sample.titles, self.sample.values
        self._settled = {name for name, _ in known.chosen}

    @cached_property
    def _candidates(self) -> list[tuple[Candidate, ...]]:
        """For each column, what its header may name."""
        return [self._chosen(at) or self._guessed(at) for at in self.sample.positions]

    def _chosen(self, position: int) -> tuple[Candidate, ...]:
        keys = {header_key(text) for text in (self._titles[position], *self.sample.parts[position][-1:])} - {""}
        return tuple(Candidate(CHOSEN, name) for name, header in self._known.chosen if header_key(header) in keys)[-1:]

    def _guessed(self, position: int) -> tuple[Candidate, ...]:
        """Under a header of two rows, the lower row alone will do where both together say nothing."""
        lowest = "".join(self.sample.parts[position][-1:])
        if self._table is PASSENGERS:
            if squeezed(lowest).upper() in self._known.codes:
                return (Candidate(LISTED, "code count"),)
            if status_of_heading(lowest):
                return (Candidate(MAYBE, "not travelling"), Candidate(MAYBE, "status"))
            # A form stamps each answer with the time at which it was sent.
            if header_key(lowest) == "timestamp":
                return ()
        found = candidates(self._titles[position], self._table) or candidates(lowest, self._table)
        return tuple(one for one in found if one.name not in self._settled)

    def recognised(self) -> int:
        """How many different things the header names. No values are looked at."""
        found = zip(self._candidates, self._titles, strict=True)
        return len({(named[0].name, side_of(title)) for named, title in found if named})

    def layout(self, shape: Shape = "rows") -> Layout:
        """From the headers, and then from the values where those are unmistakable."""
        names, doubts = self._by_headers(shape)
        if self._table.dated_by:
            settle_dates(self.sample, self._candidates, names)
        layout = ValueGuesser(self.sample, Layout(self._header, tuple(names), shape, self._depth, doubts)).safe()
        return _without_needless(layout)

    def _by_headers(self, shape: Shape) -> tuple[list[str], tuple[Guess, ...]]:
        """The strongest claims come first. One that the values belie is dropped, with the reason."""
        claims = [(at, one) for at, named in enumerate(self._candidates) for one in named]
        claims.sort(key=self._claim_order)
        names, doubts = [""] * len(self._titles), dict[int, Guess]()
        for position, candidate in claims:
            if names[position] or not self._may_join(names, position, candidate.name, shape):
                continue
            if self._is_borne_out(position, candidate):
                names[position] = candidate.name
            elif self._values(position) and candidate.name != "absence":
                title, value = self._table.by_name[candidate.name].title.lower(), self._values(position)[0]
                why = f"is not read as “{title}”, since values such as “{value[:30]}” do not fit"
                doubts.setdefault(position, Guess(position, "", why))
        return names, tuple(doubts.values())

    def _is_second_choice(self, position: int) -> bool:
        return position in self._sheet.marks.hidden_columns or is_utc(self._titles[position])

    def _claim_order(self, claim: tuple[int, Candidate]) -> tuple[int, bool, int]:
        position, candidate = claim
        if candidate == Candidate(OWN, "date") and self._has_travel_dates():
            return -WORDED, True, position
        if candidate.strength < OWN and self._has_scheduled_twin(position, candidate.name):
            return -MAYBE, True, position
        if candidate.name == "name" and not self._values(position):
            return -MAYBE, True, position
        return -candidate.strength, self._is_second_choice(position), position

    def _has_scheduled_twin(self, position: int, name: str) -> bool:
        """Beside Scheduled departure or Planned start, a Departure time or a Clock in is what really happened."""
        side = side_of(self._titles[position]) if name == "scheduled" else None
        if not (side or name in ("start", "end")) or says_scheduled(self._titles[position]):
            return False
        rivals = (at for at in self._claimants(name) if says_scheduled(self._titles[at]))
        return any(not self._is_second_choice(at) and side in (None, side_of(self._titles[at])) for at in rivals)

    def _claimants(self, name: str) -> list[int]:
        return [at for at, named in enumerate(self._candidates) if any(one.name == name for one in named)]

    def _has_travel_dates(self) -> bool:
        """Beside Flight date, or Arrival date and Departure date, a plain Date is when the request was made."""
        dates = (at for at, named in enumerate(self._candidates) if named and named[0].name == "date")
        sides = {side_of(self._titles[at]) for at in dates if self._candidates[at][0].strength in (LISTED, WORDED)}
        return self._table is PASSENGERS and (None in sides or len(sides) == 2)

    def _may_join(self, names: list[str], position: int, name: str, shape: Shape) -> bool:
        earlier = [title for title, other in zip(self._titles, names, strict=True) if other == name]
        if not earlier or name in REPEATED or name in self._settled:
            return True
        return not self._is_second_choice(position) and _has_room(name, self._titles[position], earlier, shape)

    def _is_borne_out(self, position: int, candidate: Candidate) -> bool:
        if self._table.name not in LISTS or candidate.strength == CHOSEN:
            return True
        values = self._values(position)
        if not values:
            return candidate.strength != MAYBE or self._table.by_name[candidate.name].required
        if candidate.name == "via" and self._known.places and self._is_in_other_words():
            return any(self._known.places.find(place) for text in values for place in places(text))
        if self._table is PASSENGERS and candidate.name in ("from", "to"):
            return not self._holds_no_places(position, candidate.name)
        return self._values_allow(position, candidate)

    def _values_allow(self, position: int, candidate: Candidate) -> bool:
        name, values = candidate.name, self._values(position)
        share = self.sample.share(position, name)
        if name == "count" and not _could_be_counts(values):
            return False
        if candidate.strength == MAYBE:
            return share >= 0.5 and not (name == "direction" and is_domestic_or_international(values))
        if share > 0:
            return True
        if self._table.by_name[name].holds == "time" and all(map(is_date, values)):
            # Start may be the date, where there is a Start time too.
            return not self._is_held_elsewhere(name)
        return self._is_kept_though_unfit(position, candidate)

    def _is_held_elsewhere(self, name: str) -> bool:
        return any(self._values(at) and self.sample.share(at, name) for at in self._claimants(name))

    def _is_kept_though_unfit(self, position: int, candidate: Candidate) -> bool:
        """A required column is kept, so that its bad values are named, unless they are plainly something else."""
        column, values = self._table.by_name[candidate.name], self._values(position)
        if column.name in ("name", "hours", "type", "code count", "origin", "destination"):
            return False
        if self._is_plainly_something_else(column, values):
            return False
        if candidate.strength == OWN or column.holds in _TRUSTED:
            return True
        return column.required and not (self._table is FLIGHTS and all(map(is_flight, values)))

    def _is_plainly_something_else(self, column: Column, values: list[str]) -> bool:
        """For a column in which no value fits."""
        if column.holds == "flight":
            return all(map(is_clock_time, values)) or (not column.required and all(map(is_airport, values)))
        if column.holds == "time":
            return not column.required and all(map(yes_or_no.find, values))
        # Under other headers than Gateside's own, these words often mean other things.
        is_common_word = column.name in ("base", "capacity") or (column.name == "area" and len(self._known.areas) < 2)
        return is_common_word and bool(self._known.places) and self._is_in_other_words()

    def _is_in_other_words(self) -> bool:
        return any(named and named[0].strength < OWN for named in self._candidates)

    def _holds_no_places(self, position: int, name: str) -> bool:
        """From and To on a request list are often the airports of the flight."""
        values = self._values(position)
        if self.sample.share(position, name) > 0:
            return False
        if all(map(is_time, values)) and ":" in values[0]:
            return True
        has_flights = any(
            named[0].name in ("flight", "inbound", "outbound") for named in filter(None, self._candidates)
        )
        if not has_flights or plain(self._titles[position]) not in ("from", "to"):
            return False
        return all(map(is_airport, values)) or self._ends_are_cities()

    def _ends_are_cities(self) -> bool:
        """From and To are filled on every row, and neither has one place or gate number."""
        places = self._known.places
        ends = [at for at, title in enumerate(self._titles) if plain(title) in ("from", "to")]
        texts = [text for at in ends for text in self._values(at)]
        is_place = any(places.find(text) or any(map(str.isdigit, text)) for text in texts)
        return bool(places) and len(texts) == 2 * len(self.sample.rows) and not is_place
