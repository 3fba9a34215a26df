"""Turns the airport's local time into whole minutes and back."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

MINUTES_PER_HOUR = 60
MINUTES_PER_DAY = 24 * MINUTES_PER_HOUR
FIRST_YEAR, LAST_YEAR = 1990, 2100
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Clock:
    """Minutes count from 1970. With a time zone they are true, so a clock change keeps durations right."""

    def __init__(self, timezone: str | None = None) -> None:
        self.zone = ZoneInfo(timezone) if timezone else None

    def minute(self, moment: datetime) -> int:
        """The minute in which a moment falls. One with no time zone is taken as local."""
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.zone or UTC)
        return round((moment - _EPOCH).total_seconds()) // 60

    def local(self, minute: int) -> datetime:
        """A minute as the airport's date and time."""
        return (_EPOCH + timedelta(minutes=minute)).astimezone(self.zone or UTC)

    def date_of(self, minute: int) -> date:
        """The local date on which a minute falls."""
        return self.local(minute).date()

    def midnight(self, day: date) -> int:
        """The first minute of a local date."""
        return self.minute(datetime.combine(day, time()))

    def stamp(self, minute: int) -> str:
        """The time as files hold it. In the hour that a clock change repeats, it carries its offset."""
        moment = self.local(minute)
        if moment.replace(fold=0).utcoffset() == moment.replace(fold=1).utcoffset():
            moment = moment.replace(tzinfo=None)
        return moment.isoformat(" ", "minutes")

    def hhmm(self, minute: int) -> str:
        """A minute as the local time of day, such as "08:05"."""
        return f"{self.local(minute):%H:%M}"

    def span(self, start: int, end: int) -> str:
        """Two minutes as "08:05–08:20", or as one time if they are the same."""
        return self.hhmm(start) if start == end else f"{self.hhmm(start)}–{self.hhmm(end)}"
