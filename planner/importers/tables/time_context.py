"""Settles what written times leave open: the order of day and month, the date, and the zone."""

from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone

from planner.importers.values.dates import Mention
from planner.importers.values.times import Written
from planner.model.clock import MINUTES_PER_DAY, Clock
from planner.model.sources import DateOrder
from planner.storage.problems import Question

# The two readings of a date are at least four weeks apart, so only one can be this near another.
_NEAR_DAYS = 12
_FEWEST_IN_A_RUN = 3
ORDER_QUESTION = "may be day/month or month/day"
# Takes a warning, and the name of the answer that would settle it.
Warn = Callable[[str, Question], None]


@dataclass(frozen=True)
class Calendar:
    """What is known of the date before a sheet is read."""

    clock: Clock
    # The date of a time that has none, and why that is only a guess, if it is.
    day: date | None = None
    doubt: str = ""
    # The order that the day's other files show.
    order: DateOrder | None = None
    # From the first shift's start to the last one's end, once shifts are known.
    staffed: tuple[int, int] | None = None


@dataclass(frozen=True)
class Dating:
    """How one sheet's times are read."""

    calendar: Calendar
    order: DateOrder | None = None
    local_times: bool = False

    @property
    def anchor(self) -> date:
        """The date near which one with no year, or no month, is looked for."""
        return self.calendar.day or date.today()

    def date_of(self, written: Written) -> date:
        """Raises `ValueError` if the order of day and month is open, or is not this sheet's."""
        if len(written.dates) == 1:
            if written.shows_day_first is not None and self.order == ("mdy" if written.shows_day_first else "dmy"):
                raise ValueError("has day and month in the other order than the rest of the list's dates")
        elif self.order is None:
            raise ValueError(ORDER_QUESTION)
        day = written.dates[-1 if self.order == "mdy" else 0]
        return day if written.has_year else Mention(day.day, day.month).nearest(self.anchor) or day

    def local_date(self, written: Written) -> date:
        """The date on the airport's clocks, which for a time in another zone may not be the one written."""
        if written.offset is None or written.minutes is None:
            return self.date_of(written)
        return self.calendar.clock.date_of(self._on(self.date_of(written), written, silent))

    def minute(self, written: Written, row_date: date | None, after: int | None, warn: Warn) -> int:
        """A bare time falls in the 24 hours from `after`; else on its row's date; else on the day's."""
        if written.minutes is None:
            raise ValueError("is a date with no time of day")
        if written.dates:
            return self._on(self.date_of(written), written, warn)
        if after is not None and 0 <= written.minutes < MINUTES_PER_DAY:
            day = self.calendar.clock.date_of(after)
            if written.offset is not None:
                day -= timedelta(days=1)
            while self._on(day, written, silent) < after:
                day += timedelta(days=1)
            return self._on(day, written, warn)
        return self._on(row_date, written, warn) if row_date else self._undated(written, warn)

    def _undated(self, written: Written, warn: Warn) -> int:
        calendar = self.calendar
        if calendar.day is None or calendar.doubt:
            why = calendar.doubt or "nor has anything else"
            warn(f"has no date, {why}", "date")
        minute, staffed = self._on(self.anchor, written, warn), calendar.staffed
        if staffed and minute < staffed[0] - 180 and minute + MINUTES_PER_DAY < staffed[1]:
            warn("has no date and is long before the first shift, so it is taken as after midnight", "")
            return self._on(self.anchor + timedelta(days=1), written, warn)
        return minute

    def _on(self, day: date, written: Written, warn: Warn) -> int:
        moment = datetime.combine(day, time()) + timedelta(minutes=written.minutes or 0)
        clock, offset = self.calendar.clock, None if self.local_times else written.offset
        zone = clock.zone
        if offset is not None and zone:
            moment = moment.replace(tzinfo=timezone(timedelta(minutes=offset)))
            if moment.utcoffset() != moment.astimezone(zone).utcoffset():
                warn(f"is in another zone, and is moved to {zone.key} time", "local_times")
        elif offset is not None:
            warn("names a time zone but the airport has none, so it is read as local", "timezone")
        elif zone and zone.utcoffset(moment) != zone.utcoffset(moment.replace(fold=1)):
            if moment.replace(tzinfo=zone).astimezone(UTC).astimezone(zone).replace(tzinfo=None) != moment:
                raise ValueError("does not exist, as the clocks go forward then")
            warn("comes twice as the clocks go back, and is taken as the first; add its offset, like +00:00", "")
        return clock.minute(moment)


def silent(message: str, asks: Question) -> None:
    """A trial reading warns of nothing."""


def shown_order(seen: Collection[Written]) -> DateOrder | None:
    """The order that dates such as 14/03 prove."""
    votes = Counter(written.shows_day_first for written in seen if written.shows_day_first is not None)
    if not votes:
        return None
    return "dmy" if votes[True] >= votes[False] else "mdy"


def likely_order(seen: Collection[Written], known: date | None) -> DateOrder | None:
    """The order under which the open dates run day by day, or else lie beside the plain ones, if only one does."""
    unsure = {written.dates for written in seen if len(written.dates) == 2}
    if not unsure:
        return None
    plain = {written.dates[0] for written in seen if len(written.dates) == 1}
    day_first, month_first = (set(dates) for dates in zip(*unsure, strict=True))
    if order := _only_one(_runs_daily(day_first | plain), _runs_daily(month_first | plain)):
        return order
    near = plain | _in_years(known, {day.year for day in day_first}, seen)
    return _only_one(_lie_near(day_first, near), _lie_near(month_first, near))


def _only_one(day_first_fits: bool, month_first_fits: bool) -> DateOrder | None:
    if day_first_fits == month_first_fits:
        return None
    return "dmy" if day_first_fits else "mdy"


def _lie_near(dates: set[date], others: set[date]) -> bool:
    return any(abs(day - other).days <= _NEAR_DAYS for day in dates for other in others)


def _runs_daily(dates: set[date]) -> bool:
    return len(dates) >= _FEWEST_IN_A_RUN and (max(dates) - min(dates)).days < 2 * len(dates)


def _in_years(known: date | None, years: set[int], seen: Collection[Written]) -> set[date]:
    """Dates with no year are held in a year of their own, and are compared there."""
    if known is None:
        return set()
    if all(written.has_year for written in seen):
        return {known}
    dates = set()
    for year in years:
        with suppress(ValueError):
            dates.add(known.replace(year=year))
    return dates
