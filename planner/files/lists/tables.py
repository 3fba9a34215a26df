"""Every table's columns: their names in the contract, the other names people use, and how each is read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from planner.files.lists import values
from planner.files.lists.values import MOST_MINUTES, duration, number, whole

Holds = Literal["text", "value", "time", "date", "place", "places", "area", "flight"]


@dataclass(frozen=True)
class Column:
    name: str
    holds: Holds = "text"
    parse: Callable[[str], Any] = str
    # Other headers, split by commas.
    also: str = ""
    required: bool = False
    # The model's name for it, where that differs.
    field: str = ""
    # A helper column is read into the contract's columns, and never written.
    helper: bool = False

    @property
    def attribute(self) -> str:
        return self.field or self.name


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    # Other names for its file or sheet, split by commas.
    also: str = ""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def written(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if not column.helper)


def _time(name: str, also: str = "", required: bool = False) -> Column:
    return Column(name, "time", also=also, required=required)


def _date(name: str = "date", also: str = "day, flight date, travel date, shift date, work date") -> Column:
    return Column(name, "date", also=also, helper=True)


_FLIGHT_NAMES = "flight no, flight number, flight nr, flight num, flt, flt no, flight id, flight code"
_NEEDS = "needs skills, skills, skill, skills needed, required skills, requirements, language"
ARRIVAL_HEADERS = "sta, eta, sibt, eibt, arrival time, scheduled arrival, estimated arrival"
DEPARTURE_HEADERS = "std, etd, sobt, eobt, departure time, scheduled departure, estimated departure"

FLIGHTS = Table(
    "flights",
    (
        Column("flight", "flight", values.flight, _FLIGHT_NAMES + ", number, callsign", required=True),
        Column("direction", "value", values.direction, "a/d, arr/dep, dir, event, type, movement, in/out", True),
        _time(
            "scheduled",
            "sta, std, sta/std, sibt, sobt, sched, sched time, scheduled time, scheduled timestamp, schedule, "
            "time, sto, arrival time, departure time, scheduled arrival, scheduled departure",
            required=True,
        ),
        _time(
            "estimated",
            "eta, etd, eta/etd, eibt, eobt, est, est time, estimate, estimated time, estimated timestamp, "
            "expected, revised, estimated arrival, estimated departure",
        ),
        Column("gate", "place", also="gate no, gate number, boarding gate, gte"),
        Column("stand", "place", also="remote stand, bay, parking stand, stand no"),
        Column("codeshares", "value", values.flights, "codeshare, code share, code shares, also known as"),
        Column("status", "value", values.status, "flight status, state, remark, remarks"),
        _date(also="day, flight date, scheduled date, sched date"),
        _date("estimated date", "est date"),
        Column("airline", also="carrier, airline code", helper=True),
        Column("route", also="journey, routing, city, origin/destination, from/to, airport", helper=True),
    ),
    "flight, flight list, schedule",
)
PASSENGERS = Table(
    "passengers",
    (
        Column("id", also="passenger id, pax id, prm id, request id, request, ref, reference, job id"),
        Column(
            "name",
            also="passenger, passenger name, pax, pax name, full name, prm name, first name, last name, surname, "
            "given name, family name",
        ),
        Column("codes", "value", values.codes, "code, ssr, ssrs, ssr code, ssr codes, assistance, assistance code"),
        Column(
            "inbound",
            "flight",
            values.flight,
            "inbound flight, arrival flight, arriving flight, arr flight, in flight, flight in",
        ),
        Column(
            "outbound",
            "flight",
            values.flight,
            "outbound flight, departure flight, departing flight, dep flight, out flight, "
            "flight out, connecting flight, onward flight",
        ),
        Column("type", "value", values.journey, "journey, journey type, direction, a/d, a/d/t, arr/dep"),
        Column("from", "place", also="pickup, pickup place, pickup point, pickup location, meet at", field="origin"),
        Column("via", "places", values.places, "through"),
        Column("to", "place", also="drop off, drop off place, drop off point, take to", field="destination"),
        _time("ready", "ready time, ready at, pickup time, meet time"),
        _time("deadline", "due, due by, latest, deadline time"),
        _time("notified", "notified at, notified time, requested, requested at, request time, booked at"),
        Column("prebooked", "value", values.flag, "booked, prenotified, booked ahead"),
        Column("size", "value", number(0.01, 100)),
        Column("needs", "value", values.skills, _NEEDS),
        _date(),
        _date("ready date", "pickup date"),
        _date("deadline date", "due date"),
        _date("notified date", "request date"),
        Column("flight", "flight", values.flight, _FLIGHT_NAMES, helper=True),
    ),
    "passenger, passenger list, pax, prm, prms, requests",
)
SHIFTS = Table(
    "shifts",
    (
        Column(
            "worker",
            also="agent, agent name, staff, staff name, staff member, employee, "
            "employee name, name, escort, driver, worker name",
            required=True,
        ),
        _time("start", "shift start, start time, starts, from, on, time in, sign on, clock in, begin", True),
        _time("end", "shift end, end time, ends, to, until, off, time out, sign off, clock out, finish", True),
        Column("area", "area", also="team, zone, terminal"),
        Column("base", "place", also="start place, starts at, home base, location"),
        Column("capacity", "value", number(0.01, 1000), "seats"),
        Column("skills", "value", values.skills, "skill, qualifications, languages"),
        Column(
            "break_minutes",
            "value",
            duration(whole(0, MOST_MINUTES)),
            "break, break min, break mins, break length, break duration",
        ),
        _time("break_from", "break start, break earliest, earliest break"),
        _time("break_to", "break latest, latest break, break until"),
        _date(also="day, shift date, work date, start date"),
        _date("end date", ""),
        _date("break_from date", ""),
        _date("break_to date", ""),
        Column("hours", also="shift, shift time, shift times, shift hours", helper=True),
    ),
    "shift, roster, rota, staff",
)
TASKS = Table(
    "tasks",
    (
        Column("id", also="task id, task no, ref, reference, job id"),
        Column("name", also="task, task name, description, title, activity"),
        Column("place", "place", also="location, where, gate, position", required=True),
        _time("start", "start time, starts, time, at, begin", required=True),
        Column("minutes", "value", duration(whole(1, MOST_MINUTES)), "duration, length, min, mins", True),
        Column("priority", "value", number(0, 10_000), "prio, importance, weight"),
        Column("needs", "value", values.skills, _NEEDS),
        Column("crew", "value", whole(1, 20), "crew size, people, workers, staff needed, headcount"),
        _date(also="day, start date, task date"),
        Column("end", "time", also="end time, ends, until, finish", helper=True),
    ),
    "task, ground tasks, jobs",
)
LISTS = {table.name: table for table in (FLIGHTS, PASSENGERS, SHIFTS, TASKS)}

PLACES = Table(
    "places",
    (
        Column("place", also="name, location", required=True),
        Column("kind", "value", values.place_kind, "type", required=True),
    ),
)
TRAVEL_TIMES = Table(
    "travel_times",
    (
        Column("area"),
        Column("from", "place", also="origin", required=True),
        Column("to", "place", also="destination", required=True),
        Column("minutes", "value", duration(number(0, MOST_MINUTES)), "min, mins, time, duration", True),
    ),
    also="walking times",
)
AREAS = Table("areas", (Column("area", required=True), Column("mode", "value", values.mode, required=True)))
PLAN = Table(
    "plan",
    (
        Column("job"),
        Column("kind", "value", values.row_kind, required=True),
        Column("from", "place"),
        Column("to", "place"),
        _time("start"),
        _time("end"),
        Column("worker"),
        Column("pinned", "value", values.flag),
    ),
)
