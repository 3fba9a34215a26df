"""Names columns that no header does, from their values alone. Each such guess is told to the planner."""

import re
from collections.abc import Callable, Iterable

from msgspec.structs import replace

from planner.importers.tables.columns import FLIGHTS
from planner.importers.tables.fit import is_bare_date, is_date, is_domestic_or_international, is_time
from planner.importers.tables.headers import header_words
from planner.importers.tables.layout import Guess, Layout
from planner.importers.tables.sample import Sample
from planner.importers.tables.unused_columns import doubts_about_unused
from planner.importers.values.assistance import likely_codes
from planner.importers.values.hours import hints_at_absence
from planner.importers.values.parsers import yes_or_no
from planner.importers.values.statuses import flight_status
from planner.importers.values.words import plain

# Their values are unlike anything else, so they are known under any header.
_TELLING = ("codes", "flight", "direction")
_STAND_INS = {"codes": ("code count",), "flight": ("inbound", "outbound"), "start": ("hours",), "end": ("hours",)}
_MOST_FIT = 0.8
# Headers of dates that are not the day of the work.
_OTHER_DATES = re.compile(
    r"birth|dob|geb|naiss|nacim|book|buch|reserv|creat|reque|recei|rec'?d|sent|notif|enter|log|add|print|updat|modif|"
    r"chang|last|issu|valid|hire|join|expir|since|period|week|w/|month|return|train|cert|review|pay|invoic|eingang"
)
# Registrations and types, such as N123 and A320, look like flight numbers.
_ABOUT_THE_AIRCRAFT = re.compile(r"tail|\breg|aircraft|equip|a/c|model")
_ABOUT_THE_AIRLINE = frozenset({"airline", "carrier", "operator", "prefix"})
_AIRLINE_CODE = re.compile(r"[A-Z]{2,3}|[A-Z]\d|\d[A-Z]")
_ONLY_OF_FLIGHTS = re.compile(r"landed|arrived|departed|boarding|on[- ]?time")


