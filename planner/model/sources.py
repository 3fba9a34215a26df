"""What a project remembers of the files that its lists came from, so that the next day can come from them too."""

import datetime
from typing import Literal

from msgspec import Struct

from planner.model.airline_messages import AirlineMessage, Request
from planner.model.lists import Direction, Flight, Shift

DateOrder = Literal["dmy", "mdy"]
HourStyle = Literal["clock", "decimal"]
# One item in each row; an arrival and a departure in each; a roster with a column, or a row, for each date; and a
# square table of travel times.
Shape = Literal["rows", "turnarounds", "dates_across", "dates_down", "square"]


class Answers(Struct, frozen=True, omit_defaults=True):
    """What the planner has said of a sheet, where the sheet itself leaves it open."""

    date_order: DateOrder | None = None
    timezone: str | None = None
    encoding: str | None = None
    join_codeshares: bool = False
    # Take times that are marked Z or +01:00 as the airport's own.
    local_times: bool = False
    direction: Direction | None = None
    hours: HourStyle | None = None
    leave_out_hidden: bool = False
    # Other text to read for a cell's, by `meaning_key`: a shift code's hours, or a phrase's assistance code.
    meanings: dict[str, str] = {}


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
