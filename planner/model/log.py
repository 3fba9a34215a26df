"""What happened during a day, and who had to be told what."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from planner.model.plan import Plan

_MINUTES_TO_LAPSE = 30


class Message(Struct, frozen=True, gc=False):
    """What one worker must be told of one job, or of their break, before the minute `due`."""

    worker: str
    job: str
    due: int
    text: str
    # The worker's legs of the job in words: as they last heard of them, and as they now are. Blank for none.
    before: str = ""
    after: str = ""
    told: bool = False
    # Whether a later message to the same worker about the same job has taken its place before it was told.
    overtaken: bool = False

    @property
    def is_open(self) -> bool:
        """Whether it has still to be told."""
        return not self.told and not self.overtaken


class LogEntry(Struct, frozen=True):
    """One event or change of plan: its cause, how passengers fare worse by it, and its messages, most urgent first."""

    time: int
    cause: str
    harms: tuple[str, ...] = ()
    messages: tuple[Message, ...] = ()


Log = tuple[LogEntry, ...]


def with_entry(log: Log, entry: LogEntry) -> Log:
    """The log with one more entry. Its messages overtake those on the same matter that nobody has been told.

    A worker who has not heard of a change need not hear that it is off again.
    """
    known = {(one.worker, one.job): one.before for old in log for one in old.messages if one.is_open}
    new = [replace(one, before=known.get((one.worker, one.job), one.before)) for one in entry.messages]
    matters = {(one.worker, one.job) for one in new}

    def updated(message: Message) -> Message:
        is_overtaken = message.is_open and (message.worker, message.job) in matters
        return replace(message, overtaken=True) if is_overtaken else message

    needed = tuple(one for one in new if one.before != one.after or (one.worker, one.job) not in known)
    return (*(replace(old, messages=tuple(map(updated, old.messages))) for old in log), replace(entry, messages=needed))


def with_told(log: Log, addresses: Sequence[tuple[int, int]], told: bool) -> Log:
    """The log with some messages ticked or unticked. Each is given by its entry's position and its own."""
    entries = list(log)
    for entry, number in addresses:
        messages = list(entries[entry].messages)
        messages[number] = replace(messages[number], told=told)
        entries[entry] = replace(entries[entry], messages=tuple(messages))
    return tuple(entries)


def still_to_tell(log: Log, plan: Plan | None = None) -> list[tuple[int, int]]:
    """The entry's position and the message's, for each open message, the most urgent first.

    By the `plan`'s now, a message lapses if it is long overdue and its worker has nothing of that job left to do.
    """
    now = (plan.past if plan else None) or 0
    to_do = {(leg.worker, leg.job) for leg in plan.legs if leg.end > now} if plan and log else set()
    found = [
        (message.due, position, number)
        for position, entry in enumerate(log)
        for number, message in enumerate(entry.messages)
        if message.is_open and (message.due + _MINUTES_TO_LAPSE > now or (message.worker, message.job) in to_do)
    ]
    return [(position, number) for _, position, number in sorted(found)]
