"""Notices where a flight list that is in order of time steps back, which its times alone do not show."""

from collections import Counter

from planner.importers.tables.row import Row
from planner.model.clock import MINUTES_PER_HOUR, Clock
from planner.model.lists import Direction, Flight

_FEWEST_IN_ORDER = 3
_EVENING, _SMALL_HOURS_END, _NOON = 20, 5, 12


class TimeOrder:
    """Is shown one sheet's flights in turn."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._last: dict[Direction | None, int] = {}
        self._in_order = Counter[Direction | None]()

    def check(self, row: Row, flight: Flight) -> None:
        """Warn of a flight that is read as early on the day, where the rows above say that it is later."""
        side = row.cut.direction
        last, self._last[side] = self._last.get(side, flight.scheduled), flight.scheduled
        if flight.scheduled >= last:
            self._in_order[side] += 1
            return
        was_in_order, self._in_order[side] = self._in_order[side] >= _FEWEST_IN_ORDER, 1
        if was_in_order and (doubt := self._doubt(row, last, flight.scheduled)):
            row.warn("scheduled", f"follows {self._clock.hhmm(last)}, but is read as earlier on the same day; {doubt}")

    def _doubt(self, row: Row, last: int, time: int) -> str:
        before, after = self._clock.local(last), self._clock.local(time)
        if before.date() != after.date() or len(row.text("scheduled")) > len("00:00"):
            return ""
        if before.hour >= _EVENING and after.hour < _SMALL_HOURS_END:
            return f"if it is after midnight, write {after:%H:%M}+1"
        if before.hour <= _NOON and last < time + _NOON * MINUTES_PER_HOUR and 0 < after.hour < _SMALL_HOURS_END:
            return f"if it is in the afternoon, write {after.hour + _NOON}:{after:%M}"
        return ""
