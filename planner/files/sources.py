"""What a project remembers of the files that its lists came from, so that the next day can come from them too."""

import datetime

from msgspec import Struct

from planner.files.messages.message import AirlineMessage, Request
from planner.files.tables.layout import Answers, Shape
from planner.files.values.dates import DateOrder
from planner.files.values.numerals import HourStyle
from planner.model.lists import Flight, Shift


class Correction(Struct, frozen=True):
    """How to read any sheet with a certain header. For a roster grid, `columns` are those before its dates."""

    table: str
    columns: tuple[str, ...]
    date_order: DateOrder | None = None
    timezone: str | None = None
    join_codeshares: bool = False
    local_times: bool = False
    hours: HourStyle | None = None
    shape: Shape = "rows"
    depth: int = 1


class Source(Struct, frozen=True):
    """One sheet that was loaded, with the digest of its header."""

    path: str
    sheet: str
    signature: str
    correction: Correction
    answers: Answers
    # Sheets that were loaded together have one number, and each file merged into them has the next.
    revision: int = 0
    # When its file had last been saved, in seconds.
    saved_at: int = 0


class Sources(Struct, frozen=True, omit_defaults=True):
    # The date that was picked, and whether the planner asked for every date of the lists all the same.
    date: datetime.date | None = None
    all_dates: bool = False
    sheets: tuple[Source, ...] = ()
    # From the days around: what a list loaded later may turn out to need.
    nearby_flights: tuple[Flight, ...] = ()
    nearby_shifts: tuple[Shift, ...] = ()
    # Every number in a flight list of many days.
    flight_numbers: frozenset[str] = frozenset()
    # The airline messages that have been read, and what they came to: only what a new one changes is applied.
    messages: tuple[AirlineMessage, ...] = ()
    requests: tuple[Request, ...] = ()

    def of(self, table: str) -> list[Source]:
        """The sheets that one list came from."""
        return [one for one in self.sheets if one.correction.table == table]

    def next_revision(self, table: str) -> int:
        """The number for a file that is merged into a list after all its others."""
        return max((one.revision for one in self.of(table)), default=-1) + 1
