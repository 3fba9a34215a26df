"""Says which of a table's columns each of a sheet's is, from its header and its values."""

from functools import cached_property
from itertools import pairwise

from planner.files.sheets.sheet import Sheet
from planner.files.tables.columns import FLIGHTS, LISTS, PASSENGERS, Table
from planner.files.tables.fit import Known, fits, is_airport, is_date, is_flight, is_time
from planner.files.tables.headers import (
    CHOSEN,
    LISTED,
    MAYBE,
    OWN,
    Candidate,
    candidates,
    date_part,
    header_key,
    is_name_part,
    is_utc,
    side_of,
)
from planner.files.tables.layout import Guess, Layout, Shape, header_parts, sample_rows
from planner.files.values.words import is_error, plain, says_nothing

# Columns that any number of the sheet's may feed.
REPEATED = ("codes", "code count", "notes", "status", "absence")
# Columns that a list of flights or passengers may have once for arrivals and once for departures.
_ON_EACH_SIDE = ("scheduled", "estimated", "actual", "flight_time", "gate", "stand")
# Dropping one of these would lose a flight or a place without a word, so a bad value is an error instead.
_TRUSTED = ("flight", "place", "text")
# Their values are unlike anything else, so they are known under any header.
_TELLING = ("codes", "flight", "direction")
_MADE_NEEDLESS_BY = {"length": "end", "count": "code count"}
_MOST_FIT = 0.8
_MOST_IN_A_PARTY = 60


def _could_be_counts(values: list[str]) -> bool:
    """Pax may also number the rows, or be everyone on the aircraft."""
    numbers = [int(text) for text in values if text.isdecimal() and len(text) < 10]
    counts_up = len(numbers) > 2 and all(after == before + 1 for before, after in pairwise(numbers[:20]))
    return not counts_up and max(numbers, default=0) <= _MOST_IN_A_PARTY


