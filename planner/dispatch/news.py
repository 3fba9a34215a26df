"""What is new in a day's lists, in a few words, as the cause of a re-plan."""

from collections.abc import Iterator

from planner.model.day import Day
from planner.model.lists import Flight, job_label
from planner.model.wording import count, listing

_MOST_NAMED = 4


def news_between(old: Day, new: Day) -> str:
    """The first few changes from one day to another. Blank if there is none."""
    news = [*_flight_news(old, new), *_passenger_news(old, new), *_roster_news(old, new)]
    others = {
        "the tasks have changed": "tasks",
        "the airport has changed": "airport",
        "the rules have changed": "rules",
    }
    news += [words for words, part in others.items() if getattr(old, part) != getattr(new, part)]
    if len(news) > _MOST_NAMED:
        news = [*news[: _MOST_NAMED - 1], count(len(news) - _MOST_NAMED + 1, "more change")]
    words = listing(news)
    return words[:1].upper() + words[1:]


def _flight_news(old: Day, new: Day) -> Iterator[str]:
    def key(flight: Flight) -> tuple[object, ...]:
        return flight.flight, flight.direction, flight.scheduled

    earlier = {key(flight): flight for flight in old.flights}
    for flight in new.flights:
        before = earlier.get(key(flight))
        if before is None:
            yield f"{flight.flight} is new at {new.clock.hhmm(flight.time)}"
        elif before.operates and not flight.operates:
            yield f"{flight.flight} is {flight.status.casefold()}"
        else:
            if before.time != flight.time:
                yield f"{flight.flight} is now at {new.clock.hhmm(flight.time)}"
            if (before.gate, before.stand) != (flight.gate, flight.stand):
                yield f"{flight.flight} moves to {flight.stand or flight.gate or 'no gate'}"


def _passenger_news(old: Day, new: Day) -> Iterator[str]:
    """Who comes and goes is told before who has merely changed."""
    earlier, later = ({one.id: one for one in day.passengers} for day in (old, new))
    changed = []
    for job, passenger in later.items():
        if job not in earlier:
            yield f"{job_label(passenger)} is a new request"
        elif passenger.status == "cancelled" != earlier[job].status:
            yield f"{job_label(passenger)} has cancelled"
        elif earlier[job] != passenger:
            changed.append(f"{job_label(passenger)} has changed")
    yield from (f"{job_label(one)} is off the list" for job, one in earlier.items() if job not in later)
    yield from changed


def _roster_news(old: Day, new: Day) -> Iterator[str]:
    for worker in sorted({shift.worker for shift in {*old.shifts} ^ {*new.shifts}}):
        hours = [new.clock.span(shift.start, shift.end) for shift in new.shifts if shift.worker == worker]
        yield f"{worker} now works {listing(hours)}" if hours else f"{worker} is off"
