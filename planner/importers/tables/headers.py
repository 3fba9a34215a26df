"""What a header says: which columns it may name, and whether it is about arrivals or departures."""

import re
from collections.abc import Set
from functools import cache, lru_cache
from typing import NamedTuple

from planner.importers.tables.columns import FLIGHTS, NAME_PARTS, SHIFTS, Column, Table
from planner.importers.values.dates import MONTHS, WEEKDAYS
from planner.importers.values.parsers import ARRIVAL_WORDS, DEPARTURE_WORDS
from planner.importers.values.words import plain, squeezed, vocabulary
from planner.model.lists import DIRECTIONS, Direction

# How well a header names a column: as the planner says, by the contract's name, by another listed one, in the same
# words, or only perhaps.
CHOSEN, OWN, LISTED, WORDED, MAYBE = 5, 4, 3, 2, 1

_WORDS = vocabulary(
    {
        "arrival": ARRIVAL_WORDS + " ib",
        "departure": DEPARTURE_WORDS + " ob",
        "scheduled": "sched sch schd schedule planned plan sto geplant planmassig planzeit schematijd rostered soll "
        "prevu prevue programada programado programmato gepland previsto prevista",
        "estimated": "est estd estimate expected exp revised eto erwartet estime estimee estimada verwacht stimato",
        "actual": "act actl ato ist real reel reelle tatsachlich werkelijk",
        "flight": "flights flt flno flug flugnummer flugnr vol vuelo vlucht vluchtnummer volo voo",
        "direction": "adid sens richting richtung sentido",
        "prm": "pmr",
        "type": "tipo typ",
        "gate": "gates porte puerta flugsteig portao uscita",
        "airline": "fluggesellschaft compagnie aerolinea",
        "passenger": "pax psgr passagier passager pasajero passeggero fluggast",
        "name": "names nom nombre naam nome",
        "first name": "firstname vorname prenom voornaam",
        "last name": "lastname surname nachname apellido apellidos achternaam cognome",
        "employee": "emp mitarbeiter employe empleado medewerker",
        "date": "datum fecha data",
        "start": "starts starting begin begins beginn von debut inicio entrada van inizio",
        "end": "ends ending finish finishes stop ende bis fin einde tot fine",
        "shift": "schicht dienst turno poste",
        "break": "breaks lunch meal pause pausa pauze",
        "hours": "hrs hr stunden heures horas",
        "minutes": "min mins minuten",
        "remarks": "remark bemerkung bemerkungen remarque remarques observaciones opmerking opmerkingen",
        "status": "statut etat estado stato situacao",
        "seat": "sitz sitzplatz siege asiento stoel",
        "destination": "dest ziel nach destino bestemming",
        "origin": "orig herkunft provenance origen herkomst",
        "number": "no nr num nbr nummer numero n",
        "time": "times timestamp zeit uhrzeit heure hora horaire tijd ora orario",
    }
)
_WORDS |= vocabulary(
    {
        "scheduled arrival": "sta sibt stoa",
        "scheduled departure": "std sobt stod",
        "estimated arrival": "eta eibt etai",
        "estimated departure": "etd eobt etdi",
        "actual arrival": "ata aibt",
        "actual departure": "atd aobt",
        "arrival time": "ankunftszeit",
        "departure time": "abflugzeit",
        "date time": "datetime",
    }
)
_FILLERS = frozenset({"number", "local", "lt", "l", "utc", "gmt", "z", "of", "the", "de", "du", "d", "s"})
_BLOCK_TIME = re.compile(r"(scheduled|estimated|actual) (on|in|off) ?blocks?")
_BLOCK_SIDES = {"on": "arrival", "in": "arrival", "off": "departure"}
_UNITS = frozenset({"hours", "minutes", "seconds"})
_ABOUT_A_PERIOD = frozenset({"week", "wk", "w", "month", "day", "today", "for", "export", *MONTHS, *WEEKDAYS})


class Candidate(NamedTuple):
    """A column that a header may name."""

    strength: int
    name: str


def header_key(text: str) -> str:
    """Leaves out case, spacing, marks, a unit in brackets and a prefix such as `flysfo:`.

    Remembered corrections are filed under it, so it must not change.
    """
    bare = re.sub(r"\((?!.*\b(utc|gmt|z|h|hours?|s|sec|seconds)\b).*?\)|^\w+:(?=\w)", "", text.casefold())
    return re.sub(r"[\W_]", "", bare.replace("#", "no"))


@lru_cache(maxsize=5000)
def header_words(text: str) -> tuple[str, ...]:
    """A header's words in their usual form, without what stands in brackets: `Sched. Dep` is scheduled departure."""
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})|(?<=[A-Za-z]{3})(?=\d$)",
        " ",
        re.sub(r"^\w+:(?=\w)", "", text[:100]),
    )
    bare = plain(spaced.replace("#", " number ").replace("°", " ").replace("º", " "))
    for word in re.findall(r"[(\[]([a-z]+)[)\]]", bare):
        if _WORDS.get(word, word) in ("arrival", "departure", "scheduled", "estimated", "actual"):
            bare += f" {word}"
    words = re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?\]", " ", bare))
    usual = " ".join(_WORDS.get(word, word) for word in words)
    return tuple(_BLOCK_TIME.sub(lambda found: f"{found[1]} {_BLOCK_SIDES[found[2]]}", usual).split())


