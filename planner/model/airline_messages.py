"""An airline message as it was read, and as a project keeps it."""

from typing import Literal

from msgspec import Struct

from planner.model.lists import Passenger

Kind = Literal["PAL", "CAL", "PSM"]
Action = Literal["ADD", "CHG", "DEL"]


class Connection(Struct, frozen=True, gc=False):
    """A flight before or after the message's own. `day` is of the month, and an airport is blank if not given."""

    flight: str
    day: int
    origin: str = ""
    destination: str = ""


class Entry(Struct, frozen=True, gc=False, omit_defaults=True):
    """One passenger of a message, under the airport that they fly to."""

    surname: str
    given: str
    destination: str
    action: Action = "ADD"
    codes: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    seat: str = ""
    inbound: Connection | None = None
    onward: Connection | None = None
    # Whether all that is asked for is of another kind, as for a VIP.
    needs_no_escort: bool = False


class AirlineMessage(Struct, frozen=True, gc=False):
    """`day` and `month` are those of the departure from `origin`."""

    kind: Kind
    flight: str
    day: int
    month: int
    origin: str
    part: int = 1
    entries: tuple[Entry, ...] = ()
    # The airports that it has a section for, even an empty one.
    destinations: tuple[str, ...] = ()
    # Whether it is the last part, and whether no passenger can be missing from it, by a cut or a garbled name.
    is_last: bool = False
    is_whole: bool = False
    # The minute at which it was sent if it says so, and else that at which it was read on a day under way.
    sent: int | None = None
    read_at: int | None = None

    @property
    def title(self) -> str:
        return f"{self.kind} for {self.flight}" + (f", part {self.part}" if self.part > 1 else "")


class Request(Struct, frozen=True, gc=False):
    """What the messages so far say of one passenger, under the id of that passenger's row in the list."""

    surname: str
    given: str
    row: Passenger
    # Whether the row was made from the messages, and not typed or loaded by the planner.
    is_own: bool = True
