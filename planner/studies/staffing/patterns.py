"""The shifts that may be proposed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.day import Day
from planner.model.rules import Rules
from planner.model.wording import amount, listing

SHORTEST_HOURS, LONGEST_HOURS = 1, 24
AS_LISTED = 0
_MOST_LENGTHS = 3


@dataclass(frozen=True)
class Patterns:
    """Lengths in hours. Shifts start every so many minutes from midnight, or else only `AS_LISTED`."""

    hours: Sequence[float] = (8.0, 6.0, 4.0)
    start_every_minutes: int = 60

    @classmethod
    def like(cls, day: Day) -> "Patterns":
        """The commonest lengths of the listed shifts that the rules allow, starting on the half hour if any does."""
        hours = _usual_lengths(day) or {min(one, day.rules.longest_shift_hours) for one in cls.hours}
        off_the_hour = any(day.clock.local(shift.start).minute for shift in day.shifts)
        return cls(tuple(sorted(hours, reverse=True)), 30 if off_the_hour else 60)

    def check(self, rules: Rules) -> None:
        """Raises `ValueError` if a length is beyond the rules."""
        if (hours := max(self.hours)) > rules.longest_shift_hours:
            longest = amount(rules.longest_shift_hours)
            raise ValueError(f"{amount(hours)} hours is longer than the longest shift in the rules, which is {longest}")

    def spans(self, day: Day, first: int, last: int) -> list[tuple[int, int]]:
        """The start and end of every shift that may be proposed for work from `first` to `last`."""
        lengths = sorted({round(hours * MINUTES_PER_HOUR) for hours in self.hours})
        every = self.start_every_minutes
        if every == AS_LISTED and day.shifts:
            starts = sorted({shift.start for shift in day.shifts})
        else:
            every, local = every or MINUTES_PER_HOUR, day.clock.local(first)
            starts = list(range(first - (local.hour * MINUTES_PER_HOUR + local.minute) % every, last, every))
        return [(start, start + length) for start in starts for length in lengths]

    def __str__(self) -> str:
        starts = {AS_LISTED: "at the listed times", 30: "on the hour or half hour", 60: "on the hour"}
        when = starts.get(self.start_every_minutes, f"every {self.start_every_minutes} minutes")
        return f"Of {listing([amount(hours) for hours in self.hours], 'or')} hours, starting {when}"


def _usual_lengths(day: Day) -> set[float]:
    listed = (round((shift.end - shift.start) / MINUTES_PER_HOUR, 2) for shift in day.shifts)
    lengths = Counter(hours for hours in listed if SHORTEST_HOURS <= hours <= day.rules.longest_shift_hours)
    # An odd length that a single shift has is no pattern: someone has been sent home, or has stayed on.
    lengths = Counter({one: shifts for one, shifts in lengths.items() if shifts > 1 or not one % 0.5}) or lengths
    return {one for one, _ in lengths.most_common(_MOST_LENGTHS)}
