"""When messages were sent, and the order in which they hold."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta

from msgspec.structs import replace

from planner.importers.messages.grammar import Found
from planner.model.airline_messages import AirlineMessage
from planner.model.clock import FIRST_YEAR, LAST_YEAR, Clock
from planner.model.lists import Flight

_RANKS = {"PAL": 0, "CAL": 1, "PSM": 2}
# A PSM may be sent on a later date than its flight left, but not much.
_DAYS_AFTER = 2


def departure_date(message: AirlineMessage, near: date) -> date:
    """A message names no year."""
    dates = []
    for year in range(near.year - 1, near.year + 2):
        dates.append(date(year, message.month, 1) + timedelta(days=message.day - 1))
    return min(dates, key=lambda one: abs(one - near))


def timed(found: Found, near: date, clock: Clock, now: int | None) -> AirlineMessage:
    """The message with the time of its envelope, or else of its e-mail."""
    moment = found.date if found.date and FIRST_YEAR <= found.date.year < LAST_YEAR else None
    if found.stamp:
        latest = departure_date(found.message, near) + timedelta(days=_DAYS_AFTER)
        days = (latest - timedelta(days=back) for back in range(62))
        if day := next((one for one in days if one.day == found.stamp[0]), None):
            moment = datetime(day.year, day.month, *found.stamp, tzinfo=UTC)
    if moment is None:
        return replace(found.message, read_at=now)
    return replace(found.message, sent=clock.minute(moment))


def _is_repeat(one: AirlineMessage, other: AirlineMessage) -> bool:
    """The same words at another time are news, as when a passenger is deleted a second time."""
    is_same_time = None in (one.sent, other.sent) or one.sent == other.sent
    return is_same_time and replace(one, sent=None, read_at=None) == replace(other, sent=None, read_at=None)


def _follows(new: AirlineMessage, old: AirlineMessage, has_list: bool) -> bool:
    """By their times. Without those, a PAL comes before its CALs and they before the PSM; else the later read holds."""
    if new.sent is not None and old.sent is not None and new.sent != old.sent:
        return new.sent > old.sent
    if new.kind == old.kind and new.sent is not None and new.sent == old.sent:
        return new.part >= old.part
    is_a_new_list = (new.kind, old.kind) == ("PAL", "CAL") and has_list and new.sent is None
    return is_a_new_list or _RANKS[new.kind] >= _RANKS[old.kind]


def in_order(
    known: Sequence[AirlineMessage], new: Iterable[AirlineMessage], flights: Sequence[Flight]
) -> tuple[list[AirlineMessage], int]:
    """All the messages, each flight's in the order in which they hold; and how many of the new had been read before."""
    operating = {number: flight.flight for flight in flights for number in flight.codeshares}
    groups: dict[tuple[str, int, int], list[AirlineMessage]] = {}

    def group_of(message: AirlineMessage) -> list[AirlineMessage]:
        return groups.setdefault((operating.get(message.flight, message.flight), message.day, message.month), [])

    for message in known:
        group_of(message).append(message)
    repeats = 0
    for message in new:
        own = group_of(message)
        if any(_is_repeat(message, one) for one in own):
            repeats += 1
        else:
            own.insert(_position(message, own), message)
    return [message for own in groups.values() for message in own], repeats


def _position(message: AirlineMessage, own: list[AirlineMessage]) -> int:
    has_list = message.part == 1 and any((one.kind, one.part) == ("PAL", 1) for one in own)
    position = max((at + 1 for at, one in enumerate(own) if _follows(message, one, has_list)), default=0)
    # A first part that is read after its second goes before that.
    while position and own[position - 1].kind == message.kind and own[position - 1].part > message.part:
        if any((one.kind, one.part) == (message.kind, message.part) for one in own):
            break
        position -= 1
    return position
