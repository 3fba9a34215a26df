"""Settles what written times leave open: the order of day and month, the date, and the zone."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Literal

from planner.files.lists.times import Written, read_time
from planner.model.clock import MINUTES_PER_DAY, Clock

DateOrder = Literal["dmy", "mdy"]
_NEAR_DAYS = 2
ORDER_QUESTION = "may be day/month or month/day; give --date-order dmy or mdy, or write it like 2026-03-14"


@dataclass(frozen=True)
class Dating:
    clock: Clock
    order: DateOrder | None = None
    # The date of a time that has none, and whether that is only today's for want of any other.
    day: date = date.min
    day_is_guess: bool = False
    # From the first shift's start to the last one's end, once shifts are known.
    staffed: tuple[int, int] | None = None

    def date_of(self, written: Written) -> date:
        if len(written.dates) == 1:
            if written.shows_day_first is not None and self.order == ("mdy" if written.shows_day_first else "dmy"):
                raise ValueError("has day and month in the other order than the rest of the day's dates")
            return written.dates[0]
        if self.order is None:
            raise ValueError(ORDER_QUESTION)
        return written.dates[self.order == "mdy"]

    def minute(self, written: Written, row_date: date | None, after: int | None, warn: Callable[[str], None]) -> int:
        """A bare time falls in the 24 hours from `after`; else on its row's date; else on the day's."""
        if written.minutes is None:
            raise ValueError("is a date with no time of day")
        if written.dates:
            return self._on(self.date_of(written), written, warn)
        if after is not None and 0 <= written.minutes < MINUTES_PER_DAY:
            day = self.clock.local(after).date()
            following = self._on(day, written, _silent) < after
            return self._on(day + timedelta(days=following), written, warn)
        if row_date:
            return self._on(row_date, written, warn)
        if self.day_is_guess:
            warn(f"has no date, nor has anything else, so {self.day} is taken; --date gives another")
        minute = self._on(self.day, written, warn)
        if self.staffed and minute < self.staffed[0] - 180 and minute + MINUTES_PER_DAY < self.staffed[1]:
            warn("has no date and is long before the first shift, so it is taken as after midnight")
            return self._on(self.day + timedelta(days=1), written, warn)
        return minute

    def _on(self, day: date, written: Written, warn: Callable[[str], None]) -> int:
        moment = datetime.combine(day, time()) + timedelta(minutes=written.minutes or 0)
        zone = self.clock.zone
        if written.offset is not None and zone:
            moment = moment.replace(tzinfo=timezone(timedelta(minutes=written.offset)))
        elif written.offset is not None:
            warn("names a time zone but the airport has none, so it is read as local; set timezone in the rules")
        elif zone and zone.utcoffset(moment) != zone.utcoffset(moment.replace(fold=1)):
            if moment.replace(tzinfo=zone).astimezone(UTC).astimezone(zone).replace(tzinfo=None) != moment:
                raise ValueError("does not exist, as the clocks go forward then")
            warn("comes twice as the clocks go back, and is taken as the first; add its offset, like +00:00")
        return self.clock.minute(moment)


def _silent(message: str) -> None:
    """A trial reading warns of nothing."""


def settle_dates(
    texts: Iterable[str],
    clock: Clock,
    order: DateOrder | None = None,
    day: date | None = None,
    known: date | None = None,
) -> Dating:
    """From all the time cells of a day's files. `known` is the date of lists that were read before."""
    seen: Counter[Written] = Counter()
    for text, times in Counter(texts).items():
        with suppress(ValueError):
            seen[read_time(text)] += times
    order = order or _shown_order(seen) or _order_near(seen, known)
    dating = Dating(clock, order)
    dates: Counter[date] = Counter()
    for written, times in seen.items():
        with suppress(ValueError):
            if written.dates:
                dates[_local_date(dating, written)] += times
    day = day or known or max(sorted(dates), key=dates.__getitem__, default=None)
    return Dating(clock, order, day or date.today(), day_is_guess=day is None and not any(w.dates for w in seen))


def _local_date(dating: Dating, written: Written) -> date:
    if written.offset is None:
        return dating.date_of(written)
    return dating.clock.local(dating.minute(written, None, None, _silent)).date()


def _shown_order(seen: Counter[Written]) -> DateOrder | None:
    votes = Counter(written.shows_day_first for written in seen if written.shows_day_first is not None)
    return None if not votes else "dmy" if votes[True] >= votes[False] else "mdy"


def _order_near(seen: Counter[Written], known: date | None) -> DateOrder | None:
    """The order under which the open dates lie beside the plain ones, if only one does."""
    plain = {written.dates[0] for written in seen if len(written.dates) == 1} | ({known} if known else set())
    unsure = {written.dates for written in seen if len(written.dates) == 2}
    fits = [
        all(any(abs((dates[index] - other).days) <= _NEAR_DAYS for other in plain) for dates in unsure)
        for index in (0, 1)
    ]
    return None if fits[0] == fits[1] else "dmy" if fits[0] else "mdy"
