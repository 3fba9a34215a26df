"""A day, a plan or a log with nothing in it that could name a passenger."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Passenger, Skills, Task, job_label
from planner.model.log import Log, LogEntry
from planner.model.names import is_flight_number
from planner.model.plan import Plan, in_order

_HIDDEN = "…"
_LETTERS = re.compile(r"[^\W\d_]+")
_SEAT = re.compile(r"\b\d{1,3} ?[A-Za-z]\b")
# The words of the ids that Gateside makes.
_OWN_WORDS = frozenset({"passenger", "task", "walk", "up"})
_LONGEST_PREFIX = 4
# With flights, places and times, these are all that news of a flight is told in.
_FLIGHT_NEWS_WORDS = frozenset(
    [
        "is",
        "now",
        "new",
        "at",
        "min",
        "later",
        "earlier",
        "cancelled",
        "diverted",
        "moves",
        "from",
        "to",
        "no",
        "gate",
        "and",
    ]
)


def aliases(day: Day, more: Iterable[str] = ()) -> dict[str, str]:
    """A number for each id that may be made of a name. `more` are ids that need not be on the lists any longer.

    A plain id, such as P12 or PRM0480, has none: it names nobody, and ties what is handed out to the lists.
    """
    named = {word for one in day.passengers for word in _words(one.name)}
    tasks = [one.id for one in day.tasks]
    passengers = [*dict.fromkeys([*(one.id for one in day.passengers), *(set(more) - {"", *tasks})])]
    taken = {*passengers, *tasks}
    return numbered("Passenger", _telling(passengers, named), taken) | numbered("Task", _telling(tasks, named), taken)


def numbered(noun: str, texts: Iterable[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """Such as "Passenger 07" for each text. They sort as the texts do, so that ties in a plan fall the same way."""
    ordered, used = sorted(texts), set(taken)
    last = len(ordered) + len(used)
    free = (name for number in range(1, last + 1) if (name := f"{noun} {number:0{len(str(last))}}") not in used)
    return dict(zip(ordered, free, strict=False))


def _words(text: str) -> list[str]:
    return _LETTERS.findall(text.casefold())


def _telling(ids: Sequence[str], named: set[str]) -> list[str]:
    """The ids that are more than a number behind a letter, or behind a short prefix that most of the list shares."""
    words = {one: _words(one) for one in ids}
    uses = Counter(word for own in words.values() for word in set(own))
    shared = {word for word, times in uses.items() if times > max(len(ids) // 2, 1) and len(word) <= _LONGEST_PREFIX}
    plain = _OWN_WORDS | (shared - named)

    def is_plain(text: str) -> bool:
        own = [word for word in words[text] if word not in plain]
        return any(map(str.isdigit, text)) and len("".join(own)) <= 1

    return [one for one in ids if not is_plain(one)]


def without_names(day: Day, ids: Mapping[str, str]) -> Day:
    """The day under these new `ids`, with no names, notes or titles, nor text that was typed in the wrong cell."""
    places = {"", *(place.name for place in day.airport.places)}
    numbers = {"", *(number for one in day.flights for number in (one.flight, *one.codeshares))}
    skills = {name for shift in day.shifts for name, _ in shift.skills}

    def place(text: str) -> str:
        return text if text in places else _HIDDEN

    def flight(text: str) -> str:
        return text if text in numbers or text.isdigit() or is_flight_number(text) else _HIDDEN

    def needs(row: Passenger | Task) -> Skills:
        return tuple({name if name in skills else _HIDDEN: level for name, level in row.needs}.items())

    def passenger(row: Passenger) -> Passenger:
        name = set(row.name.upper().replace("/", " ").split()) - day.rules.codes.keys()
        return replace(
            row, id=ids.get(row.id, row.id), name="", notes="", unread=tuple((key, _HIDDEN) for key, _ in row.unread),
            codes=tuple(_HIDDEN if code in name else code for code in row.codes),
            inbound=flight(row.inbound), outbound=flight(row.outbound),
            seat=" ".join(_SEAT.findall(row.seat)), needs=needs(row),
            origin=place(row.origin), via=tuple(map(place, row.via)), destination=place(row.destination),
        )  # fmt: skip

    def task(row: Task) -> Task:
        return replace(row, id=ids.get(row.id, row.id), name="", place=place(row.place), needs=needs(row))

    return replace(day, passengers=tuple(map(passenger, day.passengers)), tasks=tuple(map(task, day.tasks)))


def job_ids(plan: Plan) -> set[str]:
    """The ids of all the jobs that a plan speaks of."""
    return plan.by_job().keys() | plan.skipped


def renamed(plan: Plan, ids: Mapping[str, str], workers: Mapping[str, str]) -> Plan:
    """The plan with new ids for some of its jobs, and new names for some of its workers."""
    legs = (
        replace(leg, job=ids.get(leg.job, leg.job), worker=workers.get(leg.worker, leg.worker)) for leg in plan.legs
    )
    return replace(
        plan,
        legs=in_order(legs),
        skipped=frozenset(ids.get(job, job) for job in plan.skipped),
        locked=frozenset(workers.get(worker, worker) for worker in plan.locked),
        whereabouts=tuple(replace(one, worker=workers.get(one.worker, one.worker)) for one in plan.whereabouts),
    )


def name_hider(day: Day, ids: Mapping[str, str]) -> Callable[[str], str]:
    """Turns a sentence that Gateside has made about this very day into one about the day `without_names`."""
    hidden = dict(ids)
    rows: list[Passenger | Task] = [*day.passengers, *day.tasks]
    for row in rows:
        hidden |= {job_label(row): ids.get(row.id, row.id)}
        hidden |= {f"“{cell}”": f"“{_HIDDEN}”" for _, cell in getattr(row, "unread", ())}
    texts = "|".join(map(re.escape, sorted(hidden, key=len, reverse=True)))
    return partial(re.compile(rf"(?<!\w)(?:{texts})(?!\w)").sub, lambda match: hidden.get(match[0], ""))


def log_without_names(log: Log, day: Day, ids: Mapping[str, str]) -> Log:
    """Its sentences may name people who have since left the lists, so only what is sure to name nobody is kept."""
    things = (*(one.flight for one in day.flights), *(one.name for one in day.airport.places))
    safe = _FLIGHT_NEWS_WORDS.union(*map(_words, things))

    def entry(old: LogEntry) -> LogEntry:
        is_of_flights = is_flight_number(old.cause.partition(" ")[0]) and safe.issuperset(_words(old.cause))
        messages = (replace(one, job=ids.get(one.job, one.job)) for one in old.messages)
        told = tuple(replace(one, text=f"{one.job or 'Break'}: {one.after or 'no longer yours'}") for one in messages)
        return LogEntry(old.time, old.cause if is_of_flights else "Details left out", (), told)

    return tuple(map(entry, log))