def _gist(text: str) -> frozenset[str]:
    """The words that matter. A trailing number, as in `SSR 2`, does not."""
    words = frozenset(word for word in header_words(text) if not (word.isdecimal() and len(word) == 1))
    return words - _FILLERS or words & {"number"}


def side_of(text: str) -> Direction | None:
    """What a header such as STA, or a title such as Departures, says of its flights."""
    words = {
        {"in": "arrival", "out": "departure"}.get(word, word) if len(text) < 16 else word for word in header_words(text)
    }
    if "landing" in words:
        words.add("arrival")
    sides = [direction for direction in DIRECTIONS if direction in words]
    return sides[0] if len(sides) == 1 else None


def says_scheduled(text: str) -> bool:
    """Whether a header is for a time as planned, and not as it turned out."""
    return not {"scheduled", "crs"}.isdisjoint(header_words(text))


def is_utc(text: str) -> bool:
    """Whether a header says that its times are UTC."""
    return re.search(r"(?<![a-z])(utc|gmt|zulu|z)(?![a-z+-])", text.casefold()) is not None


def says_times_are_utc(title: str) -> bool:
    """Whether a title says so of all the times under it."""
    return (
        re.search(r"\b(times|zeiten|heures|horas|tijden)\b\D{0,12}\b(utc|gmt|zulu)\b(?![+-])", plain(title)) is not None
    )


def is_local(text: str) -> bool:
    """Whether a header or a title speaks of local time."""
    return re.search(r"\b(local|lt)\b", text.casefold()) is not None


def names_outright(text: str, table: Table, name: str) -> bool:
    """Whether a header names one of the table's columns, and not only perhaps."""
    return any(one.name == name and one.strength > MAYBE for one in candidates(text, table))


def date_part(text: str) -> str:
    """`year`, `month` or `day` for a header that is one of them; else blank."""
    return {"year": "year", "month": "month", "day": "day", "dayofmonth": "day"}.get(header_key(text), "")


def is_name_part(text: str) -> bool:
    """Whether a header is for a first or a last name."""
    return any(_gist(text) - {"passenger", "employee", "staff", "agent"} == _gist(part) for part in _names(NAME_PARTS))


def _names(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(",") if name.strip()]


@cache
def _known_headers(table: Table) -> dict[str | frozenset[str], list[Candidate]]:
    known: dict[str | frozenset[str], list[Candidate]] = {}
    for column in table.columns:
        for strength, names in ((OWN, column.name), (LISTED, column.also), (MAYBE, column.maybe)):
            for name in _names(names):
                known.setdefault(header_key(name), []).append(Candidate(strength, column.name))
                known.setdefault(_gist(name) or name, []).append(Candidate(min(strength, WORDED), column.name))
    return known


@lru_cache(maxsize=20_000)
def candidates(text: str, table: Table) -> tuple[Candidate, ...]:
    """The columns that a header may name, likeliest first."""
    exact = _known_headers(table).get(header_key(text), []) if text else []
    strongest: dict[str, Candidate] = {}
    for candidate in sorted([*exact, *_by_words(text, table)], key=lambda one: -one.strength):
        strongest.setdefault(candidate.name, candidate)
    return tuple(strongest.values())


def _by_words(text: str, table: Table) -> list[Candidate]:
    """The columns with a name in the same words, but for a unit, a direction or the word time."""
    known, gist = _known_headers(table), _gist(text)
    if is_name_part(text):
        return known.get(header_key("surname"), [])
    spare: list[Set[str]] = [set(), _UNITS]
    if table is FLIGHTS:
        spare += [{*DIRECTIONS}, {"in", "out"}, {*DIRECTIONS, *_UNITS}]
    elif table is SHIFTS:
        spare += [{"scheduled"}]
    forms = [gist - words - time for words in spare for time in (set(), {"time"})]
    worded = next((known[form] for form in forms if form in known), [])
    if "time" in gist:
        return [one for one in worded if _may_be_headed_time(table.by_name[one.name])]
    return worded


def _may_be_headed_time(column: Column) -> bool:
    """Gate time is no gate, and Status time is no status."""
    return column.holds not in ("place", "flight") and column.name != "status"


def is_named(name: str, table: Table) -> bool:
    """Whether a file or a sheet has the name of a table."""
    return header_key(name) in {header_key(one) for one in _names(f"{table.name}, {table.also}")}


def may_be_named(name: str, table: Table) -> bool:
    """Whether a file or a sheet has a name that is the table's, unless another has a surer one."""
    return is_named(name, table) or squeezed(name) in map(squeezed, _names(table.maybe))


def without_period(name: str) -> str:
    """A file's or a sheet's name without its dates: `Roster May 2027` is `roster`."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"\d(st|nd|rd|th)", "", plain(name)))
    return " ".join(word for word in words if word not in _ABOUT_A_PERIOD)


def is_side_name(name: str) -> bool:
    """Whether a file or a sheet is named just Arrivals or Departures."""
    return side_of(name) is not None and len(_gist(name) - {"flight"}) == 1


def names_table(name: str, table: Table) -> bool:
    """Whether the name of a table is anywhere in that of a file or a sheet."""
    return any(header_key(one) in header_key(name) for one in _names(f"{table.name}, {table.also}"))
