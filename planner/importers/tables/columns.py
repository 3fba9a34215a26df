"""Every table's columns: their names in the contract, the other names people use, and how each is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from planner.importers.values import parsers
from planner.importers.values.parsers import MOST_MINUTES, duration, number, whole
from planner.importers.values.weekdays import weekdays_in

Holds = Literal["text", "value", "minutes", "time", "date", "place", "places", "area", "flight"]


@dataclass(frozen=True)
class Column:
    name: str
    holds: Holds = "text"
    parse: Callable[[str], Any] = str
    # Other headers, split by commas. `headers` knows their abbreviations and translations.
    also: str = ""
    required: bool = False
    # The model's name for it, where that differs.
    field: str = ""
    # A helper column is read into the contract's columns, and never written.
    helper: bool = False
    # Headers that often mean something else, and are believed only if most of the values fit.
    maybe: str = ""

    @property
    def attribute(self) -> str:
        """Its field in the model's row."""
        return self.field or self.name

    @property
    def title(self) -> str:
        """Its name on the screen."""
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: tuple[Column, ...]
    # Other names for its file or sheet, split by commas.
    also: str = ""
    # The columns whose time says which day a row is on, where no date column does.
    dated_by: tuple[str, ...] = ()
    # Names for its file or sheet that count only where none has a surer one.
    maybe: str = ""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def written(self) -> tuple[Column, ...]:
        """The columns of the contract, without the helpers."""
        return tuple(column for column in self.columns if not column.helper)


def _time(name: str, also: str = "", required: bool = False, maybe: str = "") -> Column:
    return Column(name, "time", also=also, required=required, maybe=maybe)


def _helper(column: Column) -> Column:
    return replace(column, helper=True)


def _date(name: str = "date", also: str = "", maybe: str = "") -> Column:
    return Column(name, "date", also=also, helper=True, maybe=maybe)


_FLIGHT_NAMES = (
    "flight no, flight number, flight nr, flight num, flt, flt no, flight id, flight code, flight designator"
)
_FIRST_NAMES = "first name, given name, forename, christian name"
_LAST_NAMES = "last name, surname, family name"
# Headers that each hold a part of one name.
NAME_PARTS = f"{_FIRST_NAMES}, {_LAST_NAMES}"
_NEEDS = "needs skills, skills needed, required skills"
_AIRLINE = _helper(Column("airline", also="carrier, airline code, carrier code, operator, airline iata, op carrier"))