class ValueGuesser:
    """Fills in the blanks of one layout."""

    def __init__(self, sample: Sample, layout: Layout) -> None:
        self._sample, self._table, self._layout = sample, sample.table, layout
        self._names, self._guesses = list(layout.columns), list(layout.guesses)
        self._settled = {name for name, _ in sample.known.chosen}

    def safe(self) -> Layout:
        """With the columns that could hardly be anything else."""
        self._find_code_columns()
        self._find_each(_TELLING)
        self._find_second_flight()
        self._complete_flight_numbers()
        if self._table is FLIGHTS and self._is_missing("status"):
            self._take_first("status", filter(self._holds_flight_statuses, self._unused()))
        if self._is_missing("type"):
            self._take_first("type", filter(self._holds_journey_types, self._unused()))
        self._find_period()
        self._find_date()
        if self._may_add("absence"):
            self._take_all("absence", self._holds_absences)
        explained = {guess.position for guess in self._guesses}
        doubts = doubts_about_unused(self._sample, self._names)
        self._guesses += [doubt for doubt in doubts if doubt.position not in explained]
        return self._result()

    def bold(self) -> Layout:
        """With every required column that any values fit, for a planner to look over."""
        wanted = ["hours", *(column.name for column in self._table.columns if column.required)]
        if not any(self._sample.titles):
            wanted += ["gate", "name"]
            dates = [at for at in self._unused() if not any(map(is_time, self._sample.values(at)))]
            if self._is_missing("date"):
                self._take_first("date", (at for at in dates if self._could_be(at, "date")))
        self._find_each(wanted)
        return self._result()

    def _result(self) -> Layout:
        return replace(self._layout, columns=tuple(self._names), guesses=tuple(self._guesses))

    def _unused(self, *also: str) -> list[int]:
        return [at for at, name in enumerate(self._names) if name in ("", *also) and self._sample.values(at)]

    def _may_add(self, name: str) -> bool:
        return name in self._table.by_name and name not in self._settled

    def _is_missing(self, name: str) -> bool:
        return self._may_add(name) and not {name, *_STAND_INS.get(name, ())} & {*self._names, *self._settled}

    def _take(self, position: int, name: str) -> None:
        self._names[position] = name
        title = self._table.by_name[name].title.lower()
        self._guesses.append(Guess(position, name, f"is read as “{title}”, going by its values"))

    def _take_all(self, name: str, holds: Callable[[int], bool]) -> None:
        for position in filter(holds, self._unused()):
            self._take(position, name)

    def _take_first(self, name: str, positions: Iterable[int]) -> None:
        if (position := next(iter(positions), None)) is not None:
            self._take(position, name)

    def _find_each(self, wanted: Iterable[str]) -> None:
        for name in filter(self._is_missing, wanted):
            unused = self._unused("notes") if name == "codes" else self._unused()
            self._take_first(name, (at for at in unused if self._could_be(at, name)))

    def _could_be(self, position: int, name: str) -> bool:
        values = self._sample.values(position)
        if name == "flight":
            return self._holds_flights(position)
        if name == "direction" and is_domestic_or_international(values):
            return False
        if name in ("worker", "name") and values[0][0].isdigit():
            return False
        if name == "hours" and "-" not in "".join(values):
            return False
        return self._sample.share(position, name) >= _MOST_FIT

    def _holds_flights(self, position: int) -> bool:
        """Whole flight numbers, or bare ones under a long header that says Flight number."""
        title, values = self._sample.titles[position], self._sample.values(position)
        if all(map(str.isdecimal, values)):
            return {"flight", "number"} <= set(header_words(title))
        if _ABOUT_THE_AIRCRAFT.search(plain(title)) or all(map(self._could_be_a_place, values)):
            return False
        return self._sample.share(position, "flight") >= _MOST_FIT

    def _find_second_flight(self) -> None:
        """A turnaround's other number, or Flight 2 on a request list."""
        is_guessed = any(guess.name == "flight" for guess in self._guesses)
        if self._layout.shape == "turnarounds" and is_guessed and self._names.count("scheduled") == 2:
            self._take_first("flight", filter(self._holds_flights, self._unused()))
        elif "flight" in self._names and self._is_missing("outbound"):
            self._take_first("outbound", filter(self._is_numbered_flight, self._unused()))

    def _is_numbered_flight(self, position: int) -> bool:
        is_second = not {"2", "2nd", "second"}.isdisjoint(header_words(self._sample.titles[position]))
        return is_second and self._holds_flights(position)

    def _complete_flight_numbers(self) -> None:
        """Bare numbers need their airline, whose header may be a long one, like Reporting airline."""
        numbers = (self._sample.values(at) for at, name in enumerate(self._names) if name == "flight")
        if self._is_missing("airline") and any(all(map(str.isdecimal, values)) for values in numbers):
            self._take_first("airline", filter(self._holds_airline_codes, self._unused()))

    def _holds_airline_codes(self, position: int) -> bool:
        is_named = not _ABOUT_THE_AIRLINE.isdisjoint(header_words(self._sample.titles[position]))
        return is_named and all(map(_AIRLINE_CODE.fullmatch, self._sample.values(position)))

    def _holds_flight_statuses(self, position: int) -> bool:
        """Cancelled alone could be said of anything, such as the catering."""
        words, values = set(header_words(self._sample.titles[position])), self._sample.values(position)
        if "flight" in words and words & {"status", "state"}:
            return not any(map(is_time, values))
        known = [text for text in values if flight_status(text).understood]
        return len(known) >= _MOST_FIT * len(values) and any(_ONLY_OF_FLIGHTS.match(plain(text)) for text in known)

    def _holds_journey_types(self, position: int) -> bool:
        """In words: A and D alone could be piers."""
        return min(map(len, self._sample.values(position))) > 2 and self._sample.share(position, "type") == 1

    def _could_be_a_place(self, text: str) -> bool:
        return len(text) < 4 or self._sample.known.places.find(text) is not None

    def _unused_dates(self) -> list[int]:
        return [at for at in self._unused() if all(map(is_bare_date, self._sample.values(at)))]

    def _find_period(self) -> None:
        """Beside a season's weekdays, two columns of dates are its first and its last."""
        if "weekdays" in self._names and "date" not in self._names:
            wanted = list(filter(self._is_missing, ("first date", "last date")))
            if len(dates := self._unused_dates()) == len(wanted):
                for position, name in zip(dates, wanted, strict=True):
                    self._take(position, name)

    def _find_date(self) -> None:
        """The one column of dates, in a list that would otherwise put every day's rows on one day."""
        if not self._is_missing("date") or self._has_dated_times():
            return
        dates = [at for at in self._unused_dates() if not _OTHER_DATES.search(plain(self._sample.titles[at]))]
        if len(dates) == 1:
            self._take(dates[0], "date")

    def _has_dated_times(self) -> bool:
        dating = (at for at, name in enumerate(self._names) if name in (*self._table.dated_by, "first date"))
        return any(any(map(is_date, self._sample.values(at))) for at in dating)

    def _holds_absences(self, position: int) -> bool:
        return any(map(hints_at_absence, self._sample.values(position)))

    def _find_code_columns(self) -> None:
        """Blind beside WCHR and WCHS; or, where nothing else gives the codes, several such as R, S and C."""
        several = self._is_missing("codes") and sum(map(self._holds_ticks_for_a_code, self._unused())) > 1
        if several or "code count" in self._names:
            self._take_all("code count", self._holds_ticks_for_a_code)

    def _holds_ticks_for_a_code(self, position: int) -> bool:
        title, values = self._sample.titles[position], self._sample.values(position)
        is_short = len(title.split()) == 1 or plain(title) in ("aisle chair", "wheel chair")
        if not is_short or not likely_codes(title, self._sample.known.codes):
            return False
        return all(yes_or_no.find(text) or (len(title) == 1 and text.isdecimal()) for text in values)