class Matcher:
    """Matches the columns under one header."""

    def __init__(self, sheet: Sheet, table: Table, known: Known, header: int, depth: int = 1) -> None:
        self._sheet, self._table, self._known = sheet, table, known
        self._header, self._depth = header, depth
        self._parts = header_parts(sheet, header, depth)
        self._titles = [" ".join(parts) for parts in self._parts]
        self._settled = {name for name, _ in known.chosen}
        self._values: dict[int, list[str]] = {}

    def _candidates(self, position: int) -> tuple[Candidate, ...]:
        """Under a header of two rows, the lower row alone will do where both together say nothing."""
        parts, title = self._parts[position], self._titles[position]
        keys = {header_key(text) for text in (title, *parts[-1:])} - {""}
        if chosen := [name for name, header in self._known.chosen if header_key(header) in keys]:
            return (Candidate(CHOSEN, chosen[-1]),)
        if self._table is PASSENGERS and parts and parts[-1].upper() in self._known.codes:
            return (Candidate(LISTED, "code count"),)
        found = candidates(title, self._table) or (candidates(parts[-1], self._table) if parts else ())
        return tuple(one for one in found if one.name not in self._settled)

    def recognised(self) -> int:
        """How many different things the header names. No values are looked at."""
        found = ((self._candidates(at), self._titles[at]) for at in range(len(self._parts)))
        return len({(named[0].name, side_of(title)) for named, title in found if named})

    @cached_property
    def _rows(self) -> list[list[str]]:
        first = Layout(self._header, (), depth=self._depth).first_row
        rows = (self._sheet.texts(row) for row in sample_rows(self._sheet, first))
        header = self._sheet.texts(first - 1)
        # Notes and headings between the rows say nothing of the columns.
        least = 2 if len(self._parts) > 2 else 1
        return [row for row in rows if row != header and len(set(row) - {""}) >= least]

    def values(self, position: int) -> list[str]:
        """Some of a column's values, without blanks and errors."""
        if position not in self._values:
            texts = (row[position] for row in self._rows if position < len(row))
            self._values[position] = [text for text in texts if not says_nothing(text) and not is_error(text)]
        return self._values[position]

    def _share(self, position: int, name: str) -> float:
        column, values = self._table.by_name[name], self.values(position)
        return sum(fits(column, text, self._known) for text in values) / len(values) if values else 1.0

    def layout(self, shape: Shape = "rows") -> Layout:
        """The strongest claims come first. One that the values belie is dropped, with the reason."""
        claims = [(at, one) for at in range(len(self._parts)) for one in self._candidates(at)]
        claims.sort(key=lambda claim: (-claim[1].strength, self._is_second_choice(claim[0]), claim[0]))
        names, doubts = [""] * len(self._parts), dict[int, Guess]()
        for position, candidate in claims:
            if names[position] or not self._has_room(names, position, candidate.name, shape):
                continue
            if self._is_borne_out(position, candidate):
                names[position] = candidate.name
            elif self.values(position) and candidate.name != "absence":
                title, value = self._table.by_name[candidate.name].title.lower(), self.values(position)[0]
                why = f"is not read as “{title}”, since values such as “{value[:30]}” do not fit"
                doubts.setdefault(position, Guess(position, "", why))
        if self._table.dated_by:
            self._settle_dates(names)
        names = ["" if _MADE_NEEDLESS_BY.get(name) in names else name for name in names]
        guesses = [*doubts.values(), *self._from_values(names, _TELLING)]
        return Layout(self._header, tuple(names), shape, self._depth, tuple(guesses))

    def _is_second_choice(self, position: int) -> bool:
        return position in self._sheet.marks.hidden_columns or is_utc(self._titles[position])

    def _has_room(self, names: list[str], position: int, name: str, shape: Shape) -> bool:
        title = self._titles[position]
        others = [at for at, other in enumerate(names) if other == name]
        if not others or name in REPEATED or name in self._settled:
            return True
        if self._is_second_choice(position):
            return False
        titles = [self._titles[at] for at in others]
        if name in ("name", "worker"):
            return all(is_name_part(one) or plain(one) == "name" for one in (title, *titles))
        if shape == "turnarounds":
            is_twin = plain(title) == plain(titles[0])
            return len(others) == 1 and (is_twin or side_of(title) != side_of(titles[0]))
        if (
            name in _ON_EACH_SIDE
            and side_of(title)
            and all(side_of(one) not in (None, side_of(title)) for one in titles)
        ):
            return True
        # The same header twice is kept, so that it is reported and neither is passed over.
        return plain(title) == plain(titles[0])

    def _is_borne_out(self, position: int, candidate: Candidate) -> bool:
        column, values = self._table.by_name[candidate.name], self.values(position)
        if self._table.name not in LISTS or candidate.strength == CHOSEN:
            return True
        if self._table is PASSENGERS and column.name in ("from", "to") and values:
            return not self._holds_no_places(position, candidate)
        share = self._share(position, column.name)
        if column.name == "count" and not _could_be_counts(values):
            return False
        if candidate.strength == MAYBE:
            return share >= 0.5 and (bool(values) or column.required)
        return share > 0 or self._is_kept_though_unfit(position, candidate)

    def _is_kept_though_unfit(self, position: int, candidate: Candidate) -> bool:
        column, values = self._table.by_name[candidate.name], self.values(position)
        if column.holds == "time" and all(map(is_date, values)):
            # Start may be the date, where there is a Start time too.
            rivals = (
                at for at in range(len(self._parts)) if any(one.name == column.name for one in self._candidates(at))
            )
            return not any(self.values(at) and self._share(at, column.name) for at in rivals)
        if column.name in ("name", "hours", "type", "code count"):
            return False
        if column.holds == "flight" and all(":" in text and is_time(text) for text in values):
            return False
        return candidate.strength == OWN or column.holds in _TRUSTED or self._must_be(position, column.name)

    def _must_be(self, position: int, name: str) -> bool:
        """A required column is kept, so that its bad values are named, unless they are plainly something else."""
        is_flights = self._table is FLIGHTS and all(map(is_flight, self.values(position)))
        return self._table.by_name[name].required and not is_flights

    def _holds_no_places(self, position: int, candidate: Candidate) -> bool:
        """From and To on a request list are often the airports of the flight."""
        values, places = self.values(position), self._known.places
        if self._share(position, candidate.name) > 0:
            return False
        if all(map(is_time, values)) and ":" in values[0]:
            return True
        has_flights = any(one.name in ("flight", "inbound", "outbound") for one in self._first_choices())
        if not has_flights or plain(self._titles[position]) not in ("from", "to"):
            return False
        if all(map(is_airport, values)):
            return True
        # Names of cities: both columns are filled on every row, and neither has one place or gate number.
        ends = [self.values(at) for at, title in enumerate(self._titles) if plain(title) in ("from", "to")]
        texts = [text for end in ends for text in end]
        is_place = any(places.find(text) or any(sign.isdigit() for sign in text) for text in texts)
        return bool(places) and len(texts) == 2 * len(self._rows) and not is_place

    def _first_choices(self) -> list[Candidate]:
        return [named[0] for at in range(len(self._parts)) if (named := self._candidates(at))]

    def _settle_dates(self, names: list[str]) -> None:
        """A date may be under the time's own header, hold the time too, or be a year, a month and a day."""
        for position in (at for at, name in enumerate(names) if not name and self._candidates(at) and self.values(at)):
            time = self._candidates(position)[0].name
            name = f"{time} date" if f"{time} date" in self._table.by_name else "date"
            if time in names and name not in names and all(map(is_date, self.values(position))):
                names[position] = name
        key = self._table.dated_by[0]
        if key not in names and "date" in names and self._table.by_name[key].required:
            values = self.values(names.index("date"))
            if values and all(map(is_time, values)) and not all(text.endswith("00:00") for text in values):
                names[names.index("date")] = key
        parts = {date_part(title): at for at, title in enumerate(self._titles) if date_part(title)}
        if "date" not in names and len(parts) == 3:
            for position in parts.values():
                names[position] = "date"

    def _from_values(self, names: list[str], wanted: tuple[str, ...]) -> list[Guess]:
        """Fills in wanted columns that no header names, each from the first unused column whose values fit."""
        guesses = []
        for name in (name for name in wanted if name in self._table.by_name and self._is_missing(names, name)):
            position = next((at for at, other in enumerate(names) if self._could_be(at, other, name)), None)
            if position is not None:
                names[position] = name
                title = self._table.by_name[name].title.lower()
                guesses.append(Guess(position, name, f"is read as “{title}”, going by its values"))
        return guesses

    def _is_missing(self, names: list[str], name: str) -> bool:
        stand_ins = {
            "codes": ("code count",),
            "flight": ("inbound", "outbound"),
            "start": ("hours",),
            "end": ("hours",),
        }
        return not {name, *stand_ins.get(name, ())} & {*names, *self._settled}

    def _could_be(self, position: int, other: str, name: str) -> bool:
        values = self.values(position)
        if not values or other not in ("", *(["notes"] if name == "codes" else [])):
            return False
        if name == "flight" and all(len(text) < 4 or self._known.places.find(text) for text in values):
            return False
        if name in ("worker", "name") and any(sign.isdigit() for sign in values[0][:1]):
            return False
        if name == "hours" and not any("-" in text for text in values):
            return False
        return self._share(position, name) >= _MOST_FIT

    def completed(self, layout: Layout) -> Layout:
        """With bolder guesses from values alone, for a planner to look over."""
        names = list(layout.columns)
        wanted = ("hours", *(column.name for column in self._table.columns if column.required))
        if not any(self._titles):
            wanted = ("date", *wanted, "gate", "name")
        dates = [at for at in range(len(names)) if any(map(is_time, self.values(at))) and not names[at]]
        held = [name or ("?" if at in dates else "") for at, name in enumerate(names)]
        guesses = self._from_values(held, ("date",)) if "date" in wanted else []
        names = ["" if name == "?" else name for name in held]
        guesses += self._from_values(names, tuple(name for name in wanted if name != "date"))
        return Layout(layout.header, tuple(names), layout.shape, layout.depth, (*layout.guesses, *guesses))