FLIGHTS = Table(
    "flights",
    (
        Column(
            "flight",
            "flight",
            parsers.flight,
            f"{_FLIGHT_NAMES}, number, flight iata, flight name, op carrier fl num",
            required=True,
            maybe="callsign, flight icao, ident, arrival, departure, in, out",
        ),
        Column(
            "direction",
            "value",
            parsers.direction,
            "a/d, arr/dep, dep/arr, d/a, dir, in/out, i/o, adi, a/v, l/s, a/p, c/p, flight direction",
            required=True,
            maybe="event, type, movement, flight type, movement type, leg, nature",
        ),
        _time(
            "scheduled",
            "sta, std, sta/std, sibt, sobt, sched, sched time, scheduled time, scheduled timestamp, schedule, time, "
            "sto, arrival time, departure time, scheduled arrival, scheduled departure, crs",
            required=True,
            maybe="arrival, departure, flight time, date time, scheduled date time, due",
        ),
        _time(
            "estimated",
            "eta, etd, eta/etd, eibt, eobt, est, est time, estimate, estimated time, estimated timestamp, "
            "expected, revised, estimated arrival, estimated departure",
            maybe="new time, latest, estimated date time, estimated landing",
        ),
        Column("gate", "place", also="gate no, gate number, boarding gate, gte"),
        Column("stand", "place", also="remote stand, bay, parking stand, stand no, parking position, parking"),
        Column("codeshares", "value", parsers.flights, "codeshare, code share, code shares, also known as"),
        Column(
            "status", also="flight status, state, status code", maybe="remark, remarks, comment, comments, notes, info"
        ),
        _time(
            "actual",
            "ata, atd, ata/atd, aibt, aobt",
            maybe="on blocks, off blocks, on/off blocks, actual date time, actual landing",
        ),
        _date(also="flight date, scheduled date, sched date, fl date, date of flight", maybe="day, operating date"),
        # A season's schedule gives a period and days of the week in place of a date.
        _date("first date", maybe="valid from, effective, effective from, effective date, from date, start date, from"),
        _date("last date", maybe="valid to, valid until, discontinue, effective to, to date, end date, to, until"),
        _helper(
            Column(
                "weekdays",
                "value",
                weekdays_in,
                maybe="days, days of operation, days of week, days of op, operating days, dow, frequency",
            )
        ),
        _helper(Column("new gate", "place", also="gate change, changed gate, revised gate, actual gate")),
        _helper(Column("pier", also="concourse")),
        _date("estimated date", "est date"),
        _date("actual date"),
        _AIRLINE,
        _helper(Column("route", also="journey, routing, city, origin/destination, from/to, airport")),
        _helper(Column("origin", also="from, origin airport, origin city, departure airport, arriving from")),
        _helper(Column("destination", also="to, dest, destination airport, destination city, arrival airport")),
        _helper(Column("delay", "value", parsers.delay, "delay minutes, delayed by")),
        _helper(Column("cancelled", "value", parsers.flag, "canceled, is cancelled")),
        _helper(Column("diverted", "value", parsers.flag, "is diverted")),
    ),
    "flight, flight list, schedule, flight schedule, flight board",
    dated_by=("scheduled",),
    maybe="fluge, flugplan, vols, vuelos, vluchten, voli, voos",
)
PASSENGERS = Table(
    "passengers",
    (
        Column("id", also="passenger id, pax id, prm id, request id, request, ref, reference, job id"),
        Column(
            "name",
            also="passenger, passenger name, pax, pax name, full name, passenger full name, your name, prm name, "
            f"customer, customer name, {NAME_PARTS}",
            maybe="prm, guest, traveller, client",
        ),
        Column(
            "codes",
            also="code, ssr, ssrs, ssr code, ssr codes, assistance, assistance code, assistance type, ssr type, "
            "assistance required, assistance needed, prm code, prm type, iata code, wch, wheelchair type",
            maybe="service, service type, category, special assistance, special needs, requirements, type, request",
        ),
        Column(
            "inbound",
            "flight",
            parsers.flight,
            "inbound flight, arrival flight, arriving flight, arr flight, in flight, flight in",
            maybe="arrival, in, from flight, arrival on, ex, connecting from, transfer from",
        ),
        Column(
            "outbound",
            "flight",
            parsers.flight,
            "outbound flight, departure flight, departing flight, dep flight, out flight, "
            "flight out, connecting flight, onward flight",
            maybe="departure, out, to flight, connection, onward, connecting to, transfer to, transfer flight, "
            "oncarriage",
        ),
        Column(
            "type",
            "value",
            parsers.journey,
            "journey type, direction, a/d, a/d/t, arr/dep, in/out",
            maybe="journey, movement, flight type",
        ),
        Column(
            "from",
            "place",
            also="pickup, pickup place, pickup point, pickup location, meet at",
            field="origin",
            maybe="meeting point, meeting place, meet point",
        ),
        Column("via", "places", parsers.places, "through"),
        Column("to", "place", also="drop off, drop off place, drop off point, take to", field="destination"),
        _time("ready", "ready time, ready at, pickup time, meet time", maybe="pickup, meet at"),
        _time("deadline", "due, due by, latest, deadline time"),
        _time("notified", "notified at, notified time, requested, requested at, request time, booked at"),
        Column("prebooked", "value", parsers.flag, "booked, prenotified, booked ahead", maybe="notified"),
        Column("size", "value", number(0.01, 100)),
        Column("needs", "value", parsers.skills, f"{_NEEDS}, skills, skill"),
        Column("seat", also="seat no, seat number"),
        Column("notes", also="note, remark, remarks, comment, comments, info, details, requirements, special needs"),
        Column(
            "status",
            also="state, booking status, request status, passenger status",
            maybe="job status, service status, ssr status, prm status, outcome",
        ),
        _time(
            "flight_time",
            maybe="sta, std, sta/std, scheduled, time, arrival time, departure time, eta, etd, eta/etd, date time",
        ),
        _time("picked_up", "picked up at, actual pickup, actual pickup time, actual pick up, met at"),
        _time("finished", "finished at, actual finish, actual finish time, completed at, done at"),
        _date(
            also="flight date, travel date, date of travel, travel, service date, arrival date, departure date",
            maybe="day",
        ),
        # A row may hold two journeys on two dates: an arrival and a departure, or a flight and its return.
        _date("second date", "return date", maybe="arrival date, departure date"),
        _helper(Column("return flight", "flight", parsers.flight, maybe="return")),
        _date("ready date", "pickup date"),
        _date("deadline date", "due date"),
        _date("notified date", "request date"),
        _helper(Column("flight", "flight", parsers.flight, _FLIGHT_NAMES)),
        _AIRLINE,
        _helper(
            Column(
                "count",
                "value",
                whole(0, 500),
                "pax count, passenger count, no of pax, number of passengers, quantity, qty",
                maybe="pax, passenger, passengers, prm, prms, total, total pax",
            )
        ),
        # A column headed by an assistance code, with ticks or numbers of passengers under it.
        _helper(Column("code count")),
        # A column headed Cancelled or No show, with ticks under it.
        _helper(Column("not travelling")),
        _helper(Column("language", "value", parsers.skills, "languages, lang, language spoken")),
    ),
    "passenger, passenger list, pax, pax list, prm, prms, prm list, requests, request list, prm requests",
    dated_by=("flight_time", "ready", "deadline"),
    maybe="bookings, pmr, passagiere, passagers, pasajeros, passagiers, passeggeri",
)
SHIFTS = Table(
    "shifts",
    (
        Column(
            "worker",
            also="agent, agent name, staff, staff name, staff member, employee, employee name, name, escort, driver, "
            f"worker name, full name, employee full name, team member, colleague, {NAME_PARTS}",
            required=True,
            maybe="person, operative, assistant, member, assigned to, subject, staff id, employee id, id",
        ),
        _time(
            "start",
            "shift start, start time, starts, from, on, time in, sign on, clock in, begin, in, on duty",
            required=True,
            maybe="start date time",
        ),
        _time(
            "end",
            "shift end, end time, ends, to, until, off, time out, sign off, clock out, finish, out, off duty",
            required=True,
            maybe="end date time",
        ),
        Column("area", "area", maybe="team, zone, terminal"),
        Column("base", "place", also="start place, starts at, home base", maybe="location"),
        Column("capacity", "value", number(0.01, 1000), "seats"),
        Column("skills", "value", parsers.skills, "skill, qualifications, languages, language"),
        Column(
            "break_minutes",
            "minutes",
            duration(whole(0, MOST_MINUTES)),
            "break, break min, break mins, break length, break duration, break hours, unpaid break",
        ),
        _time("break_from", "break start, break earliest, earliest break, break at, break out", maybe="break"),
        _time("break_to", "break latest, latest break, break until"),
        _date(also="shift date, work date, start date, duty date, roster date", maybe="day"),
        _date("end date"),
        _date("break_from date"),
        _date("break_to date"),
        _helper(
            Column("hours", also="shift, shift time, shift times, shift hours, shift code, duty", maybe="time, code")
        ),
        _helper(_time("break end", "break finish, break in")),
        _helper(Column("break times", maybe="break")),
        _helper(Column("length", "minutes", duration(whole(0, MOST_MINUTES)), maybe="hours, duration, shift length")),
        _helper(
            Column(
                "absence",
                also="leave, absent, sick, absence type, leave type",
                maybe="status, notes, remarks, comments",
            )
        ),
    ),
    "shift, roster, rota, staff, staff roster, duty roster",
    dated_by=("start",),
    maybe="wall rota, staff rota, dienstplan, schichtplan, planning, turnos, cuadrante, rooster, turni",
)
TASKS = Table(
    "tasks",
    (
        Column("id", also="task id, task no, ref, reference, job id"),
        Column("name", also="task, task name, description, title, activity"),
        Column("place", "place", also="location, where, gate, position", required=True),
        _time("start", "start time, starts, time, at, begin", required=True),
        Column("minutes", "minutes", duration(whole(1, MOST_MINUTES)), "duration, length, min, mins, hours", True),
        Column("priority", "value", number(0, 10_000), "prio, importance, weight"),
        Column("needs", "value", parsers.skills, f"{_NEEDS}, skills, skill, requirements, language"),
        Column("crew", "value", whole(1, 20), "crew size, people, workers, staff needed, headcount"),
        _date(also="start date, task date", maybe="day"),
        _helper(_time("end", "end time, ends, until, finish")),
    ),
    "task, ground tasks, jobs",
    dated_by=("start",),
)
LISTS = {table.name: table for table in (FLIGHTS, PASSENGERS, SHIFTS, TASKS)}

PLACES = Table(
    "places",
    (
        Column("place", also="name, location", required=True),
        Column("kind", "value", parsers.place_kind, "type", required=True),
    ),
)
TRAVEL_TIMES = Table(
    "travel_times",
    (
        Column("area"),
        Column("from", "place", also="origin", required=True),
        Column("to", "place", also="destination", required=True),
        Column("minutes", "minutes", duration(number(0, MOST_MINUTES)), "min, mins, time, duration, seconds", True),
    ),
    also="walking times",
)
AREAS = Table("areas", (Column("area", required=True), Column("mode", "value", parsers.mode, required=True)))
AIRPORT_TABLES = (PLACES, TRAVEL_TIMES, AREAS)
PLAN = Table(
    "plan",
    (
        Column("job"),
        Column("kind", "value", parsers.row_kind, required=True),
        Column("from", "place"),
        Column("to", "place"),
        _time("start"),
        _time("end"),
        Column("worker"),
        Column("pinned", "value", parsers.flag),
    ),
)
